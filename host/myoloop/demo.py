"""The whole loop on the in-process board: record, train, deploy, and use it standalone."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from myoloop._files import PathLike
from myoloop.device import Board, Rehearsal, Samples, deploy
from myoloop.device.simulators import Playback, Simulator, open_simulator
from myoloop.recordings import Recording, SyntheticPerson
from myoloop.recordings.internal import GESTURES, UNLABELLED
from myoloop.reports import plot_rehearsal
from myoloop.training import Evaluation, Training, evaluate, save_model, train

__all__ = ["Demo", "run_demo"]

MODEL_NAME, PICTURE_NAME = "demo.myo", "demo.png"
_REPETITIONS = 8
_HOLD_S = 1.5
_UNTRAINED, _LOOSE = "untrained movement", "loose electrode"
_PERFORMANCE = (
    *("rest", "close", "open", "rest", _UNTRAINED),
    *("rest", "pinch", "rest", _LOOSE, "rest", "flexion", "extension", "open", "rest"),
)
# A movement that is much like a gesture is taken for it. This person's wring is like none.
_MADE_AS = {_UNTRAINED: "wring", _LOOSE: "rest"}
_LOOSE_CHANNEL, _LOOSE_HUM_COUNTS, _MAINS_HZ = 2, 150, 50


@dataclass(frozen=True, eq=False)
class Demo:
    training: Training
    fresh_gestures: Evaluation
    model_file: Path
    picture: Path
    performance: Recording | None = None
    """What the board was given once it ran by itself."""
    rehearsal: Rehearsal | None = None
    """What it did then."""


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


def _perform(person: SyntheticPerson) -> Recording:
    """New gestures, a movement never trained, and an electrode that lifts during a rest."""
    made = [_MADE_AS.get(step, step) for step in _PERFORMANCE]
    recording = person.record(made, repetitions=1, seconds=_HOLD_S)
    classes = tuple(dict.fromkeys(_PERFORMANCE))
    labels = np.repeat([*map(classes.index, _PERFORMANCE)], len(recording.emg) // len(made))
    emg, loose = recording.emg.copy(), np.flatnonzero(labels == classes.index(_LOOSE))
    hum = _LOOSE_HUM_COUNTS * np.sin(2 * np.pi * _MAINS_HZ * loose / recording.rate_hz)
    emg[loose, _LOOSE_CHANNEL] = np.rint(np.median(emg) + hum)
    return replace(recording, emg=emg, labels=labels, classes=classes)


def _trained_part(performance: Recording) -> Recording:
    assert performance.labels is not None
    trained = np.isin(performance.classes, GESTURES)[performance.labels]
    return replace(performance, labels=np.where(trained, performance.labels, UNLABELLED))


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
        progress(f"4. Running with no host: new gestures, an {_UNTRAINED} and a {_LOOSE}")
        performance = _perform(person)
        wearer = Playback(model.scaling.samples(performance))
        rehearsal = _use_standalone(simulator, wearer, performance.duration_s)
    title = "A simulated board drives a hand by itself (synthetic EMG)"
    plot_rehearsal(model, performance, rehearsal, picture, title)
    score = evaluate(model, _trained_part(performance))
    return Demo(training, score, model_file, picture, performance, rehearsal)
