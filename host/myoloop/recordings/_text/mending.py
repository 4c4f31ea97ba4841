"""Rewriting the rows that pandas would refuse or misread."""

import re
from collections.abc import Sequence

from myoloop.recordings._roles import Role, role_of, split_unit
from myoloop.recordings._table import Table
from myoloop.recordings._text.cells import (
    SPACES,
    Kind,
    filled_width,
    kind_of,
    plain_number,
    reads_either_way,
)
from myoloop.recordings._text.layout import Layout, ambiguous_number

_NUMERIC = (Kind.NUMBER, Kind.CLOCK)


def mend(body: str, layout: Layout, kinds: Sequence[Kind], table: Table) -> bytes:
    """Rows of one width with decimal points. Messages go; a damaged row stays, with no values."""
    lines = body.replace("\r\n", "\n").replace("\r", "\n").split("\n")
    is_sound = _sound_row(layout, kinds).fullmatch
    preamble = {line.strip() for line in layout.preamble}
    needed = max((at + 1 for at, kind in enumerate(kinds) if kind is Kind.NUMBER), default=0)
    rows, messages, damaged = [], [], []
    for at, line in enumerate(lines):
        if sound := is_sound(line):
            rows.append(sound[1].replace(",", ".") if layout.decimal == "," else sound[1])
            continue
        cells, number = layout.cells(line), layout.start + at + 1
        if not any(cells):
            continue
        if line.strip() in preamble or _is_message(cells, kinds):
            if line.strip() not in preamble and _heads_another_table(cells, table):
                table.warnings.append(
                    f"another table starts near line {number} and was not read: "
                    "reach it with --skip-lines"
                )
                break
            messages.append(number)
            continue
        following = layout.cells(lines[at + 1]) if at + 1 < len(lines) else []
        short = len(cells) < needed and len(cells) != len(following)
        long = any(kind_of(cell) is Kind.NUMBER for cell in cells[len(kinds) :])
        garbled = kinds[0] in _NUMERIC and kind_of(cells[0]) is Kind.TEXT
        if long or garbled or (short and len(cells) < len(layout.cells(rows[-1] if rows else ""))):
            damaged.append(number)
            if garbled and not rows and len(cells) >= len(kinds):
                table.warnings.append(f"line {number} starts with {cells[0]!r}, and was left out")
            cells = []
        cells = (cells + [""] * len(kinds))[: len(kinds)]
        mended = (
            _cell(cell, kind, layout, table, number)
            for cell, kind in zip(cells, kinds, strict=True)
        )
        rows.append(layout.delimiter.join(mended))
    if messages:
        remarks = table.warnings if len(messages) > 10 + len(rows) / 100 else table.notes
        remarks.append(f"Set aside {len(messages)} line(s) of text, from line {messages[0]}")
    if damaged:
        table.notes.append(f"Found {len(damaged)} damaged row(s), from line {damaged[0]}")
    return "\n".join(rows).encode()


def _sound_row(layout: Layout, kinds: Sequence[Kind]) -> re.Pattern[str]:
    mark, delimiter = re.escape(layout.decimal), re.escape(layout.delimiter)
    text = rf'[^{delimiter}"{"," if layout.decimal == "," else ""}]*'
    number = rf"[-+]?\d+(?:{mark}\d*)?(?:[eE][-+]?\d+)?"
    if layout.delimiter == SPACES:
        cells = [number if kind is Kind.NUMBER else r'[^\s",]+' for kind in kinds]
        return re.compile(r"\s*(" + r"\s+".join(cells) + r")\s*", re.ASCII)
    patterns = {Kind.NUMBER: rf" *{number} *", Kind.CLOCK: rf" *\d{text}"}
    cells = [patterns.get(kind, text) for kind in kinds]
    return re.compile(rf"(?=.*\d)({delimiter.join(cells)})[{delimiter} ]*", re.ASCII)


def _is_message(cells: list[str], kinds: Sequence[Kind]) -> bool:
    expected = [cell for cell, kind in zip(cells, kinds, strict=False) if kind in _NUMERIC]
    found = [kind_of(cell) for cell in expected]
    if found[:1] == [Kind.TEXT] and re.match(r"\W*[^\W\d]{2}|[#%=*/-]{2}|#", expected[0]):
        spoilt_row = re.search(r"\d|^#[A-Z]+[!?]$", expected[0]) and Kind.NUMBER in found
        return not (spoilt_row and len(cells) >= len(kinds))
    wordy = Kind.TEXT in map(kind_of, cells) and kind_of(cells[0]) not in _NUMERIC
    return wordy and not set(found) & set(_NUMERIC) and not cells[0][:1].isdigit()


def _heads_another_table(cells: list[str], table: Table) -> bool:
    named = any(column.name for column in table.columns)
    same = {column.name for column in table.columns} >= {split_unit(c)[0] for c in cells[1:] if c}
    starts_with_time = role_of(*split_unit(cells[0])) in (Role.TIME, Role.COUNTER)
    wordy = filled_width(cells) > 1 and kind_of(cells[1]) is Kind.TEXT
    return named and starts_with_time and wordy and not same


def _cell(cell: str, kind: Kind, layout: Layout, table: Table, line: int) -> str:
    if kind in (Kind.NUMBER, Kind.EMPTY) and kind_of(cell) is Kind.NUMBER:
        if reads_either_way(cell) and cell[-4] != layout.decimal and not layout.decimal_is_sure:
            raise ambiguous_number(table.source, cell, f" on line {line}")
        return plain_number(cell, layout.decimal)
    return "NaN" if kind is Kind.NUMBER else '"' + cell.replace('"', '""') + '"'
