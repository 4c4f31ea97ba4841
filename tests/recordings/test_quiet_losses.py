"""Files that could be misread, or read in part, without a word."""

import json
import struct
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import scipy.io

from myoloop import InputError
from myoloop.recordings import Recording, read_recording, resample, signal_kinds, write_recording

EMG = pd.DataFrame(
    np.random.default_rng(0).normal(0, 20, (600, 2)).round(3), columns=["left", "right"]
)


def folder_of(folder, **tables):
    for name, table in tables.items():
        table.to_csv(folder / f"{name}_1.csv", index=False)
    return read_recording(folder, rate_hz=200)


def test_a_gesture_named_accelerate_is_not_a_motion_sensor(tmp_path):
    assert folder_of(tmp_path, accelerate=EMG, brake=EMG).classes == ("accelerate", "brake")


def test_a_folder_says_when_names_replace_some_files_own_labels(tmp_path):
    recording = folder_of(tmp_path, fist=EMG.assign(label="rest"), open=EMG)
    assert "only 1 of its 2 files have labels" in recording.warnings[0]


def test_a_folder_names_the_recordings_that_it_passed_over(tmp_path):
    (tmp_path / "fist_1.xlsx").touch()
    assert not folder_of(tmp_path, fist=EMG, rest=EMG).warnings
    (tmp_path / "open_1.xlsx").touch()
    assert "open_1.xlsx" in folder_of(tmp_path).warnings[0]


def test_a_folders_columns_are_matched_by_name(tmp_path):
    recording = folder_of(tmp_path, fist=EMG, open=EMG[["right", "left"]])
    assert np.array_equal(recording.emg[:600], recording.emg[600:])


def labelled_by(folder, table):
    EMG.to_csv(folder / "emg.csv", index=False)
    (folder / "cues.csv").write_text(table)
    return read_recording(folder / "emg.csv", rate_hz=200, labels=folder / "cues.csv")


def test_a_duration_in_seconds_goes_with_the_start_in_seconds(tmp_path):
    table = "sample,onset,duration,trial_type\n100,0.5,1,fist\n400,2,0.5,open\n"
    assert labelled_by(tmp_path, table).stretches() == [(100, 300, 0), (400, 500, 1)]


def test_a_guess_between_two_columns_of_words_is_said(tmp_path):
    table = "start,end,hand,what\n0.5,1,left,fist\n2,2.5,right,open\n"
    assert "column 3 was taken for the labels" in labelled_by(tmp_path, table).warnings[0]


def test_decimal_commas_pasted_into_excel_are_not_taken_for_thousands(tmp_path):
    pytest.importorskip("openpyxl")
    file = tmp_path / "pasted.xlsx"
    EMG.map(lambda value: f"{value:.3f}".replace(".", ",")).to_excel(file, index=False)
    assert np.allclose(read_recording(file, rate_hz=200).emg, EMG)


@pytest.mark.parametrize(
    ("content", "doubt"),
    [
        ([{"emg": EMG.left[at : at + 20].tolist()} for at in range(0, 600, 20)], "packet"),
        ({"fist": EMG.left.tolist(), "rest": EMG.right.tolist()}, "gestures or trials"),
    ],
)
def test_json_that_may_not_be_channels_is_doubted(tmp_path, content, doubt):
    (tmp_path / "log.json").write_text(json.dumps(content))
    assert doubt in " ".join(read_recording(tmp_path / "log.json", rate_hz=200).warnings)


def test_a_resampled_envelope_is_still_one():
    steps = np.repeat([2.0, 900, 3, 700, 2], 30)[:, None]
    faster = resample(Recording(steps, 10), 100)
    assert faster.emg.min() == 0
    assert signal_kinds(faster) == ("envelope",)


def test_our_own_csv_with_columns_added_below_its_headings_is_read_as_anothers(tmp_path):
    file = tmp_path / "own.csv"
    write_recording(Recording(EMG.to_numpy(), 200), file)
    heading, *rows = file.read_text().splitlines()
    file.write_text("\n".join([heading, *(row.replace(",", ",1,2,", 1) for row in rows), ""]))
    assert "columns were changed" in read_recording(file).warnings[0]


def damaged_mat(folder, damage):
    file = folder / "damaged.mat"
    scipy.io.savemat(file, {"emg": EMG.to_numpy(), "fs": 200.0})
    data = bytearray(file.read_bytes())
    if damage == "complex":
        data[145] |= 8
    else:
        data[data.index(struct.pack("<II", 9, EMG.size * 8))] = damage
    file.write_bytes(data)
    return file


def test_a_mat_file_with_a_bad_tag_gets_a_message_and_crashes_nothing(tmp_path):
    # In a process of its own, which is all that a crash would end.
    command = [sys.executable, "-m", "myoloop", "info", damaged_mat(tmp_path, 0)]
    assert (
        "is damaged" in subprocess.run(command, capture_output=True, text=True, check=False).stderr
    )


@pytest.mark.parametrize("damage", [14, "complex"])
def test_a_mat_variable_without_its_values_is_refused(tmp_path, damage):
    with pytest.raises(InputError, match="lacks its values"):
        read_recording(damaged_mat(tmp_path, damage))
