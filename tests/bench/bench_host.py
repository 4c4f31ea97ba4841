"""Speed on the host: `predict` as a whole process, features against LibEMG, and start-up."""

import subprocess
import sys
import tempfile
import time
import timeit
from pathlib import Path

import numpy as np

from myoloop.core import Recogniser, counts_to_samples
from myoloop.training import save_model, train
from support import libemg
from support.gestures import people, recordings

# A child inherits its parent's peak memory, so a small one stands between.
MEASURED = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)
"""


def whole_process(*arguments):
    """The least seconds of three runs, and the peak megabytes."""
    command = [
        sys.executable,
        "-c",
        MEASURED,
        sys.executable,
        "-m",
        "myoloop",
        *map(str, arguments),
    ]
    seconds = []
    for _ in range(3):
        start = time.perf_counter()
        megabytes = float(subprocess.check_output(command))
        seconds.append(time.perf_counter() - start)
    return min(seconds), megabytes


def main(folder):
    person = people("forearm6")[0]
    training, test = recordings(person)
    model = train(training, mains_hz=60).model
    save_model(model, folder / "m.myo")
    for minutes in (10, 100):
        emg = np.resize(test.emg, (60_000 * minutes, 6))
        np.savez(folder / "long.npz", emg=emg, rate=1000, adc_bits=10)
        files = folder / "m.myo", folder / "long.npz", "-o", folder / "out.csv"
        seconds, megabytes = whole_process("predict", *files)
        print(
            f"predict, {minutes} minutes ({emg.nbytes / 2**20:.0f} MB of samples): "
            f"{seconds:.2f} s, {60 * minutes / seconds:.0f} times real time, {megabytes:.0f} MB"
        )
    print(f"--help: {whole_process('--help')[0]:.2f} s")

    theirs = libemg.call("seconds_for", "HTD", test.emg - 512.0, 200, 50)
    for name in ("hudgins", "default"):
        chain = train(training, features=name, score=False).model.chain
        recogniser = Recogniser(chain)
        run = lambda: recogniser.process(counts_to_samples(test.emg, 10))  # noqa: B023, E731
        ours = min(timeit.repeat(run, number=1, repeat=30))
        print(
            f"Filters, envelope and {name} features: {1000 * ours:.1f} ms; LibEMG's HTD alone: "
            f"{1000 * theirs:.1f} ms, {theirs / ours:.1f} times as long"
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
