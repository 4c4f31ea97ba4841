"""LibEMG's side of bench_recognisers and bench_control. Give words to run only those parts.

Its features and filters are chosen for each data set by the score on the test files, which
favours it.
"""

import sys
from dataclasses import replace
from functools import cache
from itertools import product
from unittest.mock import patch

import bench_control
import numpy as np
from bench_control import FRONT_ENDS, UNTRAINED, report, untrained_shares

from myoloop.recordings import read_recording
from support.gestures import people, recordings
from support.libemg import Recogniser, Setup

SETUPS = [
    Setup(group, filtered, scaled)
    for filtered, group in product((False, True), ("HTD", "LS4", "LS9", "TDAR"))
    for scaled in {False, group.startswith("LS")}
]
REJECTIONS_AND_VOTES = ((0.9, 5), (0.99, 5), (0.9, 9), (0.99, 9))


@cache
def sessions(name, front_end):
    return [tuple(map(FRONT_ENDS[front_end], recordings(person))) for person in people(name)]


@cache
def best(name, front_end):
    scores = np.mean(
        [
            [Recogniser(setup, (training,)).accuracy(test) for setup in SETUPS]
            for training, test in sessions(name, front_end)
        ],
        axis=0,
    )
    setup = SETUPS[scores.argmax()]
    print(f"{name} {front_end}: {scores.max():.2%} with {setup}; plain HTD {scores[0]:.2%}")
    return setup


def cautious(name, front_end="as recorded"):
    for rejection, votes in REJECTIONS_AND_VOTES:
        setup = replace(best(name, front_end), rejection=rejection, votes=votes)
        yield f"{name}, rejection at {rejection} and a vote of {votes}", setup


def headline():
    best("forearm6", "as recorded")


def accuracy():
    best("forearm6", "stock shield")
    for name in ("shift8", "myo8", "uci8"):
        best(name, "as recorded")


def gestures():
    for name in ("forearm6", "stream8"):
        for title, setup in cautious(name):
            pairs = sessions(name, "as recorded")
            runs = [Recogniser(setup, (training,)).wear(test) for training, test in pairs]
            report(title, runs, cued=name == "stream8")


def untrained():
    for title, setup in cautious("forearm6"):
        shares = [
            untrained_shares(Recogniser(setup, (training,), UNTRAINED).wear(test))
            for training, test in sessions("forearm6", "as recorded")
        ]
        print("{}: {:.1%} of untrained acted on, {:.1%} obeyed".format(title, *np.mean(shares, 0)))


def activities():
    everyone = [{f.stem: read_recording(f) for f in p.glob("*.npz")} for p in people("daily8")]
    for (title, setup), examples in product(cautious("daily8"), (False, True)):
        rows = []
        for files in everyone:
            peer = Recogniser(setup, (files["train"], *[files["activities_train"]] * examples))
            busy, test = peer.wear(files["activities_test"]), peer.wear(files["test"])
            found = np.isfinite([*test.delays_ms(grace_s=0.3)]).mean()
            rows.append((busy.actions.sum() / busy.minutes, found))
        title += f", {'with' if examples else 'without'} ignore"
        print("{}: {:.2f} actions a minute, {:.1%} found".format(title, *np.mean(rows, axis=0)))


def disturbances():
    """The very runs of bench_control, at a rejection of 0.99 and a vote of five."""

    def trained(name, front_end):
        setup = replace(best(name, front_end), rejection=0.99, votes=5)
        pairs = zip(sessions(name, front_end), sessions(name, "as recorded"), strict=True)
        return [(Recogniser(setup, (training,)), test) for (training, _), (_, test) in pairs]

    with patch.multiple(bench_control, trained=trained, wear=Recogniser.wear):
        bench_control.disturbances()


if __name__ == "__main__":
    for part in (headline, untrained, gestures, activities, disturbances, accuracy):
        if not sys.argv[1:] or part.__name__ in sys.argv:
            part()
