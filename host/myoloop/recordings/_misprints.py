"""A sketch's slips that leave plausible numbers: wrapped signs, and a line for each channel."""

from collections.abc import Sequence

import numpy as np

from myoloop._arrays import Numbers

_GLANCE_ROWS = 6000
_TURNS_IN_A_BLOCK = 50
_MOST_CHANNELS = 6
_MAINS_HZ = (50, 60)


def wrapping(values: Numbers) -> tuple[str, str] | None:
    """The problem and its remedy, if values crowd at both ends of 8 or 16 bits."""
    values = values[:_GLANCE_ROWS]
    for bits in (8, 16):
        period = 1 << bits
        if values.min() >= 0 and 0.97 * period <= values.max() < period and not (values % 1).any():
            low, high = np.mean(values < period / 8), np.mean(values >= period * 7 / 8)
            swings = np.mean(np.abs(np.diff(values.astype(float))) > period / 2)
            # A clipped signal sits on its ends exactly, and a wrapped one spreads from them.
            spreads = np.mean(values == period - 1) < 0.8 * high
            if min(low, high) > 0.15 and low + high > 0.6 and swings > 0.05 and spreads:
                return (
                    f"holds signed {bits}-bit values that have wrapped, being printed as unsigned",
                    f"print them as signed, or subtract {period} from those over {period // 2 - 1}",
                )
    return None


def interleaving(values: Numbers, rate_hz: float) -> tuple[str, str] | None:
    """The problem and its remedy, if every nth value has a level or a spread of its own."""
    for count in range(2, _MOST_CHANNELS + 1):
        size = count * _TURNS_IN_A_BLOCK
        length = min(len(values), _GLANCE_ROWS) // size * size
        # At some rates hum too is in step with every nth sample.
        half_turns = (2 * hz * count / rate_hz for hz in _MAINS_HZ)
        if length < 2 * size or any(n > 0.5 and abs(n - round(n)) < 0.04 for n in half_turns):
            continue
        blocks = values[:length].astype(float).reshape(-1, _TURNS_IN_A_BLOCK, count)
        spreads = blocks.std(axis=1)
        apart = blocks.mean(axis=1).std(axis=1) > 0.7 * spreads.mean(axis=1)
        unlike = spreads.max(axis=1) > 2.5 * spreads.min(axis=1) + 1e-12
        if np.mean((apart | unlike) & (spreads.min(axis=1) > 0)) > 0.8:
            return (
                f"looks like {count} channels at {rate_hz / count:g} Hz on alternate lines",
                "print all channels on one line, with commas between them",
            )
    return None


def misprints(emg: Numbers, rate_hz: float, names: Sequence[str]) -> list[str]:
    found = [(name, wrapping(values)) for name, values in zip(names, emg.T, strict=True)]
    if len(names) == 1:
        found.append((names[0], interleaving(emg[:, 0], rate_hz)))
    return [f"{name} {slip[0]}: {slip[1]}" for name, slip in found if slip][:1]
