"""The bounds within which each channel stayed in training, beyond which its electrode is at fault.

Levels are in quarters of a core sample, and the rest in core samples. See myo_electrodes.h.
"""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from myoloop._arrays import Ints
from myoloop.core.internal import MYO, pack, record_size, unpack

_COUNT = MYO["FLAT_RANGE"]
_LASTING_POINTS = 25
_QUIET_MARGIN, _SHARE_MARGIN, _RESTING_MARGIN = 2.5, 4.0, 2.0
_HUM_MARGIN, _LEAST_NEW_HUM, _LEAST_FAULTY_HUM = 2.0, 8 * _COUNT, 60 * _COUNT
_SWING_MARGIN, _LEAST_SWING = 1.5, 80 * _COUNT
_WIDEST = {
    "quiet": min,
    "share": min,
    "resting": max,
    "usual_hum": max,
    "most_hum": max,
    "swing": max,
}


def electrodes_section(vitals: Sequence[Ints], has_rest: bool, of_levels: bool = False) -> bytes:
    """From each recording's points × channels × (level, hum, swing)."""
    if of_levels:  # a sound envelope may be as low or as steady as it likes, and has no hum
        boundless = pack("electrode", usual_hum=65535, most_hum=65535, swing=65535)
        return boundless * int(vitals[0].shape[1])
    level, hum, swing = np.moveaxis(np.concatenate(vitals).astype(np.float64), 2, 0)
    others = level.sum(axis=1) - level.max(axis=1) * (level.shape[1] > 2)
    share = level / np.maximum(others, 1)[:, None]
    lasting = min(_LASTING_POINTS, len(level))
    lowest, least_share = (
        np.percentile(sliding_window_view(values, lasting, axis=0).max(axis=2), 1, axis=0)
        for values in (level, share)
    )
    # Without rest, nothing is known of how quiet a sound channel can get.
    quiet = np.minimum(lowest / _QUIET_MARGIN, np.inf if has_rest else 2 * _COUNT)
    most_hum = _HUM_MARGIN * (hum * (hum > level / 2)).max(axis=0)
    limits = {
        "quiet": quiet,
        "share": 65536 * least_share / _SHARE_MARGIN,
        "resting": _RESTING_MARGIN * lowest * has_rest,
        "usual_hum": np.maximum(most_hum, _LEAST_NEW_HUM),
        "most_hum": np.maximum(most_hum, _LEAST_FAULTY_HUM),
        "swing": np.maximum(_SWING_MARGIN * (swing - level / 4).max(axis=0), _LEAST_SWING),
    }
    rows = np.clip(np.column_stack([*limits.values()]), 0, 65535).astype(int).tolist()
    return b"".join(pack("electrode", **dict(zip(limits, row, strict=True))) for row in rows)


def widest_bounds(first: bytes, second: bytes) -> bytes:
    """Two sections as one that finds no fault with either's recordings."""
    pairs = (
        (unpack("electrode", first, at), unpack("electrode", second, at))
        for at in range(0, len(first), record_size("electrode"))
    )
    return b"".join(
        pack("electrode", **{key: wider(a[key], b[key]) for key, wider in _WIDEST.items()})
        for a, b in pairs
    )
