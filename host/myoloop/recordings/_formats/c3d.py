"""The analogue channels of a C3D file."""

from pathlib import Path
from typing import Any

import numpy as np

from myoloop._errors import InputError
from myoloop.recordings._formats.libraries import optional_library, parsing
from myoloop.recordings._limits import check_channels, check_values
from myoloop.recordings._options import ReadOptions
from myoloop.recordings._table import Column, Table


def read_table(path: Path, options: ReadOptions) -> Table:
    c3d = optional_library("c3d", path)
    table = Table(str(path), [])
    with parsing(path, "a C3D file"), path.open("rb") as file:
        reader = c3d.Reader(file)
        count, frames = int(reader.analog_used), int(reader.frame_count)
        if not count:
            raise InputError(f"{path} holds markers, but no analogue channels: export it with them")
        check_channels(count, path)
        check_values(count * frames * int(reader.analog_per_frame), path)
        blocks = [analog for _, _, analog in reader.read_frames(copy=False)]
        samples = np.concatenate(blocks, axis=1)
        headings = (_texts(reader, key, count) for key in ("LABELS", "UNITS", "DESCRIPTIONS"))
        for values, name, unit, kind in zip(samples, *headings, strict=True):
            table.columns.append(Column(name, unit, values, kind=kind))
        table.stated_rates_hz = [float(f"{reader.analog_rate:.7g}")]
    if len(blocks) < frames:
        table.warnings.append(f"it is cut short, after {len(blocks)} of its {frames} frames")
    for column in table.columns:
        column.guess_role()
    return table


def _texts(reader: Any, key: str, count: int) -> list[str]:
    parameter = reader.get(f"ANALOG:{key}")
    texts: Any = np.ravel(parameter.string_array) if parameter and parameter.num_elements else []
    return [*(str(text).strip("\0 ") for text in texts), *[""] * count][:count]
