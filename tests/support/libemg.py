"""LibEMG as a peer. It needs NumPy 1, so it runs in a process and an environment of its own."""

import os
import pickle
import subprocess
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path

import numpy as np
from scipy.signal import butter, iirnotch, lfilter

from myoloop.recordings import Recording
from myoloop.training._windows import label_windows
from support import ROOT
from support.wearing import Worn

PYTHON = Path(os.environ.get("LIBEMG_VENV", ROOT / ".venv-libemg")) / "bin" / "python"
WINDOW_S, HOP_S = 0.2, 0.05


@cache
def peer():
    if not PYTHON.exists():
        raise SystemExit("LibEMG is not installed: run `make .venv-libemg/peers`")
    # Isolated, or this folder's libemg.py would hide the real one.
    script = [PYTHON, "-I", Path(__file__).with_name("libemg_peer.py")]
    return subprocess.Popen(script, stdin=subprocess.PIPE, stdout=subprocess.PIPE)


def call(function, *arguments):
    pickle.dump((function, arguments), peer().stdin, protocol=4)
    peer().stdin.flush()
    return pickle.load(peer().stdout)


def window_and_hop(recording):
    return round(WINDOW_S * recording.rate_hz), round(HOP_S * recording.rate_hz)


def ends_of(recording):
    window, hop = window_and_hop(recording)
    return np.arange(window, len(recording.emg) + 1, hop)


def labelled(recording):
    """Which windows lie wholly inside one stretch, and their classes' names."""
    _, counted, labels, _ = label_windows(
        [recording], [ends_of(recording)], window_and_hop(recording)[0]
    )
    return counted, np.array(recording.classes)[labels]


@lru_cache(8)
def signal(recording, filtered):
    emg = recording.emg - float(1 << recording.adc_bits - 1 if recording.adc_bits else 0)
    if filtered and recording.adc_bits:
        # On a Mega's counts, a board's filters serve LibEMG better than its own band-pass does.
        highpass = butter(2, 20, "highpass", fs=recording.rate_hz)
        return lfilter(*iirnotch(60, 30, recording.rate_hz), lfilter(*highpass, emg, 0), 0)
    return call("filtered", emg, recording.rate_hz) if filtered else emg


@lru_cache(1024)
def feature(recording, filtered, name, threshold):
    settings = {"WAMP_threshold": threshold} if threshold else {}
    return call("feature", name, settings, signal(recording, filtered), *window_and_hop(recording))


@dataclass(frozen=True)
class Setup:
    group: str
    filtered: bool
    scaled: bool = False
    """WAMP's threshold is meant for volts. This makes it the median step of the training file."""
    rejection: float = 0
    votes: int = 0


@cache
def median_step(recording, filtered):
    steps = np.abs(np.diff(signal(recording, filtered), axis=0))
    return float(np.median(steps[steps > 0]))


@dataclass(frozen=True)
class Recogniser:
    setup: Setup
    training: tuple[Recording, ...]
    drop: tuple[str, ...] = ()

    def features(self, recording):
        filtered = self.setup.filtered
        threshold = median_step(self.training[0], filtered) if self.setup.scaled else 0
        return np.hstack(
            [
                feature(recording, filtered, name, threshold * (name == "WAMP"))
                for name in call("groups")[self.setup.group]
            ]
        )

    def decide(self, test):
        """A class's name for each window; empty where it was rejected."""
        rows = np.vstack([self.features(part)[labelled(part)[0]] for part in self.training])
        names = np.concatenate([labelled(part)[1] for part in self.training])
        kept = ~np.isin(names, self.drop)
        classes, labels = np.unique(names[kept], return_inverse=True)
        after = self.setup.rejection, self.setup.votes
        return np.array([*classes, ""])[
            call("decisions", rows[kept], labels, self.features(test), *after)
        ]

    def accuracy(self, test):
        counted, names = labelled(test)
        return (self.decide(test)[counted] == names).mean()

    def wear(self, test):
        decided = self.decide(test)
        intents = np.where(decided == "ignore", "", decided)
        return Worn(test, ends_of(test), decided, intents, np.zeros(len(decided), bool), [], [])
