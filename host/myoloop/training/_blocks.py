"""Scoring where each class was recorded once, at length."""

import math

import numpy as np

from myoloop._arrays import Bools
from myoloop.core import Chain
from myoloop.training._windows import Windows

_BLOCKS = 4
_APART_S = 1.0
_SHORTEST_S = 5.0


def block_splits(windows: Windows, chain: Chain) -> list[tuple[Bools, Bools]]:
    """The windows to train on and to score, for each quarter of every class; none if it is brief.

    At least a second lies between any sample that is trained on and any that is scored.
    """
    hops_a_second = chain.rate_hz / chain.hop
    apart = math.ceil(_APART_S * hops_a_second) + chain.window_hops - 1
    counts = np.bincount(windows.labels)
    if counts.min() < max(_SHORTEST_S * hops_a_second - chain.window_hops, 4 * apart - _BLOCKS):
        return []
    places = np.empty(len(windows.labels), int)
    for label, count in enumerate(counts):
        places[windows.labels == label] = np.arange(count)
    splits = []
    for block in range(_BLOCKS):
        start, stop = (counts[windows.labels] * edge // _BLOCKS for edge in (block, block + 1))
        kept = (places < start - apart) | (places >= stop + apart)
        splits.append((kept, (places >= start) & (places < stop)))
    return splits
