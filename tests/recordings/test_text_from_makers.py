"""Text as sketches and small loggers leave it, and the small tables that go with recordings."""

import numpy as np
import pytest

from myoloop import InputError
from myoloop.analysis.ica.internal import electrode_layout
from myoloop.analysis.motor_units import load_firings, load_grid
from myoloop.recordings import read_recording

COUNTS = np.random.default_rng(8).integers(300, 800, (600, 2))


def rows(template):
    return "".join(template(n, a, b) + "\n" for n, (a, b) in enumerate(COUNTS.tolist()))


@pytest.fixture
def read(tmp_path):
    def written(content, **options):
        (tmp_path / "a.txt").write_bytes(
            content if isinstance(content, bytes) else content.encode()
        )
        return read_recording(tmp_path / "a.txt", **options)

    return written


ONE_CHANNEL = {
    "axes": ("sensor,X-axis,Y-axis,Z-axis\n", "{a},{b},-{b},0.{b}", "sensor", None),
    "bare axes": ("sensor,x,y,z\n", "{a},{b},-{b},0.{b}", "sensor", None),
    "flow": ("Flow (mV),EMG (mV)\n", "{b},{a}", "EMG", None),
    "a slower sensor": ("", "{a},{held}", "ch1", None),
    "a title": ("# My logger\n# Resolution: 10 bits\n# Labels: arm\n", "{a}.0", "arm", 10),
    "a title alone": ("# My logger\n# Gain: 2\n", "{a}", "ch1", None),
    "JSON above": (
        '# {"AdcResolution": "12", "ColumnLabels": ["Seq", "Digital0", "EMG2"]}\n',
        "{n}\t1\t{a}",
        "EMG2",
        12,
    ),
    "a garbled line": ("\n5\u2e2e12\n", "{a}", "ch1", None),
}


@pytest.mark.parametrize("case", ONE_CHANNEL)
def test_the_emg_is_told_from_what_surrounds_it(read, case):
    head, row, name, bits = ONE_CHANNEL[case]
    text = head + rows(lambda n, a, b: row.format(n=n, a=a, b=b, held=COUNTS[n // 4, 1] / 7))
    found = read(text, rate_hz=500)
    assert (found.channels, found.adc_bits) == ((name,), bits)
    assert np.array_equal(found.emg, COUNTS[:, :1])


def test_brainflows_columns_are_known(read):
    found = read(
        rows(
            lambda n, a, b: "\t".join(
                map(str, [n % 256, *[a, b] * 4, *[0] * 13, 1.7e9 + n / 250, 0])
            )
        )
    )
    assert found.rate_hz == 250 and np.array_equal(found.emg, np.tile(COUNTS, 4))


@pytest.mark.parametrize("word", ["NULL", "None"])
def test_a_programs_word_for_nothing_is_no_class_unless_it_is_named(read, word):
    text = "gesture,a,b\n" + rows(lambda n, a, b: f"{word if n < 400 else 'grip'},{a},{b}")
    found = read(text, rate_hz=200)
    assert found.stretches() == [(400, 600, 0)] and np.array_equal(found.emg, COUNTS)
    assert f"{word}=rest" in found.warnings[0]
    assert read(text, rate_hz=200, class_names={word: "rest"}).classes == ("grip", "rest")


@pytest.mark.parametrize("order", ["{line}{byte}", "{byte}{line}"])
def test_bytes_written_beside_each_line_are_set_aside(read, order):
    text = "".join(order.format(line=f"{a}\r\n", byte=chr(a % 256)) for a in COUNTS[:, 0])
    found = read(text.encode("latin-1"), rate_hz=500)
    assert np.array_equal(found.emg, COUNTS[:, :1]) and "Serial.write" in found.warnings[0]


@pytest.mark.parametrize(("encoding", "name"), [("cp1251", "кулак"), ("gbk", "握拳")])
def test_a_name_in_a_guessed_code_page_is_doubted(read, encoding, name):
    content = ("a,b,label\n" + rows(lambda n, a, b: f"{a},{b},{name}")).encode(encoding)
    assert "--encoding" in read(content, rate_hz=500).warnings[0]
    named = read(content, rate_hz=500, encoding=encoding)
    assert (named.classes, named.warnings) == ((name,), ())


def test_unnamed_microseconds_in_pairs_give_the_rate(read):
    assert read(rows(lambda n, a, b: f"{n // 2 * 10_000} {a} {b}")).rate_hz == 200


def test_rows_that_waited_in_the_port_do_not_raise_the_rate(read):
    found = read(
        "time (s),a,b\n" + rows(lambda n, a, b: f"{max(n - 40, n / 900) / 10:.4f},{a},{b}")
    )
    assert found.rate_hz == 10 and len(found.emg) == len(COUNTS)


def test_blocks_are_said_to_be_joined(read):
    found = read("time (s),a,b\n" + rows(lambda n, a, b: f"{n % 200 / 1000},{a},{b}"))
    assert "3 blocks were joined" in found.warnings[0] and np.array_equal(found.emg, COUNTS)


@pytest.mark.parametrize("period", [10**6, 256, 64])
def test_a_hole_in_a_counter_is_a_gap_that_keeps_time(read, period):
    lines = rows(lambda n, a, b: f"{n % period},{a},{b},{n // 400}").splitlines(True)
    found = read("".join(["sample,a,b,label\n", *lines[:250], *lines[270:]]), rate_hz=500)
    assert found.gaps == ((250, 270),) and found.stretches() == [(0, 400, 0), (400, 600, 1)]
    assert np.array_equal(found.emg[270:], COUNTS[270:])


@pytest.mark.parametrize(
    "count",
    [lambda n: 9000 if n == 77 else n, lambda n: n % 250, lambda n: n if n < 431 else n - 431],
    ids=["garbled", "wraps", "starts again"],
)
def test_a_counter_that_loses_nothing_makes_no_gap(read, count):
    found = read("sample,a,b\n" + rows(lambda n, a, b: f"{count(n)},{a},{b}"), rate_hz=500)
    assert found.warnings == () and np.array_equal(found.emg, COUNTS)


def test_late_stamps_beside_a_whole_counter_lose_no_rows(read):
    found = read(
        "time (s),sample,a,b\n"
        + rows(lambda n, a, b: f"{(n + 0.9 * (n % 90 == 40)) / 500:.4f},{n},{a},{b}")
    )
    assert (found.rate_hz, found.warnings, found.gaps) == (500, (), ())


LABEL_TABLES = {
    "no headings": "0.2\t0.4\tfist\n0.8\t1.0\topen\n",
    "durations": "onset\tduration\ttrial_type\n0.2\t0.2\tfist\n0.8\t0.2\topen\n",
    "milliseconds": "Gesture;End (ms);Start (ms)\nopen;1000;800\nfist;400;200\n",
    "samples": "start_sample,end_sample,label\n100,200,fist\n400,500,open\n",
    "changes": "time,label\n0.2,fist\n0.4,\n0.8,open\n1.0,\n",
    "the file's clock": "start,end,label\n50.2,50.4,fist\n50.8,51,open\n",
}


@pytest.mark.parametrize("table", LABEL_TABLES)
def test_labels_come_from_a_table_of_times(read, tmp_path, table):
    (tmp_path / "a_cues.csv").write_text(LABEL_TABLES[table])
    text = "time (s),a,b\n" + rows(lambda n, a, b: f"{50 + n / 500},{a},{b}")
    found = read(text, labels="{}_cues.csv")
    assert found.classes == ("fist", "open")
    assert found.stretches() == [(100, 200, 0), (400, 500, 1)]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("200,400,fist\n800,1000,open\n", r"start \(ms\)"),
        ("0.2,0.6,fist\n0.4,1,open\n", "line 2 .* before another ends"),
        ("start,end\n0.2,0.4\n0.6,0.8\n", "no labels"),
        ("0.4,0.2,fist\n", "does not end after"),
        ("0.2,0.4,fist\nsoon,1,open\n1,1.1,fist\n", "line 2 .*'soon'"),
    ],
)
def test_a_table_that_does_not_fit_is_refused(read, tmp_path, table, cause):
    (tmp_path / "cues.csv").write_text(table)
    with pytest.raises(InputError, match=cause):
        read(rows(lambda n, a, b: f"{a},{b}"), rate_hz=500, labels=tmp_path / "cues.csv")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("row", ['"{}","{}","{}"', "{};{};{}", "{}\t{}\t{}"])
def test_small_tables_are_read_as_any_text_is(tmp_path, encoding, row):
    def saved(*table):
        text = "".join(row.format(*cells) + "\r\n" for cells in table)
        text = text.replace(".", ",") if ";" in row else text
        (tmp_path / "t.csv").write_text("Made by hand\n\n" + text, encoding)
        return tmp_path / "t.csv"

    places = saved(("name", "y", "x"), ("left arm", 2.25, 1.5), ("b", 0, -1))
    assert electrode_layout(places, ("b", "left arm")).positions.tolist() == [[-1, 0], [1.5, 2.25]]
    firings = saved(("unit", "time (ms)", "gain"), (1, 50, 1), (2, 250, 1), (1, 500, 0.9))
    assert [times.tolist() for times in load_firings(firings)] == [[0.05, 0.5], [0.25]]
    assert load_grid(saved((0, 1, 2), (3, 4, 5)), 8).channels.tolist() == [[-1, 0, 1], [2, 3, 4]]


def test_a_bad_cell_in_a_first_row_is_named_and_not_taken_for_a_heading(tmp_path):
    (tmp_path / "f.csv").write_text("time,unit\n#REF!,1\n0.1,2\n0.2,1\n")
    with pytest.raises(InputError, match=r"line 2 .*'#REF!' in column 1"):
        load_firings(tmp_path / "f.csv")
    (tmp_path / "g.csv").write_text("1,about 3\n2,4\n5,6\n")
    with pytest.raises(InputError, match=r"line 1 .*'about 3' in column 2"):
        load_grid(tmp_path / "g.csv", 8)


def test_labels_that_look_alike_or_were_guessed_are_doubted(read, tmp_path):
    (tmp_path / "cues.csv").write_text("0,0.2,fist\n0.4,0.6,Fist.\n0.8,1,кулак\n", "cp1251")
    found = read(rows(lambda n, a, b: f"{a},{b}"), rate_hz=500, labels=tmp_path / "cues.csv")
    assert "--encoding" in found.warnings[0] and "look alike" in found.warnings[1]
