"""Synthetic faults of electrodes and mains, put into recordings of 10-bit counts."""

from dataclasses import replace

import numpy as np

HARMONICS = {1: 1.0, 2: 0.05, 3: 0.2, 5: 0.1}


def hum(time_s, mains_hz, phase=0.0):
    return sum(
        size * np.sin(multiple * (2 * np.pi * mains_hz * time_s + phase))
        for multiple, size in HARMONICS.items()
    )


def disturbed(recording, kind, start_s, stop_s=None, *, channel=0, counts=100, mains_hz=50, seed=0):
    """The hum is up to 0.6% off its frequency, and `counts` is its amplitude, or a noise's RMS."""
    random, rate_hz = np.random.default_rng(seed), recording.rate_hz
    emg = recording.emg.astype(float)
    part = emg[round(start_s * rate_hz) : stop_s and round(stop_s * rate_hz)]
    time_s = np.arange(len(part)) / rate_hz
    wave = hum(time_s, mains_hz * (1 + random.uniform(-0.006, 0.006)), random.uniform(0, 7))
    level = np.median(emg[:, channel])
    if kind == "floating":
        part[:, channel] = level + counts * wave + random.normal(0, 0.3, len(part))
    elif kind == "hum":
        sizes = random.uniform(0.5, 1, emg.shape[1]) * random.choice([-1, 1], emg.shape[1])
        part += counts * np.outer(wave, sizes)
    elif kind == "tug":
        swing = 350 * np.sin(2 * np.pi * random.uniform(3, 12) * time_s)
        part[:, channel] += swing * (time_s < 0.35)
    elif kind == "rail":
        part[:, channel] = 1023 * (seed % 2)
    else:
        assert kind == "quiet"
        part[:, channel] = level + random.normal(0, counts, len(part))
    return replace(recording, emg=np.clip(np.rint(emg), 0, 1023).astype(np.uint16))
