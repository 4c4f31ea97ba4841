"""Labels for files in which one gesture is made again and again, with rest in between."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from myoloop._arrays import Floats, Ints
from myoloop.core import Chain, Recogniser
from myoloop.profiles.internal import usual_name
from myoloop.recordings import Recording, Stretch
from myoloop.recordings.internal import IGNORE, LOCK, REST, UNLABELLED, mask_of, run_rows
from myoloop.training._scaling import Scaling

# Times are in frames.
_FRAME_S = 0.05
_SMOOTHING = 5
_SHORTEST_STRETCH = 40
_SHORTEST_STATE = 6
_MARGIN = 2
# Longer than anyone takes to answer a cue.
_LONE_BURST_REST = 20
# The effort's level over the pauses'. A sensor's envelope stands on a floor of its own.
_RAW_CONTRAST, _LEVEL_CONTRAST = 3.0, 1.8
# Shares of the way from the pauses to the effort.
_QUIET_SHARE, _ACTIVE_SHARE = 0.15, 0.25
_LEAST_RESTING_SHARE = 0.15
_MOST_OVER_REST = 2.0
_UNMISTAKABLE_BURSTS = 4


@dataclass(frozen=True, eq=False)
class _Course:
    """A labelled stretch, and the level of its frames."""

    file: int
    stretch: Stretch
    name: str
    levels: Floats


@dataclass(frozen=True, eq=False)
class _Split:
    """Rows of start and stop, in frames."""

    bursts: Ints
    pauses: Ints
    is_plain: bool
    """Whether a gesture that was held, if late or unsteadily, could not look so."""


def _courses(
    recordings: Sequence[Recording], chain: Chain, scaling: Scaling, frame: int
) -> list[_Course]:
    courses, filters = [], replace(chain, groups=(), unmix=())
    for file, recording in enumerate(recordings):
        filtered = Recogniser(filters).process(scaling.samples(recording), keep_filtered=True)
        size = np.abs(filtered.filtered) @ np.ones(len(chain.channels), np.float32)
        if recording.gaps:  # a lost stretch is no pause
            kept = np.flatnonzero(~mask_of(recording.gaps, len(size)))
            size = np.interp(np.arange(len(size)), kept, size[kept]) if len(kept) else size
        for stretch in recording.stretches():
            start, stop, label = stretch
            if (count := (stop - start) // frame) and recording.classes[label] not in (
                IGNORE,
                LOCK,
            ):
                means = size[start : start + count * frame].reshape(count, frame).mean(axis=1)
                # A median leaves the edges of a burst where they are.
                around = sliding_window_view(np.pad(means, _SMOOTHING // 2, "reflect"), _SMOOTHING)
                courses.append(
                    _Course(file, stretch, recording.classes[label], np.median(around, 1))
                )
    return courses


def _lasting(runs: Ints) -> Ints:
    return runs[runs[:, 1] - runs[:, 0] >= _SHORTEST_STATE]


def _split(levels: Floats, contrast: float, resting: float) -> _Split | None:
    """None unless the level goes between effort and something as quiet as rest."""
    low, high = np.percentile(levels, [10, 95])
    if len(levels) < _SHORTEST_STRETCH or high <= contrast * low or low > _MOST_OVER_REST * resting:
        return None
    pauses = _lasting(run_rows(levels < low + _QUIET_SHARE * (high - low)))
    active = levels > low + _ACTIVE_SHARE * (high - low)
    spans = []
    for start, stop in np.r_[0, pauses.ravel(), len(levels)].reshape(-1, 2):
        if len(within := np.flatnonzero(active[start:stop])):
            spans.append((start + within[0], start + within[-1] + 1))
    bursts = _lasting(np.array(spans, int).reshape(-1, 2))
    if not (len(bursts) and len(pauses)):
        return None
    resting_share = np.diff(pauses).sum() / len(levels)
    before, after = bursts[0, 0], len(levels) - bursts[-1, 1]
    alone = min(before, after) >= _LONE_BURST_REST and resting_share > 0.5
    repeated = len(bursts) > 1 and resting_share > _LEAST_RESTING_SHARE
    return _Split(bursts, pauses, bool(alone or repeated))


def _rest_among(levels: dict[str, Floats], contrast: float) -> str | None:
    """The class named for rest, or else one that never gets far above the others' pauses."""
    if named := [name for name in levels if usual_name(name) == REST]:
        return REST if REST in named else named[0]
    quietest, *others = sorted(levels, key=lambda name: np.percentile(levels[name], 95))
    if not others:
        return None
    low, high = np.percentile(np.concatenate([levels[name] for name in others]), [10, 95])
    usual, top = np.percentile(levels[quietest], [50, 95])
    return quietest if contrast * top < high and usual < 1.5 * _MOST_OVER_REST * low else None


def _made_in_bursts(splits: dict[_Course, _Split | None]) -> set[str]:
    """People record all their gestures in one way, so one class alone must be unmistakable."""
    plain = [(c.name, len(split.bursts)) for c, split in splits.items() if split and split.is_plain]
    if 2 * len(plain) > len(splits):
        return {name for name, _ in plain}
    stretches = Counter(course.name for course in splits)
    many = Counter(name for name, bursts in plain if bursts >= _UNMISTAKABLE_BURSTS)
    return {name for name in many if 2 * many[name] > stretches[name]}


def _relabelled(
    recording: Recording, splits: list[tuple[Stretch, _Split]], rest: str, frame: int
) -> Recording:
    classes = tuple(dict.fromkeys((*recording.classes, rest)))
    labels = np.array(recording.labels, np.int32)
    for (start, stop, label), split in splits:
        labels[start:stop] = UNLABELLED
        for first, last in start + frame * split.bursts:
            labels[first:last] = label
        for first, last in start + frame * (split.pauses + np.array([_MARGIN, -_MARGIN])):
            labels[first:last] = classes.index(rest)
    return replace(recording, labels=labels, classes=classes)


def with_bursts_labelled(
    recordings: Sequence[Recording], chain: Chain, scaling: Scaling, rest: str | None = None
) -> tuple[list[Recording], tuple[str, ...]]:
    """The recordings with the pauses in their gestures labelled as rest, and a warning if any is.

    `rest` is the model's name for it, where there is a model already.
    """
    frame = round(_FRAME_S * chain.rate_hz)
    contrast = _LEVEL_CONTRAST if chain.of_levels else _RAW_CONTRAST
    courses = _courses(recordings, chain, scaling, frame)
    if not courses:
        return list(recordings), ()
    levels = {
        name: np.concatenate([course.levels for course in courses if course.name == name])
        for name in dict.fromkeys(course.name for course in courses)
    }
    rest = rest or _rest_among(levels, contrast) or REST
    resting = float(np.median(levels[rest])) if rest in levels else np.inf
    gestures = [c for c in courses if c.name != rest and usual_name(c.name) != REST]
    splits = {course: _split(course.levels, contrast, resting) for course in gestures}
    names = _made_in_bursts(splits)
    by_file: defaultdict[int, list[tuple[Stretch, _Split]]] = defaultdict(list)
    counts: Counter[str] = Counter()
    for course, split in splits.items():
        if split and course.name in names:
            by_file[course.file].append((course.stretch, split))
            counts[course.name] += len(split.bursts)
    if not counts:
        return list(recordings), ()
    found = ", ".join(f"{count} of {name}" for name, count in counts.items())
    return [
        _relabelled(recording, by_file[file], rest, frame) if file in by_file else recording
        for file, recording in enumerate(recordings)
    ], (
        f"the gestures come in bursts ({found}), so only those count as gestures, and the pauses "
        f"as '{rest}'. `train --plot` draws them, and --no-bursts keeps the labels as they are",
    )
