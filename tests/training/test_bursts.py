"""Files of one gesture made several times."""

import json
from dataclasses import replace

import numpy as np
import pytest

from myoloop.recordings import read_recording, write_recording
from myoloop.training import adapt, evaluate, train
from support import DATA, needs_data
from support.sensors import burst_files, sensed


@pytest.mark.parametrize(("signal", "rate_hz"), [("raw", 250), ("envelope", 10)])
def test_only_the_bursts_are_the_gesture_and_the_pauses_are_rest(signal, rate_hz):
    training = train(burst_files(signal=signal, rate_hz=rate_hz))
    assert "3 of close, 3 of open" in " ".join(training.warnings)
    assert training.model.actions["rest"] == "hold"
    assert training.held_out.accuracy > 0.97
    found = training.relabelled[0]
    spans_s = [np.divide(s[:2], found.rate_hz) for s in found.stretches() if s.label == 0]
    assert np.allclose(spans_s, [(1, 2), (3, 4), (5, 6)], atol=0.06)


def test_one_burst_amid_long_rest_is_found_and_its_pauses_join_the_users_own_rest():
    files = [
        sensed([("rest", 2), (name, 1.5), ("rest", 2)], seed=seed, label=label)
        for seed, (name, label) in enumerate(
            [("close", "close"), ("open", "open"), ("rest", "Ruhe")] * 2
        )
    ]
    training = train(files)
    assert set(training.model.classes) == {"close", "open", "Ruhe"}
    assert training.held_out.accuracy > 0.97


def test_late_answers_lost_samples_and_ignore_are_not_bursts():
    late = [
        sensed([("rest", 0.8), (name, 3), ("rest", 0.5)], seed=seed, label=name)
        for seed, name in enumerate(["close", "open"])
    ]
    lost = [replace(file, gaps=((500, 750), (1000, 1250))) for file in burst_files()]
    busy = replace(burst_files(times=5)[0], classes=("ignore",))
    for files in (late, lost, [sensed(seed=5), busy]):
        assert not train(files, score=False).relabelled


def test_one_class_in_bursts_is_found_beside_steady_ones():
    training = train([sensed(seed=5), replace(burst_files(times=5)[0], classes=("tap",))])
    assert "(5 of tap)" in " ".join(training.warnings)


def test_the_rest_that_was_found_can_be_dropped():
    assert train(burst_files(), drop=["rest"]).model.classes == ("close", "open")


def test_evaluate_and_adapt_find_bursts_too_unless_told_not_to():
    model, later = train(burst_files()).model, burst_files(seed=7)
    assert evaluate(model, later).accuracy > 0.97
    assert evaluate(model, later, bursts=False).accuracy < 0.6
    assert "rest" in adapt(model, later).adapted
    assert "rest" not in adapt(model, later, bursts=False).adapted
    assert not evaluate(train(sensed(), bursts=False).model, later).warnings


def test_the_command_says_what_it_found_draws_it_and_can_be_told_not_to(cli, tmp_path):
    (tmp_path / "files").mkdir()
    for file in burst_files():
        write_recording(replace(file, labels=None), f"files/{file.classes[0]}_1.npz")
    assert "--no-bursts" in cli("train", "files", "-o", "m.myo", "--plot", "found.svg").stderr
    assert "shaded as it was labelled" in (tmp_path / "found.svg").read_text()
    plain = cli("train", "files", "-o", "m.myo", "--no-bursts", "--json")
    assert json.loads(plain.stdout)["classes"] == ["close", "open"]


@needs_data
def test_real_bursts_train_well_with_no_option():
    assert train(read_recording(DATA / "hobby" / "bursts")).held_out.accuracy >= 0.85


@needs_data
def test_real_gestures_that_were_held_on_cue_keep_their_labels():
    for file in sorted(DATA.glob("gestures/*/s01/train.npz")):
        assert not train(read_recording(file), features="rms", score=False).relabelled
