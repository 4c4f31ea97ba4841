import json
from dataclasses import replace

import numpy as np
import pytest

from myoloop import InputError
from myoloop.analysis import measure_fatigue
from myoloop.recordings import Recording, read_recording, write_recording
from support import DATA, needs_data
from support.bursts import through_stock_shield


def tiring(tops_hz, rest_s=0, seed=0):
    """Two seconds of flat noise from 20 Hz to each top, with an RMS of 10."""
    random, parts = np.random.default_rng(seed), []
    hertz = np.fft.rfftfreq(2000, 1 / 1000)
    for top_hz in tops_hz:
        phases = np.exp(2j * np.pi * random.random(len(hertz)))
        burst = np.fft.irfft(phases * ((hertz >= 20) & (hertz <= top_hz)))
        parts += [10 * burst / burst.std(), random.normal(0, 0.3, 1000 * rest_s)]
    return Recording(np.concatenate(parts)[:, None], 1000)


@pytest.mark.parametrize("rest_s", [0, 1])
def test_a_known_fall_is_measured_with_or_without_rests(rest_s):
    fatigue = measure_fatigue(tiring(np.linspace(380, 220, 21), rest_s))
    (result,) = fatigue.channels
    for trend in (result.median_trend, result.mean_trend):
        assert (trend.start, trend.end) == pytest.approx((200, 120), abs=4)
        assert trend.slope_per_min == pytest.approx(-80 / (20 * (2 + rest_s) / 60), rel=0.05)
    np.testing.assert_allclose(result.rms, 10, rtol=0.03)
    area = result.spectra.mean(axis=0).sum() * np.diff(result.frequencies_hz)[0]
    assert area == pytest.approx(100, rel=0.05)
    assert result.slowing and result.reliable
    assert any("one held contraction" in text for text in fatigue.warnings) == (not rest_s)


def test_a_held_contraction_that_grows_is_measured_from_its_start():
    steady = tiring([300] * 15)
    growing = replace(steady, emg=steady.emg * np.geomspace(1, 3, 30000)[:, None])
    (result,) = measure_fatigue(growing).channels
    assert result.times_s[0] < 2
    assert result.rms_trend.end > 2.5 * result.rms_trend.start
    assert not result.slowing


@pytest.mark.parametrize("mains_hz", [50, 60])
def test_hum_and_gaps_do_not_move_the_median(mains_hz):
    clean = tiring([300] * 10, rest_s=1)
    emg = clean.emg + 15 * np.sin(2 * np.pi * mains_hz * np.arange(30000) / 1000)[:, None]
    emg[3500:4200] = 999
    (result,) = measure_fatigue(Recording(emg, 1000, gaps=((3500, 4200),))).channels
    assert result.median_hz.mean() == pytest.approx(160, abs=4)
    assert result.rms.max() < 11


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda r: replace(r, front_end="stock"), "stock shield"),
        (through_stock_shield, "too narrow a bandwidth"),
        (lambda r: Recording(r.emg[::5], 200), "sampling at 200 Hz"),
        (lambda r: replace(r, emg=np.repeat(r.emg[::5], 5, axis=0)), "repeat the last"),
        (lambda r: replace(r, emg=np.clip(r.emg, -12, 12)), "clipped"),
    ],
)
def test_meaningless_frequencies_are_marked(spoil, message):
    fatigue = measure_fatigue(spoil(tiring([300] * 5)))
    assert message in " ".join(fatigue.warnings)
    assert not fatigue.channels[0].reliable


def test_too_little_signal_is_refused_or_gets_no_trend():
    with pytest.raises(InputError, match="too short"):
        measure_fatigue(Recording(tiring([300]).emg[:500], 1000))
    fatigue = measure_fatigue(tiring([300] * 2), window_s=2)
    assert fatigue.channels[0].median_trend is None
    assert "too few for a trend" in fatigue.warnings[0]


@needs_data
def test_the_biceps_slows_and_the_stock_shield_would_hide_it():
    recording = read_recording(DATA / "fatigue" / "biceps_fatigue.npz")
    (result,) = measure_fatigue(recording).channels
    assert (len(result.times_s), result.slowing, result.reliable) == (30, True, True)
    assert result.median_trend[:2] == pytest.approx((73, 58), abs=3)
    assert not measure_fatigue(through_stock_shield(recording)).channels[0].reliable


def test_the_command_reports_and_draws(cli, tmp_path):
    emg = tiring(np.linspace(380, 220, 8), 1).emg
    write_recording(Recording(np.c_[0 * emg, emg], 1000), "in.npz")
    result = json.loads(cli("fatigue", "in.npz", "--json", "--plot", "f.png").stdout)
    (channel,) = result["channels"]
    assert (channel["channel"], channel["slowing"]) == (2, True)
    assert channel["median_hz"]["trend"]["slope_per_min"] < -200
    assert "ch1 is flat" in result["warnings"][0]
    assert "slowing" in cli("fatigue", "in.npz").stdout
    assert (tmp_path / "f.png").stat().st_size > 20000


def test_a_slow_spectrum_with_a_muscles_tail_is_reliable():
    white = np.random.default_rng(0).normal(size=10_000)
    hz = np.fft.rfftfreq(len(white), 1 / 1000)
    emg = np.fft.irfft(np.fft.rfft(white) * hz / (1 + (hz / 35) ** 3))[:, None]
    assert measure_fatigue(Recording(emg, 1000)).channels[0].reliable
    assert not measure_fatigue(through_stock_shield(Recording(emg, 1000))).channels[0].reliable
