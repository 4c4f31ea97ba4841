"""One stream of an XDF file, as LabRecorder writes them."""

from pathlib import Path
from typing import Any

import numpy as np

from myoloop._errors import InputError
from myoloop.recordings._formats.libraries import optional_library, parsing
from myoloop.recordings._limits import check_channels, check_values
from myoloop.recordings._options import ReadOptions
from myoloop.recordings._roles import Role, role_of
from myoloop.recordings._table import Column, Table

_SAMPLES_CHUNK = 3


def read_table(path: Path, options: ReadOptions) -> Table:
    pyxdf = optional_library("pyxdf", path)
    table = Table(str(path), [], rate_is_sure=True)
    with parsing(path, "an XDF file"):
        samples = _claimed_samples(path, table)
        for stream in pyxdf.resolve_streams(str(path)):
            check_channels(stream["channel_count"], path)
            check_values(stream["channel_count"] * samples.get(stream["stream_id"], 0), path)
        streams = [s for s in pyxdf.load_xdf(str(path))[0] if len(s["time_stamps"])]
        signals = [s for s in streams if _said(s, "channel_format") != "string"]
        chosen = _choose(signals, options.variable, table)
        table.columns = _channels(chosen)
        stamps_s = chosen["time_stamps"]
        if lost := samples[chosen["info"]["stream_id"]] - len(stamps_s):
            table.warnings.append(f"{lost} of its samples are damaged, and were left out")
        table.columns.append(Column("time", "s", stamps_s))
        table.columns += [
            _markers(s, stamps_s) for s in streams if _said(s, "channel_format") == "string"
        ]
        rate_hz = float(_said(chosen, "nominal_srate") or 0)
    table.stated_rates_hz = [rate_hz] if rate_hz > 0 else []
    for column in table.columns:
        column.guess_role()
    return table


def _claimed_samples(path: Path, table: Table) -> dict[int, int]:
    """For each stream. pyxdf believes any count, and passes over a cut without a word."""
    samples: dict[int, int] = {}
    size = path.stat().st_size
    with path.open("rb") as file:

        def number(width: int) -> int:
            return int.from_bytes(file.read(width), "little")

        file.seek(4)
        while file.tell() < size:
            if (width := number(1)) not in (1, 4, 8):
                raise ValueError(f"no chunk starts at byte {file.tell()}")
            length = number(width)
            if (end := file.tell() + length) > size:
                table.warnings.append("it is cut short, and was read up to the cut")
                break
            if number(2) == _SAMPLES_CHUNK:
                stream, count = number(4), number(number(1))
                if count > length:
                    raise ValueError(f"a chunk of {length} bytes claims {count} samples")
                samples[stream] = samples.get(stream, 0) + count
            file.seek(end)
    return samples


def _said(node: Any, *keys: str) -> Any:
    """pyxdf wraps every element of a stream's XML in a list."""
    node = node.get("info", node)
    for key in keys:
        node = ((node and node.get(key)) or [""])[0]
    return node or ""


def _choose(signals: list[Any], wanted: str | None, table: Table) -> Any:
    names = [_said(stream, "name") for stream in signals]
    if not signals:
        raise InputError(f"{table.source} holds no stream of numbers")
    as_emg = [s for s in signals if role_of(f"{_said(s, 'name')} {_said(s, 'type')}") is Role.EMG]
    if wanted is not None:
        found = [stream for stream, name in zip(signals, names, strict=True) if name == wanted]
    else:
        found = as_emg or signals
    if len(found) != 1:
        problem = f"has no one stream {wanted}" if wanted else "does not show which stream is EMG"
        raise InputError(f"{table.source} {problem}: give --variable, one of {', '.join(names)}")
    name, kind = _said(found[0], "name"), _said(found[0], "type")
    table.notes.append(f"Signals from the stream {name}")
    if not as_emg and wanted is None and kind:
        table.warnings.append(f"its one signal, {name}, is of the type {kind}, not EMG")
    return found[0]


def _channels(stream: Any) -> list[Column]:
    listed = (_said(stream, "desc", "channels") or {}).get("channel", [])
    series = np.asarray(stream["time_series"])
    if len(listed) != series.shape[1]:
        listed = [{}] * series.shape[1]
    return [
        Column(_said(about, "label"), _said(about, "unit"), values, kind=_said(about, "type"))
        for about, values in zip((about or {} for about in listed), series.T, strict=True)
    ]


def _markers(stream: Any, stamps_s: Any) -> Column:
    """Each lasts until the next, so that the stream can be named as the label column."""
    texts, codes = np.unique([row[0] for row in stream["time_series"]], return_inverse=True)
    latest = np.searchsorted(stream["time_stamps"], stamps_s, "right") - 1
    values = np.where(latest < 0, -1, codes[latest])
    return Column(_said(stream, "name"), "", values, tuple(texts.tolist()), role=Role.STATUS)
