"""Every recogniser runs on the boards, costs what is estimated, or is refused."""

from functools import cache

import numpy as np
import pytest

from myoloop import InputError
from myoloop.device import Board, deploy, predict_on, rehearse
from myoloop.recordings import SyntheticPerson
from myoloop.training import board_fit, predict, train
from myoloop.training._classifiers import CLASSIFIERS
from myoloop.training._feature_sets import FEATURE_SETS
from support import excerpt
from support.boards import FNS_CLASSES
from support.mega import ELEVEN_CLASSES, measure_mega

OVERRUNNING = {"features": "spiking", "hop_ms": 10, "window_ms": 20, "classifier": "mlp"} | {
    "hidden": (16, 16),
    "unmix": (np.eye(6) * 0.7 + 0.05).tolist(),
}


@cache
def gestures(classes=("rest", "close", "open", "flexion"), channels=6, seconds=0.4):
    return SyntheticPerson(channels=channels).record(classes, repetitions=1, seconds=seconds)


def assert_gives_the_hosts_decisions(port, model):
    recording = excerpt(gestures(), 300, 1200)
    run, host = predict_on(port, model, recording), predict(model, recording)
    assert run.missed_samples == 0
    assert len(set(host.labels.tolist())) > 1
    np.testing.assert_array_equal(run.predictions.labels, host.labels)
    np.testing.assert_array_equal(run.predictions.confidences, host.confidences)


@pytest.mark.parametrize("classifier", CLASSIFIERS)
@pytest.mark.parametrize("features", FEATURE_SETS)
def test_every_combination_gives_the_hosts_decisions_in_simavr(boot, features, classifier):
    boot("simavr")
    model = train(gestures(), features=features, classifier=classifier).model
    assert_gives_the_hosts_decisions("simavr", model)


@pytest.mark.parametrize(("features", "classifier"), [("ar", "svm"), ("spiking", "mlp")])
def test_the_other_kernels_run_on_every_board(boot, port, features, classifier):
    boot(port)
    model = train(gestures(), features=features, classifier=classifier, leave_out=[2]).model
    assert_gives_the_hosts_decisions(port, model)


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"features": "ar", "classifier": "mlp", "hidden": (9, 9)},
        {"features": "spiking", "classifier": "svm"},
        {"features": "classic", "hop_ms": 20, "window_ms": 100, "leave_out": (0,)},
    ],
)
def test_the_estimate_is_near_simavrs_count(boot, settings):
    model = train(gestures(ELEVEN_CLASSES), **settings).model
    simulator = boot("simavr")
    simulator.wearer.perform("power")
    cost, fit = measure_mega(simulator, model, seconds=0.5), board_fit(model)
    assert fit.cpu_load == pytest.approx(cost.load, abs=0.05)
    assert cost.missed_samples == 0
    assert cost.ram_bytes <= 6656


def test_a_model_that_is_refused_for_time_does_overrun(boot, monkeypatch):
    with pytest.raises(InputError, match=r"Mega's cycles.*--host-only"):
        train(gestures(), **OVERRUNNING)
    model = train(gestures(), **OVERRUNNING, host_only=True).model
    with pytest.raises(InputError, match="Mega's cycles"):
        deploy(Board(boot("simavr")), model)
    monkeypatch.setattr("myoloop.training.BoardFit.require", lambda _: None)
    simulator = boot("simavr")
    deploy(Board(simulator), model)
    simulator.power_cycle()
    board = Board(simulator)
    stream = board.stream("raw", "decisions")
    while simulator.time_s < 0.5:
        next(stream)
    assert simulator.cpu_load() > 0.85


def test_a_model_that_is_too_large_is_refused_unless_kept_for_the_host():
    settings = {"features": "ar", "hop_ms": 25}
    with pytest.raises(InputError, match=r"bytes for its window.*fewer hops"):
        train(gestures(), **settings)
    assert not board_fit(train(gestures(), **settings, host_only=True).model).fits


def test_eight_channels_train_for_the_host_with_every_default_feature():
    model = train(gestures(channels=8)).model
    assert model.chain.groups[-1].kind == FEATURE_SETS["default"][-1].kind
    assert "8 channels" in board_fit(model).problems[0]


@pytest.mark.parametrize("classifier", ["lda", "svm"])
def test_the_default_features_shrink_to_make_room(classifier):
    long_names = tuple(f"{name}, held as firmly as can be" for name in ELEVEN_CLASSES)
    models = [
        train(gestures(classes), classifier=classifier).model
        for classes in (ELEVEN_CLASSES[:4], ELEVEN_CLASSES, long_names)
    ]
    few, many, wordy = (len(model.chain.feature_names) for model in models)
    assert few > many > wordy
    assert all(board_fit(model).fits for model in models)
    whole = train(gestures(long_names), classifier=classifier, host_only=True).model
    assert len(whole.chain.feature_names) == few


def test_sixteen_classes_fit_a_board():
    assert board_fit(train(gestures(tuple("abcdefghijklmnop"))).model).fits


def test_two_channels_and_the_small_network_drive_the_stimulator_in_simavr(boot):
    boot("simavr")
    person = SyntheticPerson(5, channels=2)
    recording = person.record(FNS_CLASSES, repetitions=3, seconds=1)
    model = train(recording, features="ar", classifier="mlp", hidden=[3], profile="fns").model
    session = person.record(["rest", "stand"], repetitions=1, seconds=1.3)
    trace = rehearse(model, session, port="simavr", arm=True).trace
    pulses = [change for change in trace if change.output.startswith("stim") and change.value]
    assert {change.output for change in pulses} >= {"stim1", "stim2"}
    assert pulses[0].time_s > 1.3
