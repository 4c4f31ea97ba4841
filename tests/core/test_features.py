"""The integer features against NumPy formulas on the same filtered samples."""

import threading
import time
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

from myoloop import InputError
from myoloop.core import Chain, FeatureGroup, Recogniser

GROUPS = [
    *(FeatureGroup(k, order) for k in ("mean_abs", "log_abs", "root_abs") for order in range(4)),
    FeatureGroup("rms"),
    FeatureGroup("std"),
    FeatureGroup("var", shift=11),
    FeatureGroup("var"),
    *(FeatureGroup("crossings", order, level) for order in (0, 1) for level in (0, 4, 255)),
    *(
        FeatureGroup(kind, order, lag)
        for kind in ("sign_self", "sign_pairs", "sign_lead")
        for order, lag in ((0, 1), (1, 0), (2, 3), (3, 8))
    ),
    FeatureGroup("sign_pairs", 1, shift=2),
]


def earlier(values, lag):
    return np.vstack([np.zeros((lag, values.shape[1]), values.dtype), values])[: len(values)]


def expected(group, filtered, window):
    """The feature, and how far the core may be from it."""
    series = np.clip(filtered.astype(np.int64), -8191, 8191)
    for order in range(group.order):
        series = series // 2 if order == 2 else series
        series = series - earlier(series, 1)
    now, level = series[window], np.abs(series[window]).mean(axis=0)
    negative, before = now < 0, earlier(series, group.parameter)[window] < 0
    pairs = list(combinations(range(series.shape[1]), 2))
    match group.kind:
        case "mean_abs":
            return level, 1
        case "log_abs":
            return 256 * np.log2(level + 0.5) + 256, 1.5
        case "root_abs":
            return 16 * np.sqrt(level + 0.5), 1 + 0.07 * np.sqrt(level)
        case "rms":
            return np.sqrt((now**2).mean(axis=0)), 1
        case "std":
            return now.std(axis=0), 1.5
        case "var":
            return now.var(axis=0), 2 + np.abs(now.mean(axis=0)) / 8
        case "crossings":
            last = earlier(series, 1)[window]
            steep = np.abs(now - last) >= 4 * group.parameter
            return ((negative != (last < 0)) & steep).sum(axis=0), 0
        case "sign_self":
            return (negative == before).sum(axis=0), 0
        case "sign_pairs":
            return np.array([(negative[:, i] == before[:, j]).sum() for i, j in pairs]), 0
    return np.array([(before[:, i] == negative[:, j]).sum() for i, j in pairs]), 0


def assert_matches(group, features, filtered, window):
    value, tolerance = expected(group, filtered, window)
    least, most = np.minimum(
        np.array([value - tolerance, value + tolerance]) / 2**group.shift, 32767
    )
    assert ((np.floor(least) <= features) & (features <= most)).all(), group


def noise(seed, length, channels, amplitude):
    sources = np.random.default_rng(seed).normal(0, amplitude, (length, channels + 1))
    return np.rint(sources[:, 1:] + sources[:, :1]).clip(-8192, 8191).astype(np.int16)


@settings(max_examples=60)
@given(
    seed=st.integers(0, 2**32),
    groups=st.lists(st.sampled_from(GROUPS), min_size=1, max_size=12),
    channels=st.integers(2, 6),
    amplitude=st.sampled_from([0, 1, 30, 1000, 1e6]),
    hop_ms=st.sampled_from([10, 16, 50, 255]),
    hops=st.integers(1, 8),
)
def test_every_feature_matches_its_formula(seed, groups, channels, amplitude, hop_ms, hops):
    chain = Chain(
        rate_hz=1000, inputs=channels, groups=tuple(groups), hop_ms=hop_ms, window_ms=hop_ms * hops
    )
    samples = noise(seed, chain.window + 2 * chain.hop + 3, channels, amplitude)
    result = Recogniser(chain).process(samples, keep_filtered=True)
    assert result.ends.tolist() == [chain.window + step * chain.hop for step in range(3)]
    for end, features in zip(result.ends, result.features, strict=True):
        parts = np.split(features, np.cumsum([group.size(channels) for group in groups])[:-1])
        for group, part in zip(groups, parts, strict=True):
            assert_matches(group, part, result.filtered, slice(end - chain.window, end))


def test_each_group_works_at_the_longest_window_and_full_scale():
    samples = np.tile([[8191, -8192], [-8192, 8191]], (4096, 1)).astype(np.int16)
    for group in GROUPS:
        chain = Chain(rate_hz=4000, inputs=2, groups=(group,), hop_ms=256, window_ms=2048)
        result = Recogniser(chain).process(samples, keep_filtered=True)
        assert_matches(group, result.features[0], result.filtered, slice(None))


@settings(max_examples=30)
@given(seed=st.integers(0, 2**32), cuts=st.lists(st.integers(0, 700), max_size=8))
def test_results_do_not_depend_on_the_chunks(seed, cuts):
    chain, samples = Chain(rate_hz=1000, inputs=3, groups=tuple(GROUPS)), noise(seed, 700, 3, 900)
    whole, recogniser = Recogniser(chain).process(samples, keep_filtered=True), Recogniser(chain)
    parts = [recogniser.process(c, keep_filtered=True) for c in np.split(samples, sorted(cuts))]
    for field in ("ends", "features", "filtered", "envelope_ends", "envelope"):
        joined = np.concatenate([getattr(part, field) for part in parts])
        np.testing.assert_array_equal(joined, getattr(whole, field))


def test_blanked_samples_do_not_bias_the_features():
    groups = (FeatureGroup("mean_abs"), FeatureGroup("rms"), FeatureGroup("sign_pairs"))
    chain, samples = Chain(rate_hz=1000, inputs=2, groups=groups), noise(0, 20_000, 2, 900)
    blanked = np.arange(len(samples)) % 40 < 20
    spoiled = np.where(blanked[:, None], 8191, samples).astype(np.int16)
    clean = Recogniser(chain).process(samples).features.mean(axis=0)
    bridged = Recogniser(chain).process(spoiled, blanked=blanked).features.mean(axis=0)
    np.testing.assert_allclose(bridged, clean, rtol=0.03)


def test_a_channel_left_out_has_no_effect():
    groups, samples = (FeatureGroup("rms"), FeatureGroup("sign_pairs")), noise(0, 400, 4, 900)
    without = Recogniser(Chain(rate_hz=1000, inputs=4, groups=groups, left_out=(1,)))
    absent = Recogniser(Chain(rate_hz=1000, inputs=3, groups=groups))
    np.testing.assert_array_equal(
        without.process(samples).features, absent.process(samples[:, [0, 2, 3]]).features
    )


def test_other_threads_run_while_the_core_works():
    recogniser = Recogniser(Chain(rate_hz=1000, inputs=16, groups=tuple(GROUPS[:4])))
    worker = threading.Thread(target=recogniser.process, args=[np.zeros((2**20, 16), np.int16)])
    worker.start()
    positions = set()
    while worker.is_alive():
        positions.add(recogniser._core.position)
        time.sleep(0.001)
    assert positions - {0, 2**20}


@pytest.mark.parametrize(
    "samples", [np.zeros((9, 3), int), np.zeros((9, 2)), np.full((9, 2), 8192)]
)
def test_what_is_not_core_samples_is_refused(samples):
    with pytest.raises(InputError, match="samples"):
        Recogniser(Chain(rate_hz=1000, inputs=2)).process(samples)
