"""Headers that describe the columns in a device's own words, not in a row of names."""

import json
import re
from dataclasses import replace

from myoloop.recordings._roles import Role, role_of, split_unit
from myoloop.recordings._table import Column, Table
from myoloop.recordings._text.cells import Kind, kind_of
from myoloop.recordings._text.layout import Layout

_UCI_HEADER = ["time", *(f"channel{n}" for n in range(1, 9)), "class"]
_UCI_CLASSES = ("", "rest", "fist", "flexion", "extension", "radial", "ulnar", "palm")
_BRAINFLOW_CHANNELS = {13: 4, 22: 8, 30: 16}
"""By where the time stamp is: the Ganglion, the Cyton, and the Cyton with its Daisy."""


def apply_device_header(table: Table, layout: Layout) -> Layout:
    """Correct `table`'s columns. The layout changes where the first row is no sample."""
    text = "\n".join(line.rstrip("\r") for line in layout.preamble)
    devices = (_opensignals, _biometrics, _emgworks, _labchart, _openbci, _brainflow, _vicon, _uci)
    for describe in (*devices, _listed_names, _stated_resolution):
        describe(table, layout, text)
    is_biopac = _biopac(table, text)
    if _first_row_is_heading(table, layout, is_biopac):
        table.notes.append(f"Line {layout.start + 1} was taken for a heading, not a sample")
        return replace(layout, start=layout.start + 1)
    return layout


def _first_row_is_heading(table: Table, layout: Layout, is_biopac: bool) -> bool:
    """BIOPAC counts each channel's samples there, and pandas numbers unnamed columns."""
    first, *later = (layout.cells(line) for line in layout.lines[layout.start :][:20])
    filled = [cell for cell in first if cell]
    if is_biopac:
        return len(layout.preamble) > 0 and all(re.fullmatch(r"\d\d+", cell) for cell in filled)
    if any(column.name for column in table.columns) or len(filled) < 2:
        return False
    numbered = any(filled == [str(n + base) for n in range(len(filled))] for base in (0, 1))
    values = [cell for row in later for cell in row if kind_of(cell) is Kind.NUMBER]
    unlike = sum(not cell.isdigit() or len(cell) > 2 for cell in values) > len(values) / 3
    return numbered and (unlike or len(filled) > 3)


def _describe_last(table: Table, described: list[Column]) -> None:
    """Channels come last, after a time column or two."""
    lead = len(table.columns) - len(described)
    if described and 0 <= lead <= 2:
        table.columns[lead:] = described


def _opensignals(table: Table, layout: Layout, text: str) -> None:
    if not (found := re.search(r'^#\s*(\{.*"column".*\})', text, re.MULTILINE)):
        return
    columns = []
    try:
        for device in sorted(json.loads(found[1]).values(), key=lambda d: d.get("position", 0)):
            names, sensors = list(map(str, device["column"])), device.get("sensor", [])
            analog = len(sensors) or len(device["label"])
            columns += [
                Column(name, role=Role.COUNTER if name == "nSeq" else Role.STATUS)
                for name in names[:-analog]
            ]
            bits = [0] * analog + list(device.get("resolution", []))
            for at in range(-analog, 0):
                kind = str(sensors[at]) if sensors else ""
                columns.append(Column(names[at], kind=kind, adc_bits=int(bits[at])))
    except (ValueError, TypeError, KeyError, IndexError, AttributeError):
        table.warnings.append("its OpenSignals header cannot be read, so columns were guessed")
        return
    if len(columns) == len(layout.kinds):
        table.columns = columns


def _biometrics(table: Table, layout: Layout, text: str) -> None:
    pattern = r"^\W*channel \w+: '(.*)',.*units: ([^,]*)"
    channels = re.findall(pattern, text, re.MULTILINE | re.IGNORECASE)
    extra = len(layout.kinds) - len(channels)
    if channels and extra <= 1:
        digitals = [Column("Digitals", role=Role.STATUS)] * extra
        table.columns = [Column(name, unit) for name, unit in channels] + digitals
        table.usual_rate_hz = 1000.0


def _emgworks(table: Table, layout: Layout, text: str) -> None:
    pattern = r"Label: (.*?) Sampling frequency: (\d[\d.,]*(?:e[-+]\d+)?) .*? Unit: (\S*)"
    for name, rate, unit in re.findall(pattern, text, re.IGNORECASE):
        for column in table.columns:
            if column.name.casefold() == name.casefold() and kind_of(rate) is Kind.NUMBER:
                column.rate_hz, column.unit = float(rate.replace(",", ".")), column.unit or unit


def _labchart(table: Table, layout: Layout, text: str) -> None:
    rows = {row[0].lower(): row[1:] for row in map(layout.cells, layout.preamble) if row}
    titles = [title for title in rows.get("channeltitle=", []) if title]
    units = rows.get("unitname=", []) + [""] * len(titles)
    ranges = rows.get("range=", []) + [""] * len(titles)
    described = [
        Column(title, unit.strip("*") or span.rpartition(" ")[2].lstrip("0123456789.,"))
        for title, unit, span in zip(titles, units, ranges, strict=False)
    ]
    _describe_last(table, described)


def _biopac(table: Table, text: str) -> bool:
    found = re.search(r"/sample.*\n\W*(\d+) channels?.*\n", text, re.IGNORECASE)
    if not found:
        return False
    lines = [line.strip(' \t,;"') for line in text[found.end() :].split("\n")]
    pairs = list(zip(lines[::2], lines[1::2], strict=False))[: int(found[1])]
    _describe_last(table, [Column(name, unit) for name, unit in pairs])
    return True


def _openbci(table: Table, layout: Layout, text: str) -> None:
    """Before version 5, its GUI wrote no names: an index, 4, 8 or 16 channels, and the rest."""
    if "openbci" not in text.lower():
        return
    numbers = layout.kinds.count(Kind.NUMBER)
    count = max((n for n in (4, 8, 16) if n < numbers), default=0)
    if count and not any(role_of(column.name) is Role.EMG for column in table.columns):
        table.columns = [Column("index"), *(Column(unit="uV") for _ in range(count))]
        table.columns += [
            Column(role=Role.MOTION if kind is Kind.NUMBER else Role.UNKNOWN)
            for kind in layout.kinds[count + 1 :]
        ]
    for column in table.columns:
        if column.name.lower().startswith("exg"):
            column.unit = column.unit or "uV"


def _brainflow(table: Table, layout: Layout, text: str) -> None:
    """It writes no header: a packet number, the channels, other sensors, the time and a marker."""
    first = layout.cells(layout.lines[layout.start])
    if any(column.name for column in table.columns) or not re.fullmatch(
        r"\d{1,3}(\.0*)?", first[0]
    ):
        return
    for at, count in _BRAINFLOW_CHANNELS.items():
        fits = at < len(layout.kinds) <= at + 2 and at < len(first)
        if fits and re.fullmatch(r"1\d{9}(\.\d*)?", first[at]):
            table.columns = [Column("packet"), *(Column(unit="uV") for _ in range(count))]
            table.columns += [Column(role=Role.OTHER) for _ in range(count + 1, at)]
            table.columns += [Column("time", "s"), Column("marker")][: len(layout.kinds) - at]
            table.notes.append("Its columns are laid out as BrainFlow's")


def _listed_names(table: Table, layout: Layout, text: str) -> None:
    """A setting such as ``Labels: left right``, in JSON or not."""
    if any(column.name for column in table.columns):
        return
    key = r"(?:(?:column|channel|signal)s?[ _]?(?:label|name)s?|labels|columns|channels)"
    for listed in re.findall(rf'(?i)\b{key}"?[ \t]*[:=]+[ \t]*(\[[^]]*\]|.+)', text):
        cells = re.split(r"[,;\t]" if re.search(r"[,;\t]", listed) else " ", listed.strip("[] "))
        names = [name for cell in cells if (name := cell.strip(" \"'"))]
        if len(names) == len(table.columns) and Kind.NUMBER not in map(kind_of, names):
            table.columns = [Column(*split_unit(name)) for name in names]


def _stated_resolution(table: Table, layout: Layout, text: str) -> None:
    key = r"(?:resolution|adc[ _]?bits|bit[ _]?depth)(?: \(bits?\))?"
    if found := re.search(
        rf'(?im){key}"?[ \t]*[:=]+[ \t]*"?([89]|[12]\d)(?:[ -]?bits?|[",;}}]| *$)', text
    ):
        for column in table.columns:
            column.adc_bits = column.adc_bits or int(found[1])


def _vicon(table: Table, layout: Layout, text: str) -> None:
    """The rate stands alone on the line after the section's name."""
    rates = re.findall(
        r"^\W*devices\W*\n\W*(\d+(?:\.\d+)?)\W*$", text, re.MULTILINE | re.IGNORECASE
    )
    if rates:
        table.stated_rates_hz = [float(rates[-1])]


def _uci(table: Table, layout: Layout, text: str) -> None:
    """The "EMG data for gestures" set (Lobov et al. 2018), whose files do not name the classes."""
    firsts = [layout.cells(line) for line in layout.lines[layout.start :][:5]]
    tiny_volts = any("e-0" in cell.lower() or "0.0000" in cell for row in firsts for cell in row)
    if [column.name.lower() for column in table.columns] == _UCI_HEADER and tiny_volts:
        table.class_names = {str(number): name for number, name in enumerate(_UCI_CLASSES)}
        table.columns[0].role = Role.UNCHOSEN  # it skips, yet the set counts a row as 1 ms
        table.stated_rates_hz = [1000.0]
        table.notes.append("Rate and class names are those of the UCI gesture set")
