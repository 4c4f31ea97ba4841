import json
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from myoloop import InputError
from myoloop.recordings import SyntheticPerson
from myoloop.training import Evaluation, _classifiers, _feature_sets, compare, load_model, train
from myoloop.training._compare import sets_to_drop


@cache
def with_twins():
    """``grip`` is ``close`` under another name."""
    recording = SyntheticPerson(3).record(["rest", "close", "open", "close"], seconds=0.8)
    labels = np.arange(len(recording.emg)) // 800 % 4
    return replace(recording, labels=labels, classes=("rest", "close", "open", "grip"))


@pytest.fixture
def twins_file(tmp_path):
    r = with_twins()
    np.savez(
        tmp_path / "t.npz", emg=r.emg, rate=1000, labels=r.labels, classes=r.classes, adc_bits=10
    )
    return tmp_path / "t.npz"


def test_twin_gestures_are_named_and_one_is_dropped():
    comparison = compare(with_twins(), features=["rms", "default"], classifiers=["lda"], goal=0.9)
    worst = comparison.confusions[0]
    assert {worst.first, worst.second} == {"close", "grip"}
    assert worst.share > 0.3
    assert comparison.drop in {("close",), ("grip",)}
    best, smaller = comparison.best, comparison.smaller
    again = train(with_twins(), features=best.features, drop=comparison.drop)
    assert smaller.held_out.accuracy == again.held_out.accuracy >= 0.9 > best.held_out.accuracy
    assert best.held_out.accuracy == max(each.held_out.accuracy for each in comparison.candidates)


def test_a_recogniser_that_overruns_is_listed_but_not_offered():
    comparison = compare(
        with_twins(), features=["ar", "rms"], classifiers=["lda"], goal=0.01, hop_ms=25
    )
    assert {c.features: c.fit.fits for c in comparison.candidates} == {"ar": False, "rms": True}
    assert (comparison.best.features, comparison.smaller) == ("rms", None)


def test_the_best_pair_to_drop_need_not_hold_the_best_single_class():
    confusion = 100 * np.eye(6, dtype=int)
    for a, b, errors in ((1, 2, 10), (1, 3, 10), (2, 4, 9), (3, 5, 9)):
        confusion[a, b] = errors
    offers = [drop for drop, _ in sets_to_drop(Evaluation(("rest", *"abcde"), confusion))]
    assert offers[:2] == [("a",), ("b", "c")]
    assert len(offers) == 4
    assert not any("rest" in drop for drop in offers)


def test_one_repetition_cannot_be_compared():
    with pytest.raises(InputError, match="record three repetitions"):
        compare(SyntheticPerson().record(["rest", "close"], repetitions=1, seconds=0.5))


def test_the_commands_follow_compares_advice(cli, twins_file):
    options = ("--features", "hudgins", "--classifier", "svm")
    advice = json.loads(cli("compare", twins_file, *options, "--goal", 0.9, "--json").stdout)
    (dropped,) = advice["drop"]
    assert f"--drop {dropped}" in cli("compare", twins_file, *options, "--goal", 0.9).stdout
    trained = cli("train", twins_file, "-o", "a.myo", *options, "--drop", dropped, "--json")
    assert json.loads(trained.stdout)["accuracy"] == advice["smaller"]["accuracy"]
    adapted = cli("adapt", "a.myo", twins_file, "-o", "b.myo")
    assert f"ignored: {dropped}" in adapted.stderr
    assert load_model("b.myo").blob != load_model("a.myo").blob
    assert "also an input" in cli("adapt", "a.myo", twins_file, "-o", "a.myo", fails=True).output


def test_train_refuses_before_it_writes_and_draws_the_neurons(cli, twins_file, tmp_path):
    large = ("train", twins_file, "-o", "a.myo", "--features", "ar", "--hop-ms", 25)
    assert "--host-only" in cli(*large, fails=True).output
    assert not (tmp_path / "a.myo").exists()
    assert "host only" in cli(*large, "--host-only").stdout
    cli("train", twins_file, "-o", "b.myo", "--features", "spiking", "--plot", "spikes.svg")
    assert "synapse output" in (tmp_path / "spikes.svg").read_text()


def test_the_help_lists_every_choice(cli):
    shown = " ".join(cli("train", "--help").output.split())
    assert ", ".join(_feature_sets.FEATURE_SETS) in shown
    assert ", ".join(_classifiers.CLASSIFIERS) in shown
