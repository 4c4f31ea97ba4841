"""Scoring where each class was recorded once, at length."""

import math

import numpy as np

from myoloop._arrays import Bools
from myoloop.core import Chain
from myoloop.training._windows import Windows

_BLOCKS = 4
_APART_S = 1.0
_SHORTEST_S = 5.0


def block_splits(windows: Windows, chain: Chain, versions: int = 1) -> list[tuple[Bools, Bools]]:
    """The windows to train on and to score, for each quarter of every class; none if it is brief.

    At least a second lies between any sample that is trained on and any that is scored.
    The windows are so many `versions` of the same samples, one after the other.
    """
    hops_a_second = chain.rate_hz / chain.hop
    apart = math.ceil(_APART_S * hops_a_second) + chain.window_hops - 1
    labels = windows.labels[: len(windows.labels) // versions]
    counts = np.bincount(labels)
    if counts.min() < max(_SHORTEST_S * hops_a_second - chain.window_hops, 4 * apart - _BLOCKS):
        return []
    places = np.empty(len(labels), int)
    for label, count in enumerate(counts):
        places[labels == label] = np.arange(count)
    places = np.tile(places, versions)
    splits = []
    for block in range(_BLOCKS):
        start, stop = (counts[windows.labels] * edge // _BLOCKS for edge in (block, block + 1))
        kept = (places < start - apart) | (places >= stop + apart)
        splits.append((kept, (places >= start) & (places < stop)))
    return splits
