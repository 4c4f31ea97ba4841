"""Rows that are missing from a table, as its counter or its stamps show."""

from dataclasses import replace

import numpy as np

from myoloop._arrays import Floats, Ints, Numbers
from myoloop.recordings._limits import check_values
from myoloop.recordings._options import ReadOptions
from myoloop.recordings._recording import UNLABELLED, Recording
from myoloop.recordings._roles import Role
from myoloop.recordings._runs import mask_of, runs_of
from myoloop.recordings._table import Column, Table
from myoloop.recordings._timing import Pace

_GLANCE_ROWS = 2000
_LATEST_STAMP_S = 0.1
_MOST_LOST_PER_ROW = 4


def counted_holes(
    table: Table,
    rows: slice,
    time: Column | None,
    pace: Pace | None,
    rate_hz: float,
    options: ReadOptions,
) -> Ints | None:
    """How many samples were lost after each row but the last. Says what else is amiss in time."""
    counter = next((c for c in table.having(Role.COUNTER) if _counts_rows(c, rows)), None)
    lost = _skipped(counter.values[rows]) if counter else np.zeros(0, int)
    total = int(lost.sum())
    if time and pace and pace.restarts:
        table.warnings.append(
            f"time starts again at {pace.restarts} place(s) in {table.title(time)}: "
            f"{pace.restarts + 1} blocks were joined"
        )
    if time and pace and (jumps := pace.breaks - pace.restarts):
        where = f"at {jumps} place(s) in {table.title(time)}"
        unexplained = pace.missing_rows - total
        if not counter or unexplained > jumps * max(_LATEST_STAMP_S * rate_hz, 2):
            joined = "; the rows on either side were joined. --resample puts each row at its time"
            table.warnings.append(
                f"time jumps {where}, with about {unexplained} rows missing"
                + ("" if options.resample_hz and not options.rate_hz else joined)
            )
        elif not total:
            table.notes.append(f"Stamps came late {where}, but the counter is whole")
    if not (counter and total):
        return None
    skips = f"{table.title(counter)} skips {total} count(s) at {np.count_nonzero(lost)} place(s)"
    steady = pace and pace.even and not pace.breaks and pace.error * len(lost) < 1
    if steady or total > _MOST_LOST_PER_ROW * len(lost):
        table.warnings.append(f"{skips}; the rows on either side were joined")
        return None
    table.warnings.append(f"{skips}: the lost samples are marked as gaps")
    return lost


def _counts_rows(column: Column, rows: slice) -> bool:
    glance = column.values[rows][:_GLANCE_ROWS]
    return column.texts is None and len(glance) > 2 and bool(np.mean(np.diff(glance) == 1) > 0.8)


def _skipped(counts: Numbers) -> Ints:
    lost = np.zeros(len(counts) - 1, np.int64)
    if (np.diff(counts) == 1).all():
        return lost
    rows = np.flatnonzero(np.abs(counts) < 1e15)  # a damaged row has no count
    counts = counts[rows].astype(np.int64)
    extra = np.diff(counts) - np.diff(rows)
    # One garbled count jumps away and straight back.
    garbled = np.flatnonzero((extra[:-1] != 0) & (extra[:-1] + extra[1:] == 0))
    extra[garbled] = extra[garbled + 1] = 0
    extra[:1] = 0  # the first count is often cut short or stale, as the port opens
    falls = extra < -1
    if falls.any():
        period = -int(extra.min())
        if period & (period - 1) == 0 or np.count_nonzero(extra == -period) > 2:
            extra[falls] += period
            # A fall to the first count, or half a turn, is as likely a new start or a stutter.
            extra[falls & (counts[1:] == counts.min())] = 0
            extra[(extra >= period / 2) & (falls | (period < 100))] = 0
    lost[rows[1:] - 1] = np.maximum(extra, 0)
    return lost


def with_holes(
    recording: Recording, stamps_s: Floats | None, lost: Ints
) -> tuple[Recording, Floats | None]:
    """Each lost sample holds the one before it, in a gap. A stretch of one label runs through."""
    repeats = np.append(lost, 0) + 1
    check_values(int(repeats.sum()) * recording.emg.shape[1], recording.source)
    places = np.cumsum(repeats) - repeats
    missing = np.ones(repeats.sum(), bool)
    missing[places] = mask_of(recording.gaps, len(places))
    labels = recording.labels
    if labels is not None:
        between = np.where(labels == np.roll(labels, -1), labels, UNLABELLED).repeat(repeats)
        between[places] = labels
        labels = between
    if stamps_s is not None:
        stamps_s = np.interp(np.arange(len(missing)), places, stamps_s)
    emg = recording.emg.repeat(repeats, axis=0)
    return replace(recording, emg=emg, labels=labels, gaps=runs_of(missing)), stamps_s
