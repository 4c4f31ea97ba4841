"""Finding mains hum in a spectrum."""

from collections.abc import Iterable
from itertools import product

import numpy as np

from myoloop._arrays import Floats, Numbers

EITHER_MAINS_HZ = (50.0, 60.0)
_LINE_RATIO = 5.0  # of a line's density over its neighbours'
_POOLED_RATIO = 2.0  # the same, on average over the channels
_QUIET_SEGMENTS = 16
_SEGMENT_S = 1.0
_MOST_SEGMENTS = 120
_HIGHEST_HZ = 1000.0
# Wide enough for a sketch that claims 256 Hz and runs at 250.
_LINE_HZ = 2.5
# Among bins 1 Hz apart, a peak is sought in the nearest three, and judged against those short of 9.
_PEAK_HZ, _AROUND_HZ = 1.1, 8.99


def _line(
    power: Floats, away_hz: Floats, within_hz: float, out_to_hz: float
) -> tuple[Floats, float]:
    """The bins of a line, and the level of the spectrum on either side of it."""
    beside = power[(away_hz > _LINE_HZ) & (away_hz <= out_to_hz)]
    line = power[away_hz <= within_hz]
    return (line, float(np.median(beside))) if beside.size else (line[:0], 0.0)


def strongest_hum(power: Floats, frequencies: Floats) -> tuple[float, float]:
    """50 or 60 Hz, and the power there that stands above the spectrum around it."""
    excess = {}
    for mains_hz in EITHER_MAINS_HZ:
        line, around = _line(power, np.abs(frequencies - mains_hz), _LINE_HZ, 3 * _LINE_HZ)
        excess[mains_hz] = max(0.0, float((line - around).sum()))
    return max(excess.items(), key=lambda item: item[1])


def mains_lines(values: Floats, rate_hz: float, mains_hz: float | None = None) -> list[float]:
    """The multiples of 50 or of 60 Hz that stand out of one channel's spectrum.

    `mains_hz` settles which; otherwise it is the one whose lines are the stronger.
    """
    from scipy.signal import welch  # slow to import, and the signal check does without

    length = round(_SEGMENT_S * rate_hz)
    if len(values) < 2 * length:
        return []
    # The median passes over bursts, and shows the hum under them.
    frequencies, density = welch(
        values[: _MOST_SEGMENTS * length], rate_hz, nperseg=length, average="median"
    )
    needed = _LINE_RATIO * (1 + 4 * length / len(values))
    families = []
    for base_hz in (mains_hz,) if mains_hz else EITHER_MAINS_HZ:
        excess = {}
        for line_hz in np.arange(base_hz, min(_HIGHEST_HZ, rate_hz / 2 - 3), base_hz).tolist():
            line, around = _line(density, np.abs(frequencies - line_hz), _PEAK_HZ, _AROUND_HZ)
            if (peak := line.max()) > needed * around:
                excess[line_hz] = peak - around
        # A whole family hinges on its fundamental or its third harmonic, never on 300 Hz alone.
        families.append(excess if excess and min(excess) <= 3 * base_hz else {})
    return list(max(families, key=lambda excess: sum(excess.values())))


def find_mains(signals: Iterable[tuple[Numbers, float]]) -> float | None:
    """50 or 60, if either stands out of the quietest seconds of these signals at these rates."""
    from scipy.signal import periodogram

    ratios: dict[float, list[float]] = {mains_hz: [] for mains_hz in EITHER_MAINS_HZ}
    for emg, rate_hz in signals:
        length = round(_SEGMENT_S * rate_hz)
        if len(emg) < 2 * length or rate_hz / 2 < max(EITHER_MAINS_HZ) + _AROUND_HZ:
            continue
        segments = emg[: len(emg) // length * length].reshape(-1, length, emg.shape[1])
        loudness = segments[:, ::7].std(axis=1).sum(axis=1)
        quietest = segments[np.argsort(loudness)[:_QUIET_SEGMENTS]].astype(np.float64)
        frequencies, density = periodogram(quietest, rate_hz, "hann", axis=1)
        for power, (mains_hz, found) in product(density.mean(axis=0).T, ratios.items()):
            line, around = _line(power, np.abs(frequencies - mains_hz), 0.6, _AROUND_HZ)
            found += [line.max() / around / (1 + 2 / len(quietest))] if around else []
    usual = {hz: float(np.mean(found)) for hz, found in ratios.items() if found}
    clear = (hz for hz in usual if usual[hz] > _POOLED_RATIO)
    return max(clear, key=usual.__getitem__, default=None)
