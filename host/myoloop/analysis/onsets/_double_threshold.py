"""Bonato, D'Alessio and Knaflitz's double threshold (1998)."""

import numpy as np

from myoloop._arrays import Bools, Floats
from myoloop.recordings.internal import run_rows


def double_threshold(
    white: Floats, rest: Bools, level: float, needed: int, window: int, shortest: int
) -> tuple[Bools, Floats]:
    """A state for each pair of samples, and the pairs' mean power over the rest's.

    On where `needed` of `window` pairs exceed `level` times the rest's power.
    """
    floor = max(float(np.mean(white[rest] ** 2)), 1e-8 * float(np.mean(white**2)))
    power = (white[: len(white) // 2 * 2] ** 2).reshape(-1, 2).mean(axis=1) / floor
    active = np.convolve(power > level, np.ones(window), "same") >= needed
    return without_brief_states(active, shortest), power


def without_brief_states(active: Bools, shortest: int) -> Bools:
    """Fill the brief pauses between activity, then drop the brief activity."""
    active = active.copy()
    for state in (False, True):
        spans = run_rows(active == state)
        brief = spans[:, 1] - spans[:, 0] < shortest
        if not state:
            brief &= (spans[:, 0] > 0) & (spans[:, 1] < len(active))
        for start, stop in spans[brief]:
            active[start:stop] = not state
    return active
