"""Reading EDF, EDF+, BDF and BDF+."""

import re
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import edfio
import numpy as np

from myoloop._arrays import Ints, Numbers
from myoloop._errors import InputError
from myoloop.recordings import _edf_layout as layout, _metadata
from myoloop.recordings._edf_header import check_edf
from myoloop.recordings._options import ReadOptions, is_none
from myoloop.recordings._recording import UNLABELLED, Recording
from myoloop.recordings._roles import Role
from myoloop.recordings._runs import Runs, merged, runs_of
from myoloop.recordings._table import (
    Column,
    Table,
    channel_names,
    choose_emg,
    common_unit,
    printable,
    set_aside_notes,
)

Signal = edfio.EdfSignal | edfio.BdfSignal
Mark = tuple[int, int, str]

_BLOCK_SAMPLES = 1 << 18


def read_edf(path: Path, options: ReadOptions) -> Recording:
    checked = check_edf(path)
    read = edfio.read_bdf if checked.is_bdf else edfio.read_edf
    table = Table(str(path), [], warnings=list(checked.warnings))
    try:
        with warnings.catch_warnings(action="ignore"):
            return _recording(read(checked.content, header_encoding="latin-1"), table, options)
    except InputError:
        raise
    except (ValueError, IndexError, ArithmeticError) as error:
        raise InputError(f"{path} is damaged ({str(error)[:200]})") from None


def _recording(file: edfio.Edf | edfio.Bdf, table: Table, options: ReadOptions) -> Recording:
    if file.reserved.endswith("+D") and not file.is_continuous:
        raise InputError(
            f"{table.source} is EDF+D with pauses between its records: export each part by itself"
        )
    annotations = file.annotations
    stored = _stored_fields(annotations, table.source)
    table.columns = _columns(file.signals, stored)
    chosen = choose_emg(table, options)
    signals = [file.signals[table.columns.index(column)] for column in chosen]
    rate_hz = signals[0].sampling_frequency
    total = signals[0].samples_per_data_record * file.num_data_records
    marks = [
        (round(a.onset * rate_hz), round((a.onset + (a.duration or 0)) * rate_hz), a.text)
        for a in annotations
        if not a.text.startswith(layout.METADATA)
    ]
    length, gaps = _length_and_gaps(marks, total)
    labels, classes = _labels(marks, stored.get("classes", ()), length, table)
    if is_none(options.label_column):
        labels, classes = None, ()

    microvolts, factors = common_unit(table, chosen)
    if microvolts and "microvolts_per_unit" in stored:
        factors = [factor * microvolts / stored["microvolts_per_unit"] for factor in factors]
        microvolts = stored["microvolts_per_unit"]
    wide = isinstance(file, edfio.Bdf)
    if offsets := _whole_offsets(file.signals, stored):
        adc_bits = stored.get("adc_bits")
        lines = [(1.0, float(offsets[table.columns.index(column)])) for column in chosen]
        dtype = "uint16" if adc_bits and not wide else "int32"
    else:
        adc_bits = None
        lines = [_line(signal, factor) for signal, factor in zip(signals, factors, strict=True)]
        dtype = "float64" if wide else "float32"
    if abs(stored.get("rate_hz", 0) / rate_hz - 1) < 1e-4:
        rate_hz = stored["rate_hz"]
    measured = re.search(layout.MEASURED_RATE + r"([\d.]+)", file.local_recording_identification)
    return Recording(
        _samples(signals, lines, length, dtype),
        rate_hz,
        channels=channel_names(chosen),
        labels=labels,
        classes=classes,
        adc_bits=adc_bits,
        gaps=gaps,
        source=table.source,
        front_end=stored.get("front_end"),
        measured_rate_hz=float(measured[1]) if measured else stored.get("measured_rate_hz"),
        microvolts_per_unit=microvolts,
        notes=(*table.notes, *set_aside_notes(table, chosen)),
        warnings=tuple(table.warnings),
    )


def _stored_fields(annotations: Sequence[edfio.EdfAnnotation], source: str) -> dict[str, Any]:
    pieces = sorted(a.text for a in annotations if a.text.startswith(layout.METADATA))
    text = "".join(piece.split(":", 2)[-1] for piece in pieces)
    return _metadata.decode(text, source) if text else {}


def _columns(signals: Sequence[Signal], stored: dict[str, Any]) -> list[Column]:
    columns = [
        Column(s.label, s.physical_dimension, rate_hz=s.sampling_frequency, kind=s.transducer_type)
        for s in signals
    ]
    names = stored.get("channels", ())
    if list(map(layout.signal_label, names)) == [column.name for column in columns]:
        for column, name in zip(columns, names, strict=True):
            column.name, column.role = name, Role.EMG
    for column in columns:
        column.guess_role()
        column.kind = ""
    return columns


def _whole_offsets(signals: Sequence[Signal], stored: dict[str, Any]) -> list[int] | None:
    """What to add to each signal's integers, if they are exactly the values that myoloop wrote."""
    spans = stored.get("spans", ())
    if 0 < stored.get("adc_bits", 0) <= 24:
        spans = [(0, (1 << stored["adc_bits"]) - 1)] * len(signals)
    if [high - low for low, high in spans] != [s.digital_max - s.digital_min for s in signals]:
        return None
    return [low - signal.digital_min for (low, _), signal in zip(spans, signals, strict=True)]


def _samples(
    signals: Sequence[Signal], lines: Sequence[tuple[float, float]], length: int, dtype: str
) -> Numbers:
    emg = np.empty((length, len(signals)), dtype)
    for channel, (signal, (gain, offset)) in enumerate(zip(signals, lines, strict=True)):
        for start in range(0, length, _BLOCK_SAMPLES):
            stop = min(start + _BLOCK_SAMPLES, length)
            rate_hz = signal.sampling_frequency
            digits = signal.get_digital_slice(start / rate_hz, stop / rate_hz)
            emg[start:stop, channel] = digits * gain + offset
    return emg


def _line(signal: Signal, factor: float) -> tuple[float, float]:
    """The gain and offset that turn a signal's integers into values."""
    if signal.digital_min == signal.digital_max or signal.physical_min == signal.physical_max:
        raise ValueError(f"the header gives {signal.label!r} the same minimum and maximum")
    gain = (signal.physical_max - signal.physical_min) / (signal.digital_max - signal.digital_min)
    return gain * factor, (signal.physical_min - signal.digital_min * gain) * factor


def _length_and_gaps(marks: Sequence[Mark], total: int) -> tuple[int, Runs]:
    skipped = merged((mark[:2] for mark in marks if mark[2] == layout.PADDING), total)
    length = skipped[-1][0] if skipped and skipped[-1][1] == total else total
    gaps = [*skipped, *(mark[:2] for mark in marks if mark[2] == layout.GAP)]
    for start, _, text in marks:
        if text.startswith(layout.GAP_MASK):
            gaps += runs_of(layout.unpack_mask(text), start)
    return length, merged(gaps, length)


def _labels(
    marks: Sequence[Mark], known: tuple[str, ...], length: int, table: Table
) -> tuple[Ints | None, tuple[str, ...]]:
    named = [
        (max(start, 0), min(stop, length), printable(text) if text not in known else text)
        for start, stop, text in marks
        if text not in (layout.GAP, layout.PADDING) and not text.startswith(layout.GAP_MASK)
    ]
    spans = [(start, stop, name) for start, stop, name in named if start < stop and name]
    if len(spans) < len(named):
        table.notes.append(f"Set aside {len(named) - len(spans)} annotations that span no samples")
    classes = tuple(dict.fromkeys([*known, *(name for _, _, name in spans)]))
    if not classes:
        return None, ()
    index = {name: at for at, name in enumerate(classes)}
    labels: Ints = np.full(length, UNLABELLED, "i2" if len(classes) < 1 << 15 else "i4")
    overlaps = 0
    for start, stop, name in sorted(spans, key=lambda span: span[0] - span[1]):
        overlaps += bool((labels[start:stop] != UNLABELLED).any())
        labels[start:stop] = index[name]
    if overlaps:
        table.warnings.append(f"{overlaps} annotations overlap others: the shorter gives the label")
    return labels, classes
