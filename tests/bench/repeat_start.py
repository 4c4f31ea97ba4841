"""Starts the `micropython` port many times, and checks that every run is the same.

Each run deploys a model, cycles the power and predicts on a short synthetic recording. Give the
number of runs, or take 1,000.
"""

import os
import sys
import time
from collections import Counter

from myoloop import BoardError
from myoloop.device import predict_on
from myoloop.recordings import SyntheticPerson
from myoloop.training import train
from support.esp32 import host_decisions


def outcome(model, recording):
    try:
        return tuple(host_decisions(predict_on("micropython", model, recording).predictions))
    except BoardError as error:
        return str(error)


def main(runs):
    classes, person = ("rest", "close"), SyntheticPerson()
    model = train(person.record(classes), features="rms").model
    recording = person.record(classes, repetitions=1, seconds=0.25)
    started_s = time.monotonic()
    outcomes = Counter(outcome(model, recording) for _ in range(runs))
    for found, count in outcomes.most_common():
        print(f"{count} runs: {found}")
    print(f"{time.monotonic() - started_s:.0f} s, at a load average of {os.getloadavg()[0]:.1f}")
    return len(outcomes) != 1 or any(isinstance(found, str) for found in outcomes)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 1000))
