"""The integer filters against SciPy in floating point."""

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from scipy import signal

from myoloop import InputError
from myoloop.core import Chain, Recogniser, counts_to_samples
from support import needs_data
from support.gestures import people, recordings
from support.reference import COUNT, float_envelope, float_filtered

CHAINS = {
    f"{rate}Hz-mains{mains}-highpass{highpass}": Chain(
        rate_hz=rate, inputs=1, mains_hz=mains, highpass_hz=highpass
    )
    for rate, mains, highpass in [
        (1000, 50, 10),
        (1000, 60, 5),
        (1000, 60, 20),
        (500, 50, 10),
        (250, 60, 10),
        (200, 50, 10),
        (200, 60, 20),
        (2048, 50, 10),
    ]
}
every_chain = pytest.mark.parametrize("chain", CHAINS.values(), ids=CHAINS)


def run(chain, samples):
    column = np.rint(samples).astype(np.int16).reshape(len(samples), -1)
    return Recogniser(chain).process(column, keep_filtered=True)


def rms(values):
    return np.sqrt(np.mean(np.square(values, dtype=float)))


@every_chain
def test_filters_and_envelope_are_within_a_tenth_of_a_count_of_scipy(chain):
    random, length = np.random.default_rng(0), 8 * chain.rate_hz
    bursts = 1500 * (np.arange(length) // chain.rate_hz % 2) + 30
    hum = 2000 * np.sin(2 * np.pi * chain.mains_hz * np.arange(length) / chain.rate_hz)
    samples = np.rint(random.normal(0, bursts) + hum + 500).clip(-8192, 8191)[:, None]
    result, reference = run(chain, samples), float_filtered(chain, samples)
    assert rms(result.filtered - reference) < 0.1 * COUNT
    assert rms(result.envelope - float_envelope(chain, reference)) < 0.1 * COUNT


@needs_data
def test_a_real_recording_that_clips_is_within_half_a_count_of_scipy():
    samples = counts_to_samples(recordings(people("forearm6")[0])[0].emg, 10)
    chain = Chain(rate_hz=1000, inputs=6, mains_hz=60)
    result, reference = run(chain, samples), float_filtered(chain, samples)
    assert rms(result.filtered - reference) < 0.5 * COUNT
    assert rms(result.envelope - float_envelope(chain, reference)) < 0.5 * COUNT


@every_chain
@pytest.mark.parametrize("amplitude", [8000, 800])
def test_mains_is_at_least_40_db_down(chain, amplitude):
    hum = amplitude * np.sin(2 * np.pi * chain.mains_hz * np.arange(0, 6, 1 / chain.rate_hz))
    assert rms(run(chain, hum).filtered[-chain.rate_hz :]) < rms(hum) / 100


@every_chain
def test_the_worst_full_scale_inputs_do_not_wrap(chain):
    length = 4 * chain.rate_hz
    response = float_filtered(chain, signal.unit_impulse(length)[:, None])[:, 0]
    phase = 2 * np.pi * np.arange(length) / chain.rate_hz
    for wave in (response[::-1], np.sin(chain.mains_hz * phase), np.sin(3 * phase), phase * 0 + 1):
        samples = np.where(wave > 0, 8191, -8192)[:, None]
        result, reference = run(chain, samples), float_filtered(chain, samples)
        assert np.abs(result.filtered - reference).max() < 2 * COUNT
        assert np.abs(result.envelope - float_envelope(chain, reference)).max() < 2 * COUNT


@every_chain
@settings(max_examples=15)
@given(seed=st.integers(0, 2**32), level=st.integers(-8192, 8191))
def test_silence_after_any_signal_ends_in_zero(chain, seed, level):
    noise = np.random.default_rng(seed).integers(-8192, 8192, chain.rate_hz)
    result = run(chain, np.r_[noise, np.full(12 * chain.rate_hz, level)])
    # Above a board's rates, rounding in the notch can leave the last of the four spare bits set.
    assert np.abs(result.filtered[-4 * chain.rate_hz :]).max() <= (chain.rate_hz > 1000)
    assert not result.envelope[-400:].any()


def test_blanking_hides_an_artefact_and_leaves_the_hum_cancelled():
    chain, time_s = Chain(rate_hz=1000, inputs=1), np.arange(5000) / 1000
    blanked = (np.arange(5000) % 40 < 5) & (time_s > 3)
    samples = np.where(blanked, 8191, 3000 * np.sin(2 * np.pi * 50 * time_s) + 900)
    result = Recogniser(chain).process(
        np.rint(samples).astype(np.int16)[:, None], keep_filtered=True, blanked=blanked
    )
    assert np.abs(result.filtered[3000:]).max() < COUNT


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ({"rate_hz": 10}, "sampling rate is 10 Hz"),
        ({"highpass_hz": float("nan")}, "high-pass"),
        ({"window_ms": 130}, "whole number of 50 ms hops"),
        ({"left_out": (0,)}, "every channel is left out"),
    ],
)
def test_a_setting_out_of_range_is_named(setting, message):
    with pytest.raises(InputError, match=message):
        Chain(**{"rate_hz": 1000, "inputs": 1, **setting})
