"""Names, units and rates from the lines above a table."""

import re
from itertools import pairwise

from myoloop._errors import InputError
from myoloop.recordings._roles import SECONDS, Role, is_unit, plain_unit, role_of, split_unit
from myoloop.recordings._table import Column, Table
from myoloop.recordings._text.cells import SPACES, Kind, filled_width, kind_of, plain_number, split
from myoloop.recordings._text.layout import Layout

_MOST_HEADER_ROWS = 6
_NUMBER = r"(\d+(?:[.,]\d+)?(?:e[-+]?\d+)?)"
_RATE = re.compile(
    r"(?:sampl\w*[ _]?(?:rate|freq\w*)|\b(?:s?rate|freq(?:uency)?|fs|sfreq|sr)(?:_hz)?\b|abtast\w+"
    r"|frecuencia(?: de muestreo)?|fréquence(?: d.échantillonnage)?|sampled at|samples per second)"
    rf"((?:[\s:=,;\"'|()\[\]]|k?hz|in|of|is)*){_NUMBER}\"?[ \t]*(khz)?"
)
_RATE_BEFORE_WORDS = re.compile(rf"{_NUMBER} ?(?:samples ?(?:per |/)s|sps\b)")
_LONE_RATE = re.compile(rf"(?<![-\d.,]){_NUMBER} ?(k?)hz\b")
_INTERVAL = re.compile(
    rf"(?:^\W*interval|sampl\w+[ _](?:period|interval)|delta_x)[\s:=,;\"]*{_NUMBER}\"? ?(\w*)"
)
_PER_SAMPLE = re.compile(rf"{_NUMBER} ?(\w+)/sample")
_NOT_SAMPLING = re.compile(
    r"filter|cut.?off|notch|baud|mains|line|pass|band|heart|stim|median|mean"
)
_CELL_RATE = re.compile(rf"{_NUMBER} ?hz", re.IGNORECASE)
_CELL_DETAIL = re.compile(rf"{_NUMBER} ?(s|samples)", re.IGNORECASE)
_CALIBRATED = {"CAL": True, "UNCAL": False, "RAW": False}


def read_header(table: Table, layout: Layout) -> None:
    width = len(layout.kinds)
    rows = _header_rows(layout)
    names_at = next((n for n, row in enumerate(rows) if _names_columns(row, layout)), None)
    if width == 1 and names_at and not all(map(_is_units, rows[:names_at])):
        names_at = None  # a title, with settings between it and the samples
    table.stated_rates_hz = _stated_rates(layout)
    if names_at is None and not any(map(_is_units, rows[:1])):
        names = _late_names(layout)
        _warn_of_misfit(table, layout, rows, bool(names))
        table.columns = [Column(*split_unit(name)) for name in names or [""] * width]
        return
    names = [] if names_at is None else _aligned(rows[names_at], layout)
    details = rows[:1] if names_at is None else rows[:names_at]
    full_width = max(width, *map(filled_width, [names, *details]))
    table.columns = [Column(*split_unit(name)) for name in _padded(names, full_width)]
    for column in table.columns[max(width, len(names)) :]:
        column.role = Role.STATUS
    for row in details:
        _read_details(table.columns, row)
    if names_at is not None:
        _read_groups(table.columns[:width], rows[names_at + 1 :])


def _padded(cells: list[str], width: int) -> list[str]:
    return (cells + [""] * width)[:width]


def _header_rows(layout: Layout) -> list[list[str]]:
    """The lines nearest the table, nearest first, as cells."""
    rows = []
    for line in reversed(layout.preamble[-_MOST_HEADER_ROWS:]):
        text = re.sub(r"^\s*(#+|%+|//)\s*(?=[^\s,;])", "", line.rstrip("\r"))
        if re.search(r"\w", text):
            rows.append(_header_cells(text, layout))
    return rows


def _header_cells(text: str, layout: Layout) -> list[str]:
    width = len(layout.kinds)
    cells = layout.cells(text)
    if layout.delimiter != SPACES and filled_width(cells) > 1:
        return cells
    if width == 1:
        return [text.strip(' \t",;')]
    spaced = re.findall(r"\S+(?: [(\[][^)\]]*[)\]])?", text)
    others = [split(text, mark) for mark in "\t;,"] + [re.split(r"\s{2,}", text.strip())]
    if layout.delimiter == SPACES:
        others += [cells, spaced]
    if layout.delimiter == SPACES and len(cells) == width - 1 and _counts_rows(layout):
        return cells
    return next((other for other in others if len(other) == width), [text.strip()])


def _is_units(row: list[str]) -> bool:
    filled = [cell for cell in row if cell]
    if filled and (_CELL_RATE.fullmatch(filled[0]) or _CELL_DETAIL.fullmatch(filled[0])):
        return True
    return sum(is_unit(cell) or cell in _CALIBRATED for cell in filled) > len(filled) / 2


def _names_columns(row: list[str], layout: Layout) -> bool:
    width = len(layout.kinds)
    filled = [cell for cell in row if cell]
    wordy = [cell for cell in filled if kind_of(cell) not in (Kind.NUMBER, Kind.CLOCK)]
    if not wordy or _is_units(row) or filled[0].endswith(("=", ":")):
        return False
    if _RATE.search(" ".join(filled[:2]).lower()):
        return False
    if all(re.fullmatch(r"[-+\d.]*[^\x20-\x7e]+[\W\d]*\d", cell) for cell in wordy) and (
        wordy[0][0].isdigit() or not wordy[0][0].isalpha()
    ):
        return False  # a row that was garbled as the port opened
    if len(filled) == 1 and re.search(r"[=:]\s*\S|\d ?k?hz", filled[0].lower()):
        return False
    if len(row) == width - 1 and layout.kinds[0] is Kind.NUMBER and _counts_rows(layout):
        return True
    used = sum(kind is not Kind.EMPTY for kind in layout.kinds)
    return filled_width(row) >= width and len(filled) >= used / 2


def _counts_rows(layout: Layout) -> bool:
    firsts = [layout.cells(line)[:1] for line in layout.lines[layout.start : layout.start + 3]]
    return firsts == [["1"], ["2"], ["3"]]


def _aligned(names: list[str], layout: Layout) -> list[str]:
    """Mend a header with one name too few (R's row names) or too many (a time never printed)."""
    width = len(layout.kinds)
    if len(names) == width - 1:
        return ["row", *names]
    if filled_width(names) == width + 1 and role_of(names[0]) is Role.TIME:
        rows = map(layout.cells, layout.lines[layout.start : layout.start + 200])
        firsts = [row[0] for row in rows if row and kind_of(row[0]) is Kind.NUMBER]
        values = [float(plain_number(cell, layout.decimal)) for cell in firsts]
        if sum(b < a for a, b in pairwise(values)) > 2:
            return names[1 : width + 1]
    return names[: max(width, filled_width(names))]


def _late_names(layout: Layout) -> list[str]:
    """A board that resets as its port opens prints its header after some stale rows."""
    width = len(layout.kinds)
    for line in layout.lines[layout.start : layout.start + 200] if width > 1 else ():
        if re.match(r"\s*[^\W\d]", line):
            names = _aligned(layout.cells(line), layout)
            if len(names) == width and all(kind_of(name) is Kind.TEXT for name in names):
                return names
    return []


def _warn_of_misfit(table: Table, layout: Layout, rows: list[list[str]], named: bool) -> None:
    names = [cell for cell in rows[0] if cell] if rows and not named else []
    if len(names) < 2 or any(kind_of(n) is not Kind.TEXT or n.endswith(("=", ":")) for n in names):
        return
    width = len(layout.kinds)
    problem = f"has {len(names)} names above {width} columns"
    if layout.delimiter == "," and not layout.decimal_is_sure and width <= 2 * len(names):
        raise InputError(
            f"{table.source} {problem}. If commas mark both cells and decimals, export it with "
            "semicolons; if the header is wrong, pass over it with --skip-lines"
        )
    if not layout.preamble[-1].lstrip().startswith(("#", "%", "//")):
        table.warnings.append(f"it {problem}, so the names were not used")


def _read_details(columns: list[Column], row: list[str]) -> None:
    if not _is_units(row):
        return
    for column, cell in zip(columns, row, strict=False):
        if rate := _CELL_RATE.fullmatch(cell):
            column.rate_hz = _value(rate[1])
        elif cell in _CALIBRATED:
            if "CAL" in row and not _CALIBRATED[cell]:
                column.role = Role.DERIVED
        elif cell and not _CELL_DETAIL.fullmatch(cell) and not column.unit:
            column.unit = cell.strip("[]()")


def _read_groups(columns: list[Column], rows: list[list[str]]) -> None:
    """A row above the names may name each device once, over the first of its columns."""
    for row in rows:
        filled = [cell for cell in row if cell]
        if len(row) < 2 or filled[0].endswith((":", "=")) or kind_of(filled[-1]) is not Kind.TEXT:
            return
        if (len(filled) == 1 and row[0]) or _is_units(row) or _RATE.search(" ".join(row).lower()):
            return
        if len(row) < len(columns) / 2:
            return
        group = ""
        for column, cell in zip(columns, _padded(row, len(columns)), strict=True):
            column.kind = group = cell or group


def _value(number: str) -> float:
    return float(number.replace(",", "."))


def _stated_rates(layout: Layout) -> list[float]:
    """Those called the sampling rate; failing that, any rate; failing that, a lone figure in Hz."""
    sure: list[float] = []
    likely: list[float] = []
    lone: list[float] = []
    lines = [line.lower().replace("µ", "u") for line in layout.preamble]
    for line in [*lines, *_paired_settings(lines, layout)]:
        if layout.delimiter == ",":
            line = re.sub(r"(?<=\d),(?!\d{3} ?hz)(?=([^\"]*\"[^\"]*\")*[^\"]*$)", " ,", line)
        for match in _RATE.finditer(line):
            in_khz = "khz" in match[1] or match[3]
            grouped = not in_khz and re.fullmatch(r"[1-9]\d?[.,]\d{3}", match[2])
            rate = _value(match[2]) * (1000 if in_khz or grouped else 1)
            if match[0].startswith(("sampl", "fs", "abtast")):
                sure.append(rate)
            elif not _NOT_SAMPLING.search(line[max(match.start() - 20, 0) : match.start()]):
                likely.append(rate)
        sure += map(_value, _RATE_BEFORE_WORDS.findall(line))
        for number, unit in _INTERVAL.findall(line) + _PER_SAMPLE.findall(line):
            if (size := SECONDS.get(plain_unit(unit or "s"))) and _value(number):
                sure.append(float(f"{1 / (_value(number) * size):.9g}"))
        if not _NOT_SAMPLING.search(line) and not re.search(r"\d ?(hz)? ?(-|to) ?\d+ ?hz", line):
            lone += [_value(number) * (1000 if k else 1) for number, k in _LONE_RATE.findall(line)]
    rates = sure or likely or [rate for rate in lone if rate > 60]
    return list(dict.fromkeys(rate for rate in rates if rate > 0))


def _paired_settings(lines: list[str], layout: Layout) -> list[str]:
    """Settings given as a row of keys above a row of values, as ``key: value``."""
    rows = [layout.cells(line) for line in lines]
    return [
        f"{key}: {value}".replace(",", ".")
        for keys, values in pairwise(rows)
        if len(keys) == len(values) > 1 and Kind.NUMBER not in map(kind_of, keys)
        for key, value in zip(keys, values, strict=True)
        if kind_of(value) is Kind.NUMBER
    ]
