"""`dataset`, against a server on loopback. The real addresses are never tried."""

import json
import tarfile
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import numpy as np
import pytest

from myoloop.datasets import _download, _originals
from myoloop.recordings import read_recording
from support import DATA, needs_data

COLUMNS = {"3DCDataset": 10, "CIILData": 8, "MyoDisCo": 8, "DiscreteMCI": 9}
SPOILT = "ElectrodeShift/subject1/training/R_1_C_0.csv"
SHIFT8 = ("shift8", "--person", 2)


def invented(repository, path):
    """Synthetic: rows that count upwards, and say which column they are in."""
    rows = 6100 if repository == "DiscreteMCI" else 240
    table = np.arange(rows)[:, None] % 100 + np.arange(COLUMNS[repository])
    return "\n".join(",".join(map(str, row)) for row in table.tolist()).encode()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        _, _, repository, commit, path = self.path.split("/", 4)
        assert len(commit) == 40
        self.server.asked.append(path)
        whole = self.server.content(repository, path)
        status, body, length = self.server.faults.get(path, (200, whole, None))
        self.send_response(status)
        self.send_header("Content-Length", length or len(body))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as running:
        running.asked, running.faults, running.content = [], {}, invented
        running.url = f"http://127.0.0.1:{running.server_port}"
        monkeypatch.setattr(_download, "GITHUB", running.url)
        monkeypatch.setattr(_originals, "_RETRY", _originals._RETRY.new(backoff_factor=0))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield running
        running.shutdown()


@needs_data
@pytest.mark.parametrize(
    ("name", "repositories"),
    [
        ("forearm6", ["3DCDataset"]),
        ("shift8", ["CIILData"]),
        ("daily8", ["MyoDisCo", "DiscreteMCI"]),
    ],
)
def test_the_first_person_comes_out_as_in_the_benchmarks(cli, server, name, repositories):
    published = {}
    for repository in repositories:
        with tarfile.open(DATA / "originals" / f"{repository}.tar.xz") as files:
            published |= {
                (repository, m.name): files.extractfile(m).read() for m in files if m.isfile()
            }
    server.content = lambda *file: published[file]
    cli("dataset", name, "--person", 1, "-o", "here")
    ours, theirs = (root / "gestures" / name / "s01" for root in (Path("here"), DATA))
    assert {f.name for f in ours.glob("*.npz")} == {f.name for f in theirs.iterdir()}
    for file in theirs.iterdir():
        got, wanted = read_recording(ours / file.name), read_recording(file)
        assert (got.classes, got.rate_hz) == (wanted.classes, wanted.rate_hz)
        assert got.adc_bits == wanted.adc_bits
        assert np.array_equal(got.labels, wanted.labels)
        # Each side has noise of half a count, and its rounding: 0.82 together.
        error = np.sqrt(np.mean((got.emg - wanted.emg.astype(float)) ** 2, axis=0))
        assert error.max() <= (0.83 if wanted.adc_bits else 0)


def test_forearm6_is_digitised_as_a_mega_would_and_credits_its_authors(cli, server):
    result = json.loads(cli("dataset", "forearm6", "--person", 22, "--json").stdout)
    training, _ = map(read_recording, result["files"])
    assert (training.emg.shape, training.adc_bits) == ((44 * 240, 6), 10)
    assert [s.label for s in training.stretches()] == [*range(11)] * 4
    columns = np.array([0, 2, 3, 5, 7, 8])
    assert np.allclose(training.emg[::240].mean(0), 512 + 511 * columns / (99 + columns), atol=0.3)
    assert "Côté-Allard" in result["credit"]
    assert result["credit"] in Path("data/gestures/forearm6/s22/CREDIT.txt").read_text("utf-8")


def test_daily8_takes_a_late_persons_activities_from_the_next_folder(cli, server):
    cli("dataset", "daily8", "--person", 10)
    assert {"S10/day2/R_19_C_5_EMG.csv", "DiscoDataset/S11/ADL/walk_EMG.csv"} <= {*server.asked}
    later = read_recording("data/gestures/daily8/s10/activities_test.npz")
    assert (later.classes, len(later.emg), later.emg[0, 0]) == (("ignore",), 500, 1)


def test_with_no_person_everyone_comes(cli, server, monkeypatch):
    monkeypatch.setitem(
        _download.RECIPES, "shift8", _download.RECIPES["shift8"]._replace(people=[1, 21])
    )
    assert "120/120" in cli("dataset", "shift8").stderr
    assert {p.name for p in Path("data/gestures/shift8").iterdir()} == {"s01", "s21"}


@pytest.mark.parametrize(
    ("fault", "remedy"),
    [
        ((200, b"1,2,3,4,5,6,7,8\n" * 50, 9999), "check the connection"),
        ((200, b"<html>\n" * 50, None), "sign-in page"),
        ((200, b"1,2,3\n" * 50, None), "not the table"),
        ((200, b"1,2,3,4,5,6,7,nan\n" * 50, None), "not the table"),
        ((200, b"", None), "not the table"),
        ((404, b"", None), "withdrawn"),
        ((503, b"", None), "run the command again"),
    ],
)
def test_a_bad_download_leaves_nothing_and_the_next_goes_on_from_there(cli, server, fault, remedy):
    server.faults[SPOILT] = fault
    assert remedy in cli("dataset", *SHIFT8, fails=True).stderr
    kept = [path.name for path in Path().rglob("*") if path.is_file()]
    assert sorted(kept) == [f"R_0_C_{number}.csv" for number in range(5)]
    server.faults.clear()
    server.asked.clear()
    cli("dataset", *SHIFT8)
    assert (server.asked[0], len(server.asked)) == (SPOILT, 55)


def test_a_second_run_fetches_only_what_is_damaged_and_replaces_no_other_recording(cli, server):
    cli("dataset", *SHIFT8)
    next(Path("cache").rglob(SPOILT)).write_text("1,2")
    server.asked.clear()
    cli("dataset", *SHIFT8)
    assert server.asked == [SPOILT]
    mine = Path("data/gestures/shift8/s02/test.npz")
    mine.write_text("mine")
    assert "--overwrite" in cli("dataset", *SHIFT8, fails=True).stderr
    assert mine.read_text() == "mine"
    cli("dataset", *SHIFT8, "--overwrite")
    assert len(read_recording(mine).stretches()) == 30


def test_a_mirror_takes_the_place_of_github(cli, server, monkeypatch):
    monkeypatch.setattr(_download, "GITHUB", "no address")
    cli("dataset", *SHIFT8, "--mirror", f"{server.url}/")
    assert len(server.asked) == 60


def test_what_one_server_gave_is_not_taken_for_anothers(cli, server):
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as wrong:
        wrong.asked, wrong.faults = [], {}
        wrong.content = lambda *_: b"9,9,9,9,9,9,9,9\n" * 50
        threading.Thread(target=wrong.serve_forever, args=(0.01,), daemon=True).start()
        cli("dataset", *SHIFT8, "--mirror", f"http://127.0.0.1:{wrong.server_port}")
        wrong.shutdown()
    cli("dataset", *SHIFT8, "--overwrite")
    assert read_recording("data/gestures/shift8/s02/train.npz").emg[0].tolist() == [*range(8)]


@pytest.mark.parametrize(
    ("arguments", "remedy"),
    [
        (["forearm7"], "choose forearm6, shift8, daily8"),
        (["forearm6", "--person", 21], "no person 21"),
        (["shift8", "--person", 0], "choose from 1, 2"),
        (["shift8", "--person", "1,2"], "repeat it"),
        (["shift8", "--mirror", "no address"], "--mirror"),
    ],
)
def test_mistakes_name_their_remedy(cli, server, arguments, remedy):
    assert remedy in cli("dataset", *arguments, fails=True).stderr
    assert not server.asked
