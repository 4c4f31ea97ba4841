from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from myoloop import InputError
from myoloop.recordings import SyntheticPerson
from myoloop.training import adapt, evaluate, load_model, save_model, train

CLASSES = ("rest", "close", "open", "flexion")


@cache
def sessions():
    """Training, then a second of each class and a test, with the band turned by two electrodes."""
    person = SyntheticPerson(1)
    first, short, later = (
        person.record(names, repetitions=count, seconds=1)
        for names, count in ((CLASSES, 3), (CLASSES[::-1], 1), (CLASSES, 3))
    )
    return first, *(replace(r, emg=np.roll(r.emg, 2, axis=1)) for r in (short, later))


@pytest.mark.parametrize(
    "settings",
    [{}, {"classifier": "svm"}, {"features": "spiking", "classifier": "mlp", "hidden": (7,)}],
)
def test_a_second_of_each_gesture_recovers_from_a_moved_band(settings):
    first, short, later = sessions()
    model = train(first, **settings).model
    adaptation = adapt(model, short)
    assert evaluate(model, later).accuracy < 0.6
    assert adaptation.before.accuracy == evaluate(model, short).accuracy
    assert evaluate(adaptation.model, later).accuracy > 0.75
    assert (len(adaptation.model.blob), adaptation.model.classes) == (len(model.blob), CLASSES)


def test_an_adapted_model_can_be_saved_and_adapted_back(tmp_path):
    first, short, _ = sessions()
    save_model(adapt(train(first, profile="robot").model, short).model, tmp_path / "m.myo")
    back = adapt(load_model(tmp_path / "m.myo"), replace(short, emg=np.roll(short.emg, -2, axis=1)))
    assert evaluate(back.model, first).accuracy > 0.85
    assert back.model.profile.text == train(first, profile="robot").model.profile.text


def test_a_model_from_another_amplifier_adapts_to_a_boards_counts():
    first, short, later = sessions()
    model = train(replace(first, emg=(first.emg - 512.0) * 1e-6, adc_bits=None)).model
    adapted = adapt(model, short).model
    assert adapted.scaling.adc_bits == 10
    assert evaluate(adapted, later).accuracy > 0.75


def test_missing_and_unknown_classes_are_named():
    first, short, _ = sessions()
    model = train(first).model
    adaptation = adapt(model, replace(short, classes=("wave", "open", "close", "rest")))
    assert adaptation.adapted == ("open", "close", "rest")
    assert "ignored: wave" in adaptation.warnings[0]
    assert "not recalibrated: flexion" in adaptation.warnings[1]
    with pytest.raises(InputError, match="none of the model's classes"):
        adapt(model, replace(short, classes=tuple("abcd")))
    with pytest.raises(InputError, match="has no labels"):
        adapt(model, replace(short, labels=None))
    with pytest.raises(InputError, match="no classifier"):
        adapt(train(first, profile="two-site").model, short)
