"""Runs of samples, as (start, stop) pairs."""

from collections.abc import Iterable

import numpy as np

from myoloop._arrays import Bools, Ints

Runs = tuple[tuple[int, int], ...]


def run_rows(mask: Bools) -> Ints:
    """A row of (start, stop) for each run of True."""
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)


def runs_of(mask: Bools, offset: int = 0) -> Runs:
    return tuple(map(tuple, (run_rows(mask) + offset).tolist()))


def mask_of(runs: Runs, length: int) -> Bools:
    mask = np.zeros(length, bool)
    for start, stop in runs:
        mask[start:stop] = True
    return mask


def merged(runs: Iterable[tuple[int, int]], length: int) -> Runs:
    """In order, cut to `length`, with those that touch joined."""
    joined: list[tuple[int, int]] = []
    for start, stop in sorted((max(start, 0), min(stop, length)) for start, stop in runs):
        if start >= stop:
            continue
        if joined and start <= joined[-1][1]:
            joined[-1] = (joined[-1][0], max(stop, joined[-1][1]))
        else:
            joined.append((start, stop))
    return tuple(joined)
