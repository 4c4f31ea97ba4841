import numpy as np
import pytest

from myoloop import InputError
from myoloop.recordings import read_recording

PARTS = np.random.default_rng(6).integers(0, 1024, (4, 50, 2))


def folder_of(root, names, parts=PARTS):
    for name, part in zip(names, parts, strict=False):
        (root / name).parent.mkdir(exist_ok=True)
        np.savetxt(root / name, part, "%d", ",")
    (root / "README.txt").write_text("Two gestures, twice each.")
    (root / "._stray.csv").write_bytes(b"\0\5")
    return root


@pytest.mark.parametrize(
    ("template", "classes"),
    [
        ("{name}_{rep}.csv", ("hand_open", "rest")),
        ("S1-{name}-rep{rep}-emg.txt", ("hand_open", "rest")),
        ("{name}/{rep}.csv", ("hand_open", "rest")),
        ("R_{rep}_C_{number}_EMG.csv", ("0", "1")),
    ],
)
def test_classes_come_from_names_and_repetitions_take_turns(tmp_path, template, classes):
    names = [
        template.format(name=name, number=number, rep=rep)
        for rep in (2, 10)
        for number, name in enumerate(["hand_open", "rest"])
    ]
    read = read_recording(folder_of(tmp_path, names), rate_hz=200)
    assert read.classes == classes and np.array_equal(read.emg, np.concatenate(PARTS))
    assert read.stretches() == [(0, 50, 0), (50, 100, 1), (100, 150, 0), (150, 200, 1)]


def test_neighbouring_repetitions_of_one_class_stay_apart(tmp_path):
    read = read_recording(folder_of(tmp_path, ["a1.csv", "b1.csv", "b2.csv"]), rate_hz=200)
    assert read.stretches() == [(0, 50, 0), (50, 99, 1), (100, 150, 1)]


def test_names_that_show_no_class_need_a_pattern(tmp_path):
    folder_of(tmp_path, ["1_7.csv", "1_8.csv", "2_7.csv"])
    with pytest.raises(InputError, match="--label-pattern"):
        read_recording(tmp_path, rate_hz=200)
    assert read_recording(tmp_path, rate_hz=200, label_pattern=r"_(\d)").classes == ("7", "8")


def test_files_that_differ_are_named(tmp_path):
    folder_of(tmp_path, ["fist.csv", "rest.csv"], [PARTS[0], PARTS[1][:, :1]])
    with pytest.raises(InputError, match=r"fist.csv and .*rest.csv have different channels"):
        read_recording(tmp_path, rate_hz=200)


def test_other_sensors_files_are_set_aside_and_files_can_be_picked(tmp_path):
    folder_of(tmp_path, ["fist_emg.csv", "roll_emg.csv", "fist_imu.csv", "roll_imu.csv"])
    read = read_recording(tmp_path, rate_hz=200)
    assert read.classes == ("fist", "roll") and np.array_equal(read.emg, np.vstack(PARTS[:2]))
    picked = read_recording(tmp_path, rate_hz=200, files="*_imu.csv")
    assert np.array_equal(picked.emg, np.vstack(PARTS[2:]))
    with pytest.raises(InputError, match="matches --files"):
        read_recording(tmp_path, rate_hz=200, files="*.edf")


def test_a_column_of_labels_that_one_file_hides_is_suggested(tmp_path):
    parts = [np.c_[PARTS[n], n * (np.arange(50) > 20)] for n in (0, 1)]
    with pytest.raises(InputError, match="--label-column 3"):
        read_recording(folder_of(tmp_path, ["0.csv", "1.csv"], parts), rate_hz=200)


def test_each_file_may_have_its_own_table_of_labels_and_a_warning_is_given_once(tmp_path):
    folder_of(tmp_path, ["1.csv", "2.csv"])
    (tmp_path / "1_cues.csv").write_text("1,2,fist\n")
    (tmp_path / "2_cues.csv").write_text("0,1,open\n")
    read = read_recording(tmp_path, rate_hz=10, labels="{}_cues.csv")
    assert read.stretches() == [(10, 20, 0), (50, 60, 1)]
    (warning,) = read.warnings
    assert "1.csv and 1 more" in warning
