"""One pass of the core over labelled recordings, and all that training keeps from it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from myoloop._arrays import Bools, Floats, Ints
from myoloop.core import Chain, Recogniser
from myoloop.core.internal import FULL_SCALE, chain_blob, parse
from myoloop.recordings import Recording
from myoloop.recordings.internal import mask_of
from myoloop.training._calibration import envelope_ranges
from myoloop.training._lock import lock_courses, with_whole_locks
from myoloop.training._scaling import Scaling
from myoloop.training._windows import Windows, label_windows

MIN_WINDOWS_A_CLASS = 4
_SETTLING_S = 0.25


@dataclass(frozen=True, eq=False)
class Measured:
    """A chain with no features gives no classes or windows, and needs no labels."""

    classes: tuple[str, ...]
    windows: Windows
    levels: Floats
    """The envelope at the end of each window, averaged over the channels."""
    envelope_ranges: tuple[tuple[float, float], ...]
    test_vectors: Ints
    vitals: list[Ints]
    """Each recording's, where it has settled: points × channels × (level, hum, swing)."""
    locks: list[Floats]
    """The course of each brief lock gesture."""


def _test_vectors(samples: Ints, window: int) -> Ints:
    """Three windows from across the recording, then noise that swings from rail to rail."""
    starts = np.linspace(0, len(samples) - window, 5).astype(int)[1:-1]
    noise = np.random.default_rng(0).choice([-FULL_SCALE, FULL_SCALE - 1], samples[:window].shape)
    return np.vstack([*(samples[at : at + window] for at in starts), noise]).astype(np.int16)


def _settled(recording: Recording, ends: Ints) -> Bools:
    """The points that neither the filters' start nor a gap disturbs; all, if that leaves none."""
    after = round(_SETTLING_S * recording.rate_hz)
    spoilt = tuple((start, stop + after) for start, stop in ((0, 0), *recording.gaps))
    settled = ~mask_of(spoilt, len(recording.emg))[ends - 1]
    return settled if settled.any() else ~settled


def _under_stimulation(blob: bytes, samples: Ints, blanking: tuple[int, int]) -> Ints:
    core = parse(blob)
    core.stimulate(*blanking)
    return core.process(np.ascontiguousarray(samples), None, False, False)[1]


def measure(
    chain: Chain,
    scaling: Scaling,
    recordings: Sequence[Recording],
    blanking: tuple[int, int] | None = None,
) -> Measured:
    """With the `blanking` of stimulation, each window comes twice: without it, and with it."""
    guarded = chain.hum_lines is not None
    recordings = [with_whole_locks(r, chain) if guarded else r for r in recordings]
    samples = [scaling.samples(recording) for recording in recordings]
    blob = chain_blob(chain).to_bytes()
    results = [Recogniser(blob).process(part) for part in samples]
    ranges = envelope_ranges(np.vstack([result.envelope for result in results]))
    vectors = _test_vectors(samples[0], chain.window)
    vitals, locks = [], []
    for recording, part, result in (
        zip(recordings, samples, results, strict=True) if guarded else ()
    ):
        watched = parse(blob).watch_vitals(np.ascontiguousarray(part))
        vitals.append(watched[_settled(recording, result.envelope_ends)])
        at_ends = np.maximum(np.searchsorted(result.envelope_ends, result.ends, "right") - 1, 0)
        locks += lock_courses(recording, result.ends, watched[at_ends, :, 0])
    if not chain.groups:
        nothing = np.zeros(0, np.int16)
        no_windows = Windows(nothing.reshape(0, 0), nothing, nothing)
        return Measured((), no_windows, np.zeros(0), ranges, vectors, vitals, locks)
    classes, counted, labels, repetitions = label_windows(
        recordings, [result.ends for result in results], chain.window
    )
    features = np.vstack([result.features for result in results])[counted]
    levels = np.concatenate(
        [np.interp(r.ends, r.envelope_ends, r.envelope.mean(axis=1)) for r in results]
    )
    windows = Windows(features, labels, repetitions)
    levels = levels[counted]
    if blanking:
        blanked = np.vstack([_under_stimulation(blob, part, blanking) for part in samples])[counted]
        windows = Windows(
            np.vstack([features, blanked]), np.tile(labels, 2), np.tile(repetitions, 2)
        )
        levels = np.tile(levels, 2)
    return Measured(classes, windows, levels, ranges, vectors, vitals, locks)
