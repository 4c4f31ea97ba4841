"""Sensors that give the size of the EMG."""

import json
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from myoloop import InputError
from myoloop.core import Chain, Recogniser, counts_to_samples
from myoloop.device import predict_on, rehearse
from myoloop.device.live import open_source
from myoloop.recordings import Recording, read_recording, resample, write_recording
from myoloop.training import adapt, evaluate, load_model, predict, train
from support import DATA, needs_data
from support.boards import simulator_for
from support.sensors import TURNS, sensed


def slow(turns=TURNS, **settings):
    return sensed(turns, "envelope", 10, **settings)


@cache
def slow_model(adc_bits=None):
    return train(slow(adc_bits=adc_bits)).model


def test_a_level_passes_the_core_whole_from_zero_to_full_scale():
    counts = np.arange(1024)[:, None]
    recogniser = Recogniser(Chain(rate_hz=100, inputs=1, of_levels=True))
    results = recogniser.process(counts_to_samples(counts, 10), keep_filtered=True)
    assert np.array_equal(results.filtered, 8 * counts)


@pytest.mark.parametrize(
    ("signal", "rate_hz"), [("envelope", 9.6), ("envelope", 200), ("rectified", 500)]
)
def test_gestures_are_learnt_from_their_levels(signal, rate_hz):
    training = train(sensed(TURNS, signal, rate_hz))
    assert signal in training.warnings[0]
    assert evaluate(training.model, sensed(TURNS, signal, rate_hz, seed=1)).accuracy > 0.98


def test_files_of_one_steady_level_each_are_judged_together():
    files = [sensed([turn], "envelope", seed=at, adc_bits=10) for at, turn in enumerate(TURNS)]
    (warning,) = train(files).warnings
    assert "is an envelope" in warning


def test_the_user_can_overrule_the_kind_of_signal():
    assert not train(sensed(TURNS, "rectified"), signal="raw").model.chain.of_levels
    with pytest.raises(InputError, match="below zero"):
        train(replace(sensed(), emg=sensed().emg - 512), signal="envelope")
    with pytest.raises(InputError, match="raw EMG needs 100"):
        train(slow(), signal="raw")


def test_an_envelope_beside_signed_raw_emg_is_named():
    emg = np.column_stack([sensed().emg[:, 0] - 512, sensed(TURNS, "envelope").emg[:, 1]])
    assert "level of channel 2" in train(replace(sensed(), emg=emg)).warnings[0]


def test_every_command_takes_the_slow_file_in_its_own_numbering(cli, tmp_path):
    write_recording(slow(), "slow.npz")
    write_recording(slow(seed=1), "later.npz")
    cli("train", "slow.npz", "-o", "m.myo")
    assert json.loads(cli("evaluate", "m.myo", "later.npz", "--json").stdout)["accuracy"] == 1
    cli("predict", "m.myo", "later.npz", "-o", "rows.csv")
    streamed = cli("stream", "decisions", "--port", "later.npz", "--model", "m.myo", "--fast")
    written, live = (
        [line.split(",")[:2] for line in text.splitlines()[1:]]
        for text in ((tmp_path / "rows.csv").read_text(), streamed.stdout)
    )
    assert [int(sample) for sample, _ in written] == list(range(2, 181))
    assert live == written
    trace = rehearse(load_model("m.myo"), slow(seed=1), arm=True).trace
    start = next(c.value for c in trace if c.output == "servo1" and c.value)
    assert (
        2 < next(c.time_s for c in trace if c.output == "servo1" and c.value not in (0, start)) < 3
    )


def test_a_model_of_a_resampled_envelope_decides_once_a_sample_of_the_original():
    model = train(resample(slow(), 200)).model
    assert model.chain.rate_hz == 200
    assert predict(model, slow()).ends.tolist() == list(range(2, 181))


def test_a_source_that_cannot_be_read_ahead_is_held_just_as_a_file_is(monkeypatch):
    monkeypatch.setattr("myoloop.device.live._conversion.FileSource", type(None))
    recording = replace(sensed(TURNS, "envelope", 9.6, seed=1), gaps=((30, 35),))
    expected = predict(slow_model(), recording)
    with open_source(recording, "decisions", model=slow_model()) as source:
        live = [(event.end, event.label) for event in source if hasattr(event, "label")]
    assert set(live) < set(zip(expected.ends.tolist(), expected.labels.tolist(), strict=True))
    assert len(expected.ends) - 9 <= len(live)


def test_the_model_takes_what_a_board_records_and_adapts_to_it():
    from_the_board = sensed(TURNS, "envelope", 1000, seed=2, adc_bits=10)
    assert evaluate(slow_model(10), from_the_board).accuracy > 0.95
    assert evaluate(adapt(slow_model(), from_the_board).model, slow(adc_bits=10)).accuracy > 0.95


def test_a_board_decides_as_the_host_does(port):
    simulator_for(port).close()
    recording = slow(TURNS[:3], seed=1)
    host, board = (
        predict(slow_model(), recording),
        predict_on(port, slow_model(), recording).predictions,
    )
    for column in ("ends", "labels", "confidences", "intents"):
        assert np.array_equal(getattr(board, column), getattr(host, column))


def steady(*levels):
    return Recording(np.repeat(levels, 15, axis=0), 10, adc_bits=10)


def test_neither_a_steady_level_nor_a_sudden_rise_holds_the_outputs():
    intents = predict(slow_model(10), steady((35, 35), (700, 280))).intents
    assert intents[-10:].tolist() == [slow_model(10).classes.index("close")] * 10
    assert rehearse(slow_model(10), steady((35, 35), (700, 280)), arm=True).status.health == "none"


@needs_data
def test_real_hobby_sensors_train():
    rectified = train(read_recording(DATA / "hobby" / "rectified", rate_hz=1000))
    assert rectified.held_out.accuracy > 0.95
    envelope = train(read_recording(DATA / "hobby" / "slow_envelope"))
    assert envelope.model.chain.of_levels
    assert envelope.held_out.accuracy > 0.8


@pytest.mark.parametrize("profile", ["hand", "robot"])
def test_an_armed_board_takes_zero_for_rest_and_only_seconds_at_the_upper_rail_for_a_fault(profile):
    model = slow_model(10).with_profile(profile)
    sound = rehearse(model, steady((35, 35), (0, 2)), arm=True).status
    assert (sound.armed, sound.health) == (True, "none")
    saturated = rehearse(model, steady((35, 35), (1023, 35)), arm=True).status
    assert (saturated.armed, saturated.health) == (True, "none")
    railed = rehearse(model, steady((35, 35), *[(1023, 35)] * 4), arm=True).status
    assert railed.health == "railed_channel"


def test_stimulating_by_an_envelope_is_warned_against():
    recording = resample(slow(), 200)
    recording = replace(recording, classes=("rest", "stand", "sit"))
    for profile in ("fns", "hand"):
        warnings = " ".join(train(recording, profile=profile).warnings)
        assert ("use raw EMG" in warnings) == (profile == "fns")
