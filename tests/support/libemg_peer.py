"""Runs in LibEMG's own environment, and answers pickled calls from `support.libemg`."""

import importlib.util
import pickle
import sys
import timeit
from unittest.mock import Mock

import numpy as np

# The package's __init__ and these modules need drivers and a game engine, and compute nothing.
sys.modules["libemg"] = importlib.util.module_from_spec(importlib.util.find_spec("libemg"))
for unused in ("data_handler", "environments.controllers", "shared_memory_manager"):
    sys.modules[f"libemg.{unused}"] = Mock()
EMGClassifier = importlib.import_module("libemg.emg_predictor").EMGClassifier
Filter = importlib.import_module("libemg.filtering").Filter
EXTRACTOR = importlib.import_module("libemg.feature_extractor").FeatureExtractor()


def groups():
    return EXTRACTOR.get_feature_groups()


def filtered(emg, rate_hz):
    chain = Filter(rate_hz)
    chain.install_common_filters()
    return chain.filter(emg)


def windows_of(emg, window, hop):
    return np.lib.stride_tricks.sliding_window_view(emg, window, axis=0)[::hop].copy()


def feature(name, settings, *signal):
    values = EXTRACTOR.extract_features([name], windows_of(*signal), settings)[name]
    return np.nan_to_num(values, posinf=0, neginf=0)  # a silent window has no logarithm


def seconds_for(group, *signal):
    """Cutting the windows is not timed."""
    windows = windows_of(*signal)
    run = lambda: EXTRACTOR.extract_feature_group(group, windows)  # noqa: E731
    return min(timeit.repeat(run, number=1, repeat=30))


def decisions(training, labels, test, rejection, votes):
    classifier = EMGClassifier("LDA")
    classifier.fit({"training_features": training, "training_labels": labels})
    if rejection:
        classifier.add_rejection(rejection)
    if votes:
        classifier.add_majority_vote(votes)
    return np.asarray(classifier.run(test)[0])


if __name__ == "__main__":
    answers, sys.stdout = sys.stdout.buffer, None  # LibEMG prints
    while sys.stdin.buffer.peek():
        name, arguments = pickle.load(sys.stdin.buffer)
        pickle.dump(globals()[name](*arguments), answers, protocol=4)
        answers.flush()
