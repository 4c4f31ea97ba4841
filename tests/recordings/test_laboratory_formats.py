"""Nested MAT files, JSON, Excel, C3D, Biopac and XDF."""

import datetime
import json
import struct
import sys
import warnings

import c3d
import numpy as np
import openpyxl
import pytest
import xlwt
from scipy.io import savemat

from myoloop import InputError
from myoloop.recordings import _limits, read_recording
from support import DATA, needs_data

EMG = np.random.default_rng(3).integers(-500, 500, (200, 2))
LEFT, RIGHT = EMG.T.tolist()


def read_mat(tmp_path, content, **options):
    savemat(tmp_path / "a.mat", content)
    return read_recording(tmp_path / "a.mat", **options)


def signal(name, values, rate=2000.0, units="mV"):
    return {"name": name, "units": units, "frequency": rate, "data": np.array(values, float)}


@pytest.mark.parametrize(
    "content",
    [
        {"s": {"a": signal("Biceps", LEFT), "b": signal("Triceps", RIGHT)}},
        {
            "s": [
                signal("Biceps", LEFT),
                signal("Triceps", RIGHT),
                signal("Knee", LEFT[:20], 200, "deg"),
            ]
        },
        {
            "Ch1": {"title": "Biceps", "interval": 0.0005, "units": "mV", "values": LEFT},
            "Ch2": {"title": "Triceps", "interval": 0.0005, "units": "mV", "values": RIGHT},
        },
        {"block": {"data": EMG}, "sampfreq": 2000, "sources": ["Biceps", "Triceps"], "unit": "mV"},
        {
            "acc": {"data": EMG[:50], "fs": 148, "names": ["up", "on"], "units": "g"},
            "emg": {"data": EMG, "fs": "2000 Hz", "names": ["Biceps", "Triceps"], "units": "mV"},
        },
    ],
)
def test_a_mat_file_gives_its_rate_names_and_units_wherever_they_are(tmp_path, content):
    read = read_mat(tmp_path, content)
    assert (read.rate_hz, read.channels) == (2000, ("Biceps", "Triceps"))
    assert read.microvolts_per_unit == 1000 and np.array_equal(read.emg, EMG)


def test_one_struct_has_its_own_name_and_trials_are_not_channels(tmp_path):
    content = {"a": signal("Biceps", LEFT, 500), "b": signal("Triceps", RIGHT)}
    for variable in ("a", "a.data"):
        read = read_mat(tmp_path, content, variable=variable)
        assert (read.channels, read.rate_hz, read.emg[:, 0].tolist()) == (("Biceps",), 500, LEFT)
    with pytest.raises(InputError, match="--variable"):
        read_mat(tmp_path, {"a": signal("trial 1", LEFT), "b": signal("trial 2", RIGHT)})


def test_trials_by_samples_become_repetitions(tmp_path):
    trials = EMG.reshape(4, 50, 2)
    content = {
        f"{name}_ch{channel + 1}": trials[at::2, :, channel]
        for at, name in enumerate(["grip", "open"])
        for channel in (0, 1)
    }
    read = read_mat(tmp_path, content, rate_hz=500)
    assert read.classes == ("grip", "open") and np.array_equal(read.emg, EMG)
    assert read.stretches() == [(0, 50, 0), (50, 100, 1), (100, 150, 0), (150, 200, 1)]


RECORDS = [
    {"time": n / 500, "emg": [a, b], "imu": {"x": n % 3}} for n, (a, b) in enumerate(EMG.tolist())
]


@pytest.mark.parametrize(
    "text",
    [
        json.dumps({"rate": 500, "emg": {"a": LEFT, "b": RIGHT}, "acc": {"x": LEFT}}, indent=1),
        json.dumps({"sampleRate": 500, "data": EMG.tolist()}),
        json.dumps(
            {"fs": 500, "channels": [{"name": "ch1", "v": LEFT}, {"name": "ch2", "v": RIGHT}]}
        ),
        json.dumps(RECORDS, indent=1),
        "\n".join(map(json.dumps, RECORDS)) + '\n{"time": 0.4, "em',
    ],
    ids=["nested", "matrix", "channels", "records", "lines"],
)
@pytest.mark.parametrize("name", ["a.json", "a.txt"])
def test_json_is_read_by_its_structure(tmp_path, text, name):
    (tmp_path / name).write_text(text)
    read = read_recording(tmp_path / name)
    assert read.rate_hz == 500 and np.array_equal(read.emg, EMG)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (json.dumps({"emg": LEFT}, indent=1)[:-40], "damaged JSON"),
        (json.dumps({"emg": [*LEFT, "oops", 3]}), "oops"),
        (json.dumps({"first": EMG.tolist(), "second": EMG.tolist()}), "--variable"),
        (json.dumps({"flexion": {"emg": LEFT}, "extension": {"emg": RIGHT}}), "--variable"),
        ("[" * 100_000, "damaged JSON"),
    ],
    ids=["cut", "text", "two", "gestures", "deep"],
)
def test_other_json_is_refused(tmp_path, text, cause):
    (tmp_path / "a.json").write_text(text)
    with pytest.raises(InputError, match=cause):
        read_recording(tmp_path / "a.json", rate_hz=500)


def write_xlsx(path, sheets=("data",)):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the trial"])
    for sheet in map(book.create_sheet, sheets):
        sheet.append(["clock", "Biceps (mV)", "Triceps (mV)", "Force (N)"])
        for n, row in enumerate((EMG / 8).tolist()):
            sheet.append([datetime.time(10, 0, 0, 2000 * n), *row, 3.5])
    book.save(path)


def write_xls(path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("data")
    rows = [[n / 500, *row] for n, row in enumerate((EMG / 8).tolist())]
    for n, row in enumerate([["time", "Biceps (mV)", "Triceps (mV)"], *rows]):
        for at, cell in enumerate(row):
            sheet.write(n, at, cell)
    book.save(path)


def write_c3d(path):
    writer = c3d.Writer(point_rate=50.0, analog_rate=500.0)
    analog = np.c_[EMG / 8, EMG[:, 0]].reshape(20, 10, 3)
    writer.add_frames([(np.zeros((1, 5)), frame.T) for frame in analog])
    writer.set_point_labels(["knee"])
    writer.set_analog_labels(["Biceps", "Triceps", "Fz1"])
    writer.analog_group.add_str("UNITS", "", "mVmVN ", 2, 3)
    with path.open("wb") as file, warnings.catch_warnings(action="ignore"):
        writer.write(file)


def chunk(tag, stream, content):
    return struct.pack("<BIHI", 4, len(content) + 6, tag, stream) + content


def stream_header(stream, name, channels, rate, kind, desc=""):
    xml = (
        f"<info><name>{name}</name><type>{name}</type><channel_count>{channels}</channel_count>"
        f"<nominal_srate>{rate}</nominal_srate><channel_format>{kind}</channel_format>"
        f"<desc>{desc}</desc></info>"
    )
    return chunk(2, stream, xml.encode())


def write_xdf(path, claimed=200):
    channels = "".join(
        f"<channel><label>{name}</label><unit>millivolts</unit></channel>"
        for name in ("Biceps", "Triceps")
    )
    samples = b"".join(struct.pack("<Bd2f", 8, 7 + n / 500, *row) for n, row in enumerate(EMG / 8))
    cues = b"".join(
        struct.pack("<BdBB4s", 8, s, 1, 4, cue) for s, cue in [(7.099, b"fist"), (7.199, b"rest")]
    )
    path.write_bytes(
        b"XDF:"
        + stream_header(1, "Acc", 1, 10, "float32")
        + stream_header(2, "EMG", 2, 500, "float32", f"<channels>{channels}</channels>")
        + stream_header(3, "Cues", 1, 0, "string")
        + chunk(3, 1, struct.pack("<BIBdf", 4, 1, 8, 7.0, 1.0))
        + chunk(3, 3, struct.pack("<BI", 4, 2) + cues)
        + chunk(3, 2, struct.pack("<BI", 4, claimed) + samples)
    )


WRITERS = {"a.xlsx": write_xlsx, "a.xls": write_xls, "a.c3d": write_c3d, "a.xdf": write_xdf}


@pytest.mark.parametrize("name", WRITERS)
def test_each_format_is_read_keeps_the_limits_and_tells_of_damage(tmp_path, name, monkeypatch):
    WRITERS[name](path := tmp_path / name)
    read = read_recording(path)
    assert (read.rate_hz, read.channels) == (500, ("Biceps", "Triceps"))
    assert read.microvolts_per_unit == 1000 and np.array_equal(read.emg, EMG / 8)
    with monkeypatch.context() as patch, pytest.raises(InputError, match="over the limit"):
        patch.setattr(_limits, "MAX_VALUES", 300)
        read_recording(path)
    path.write_bytes(path.read_bytes()[:8] + bytes(range(256)) * 4)
    with pytest.raises(InputError, match=f"{name} (is damaged|holds no)"):
        read_recording(path)


def test_a_cut_or_boastful_file_says_so(tmp_path):
    write_c3d(path := tmp_path / "a.c3d")
    path.write_bytes(path.read_bytes()[:-1024])
    assert "cut short" in read_recording(path).warnings[0]
    write_xdf(path := tmp_path / "a.xdf", claimed=4_000_000_000)
    with pytest.raises(InputError, match="claims 4000000000 samples"):
        read_recording(path)


def test_a_sheet_a_stream_and_a_stream_of_markers_can_be_named(tmp_path):
    write_xlsx(path := tmp_path / "a.xlsx", ("one", "two"))
    with pytest.raises(InputError, match="--variable, one of Sheet, one, two"):
        read_recording(path)
    assert "two" in read_recording(path, variable="two").notes[0]
    write_xdf(path := tmp_path / "a.xdf")
    assert read_recording(path, variable="Acc").emg.tolist() == [[1]]
    assert read_recording(path, label_column="Cues").stretches() == [(50, 100, 0), (100, 200, 1)]


def test_a_missing_library_and_a_false_biopac_file_are_named(tmp_path, monkeypatch):
    (tmp_path / "a.acq").write_bytes(bytes(range(256)) * 40)
    with pytest.raises(InputError, match="not an AcqKnowledge file"):
        read_recording(tmp_path / "a.acq")
    monkeypatch.setitem(sys.modules, "bioread", None)
    with pytest.raises(InputError, match=r"\[formats\]"):
        read_recording(tmp_path / "a.acq")


@needs_data
def test_a_real_biopac_file_gives_its_emg_alone():
    read = read_recording(DATA / "formats" / "biopac.acq")
    assert (read.rate_hz, read.emg.shape, read.microvolts_per_unit) == (1000, (7901, 1), 1000)
