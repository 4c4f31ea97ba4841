"""From a table's columns to a recording: which are EMG, which label it, and what is missing."""

import re

import numpy as np

from myoloop._arrays import Bools, Floats, Numbers
from myoloop._errors import InputError
from myoloop.recordings._clock import clock_seconds
from myoloop.recordings._holes import counted_holes, with_holes
from myoloop.recordings._labels import find_label_column, labels_of
from myoloop.recordings._limits import check_channels
from myoloop.recordings._misprints import misprints
from myoloop.recordings._options import ReadOptions, is_none
from myoloop.recordings._recording import Recording
from myoloop.recordings._roles import Role, time_unit
from myoloop.recordings._runs import runs_of
from myoloop.recordings._shapes import refine_roles
from myoloop.recordings._table import (
    Column,
    Table,
    channel_names,
    choose_emg,
    common_unit,
    set_aside_notes,
)
from myoloop.recordings._timing import Pace, pace_of, sampling_rate, seconds_per_unit

_BLOCK_ROWS = 4096


def assemble(table: Table, options: ReadOptions) -> tuple[Recording, Floats | None]:
    """The recording; and each sample's time by the file's clock, if the options need that."""
    for key, role in ((options.label_column, Role.LABEL), (options.time_column, Role.TIME)):
        if key is not None and not is_none(key):
            table.find(key).role = role
    refine_roles(table, options)
    chosen = choose_emg(table, options)
    check_channels(len(chosen), table.source)
    for column in chosen:
        if column.texts is not None or column.values.dtype.kind == "O":
            texts = column.texts or column.values[:1]
            example = next((t for t in texts if not re.fullmatch(r"[-\d.]*", str(t))), "")
            raise InputError(
                f"{table.source} has text such as {example!r} in {table.title(column)}: "
                "export plain numbers, or choose others with --columns"
            )
    chosen = _sharing_one_clock(table, chosen, options)
    _fit_lengths(table, chosen)
    microvolts, factors = common_unit(table, chosen)
    emg, rows, lost = _samples(table, chosen, factors)
    time, pace = _time_column(table, chosen[0], options, rows)
    rate_hz = sampling_rate(table, chosen[0], time, pace, options.rate_hz)
    holes = counted_holes(table, rows, time, pace, rate_hz, options)
    label_column = find_label_column(table, options)
    labels, classes = labels_of(table, label_column, rows, options) if label_column else (None, ())
    for column in table.having(Role.GAP):
        lost |= column.values[rows] == 1
    stored = table.stored
    used = [*chosen, time, label_column, *table.having(Role.GAP, Role.METADATA)]
    table.warnings += misprints(emg, rate_hz, channel_names(chosen)) if not stored else []
    recording = Recording(
        _as_written(emg, stored.get("dtype")),
        rate_hz,
        channels=channel_names(chosen),
        labels=labels,
        classes=classes,
        adc_bits=stored.get("adc_bits") or _stated_bits(chosen, emg),
        gaps=runs_of(lost),
        source=table.source,
        front_end=stored.get("front_end"),
        measured_rate_hz=stored.get("measured_rate_hz"),
        microvolts_per_unit=stored.get("microvolts_per_unit", microvolts),
        notes=(*table.notes, *set_aside_notes(table, used)),
        warnings=tuple(table.warnings),
    )
    stamps_s = None
    if time and pace and (options.labels or options.resample_hz):
        stamps_s = _stamps(time.values[rows], seconds_per_unit(time, pace, rate_hz))
    return (recording, stamps_s) if holes is None else with_holes(recording, stamps_s, holes)


def _stamps(times: Numbers, unit_s: float | None) -> Floats | None:
    times = clock_seconds(times) if times.dtype.kind == "O" else times
    rows = np.flatnonzero(np.isfinite(times))
    return np.interp(np.arange(len(times)), rows, times[rows]) * unit_s if unit_s else None


def _fit_lengths(table: Table, chosen: list[Column]) -> None:
    """Where a file keeps each signal apart, they may end at different samples."""
    length = max(len(column.values) for column in chosen)
    for column in chosen:
        if lacking := length - len(column.values):
            column.values = np.append(column.values, np.full(lacking, np.nan))
    for column in table.having(Role.TIME, Role.COUNTER, Role.LABEL):
        if len(column.values) != length:
            column.role = Role.OTHER_RATE


def _clock_before(table: Table, column: Column) -> Column | None:
    earlier = reversed(table.columns[: table.columns.index(column)])
    return next((other for other in earlier if other.role is Role.TIME), None)


def _sharing_one_clock(table: Table, chosen: list[Column], options: ReadOptions) -> list[Column]:
    """Where each channel has its own time column, those that step as the first one's does."""
    clocks = [_clock_before(table, column) for column in chosen]
    if len(set(clocks)) < 2 or options.time_column is not None:
        return chosen
    paces = [clock and pace_of(clock.values[:2000]) for clock in clocks]
    steps = [pace.step if pace and pace.even else 0.0 for pace in paces]
    others = [c for c, step in zip(chosen, steps, strict=True) if abs(step - steps[0]) > step / 100]
    if not others or not all(steps):
        return chosen
    raise InputError(
        f"{table.source} has {table.title(chosen[0])} and {table.title(others[0])} at different "
        "rates: choose those of one rate with --columns"
    )


def _time_column(
    table: Table, emg: Column, options: ReadOptions, rows: slice
) -> tuple[Column | None, Pace | None]:
    if (key := options.time_column) is not None:
        candidates = [] if is_none(key) else [table.find(key)]
    else:
        candidates = table.having(Role.TIME)
        own = _clock_before(table, emg)
        interleaved = own and any(
            _clock_before(table, c) not in (own, None) and c.role is not Role.TIME
            for c in table.having(Role.EMG, Role.MOTION, Role.OTHER_RATE, Role.UNCHOSEN)
        )
        candidates.sort(
            key=lambda c: (
                bool(interleaved) and c is not own,
                c.values.dtype.kind == "O",
                not time_unit(c.name, c.unit),
            )
        )
    for column in candidates:
        if column.texts is None and (pace := pace_of(column.values[rows])):
            return column, pace
    if candidates:
        table.rate_hint = f"The values in {table.title(candidates[0])} do not rise as times do."
    return None, None


def _samples(
    table: Table, chosen: list[Column], factors: list[float]
) -> tuple[Numbers, slice, Bools]:
    """The EMG, the rows that it covers, and which of them only stand in for missing values."""
    columns = [c.values * f if f != 1 else c.values for c, f in zip(chosen, factors, strict=True)]
    whole = np.ones(len(columns[0]), bool)
    for values in columns:
        if values.dtype.kind == "f":
            whole &= np.isfinite(values)
    if whole.all():
        return _side_by_side(columns), slice(None), ~whole
    rows = slice(int(whole.argmax()), len(whole) - int(whole[::-1].argmax()))
    lost = ~whole[rows]
    if lost.mean() > 0.5:
        worst = max(chosen, key=lambda column: np.count_nonzero(~np.isfinite(column.values)))
        raise InputError(
            f"{table.source} lacks a number in most rows, above all in {table.title(worst)}: "
            "choose others with --columns"
        )
    emg = _side_by_side([values[rows] for values in columns])
    if lost.any():
        for values in emg.T:
            present = np.isfinite(values)
            values[:] = values[np.maximum.accumulate(np.where(present, np.arange(len(values)), 0))]
        table.warnings.append(
            f"{lost.sum()} row(s) lack a value, from sample {lost.argmax()}: they hold the one "
            "before, and are marked as gaps"
        )
    partial = np.any([np.isfinite(values) for values in columns], axis=0)
    if dropped := np.count_nonzero(partial) - np.count_nonzero(partial[rows]):
        remarks = table.warnings if dropped > 2 + len(emg) / 100 else table.notes
        remarks.append(f"Set aside {dropped} row(s) at the ends, where a channel has no value")
    return emg, rows, lost


def _side_by_side(columns: list[Numbers]) -> Numbers:
    """As `np.stack`, but in blocks that stay in the cache."""
    emg = np.empty((len(columns[0]), len(columns)), np.result_type(*{c.dtype for c in columns}))
    for start in range(0, len(emg), _BLOCK_ROWS):
        rows = slice(start, start + _BLOCK_ROWS)
        np.stack([values[rows] for values in columns], axis=1, out=emg[rows])
    return emg


def _as_written(emg: Numbers, dtype: str | None) -> Numbers:
    """Back in the type that myoloop wrote, unless the values were since edited beyond it."""
    if not dtype or not re.fullmatch(r"u?int(8|16|32|64)|float(16|32)", dtype):
        return emg
    with np.errstate(all="ignore"):
        narrowed = emg.astype(dtype)
    return narrowed if dtype.startswith("float") or np.array_equal(narrowed, emg) else emg


def _stated_bits(chosen: list[Column], emg: Numbers) -> int | None:
    bits = chosen[0].adc_bits
    if not bits or any(column.adc_bits != bits for column in chosen):
        return None
    if emg.dtype.kind == "f" and (emg % 1).any():
        return None
    return bits if 1 <= bits <= 32 and emg.min() >= 0 and emg.max() < 1 << bits else None
