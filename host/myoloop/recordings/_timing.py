"""The sampling rate, from a header, a time column or the user, each checked against the others."""

import math
from dataclasses import dataclass

import numpy as np

from myoloop._arrays import Floats, Numbers
from myoloop._errors import InputError
from myoloop.recordings._clock import clock_seconds
from myoloop.recordings._roles import time_unit
from myoloop.recordings._table import Column, Table

_UNITS = {1.0: "seconds", 1e-3: "milliseconds", 1e-6: "microseconds", 1e-9: "nanoseconds"}
_UNEVEN_NEEDS_S = 3.0
_LARGEST_PACKET = 512
_LARGEST_BACKLOG = 4096


@dataclass(frozen=True)
class Pace:
    """How a time column advances, in its own unit."""

    step: float
    error: float
    """Of `step`, as a share of it."""
    even: bool
    span: float
    first: float
    breaks: int
    missing_rows: int
    restarts: int
    """Of the breaks, those where time runs backwards."""


def pace_of(values: Numbers) -> Pace | None:
    """None unless the values rise, as time does."""
    times = clock_seconds(values) if values.dtype.kind == "O" else values
    if times.dtype.kind == "f" and np.isnan(times).any():
        rows = np.flatnonzero(~np.isnan(times))
        times = (
            np.interp(np.arange(rows[0], rows[-1] + 1), rows, times[rows]) if len(rows) else rows
        )
    steps = np.diff(times.astype(np.int64) if times.dtype.kind == "u" else times).astype(
        float, copy=False
    )
    steps = _without_backlog(steps)
    rising = np.flatnonzero(steps > 0)
    if not len(rising) or np.count_nonzero(steps < 0) > len(rising) / 10:
        return None
    some = steps[rising[:: len(rising) // 5000 | 1]]
    usual = float(np.median(some))
    even = len(rising) > 0.98 * len(steps) - 1 and np.mean(np.abs(some / usual - 1) < 0.3) > 0.8
    if even:
        # Stamps as coarse as the step itself step by two now and then, with no row lost.
        coarse = usual < 2.5 * _resolution(some) and np.mean(np.abs(some / usual - 2) < 0.5) > 0.01
        broken = (steps > (2.5 if coarse else 1.6) * usual) | (steps < 0)
        # Short bursts with long waits between them are packets, stamped as they arrived.
        waits = np.flatnonzero(broken & (steps > 0))
        bursts = len(waits) > 1 and len(steps) < _LARGEST_PACKET * len(waits)
        if bursts and steps[waits].sum() > usual * len(steps) / 2:
            even, rising = False, waits
            some = steps[waits]
        elif len(waits):
            # A stamp that came late is followed by others that catch up.
            behind = np.append(0, np.cumsum(steps - usual))
            later = np.minimum(waits + 1 + np.ceil(steps[waits] / usual), len(steps)).astype(int)
            broken[waits[np.abs(behind[later] - behind[waits]) < 0.3 * usual]] = False
    if not even:
        if len(rising) > 1:
            steps = steps[rising[0] + 1 : rising[-1] + 1]
        pauses = steps > 10 * np.percentile(some, 90)
        broken = (steps < 0) | (pauses if np.count_nonzero(pauses) <= 3 else False)
    breaks = int(np.count_nonzero(broken))
    kept = steps[~broken] if breaks else steps
    if not (span := float(kept.sum())) > 0 or not math.isfinite(span):
        return None
    step = span / len(kept)
    error = float(np.ptp(kept)) * (1 + breaks) / span
    missing = round(float(np.maximum(steps[broken] / step - 1, 0).sum()))
    # Even samples whose stamps were rounded never step by more than the rounding explains.
    tick = _resolution(some)
    rounded = kept.max() < 1.01 * tick * math.ceil(step / tick)
    restarts = int(np.count_nonzero(steps[broken] < 0))
    return Pace(
        step, error, bool(even or rounded), span, float(times[0]), breaks, missing, restarts
    )


def _without_backlog(steps: Floats) -> Floats:
    """Rows that waited in a serial port's buffer all arrive at once, when it is opened."""
    head = steps[:_LARGEST_BACKLOG]
    if len(head) < 16 or not (usual := float(np.median(head[-len(head) // 4 :]))) > 0:
        return steps
    timely = np.abs(head / usual - 1) < 0.3
    first = int(timely.argmax())
    if first > 1 and head[:first].sum() < first * usual / 2 and timely[first:].mean() > 0.8:
        return steps[first:]
    return steps


def _resolution(steps: Floats) -> float:
    """The largest power of ten that divides every step."""
    size = 10.0 ** math.floor(math.log10(steps.min() * 1.01))
    for _ in range(3):
        if np.allclose(steps / size, np.rint(steps / size), rtol=0, atol=0.01):
            break
        size /= 10
    return size


def sampling_rate(
    table: Table, emg: Column, time: Column | None, pace: Pace | None, given_hz: float | None
) -> float:
    stated = [emg.rate_hz] if emg.rate_hz else table.stated_rates_hz
    if not (time and pace):
        return _without_times(table, stated, given_hz)
    title = table.title(time)
    named_unit = time_unit(time.name, time.unit)
    unit = named_unit or _likely_unit(pace, bool(time.name))
    tolerance = (0.02 if pace.even else 0.1) + pace.error
    rates = [1 / (pace.step * size) for size in ([named_unit] if named_unit else _UNITS)]
    agreeing = [hz for hz in stated if any(abs(rate / hz - 1) < tolerance for rate in rates)]
    if agreeing or not unit:
        table.rate_hint = (
            f"{title.capitalize()} steps by {pace.step:.6g} in no stated unit, which would be "
            f"{1000 / pace.step:.6g} Hz in milliseconds."
        )
        return _without_times(table, agreeing[:1] or stated, given_hz)
    timed = _tidied(1 / (pace.step * unit), pace.error)
    if given_hz:
        return _without_times(table, [*stated, timed], given_hz)
    if stated and pace.even and not table.rate_is_sure:
        raise InputError(
            f"{table.source} states {stated[0]:g} Hz, but {title} gives {timed:g} Hz: "
            "give the true rate with --rate"
        )
    if stated:
        table.warnings.append(f"by {title}, rows arrived at {timed:g} Hz, not the rate it states")
        return _without_times(table, stated, None)
    if pace.span * unit < _UNEVEN_NEEDS_S and pace.error > 0.02:
        table.rate_hint = f"Its stamps suggest {timed:g} Hz, but are too few and uneven to trust."
        return _without_times(table, [], None)
    table.notes.append(f"Rate from {title}" + ("" if named_unit else f", in {_UNITS[unit]}"))
    if not named_unit and unit != 1 and pace.first < 1e9:
        table.warnings.append(f"{title} was taken to be in {_UNITS[unit]}: if not, give --rate")
    if not pace.even:
        table.warnings.append(
            f"the times in {title} are irregular, so {timed:g} Hz is only their average: "
            "give --rate if you know it"
        )
    return timed


def seconds_per_unit(time: Column, pace: Pace, rate_hz: float) -> float | None:
    """Of a time column: as its heading says, or else as the rate shows."""
    fitting = (size for size in _UNITS if 0.5 < pace.step * size * rate_hz < 2)
    return time_unit(time.name, time.unit) or next(fitting, None)


def _likely_unit(pace: Pace, named: bool) -> float | None:
    """The one unit that makes the column a recent date, or gives a rate at which EMG is sampled."""
    for size in _UNITS:
        if 1e9 < pace.first * size < 4e9 and 0.5 < 1 / (pace.step * size) < 1e5:
            return size
    if pace.step < 0.099 and pace.even:
        return 1.0
    counts_rows = pace.step == 1 and not pace.error
    # An unnamed column may count in steps of its own, but not in such large ones.
    if counts_rows or not (named or pace.step < 0.099 or pace.step >= 500):
        return None
    return next((size for size in _UNITS if 45 < 1 / (pace.step * size) < 8200), None)


def _tidied(rate_hz: float, error: float) -> float:
    """The roundest rate that the stamps allow."""
    round_ones = [50.0 * round(rate_hz / 50), 2.0 ** round(math.log2(rate_hz))]
    candidates = sorted(round_ones, key=lambda hz: abs(hz - rate_hz))
    candidates += [round(rate_hz, digits) for digits in range(7)]
    allowed = rate_hz * min(max(error, 1e-7), 0.01)
    return next((hz for hz in candidates if abs(hz - rate_hz) <= allowed), rate_hz)


def _without_times(table: Table, stated: list[float], given_hz: float | None) -> float:
    if given_hz:
        if stated and all(abs(given_hz / hz - 1) > 0.02 for hz in stated):
            table.warnings.append(
                f"read at {given_hz:g} Hz as asked, though it gives {stated[0]:g}"
            )
        return given_hz
    if len(stated) == 1:
        table.notes.append("Rate from the header")
        return stated[0]
    if stated:
        rates = " and ".join(f"{hz:g}" for hz in stated)
        raise InputError(f"{table.source} states rates of {rates} Hz: give the EMG's with --rate")
    if table.usual_rate_hz:
        table.warnings.append(
            f"it states no rate, so its recorder's usual {table.usual_rate_hz:g} Hz is assumed: "
            "if that is wrong, give --rate"
        )
        return table.usual_rate_hz
    raise missing_rate(table.source, table.rate_hint)


def missing_rate(source: object, hint: str = "") -> InputError:
    return InputError(
        f"{source} does not state its sampling rate: give it with --rate HZ. {hint}".strip()
    )
