"""Synthetic signals as hobby sensors give them, and as people label them."""

import numpy as np

from myoloop.recordings import Recording

STRENGTHS = {"rest": (0.05, 0.05), "close": (1.0, 0.4), "open": (0.4, 1.0)}
TURNS = [(name, 2) for name in STRENGTHS] * 3


def sensed(turns=TURNS, signal="raw", rate_hz=250, seed=0, label=None, **fields):
    """Two channels through pairs of gesture and seconds, with one `label` throughout if given."""
    random = np.random.default_rng(seed)
    names, seconds = zip(*turns, strict=True)
    turn = np.repeat(np.arange(len(names)), np.rint(np.multiply(seconds, rate_hz)).astype(int))
    sizes = np.array([STRENGTHS[name] for name in names])[turn]
    noise = random.normal(size=sizes.shape)
    emg = {
        "raw": 512 + 100 * sizes * noise,
        "rectified": 150 * sizes * np.abs(noise),
        "envelope": 700 * sizes * (1 + 0.03 * noise),
    }[signal]
    names = [label] * len(names) if label else names
    classes = tuple(dict.fromkeys(names))
    labels = np.array([*map(classes.index, names)])[turn]
    return Recording(np.rint(emg), rate_hz, labels=labels, classes=classes, **fields)


def burst_files(times=3, seed=0, **settings):
    """For each gesture, a file that has it in every other second, all labelled as the gesture."""
    return [
        sensed(
            [("rest", 1), *[(name, 1), ("rest", 1)] * times], seed=seed + at, label=name, **settings
        )
        for at, name in enumerate(("close", "open"))
    ]
