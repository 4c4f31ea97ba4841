"""The score that `train` reports is honest, and accuracy on real people does not fall."""

from dataclasses import replace

import numpy as np
import pytest

from myoloop.recordings import SyntheticPerson, read_recording
from myoloop.training import adapt, evaluate, train
from support import needs_data
from support.gestures import mains_hz, people, recordings

GESTURES = ("rest", "close", "open", "flexion", "extension", "radial")


@pytest.mark.parametrize("classifier", ["lda", "svm", "mlp"])
def test_train_never_scores_on_windows_that_it_trained_on(classifier):
    """The two synthetic repetitions of a class are of different gestures, and each gesture is
    another class in the other repetition. So only a model that saw a window can get it right."""
    person = SyntheticPerson()
    first, second = (person.record(GESTURES, repetitions=1, seconds=2) for _ in range(2))
    second = replace(second, classes=second.classes[1:] + second.classes[:1])
    training = train([first, second], classifier=classifier)
    assert evaluate(training.model, [first, second]).accuracy > 0.4
    for score in (training.held_out, training.unquantised):
        assert score.windows > 300
        assert score.accuracy < 0.25


@needs_data
@pytest.mark.parametrize(
    ("name", "adapted", "least"),
    [
        ("forearm6", False, 0.911),
        ("myo8", False, 0.989),
        ("uci8", False, 0.944),
        ("shift8", False, 0.541),
        ("shift8", True, 0.941),
    ],
)
def test_window_accuracy_on_real_test_recordings_does_not_fall(name, adapted, least):
    accuracies = []
    for person in people(name):
        training, test = recordings(person)
        model = train(training, mains_hz=mains_hz(name), score=False).model
        if adapted:
            model = adapt(model, read_recording(person / "recalibrate.npz")).model
        accuracies.append(evaluate(model, test).accuracy)
    assert np.mean(accuracies) >= least
