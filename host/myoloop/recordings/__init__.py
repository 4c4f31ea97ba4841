"""Recordings: the type, reading and writing them, and a synthetic person."""

from myoloop.recordings._front_end import shield_response, through_shield
from myoloop.recordings._reading import read_recording
from myoloop.recordings._recording import Recording, Stretch
from myoloop.recordings._resampling import resample
from myoloop.recordings._signal_kinds import signal_kinds
from myoloop.recordings._synthetic import SyntheticPerson
from myoloop.recordings._writing import write_recording

__all__ = [
    "Recording",
    "Stretch",
    "SyntheticPerson",
    "read_recording",
    "resample",
    "shield_response",
    "signal_kinds",
    "through_shield",
    "write_recording",
]
