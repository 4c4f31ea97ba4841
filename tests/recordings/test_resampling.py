from dataclasses import replace

import numpy as np
import pytest

from myoloop import InputError
from myoloop.recordings import Recording, read_recording, resample, write_recording


def tone(hz, times_s):
    return np.sin(2 * np.pi * hz * times_s)[:, None]


@pytest.mark.parametrize(("old_hz", "new_hz"), [(44100, 1000), (2000, 500), (1259.259, 1000)])
def test_the_band_is_kept_in_place_and_nothing_folds_into_it(old_hz, new_hz):
    times_s = np.arange(round(old_hz)) / old_hz
    emg = 900 + tone(0.39 * new_hz, times_s) + 10 * tone(0.51 * new_hz, times_s)
    slower = resample(Recording(emg, old_hz), new_hz)
    wanted = 900 + tone(0.39 * new_hz, np.arange(new_hz) / new_hz)
    assert slower.rate_hz == new_hz and len(slower.emg) == new_hz
    assert np.abs(slower.emg - wanted)[50:-50].max() < 0.003


@pytest.mark.parametrize("new_hz", [250, 2000])
def test_counts_labels_and_gaps_follow(new_hz):
    labels = np.repeat([0, -1, 0, 1], [401, 1, 198, 400])
    counts = np.where(tone(5, np.arange(1000) / 1000) > 0, 1023, 0)
    old = Recording(counts, 1000, (), labels, ("a", "b"), adc_bits=10, gaps=((101, 102),))
    new = resample(old, new_hz)
    assert new.adc_bits == 10 and (new.emg.min(), new.emg.max()) == (0, 1023)
    starts_s = [start / new_hz for start, _, _ in new.stretches()]
    assert starts_s == pytest.approx([0, 0.402, 0.6], abs=0.001 + 1 / new_hz)
    ((start, stop),) = new.gaps
    assert start / new_hz <= 0.101 < 0.102 <= stop / new_hz < 0.11
    with pytest.raises(InputError, match="nearer its own"):
        resample(old, 0.001)


def stamped(path, stamps_s, values):
    np.savetxt(path, np.c_[stamps_s, values], "%.6f", ",", header="time (s),emg", comments="")
    return path


def test_irregular_rows_are_put_at_their_times(tmp_path):
    steps = np.random.default_rng(1).uniform(0.0005, 0.0015, 4000)
    steps[0], steps[2000] = 0, 0.5
    times_s = np.cumsum(steps)
    read = read_recording(stamped(tmp_path / "a.csv", times_s, tone(40, times_s)), resample_hz=500)
    ((start, stop),) = read.gaps
    assert (start / 500, stop / 500) == pytest.approx(times_s[1999:2001], abs=0.004)
    error = np.abs(read.emg - tone(40, np.arange(len(read.emg)) / 500))
    assert np.delete(error, np.s_[start - 40 : stop + 40])[40:-40].max() < 0.01


def test_lost_rows_become_a_gap_but_late_and_clumped_stamps_move_nothing(tmp_path):
    rows = np.arange(4000)
    values = tone(40, rows / 1000).round(6)
    for stamps in (rows + 0.9 * (rows % 300 == 7), rows // 20 * 20):
        read = read_recording(stamped(tmp_path / "a.csv", stamps / 1000, values), resample_hz=1000)
        assert np.allclose(read.emg, values) and not read.gaps
    kept = np.delete(rows, np.s_[500:800])
    read = read_recording(stamped(tmp_path / "a.csv", kept / 1000, values[kept]), resample_hz=1000)
    assert read.gaps == ((500, 800),) and np.allclose(read.emg[kept], values[kept])


def test_a_folders_rates_may_nearly_agree(tmp_path):
    part = Recording(tone(10, np.arange(500) / 500), 500)
    for name, rate_hz in {"a1": 496, "a2": 500, "b1": 504, "b2": 500, "b3": 520}.items():
        write_recording(replace(part, rate_hz=rate_hz), tmp_path / f"{name}.npz")
    read = read_recording(tmp_path)
    assert read.rate_hz == 500 and len(read.emg) == 4 * 500 + 481
    write_recording(replace(part, rate_hz=1000), tmp_path / "b3.npz")
    with pytest.raises(InputError, match=r"500 and 1000 Hz.*--resample"):
        read_recording(tmp_path)
    assert read_recording(tmp_path, resample_hz=250).duration_s == pytest.approx(4.5, abs=0.02)


def test_convert_resamples(cli):
    np.savez("fast.npz", emg=tone(50, np.arange(4000) / 4000), rate=4000)
    cli("convert", "fast.npz", "-o", "slow.edf", "--resample", 1000)
    slow = read_recording("slow.edf")
    assert slow.rate_hz == 1000
    assert np.allclose(slow.emg[50:-50], tone(50, np.arange(50, 950) / 1000), atol=0.001)


def test_a_first_count_that_was_cut_short_makes_no_gap(tmp_path):
    counts = np.r_[12, 5013:6000, 6005:7000]
    table = np.c_[counts, tone(40, counts / 1000)]
    np.savetxt(tmp_path / "a.csv", table, "%g", ",", header="counter,emg", comments="")
    assert read_recording(tmp_path / "a.csv", rate_hz=1000).gaps == ((988, 993),)


def test_a_loss_longer_than_the_counters_turn_keeps_later_rows_at_their_times(tmp_path):
    rows = np.r_[:1000, 1300:4000]
    table = np.c_[rows / 1000, rows % 256, tone(40, rows / 1000)]
    np.savetxt(tmp_path / "a.csv", table, "%g", ",", header="time,counter,emg", comments="")
    read = read_recording(tmp_path / "a.csv", resample_hz=1000)
    assert (len(read.emg), read.gaps) == (4000, ((1000, 1300),))
