"""Each classifier in the integer core against a floating-point version that shares no code."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy.special import expit
from scipy.stats import multivariate_normal
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.neural_network import MLPClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from myoloop import InputError
from myoloop.core import Chain, FeatureGroup, Recogniser
from myoloop.core._blob import Blob, parse
from myoloop.core._chain import chain_blob
from myoloop.core._definitions import pack, unpack
from myoloop.recordings import SyntheticPerson
from myoloop.training import _mlp, evaluate, load_model, predict, save_model, train
from myoloop.training._network import Layer, Network, Shapes
from myoloop.training._quantise import with_classifier
from myoloop.training._task import Task
from myoloop.training._windows import Windows, stretch_of_windows

CLASSES = ("rest", "close", "open", "flexion", "extension")
CHAIN = Chain(rate_hz=1000, inputs=8, groups=(FeatureGroup("rms"),))


@cache
def sessions(classes=CLASSES):
    person = SyntheticPerson(3)
    return tuple(person.record(classes, repetitions=count, seconds=0.8) for count in (4, 3))


def on_the_core(network, features, classes):
    """The points and decisions of a network once it has been quantised."""
    names = tuple("abcdefghi"[:classes])
    effort = ("effort", pack("effort", full=1) * classes)
    blob = chain_blob(CHAIN).with_classes(names).with_sections(effort)
    labels = np.arange(len(features)) % classes
    blob = with_classifier(blob, network, Windows(features, labels, labels))
    return parse(blob.to_bytes()).classify(features)


@pytest.mark.parametrize("widths", [(3, 5), (9, 9), (9, 9, 6)])
def test_sigmoid_networks_give_their_floating_point_outputs(widths):
    random = np.random.default_rng(0)
    features = random.integers(-300, 300, (2000, 8)).astype(np.int16)
    layers, values = [], features
    for depth, width in enumerate(widths, 1):
        weights = random.normal(0, 0.005 if depth == 1 else 2, (width, values.shape[1]))
        biases, last = random.normal(size=width), depth == len(widths)
        layers.append(Layer(weights, biases, sigmoid=not last))
        values = values @ weights.T + biases
        values = values if last else expit(values)
    points, decisions = on_the_core(Network(tuple(layers)), features, widths[-1])
    np.testing.assert_allclose(points / 64, values, atol=0.15)
    assert (decisions[:, 0] == values.argmax(axis=1)).mean() > 0.98


def test_the_shaped_head_gives_gaussian_posteriors():
    random = np.random.default_rng(1)
    centres, axes = random.normal(0, 2, (2, 4, 8))
    axes /= np.linalg.norm(axes, axis=1, keepdims=True)
    across, stretch = np.array([0.7, 1, 1.5, 2]), np.array([1, 3, 6, 2])
    clouds = [
        multivariate_normal(centre, spread * (np.eye(8) + (long - 1) * np.outer(axis, axis)))
        for centre, axis, spread, long in zip(centres, axes, across, stretch, strict=True)
    ]
    offsets = np.array([np.linalg.slogdet(cloud.cov)[1] / 2 for cloud in clouds])
    shapes = Shapes(1 / across, axes * np.sqrt(1 - 1 / stretch)[:, None], offsets - offsets.min())
    network = Network((Layer(np.eye(8) / 32, np.zeros(8)),), centres, shapes)
    features = np.rint(random.normal(0, 48, (3000, 8))).astype(np.int16)
    chances = np.column_stack([cloud.pdf(features / 32) for cloud in clouds])
    chances /= chances.sum(axis=1, keepdims=True)
    _, decisions = on_the_core(network, features, 4)
    assert (decisions[:, 0] == chances.argmax(axis=1)).mean() > 0.98
    assert np.abs(decisions[:, 1] / 255 - chances.max(axis=1)).mean() < 0.01
    _, plain = on_the_core(replace(network, shapes=None), features, 4)
    assert (plain[:, 0] == chances.argmax(axis=1)).mean() < 0.9


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
@pytest.mark.parametrize(
    ("classifier", "peer"),
    [
        ("lda", LinearDiscriminantAnalysis(solver="lsqr", shrinkage=0.1)),
        ("svm", SVC(kernel="linear")),
        ("mlp", MLPClassifier(9, activation="logistic", solver="lbfgs", alpha=1, random_state=0)),
    ],
)
def test_each_classifier_matches_scikit_learns_on_later_repetitions(classifier, peer):
    first, later = sessions()
    training = train(first, features="hudgins", classifier=classifier)
    model = training.model
    results = Recogniser(model.blob).process(model.scaling.samples(later))
    counted = stretch_of_windows(later, results.ends, 200) >= 0
    peer = make_pipeline(StandardScaler(), peer).fit(model.windows.features, model.windows.labels)
    theirs = peer.score(results.features[counted], later.labels[results.ends[counted] - 1])
    assert evaluate(model, later).accuracy > max(theirs - 0.05, 0.8)
    assert training.held_out.accuracy == pytest.approx(training.unquantised.accuracy, abs=0.012)


@pytest.mark.parametrize("classifier", ["lda", "svm", "mlp"])
def test_two_classes_recorded_once_train_and_survive_the_file(classifier, tmp_path):
    person = SyntheticPerson()
    once, later = (person.record(["rest", "close"], repetitions=1, seconds=1) for _ in range(2))
    training = train(once, features="ar", classifier=classifier)
    assert training.held_out is None
    save_model(training.model, tmp_path / "m.myo")
    model = load_model(tmp_path / "m.myo")
    assert evaluate(model, later).accuracy > 0.9
    np.testing.assert_array_equal(
        predict(model, later).labels, predict(training.model, later).labels
    )


def test_the_stimulation_network_is_eight_three_five():
    model = train(
        sessions()[0], features="ar", classifier="mlp", hidden=[3], leave_out=[1, 2, 4, 5]
    ).model
    layers = [unpack("layer", d) for n, d in Blob.from_bytes(model.blob).sections if n == "layer"]
    # The first layer has four more rows, in which a window's distance from its class is measured.
    assert [tuple(layer.values()) for layer in layers] == [(8, 3 + 4, 1), (3, 5, 0)]


def test_the_mlp_stops_where_a_left_out_repetition_is_best_predicted(monkeypatch):
    labels = np.arange(40) % 2
    windows = Windows(labels[:, None].repeat(8, axis=1), labels, np.arange(40) // 10)
    seen = []

    def rounds(kept, _):
        for certainty in (1, 2, 5, 4, 3, 2, 9):
            seen.append(set(kept.repetitions.tolist()))
            weights = np.outer([-1, 1], np.ones(8) / 8) * certainty
            yield Network((Layer(weights, np.array([0.5, -0.5]) * certainty),))

    monkeypatch.setattr(_mlp, "_rounds", rounds)
    assert _mlp.rounds_to_train(windows, Task(CHAIN, ("a", "b"), (9,))) == 3
    assert seen == [{1, 2, 3}] * 6


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"classifier": "forest"}, "choose from lda, svm, mlp"),
        ({"hidden": [3]}, "no hidden layers"),
        ({"classifier": "mlp", "hidden": [0]}, "1 to 32 units"),
        ({"classifier": "mlp", "hidden": [4, 4, 4]}, "up to 2 hidden layers"),
        ({"drop": ["wave"]}, "no class 'wave'"),
        ({"drop": CLASSES[1:]}, "only 'rest'"),
    ],
)
def test_a_bad_choice_is_named(settings, message):
    with pytest.raises(InputError, match=message):
        train(sessions()[0], **settings)
