"""Labels from a separate table of times."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from myoloop._arrays import Floats, Ints
from myoloop._errors import InputError
from myoloop._files import PathLike
from myoloop.recordings._labels import class_name, class_order, look_alikes
from myoloop.recordings._recording import UNLABELLED, Recording
from myoloop.recordings._roles import Role, role_of, words_of
from myoloop.recordings._text.small_tables import SmallTable, read_small_table

_START = re.compile(r"\b(start|onset|begin|from|time|timestamp|t|sample)\b")
_END = re.compile(r"\b(end|stop|offset|to|finish)\b")
_DURATION = re.compile(r"\b(duration|length|dur)\b")
_LABEL = re.compile(r"trial type|name|description|annotation|event|activity|value")
_SAMPLES = re.compile(r"\b(samples?|index|idx|rows?|frames?)\b")


def label_file(labels: PathLike, recording: Path) -> Path:
    """A name with ``{}`` in it is looked for beside the recording."""
    name = str(labels)
    return recording.parent / name.replace("{}", recording.stem) if "{}" in name else Path(name)


def with_labels(
    recording: Recording, stamps_s: Floats | None, path: Path, encoding: str | None
) -> Recording:
    """Rows give a start, a label, and perhaps an end or a duration; else each lasts to the next."""
    if not path.is_file():
        raise InputError(f"there is no table of labels {path}")
    table = read_small_table(path, encoding)
    start, end, label = _columns(table)
    starts_s = _seconds(table, start, start, recording.rate_hz)
    if end is None:
        if (np.diff(starts_s) < 0).any():
            raise InputError(f"the times in {path} do not rise: sort it, or give each row an end")
        ends_s = np.append(starts_s[1:], np.inf)
    else:
        ends_s = _seconds(table, end, start, recording.rate_hz)
        ends_s += starts_s if _DURATION.search(words_of(table.headings[end])) else 0
    if _counts_samples(table, start):
        stamps_s = None
    firsts, stops = _rows(recording, stamps_s, starts_s, ends_s)
    names = [class_name(text) for text in table.texts(label)]
    classes = tuple(sorted(set(filter(None, names)), key=class_order))
    labels = np.full(len(recording.emg), UNLABELLED, np.int16)
    lines, reached, beyond = list(table.rows), 0, 0
    for at in np.argsort(starts_s, kind="stable"):
        where = f"line {lines[at]} of {path}"
        if end is not None and ends_s[at] <= starts_s[at]:
            raise InputError(f"{where} does not end after it starts: give a start and an end")
        if names[at] and firsts[at] < reached - 1:
            raise InputError(f"{where} starts before another ends: give each moment one label")
        beyond += firsts[at] >= len(labels) or stops[at] <= 0
        if names[at] and firsts[at] < stops[at]:
            index, reached = classes.index(names[at]), stops[at]
            labels[firsts[at] : reached] = index
            if end is not None and firsts[at] and labels[firsts[at] - 1] == index:
                labels[firsts[at] - 1] = UNLABELLED  # or two repetitions would count as one
    outside = (
        f"{beyond} of the {len(lines)} rows of {path} lie outside the {recording.duration_s:g} s "
        "recorded: if they are not in seconds, head the column start (ms) or start (samples)"
    )
    if beyond > len(lines) / 2 or not classes:
        raise InputError(outside if classes else f"{path} names no class")
    doubts = [*(f"in {path}, {doubt}" for doubt in table.warnings), *look_alikes(classes)]
    doubts += [outside] * bool(beyond)
    return replace(
        recording,
        labels=labels,
        classes=classes,
        notes=(*recording.notes, f"Labels from {path}"),
        warnings=(*recording.warnings, *doubts),
    )


def _columns(table: SmallTable) -> tuple[int, int | None, int]:
    """The start, the end or duration, and the label: by their headings, or else in that order."""
    words = [words_of(heading) for heading in table.headings]
    numeric = [at for at in range(table.width) if table.holds_numbers(at)]
    labels = [at for at, name in enumerate(table.headings) if role_of(name) is Role.LABEL]
    labels += [at for at, name in enumerate(words) if _LABEL.fullmatch(name)]
    texts = [at for at in range(table.width) if at not in numeric]
    if not labels and len(texts) > 1:
        table.warnings.append(
            f"column {texts[0] + 1} was taken for the labels: if another holds them, head it label"
        )
    labels += texts
    label = labels[0] if labels else table.width - 1
    if not labels and (_END.search(words[label]) or (table.numbers(label, 0) % 1).any()):
        raise InputError(f"{table.source} has times, but no labels: add a column of them")
    times = [at for at in numeric if at != label]
    ends = [at for pattern in (_END, _DURATION) for at in times if pattern.search(words[at])]
    starts = [at for at in times if _START.search(words[at]) and at not in ends]
    starts.sort(
        key=lambda at: (
            _counts_samples(table, at) != any(_counts_samples(table, end) for end in ends[:1])
        )
    )
    if starts and (ends or len(times) == 1):
        return starts[0], next(iter(ends), None), label
    if not 0 < len(times) <= 2 or (any(words) and len(times) == 2 and (starts or ends)):
        raise InputError(f"{table.source} needs columns headed start, end and label")
    return times[0], times[1] if len(times) == 2 else None, label


def _counts_samples(table: SmallTable, column: int) -> bool:
    return bool(_SAMPLES.search(words_of(table.headings[column])))


def _seconds(table: SmallTable, column: int, start: int, rate_hz: float) -> Floats:
    """A column with no unit has that of the start."""
    for at in (column, start):
        if _counts_samples(table, at):
            return table.numbers(column) / rate_hz
        if unit_s := table.seconds_per_unit(at):
            return table.numbers(column) * unit_s
    return table.numbers(column)


def _rows(
    recording: Recording, stamps_s: Floats | None, starts_s: Floats, ends_s: Floats
) -> tuple[Ints, Ints]:
    """By the recording's own clock where the times fit that, and otherwise from its start."""
    count = len(recording.emg)
    clock_s = np.arange(count) / recording.rate_hz
    if stamps_s is not None:
        own_s = np.maximum.accumulate(stamps_s)
        fits = np.mean((starts_s > own_s[0] - 1) & (starts_s < own_s[-1]))
        clock_s = own_s if fits >= np.mean(starts_s < clock_s[-1]) else own_s - own_s[0]
    firsts, stops = np.searchsorted(clock_s, np.array([starts_s, ends_s]) - 0.5 / recording.rate_hz)
    return firsts, stops
