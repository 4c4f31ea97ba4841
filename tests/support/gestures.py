"""The real gesture sets: one train and one test recording for each person."""

from myoloop.recordings import read_recording
from support import DATA


def mains_hz(name):
    return 50 if name == "uci8" else 60


def people(name):
    folder = DATA / "gestures" / name
    if not folder.is_dir():
        raise SystemExit(f"{folder} is missing: docs/benchmarks.md#the-data says where to get it")
    return sorted(folder.iterdir())


def recordings(person):
    return read_recording(person / "train.npz"), read_recording(person / "test.npz")
