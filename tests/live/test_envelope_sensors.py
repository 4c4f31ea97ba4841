"""Sensors that rectify or smooth, and what `doctor` makes of a sketch's slips. All synthetic."""

import json
from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import lfilter

from myoloop.analysis import find_onsets, measure_fatigue
from myoloop.device.live import diagnose, open_source
from myoloop.recordings import Recording, signal_kinds
from support.serial_peers import Sketch

TIMES_S = np.arange(10_000) / 1000
NOISE = np.random.default_rng(5).normal(size=len(TIMES_S))
RAW = NOISE * np.where(((TIMES_S > 2) & (TIMES_S < 4)) | ((TIMES_S > 6) & (TIMES_S < 7)), 80, 4)
ENVELOPE = 30 + 8 * lfilter([0.03], [1, -0.97], np.abs(RAW))


def recorded(values, rate_hz=1000, **fields):
    return Recording(np.rint(values[:: 1000 // rate_hz, None]), rate_hz, **fields)


def found(recording):
    return [finding.kind for finding in diagnose(recording).findings]


SENSORS = {
    "10 Hz": (recorded(ENVELOPE + 300, 10), "envelope"),
    "200 Hz": (recorded(ENVELOPE, 200, adc_bits=10), "envelope"),
    "zero at rest": (recorded(np.maximum(ENVELOPE - 90, 0), 100, adc_bits=10), "envelope"),
    "rectified": (recorded(np.abs(RAW), adc_bits=10), "rectified"),
    "half wave": (recorded(np.maximum(RAW, 0), 500), "rectified"),
}


@pytest.mark.parametrize("sensor", SENSORS)
def test_a_sensor_is_recognised_passes_the_doctor_and_gives_its_onsets(sensor):
    recording, kind = SENSORS[sensor]
    assert signal_kinds(recording) == (kind,) and found(recording) == []
    for settings in ({}, {"rest_s": (0.5, 1.5)}, {"method": "double-threshold"}):
        spans_s = [interval[1:] for interval in find_onsets(recording, **settings).intervals]
        assert np.allclose(spans_s, [(2, 4), (6, 7)], atol=0.15)


@pytest.mark.parametrize(
    "baseline",
    [512, 400 + 300 * TIMES_S, 3000 + 2000 * np.sin(3 * TIMES_S), 400 + 500 * (TIMES_S > 8)],
    ids=["steady", "drifts", "sways", "steps"],
)
def test_raw_emg_is_raw_wherever_its_baseline_goes(baseline):
    assert signal_kinds(recorded(RAW + baseline)) == ("raw",)


def test_raw_and_envelope_side_by_side_are_each_judged_as_they_are(cli):
    np.savez("both.npz", emg=np.c_[RAW, ENVELOPE], rate=1000)
    assert json.loads(cli("info", "both.npz", "--json").stdout)["signals"] == ["raw", "envelope"]
    intervals = json.loads(cli("onsets", "both.npz", "--json").stdout)["intervals"]
    assert [round(interval["start"]) for interval in intervals] == [2, 6, 2, 6]
    assert "Nothing to mend" in cli("doctor", "both.npz").stdout


def test_an_envelope_has_no_spectrum_to_tire():
    assert not measure_fatigue(recorded(ENVELOPE)).channels[0].reliable


def test_an_envelope_that_saturates_clips_with_no_talk_of_shields():
    (finding,) = diagnose(recorded(np.minimum(3 * ENVELOPE, 1023), 200, adc_bits=10)).findings
    assert finding.kind == "clipping" and "TR1" not in finding.remedy


def test_a_channel_that_never_contracts_is_not_passed():
    assert found(recorded(600 + 4 * NOISE, 500)) == ["still"]
    both = replace(recorded(RAW), emg=np.c_[RAW, 4 * NOISE[::-1]], channels=())
    assert [(f.kind, f.channel) for f in diagnose(both).findings] == [("still", 1)]
    assert found(recorded(900 + 30 * NOISE[:3000], 10)) == ["rate", "still"]


def test_wrapped_bytes_and_alternate_lines_are_named_but_clipping_and_hum_are_not():
    assert found(recorded(np.rint(RAW / 3) % 256, 200)) == ["wrapped"]
    assert found(recorded(np.c_[480 + 4 * NOISE, 540 + RAW].ravel())) == ["interleaved"]
    assert found(recorded(np.clip(128 + 9 * RAW, 0, 255), adc_bits=8))[0] == "clipping"
    assert found(recorded(RAW + 200 * np.sin(100 * np.pi * TIMES_S), 200)) == ["hum"]


def test_a_slow_sketch_keeps_contractions_beyond_ten_bits(cable):
    plugged = cable(Sketch(lambda n: b"%d\r\n" % (350 + n % 7 + 2000 * (n % 40 > 35)), 25), 9600)
    with open_source(plugged.port, baud=9600, rate_hz=25) as source:
        assert source.adc_bits is None and "envelope" in source.notes[-1]
