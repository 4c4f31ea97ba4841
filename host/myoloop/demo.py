"""The whole loop on the in-process board: record, train, deploy, and use it standalone."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from myoloop._files import PathLike
from myoloop.device import Board, Rehearsal, Samples, deploy
from myoloop.device.simulators import Playback, Simulator, open_simulator
from myoloop.recordings import Recording, SyntheticPerson
from myoloop.recordings.internal import GESTURES
from myoloop.reports import plot_rehearsal
from myoloop.training import Evaluation, Training, evaluate, save_model, train

__all__ = ["Demo", "run_demo"]

MODEL_NAME, PICTURE_NAME = "demo.myo", "demo.png"
_REPETITIONS = 4
_HOLD_S = 2.0
_PERFORMANCE = ("rest", "close", "open", "flexion", "pinch", "rest", "extension", "open", "rest")


@dataclass(frozen=True, eq=False)
class Demo:
    training: Training
    fresh_gestures: Evaluation
    model_file: Path
    picture: Path


def _record(board: Board, person: SyntheticPerson) -> Recording:
    rate_hz, parts = board.status().rate_hz, []
    labels: list[int] = []
    with closing(board.stream("raw")) as events:
        for label in list(range(len(GESTURES))) * _REPETITIONS:
            person.perform(GESTURES[label])
            end = len(labels) + _HOLD_S * rate_hz
            while len(labels) < end:
                if isinstance(event := next(events), Samples):
                    parts.append(event.values)
                    labels += [label] * len(event.values)
    return Recording(
        np.vstack(parts),
        rate_hz,
        labels=np.array(labels),
        classes=GESTURES,
        adc_bits=board.greeting.adc_bits,
        source="a synthetic person",
    )


def _use_standalone(simulator: Simulator, wearer: Playback, duration_s: float) -> Rehearsal:
    simulator.power_cycle()
    simulator.wear(wearer)
    simulator.arm()
    simulator.run_until(duration_s)
    return Rehearsal(tuple(simulator.trace()), duration_s, Board(simulator).status(), ())


def run_demo(folder: PathLike, progress: Callable[[str], None] = print) -> Demo:
    """Leave ``demo.myo`` and ``demo.png`` in the folder. The wearer is synthetic."""
    model_file, picture = Path(folder, MODEL_NAME), Path(folder, PICTURE_NAME)
    Path(folder).mkdir(parents=True, exist_ok=True)
    person, simulator = SyntheticPerson(), open_simulator("sim")
    simulator.wear(person)
    with Board(simulator) as board:
        progress(
            f"1. Recording {len(GESTURES)} gestures from a synthetic person on a simulated board"
        )
        recording = _record(board, person)
        progress("2. Training")
        training = train(recording)
        model = training.model
        save_model(model, model_file)
        progress("3. Deploying, and checking the board against the host")
        deploy(board, model)
        progress("4. Resetting the board, arming it, and making new gestures with no host")
        performance = person.record(_PERFORMANCE, repetitions=1, seconds=1.5)
        wearer = Playback(model.scaling.samples(performance))
        rehearsal = _use_standalone(simulator, wearer, performance.duration_s)
    title = "A simulated board drives a hand by itself (synthetic EMG)"
    plot_rehearsal(model, performance, rehearsal, picture, title)
    return Demo(training, evaluate(model, performance), model_file, picture)
