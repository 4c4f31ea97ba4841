"""Tables of a few rows, in which every cell counts: layouts, grids, firings and labels."""

import re
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path

import numpy as np

from myoloop._arrays import Floats
from myoloop._errors import InputError
from myoloop.recordings._clock import clock_seconds
from myoloop.recordings._limits import check_file_size
from myoloop.recordings._options import ReadOptions
from myoloop.recordings._roles import is_unit, split_unit, time_unit
from myoloop.recordings._table import Table
from myoloop.recordings._text.cells import (
    Kind,
    filled_width,
    kind_of,
    plain_number,
    reads_either_way,
)
from myoloop.recordings._text.decoding import doubt_code_page, read_as_utf8
from myoloop.recordings._text.layout import COMMENT, Layout, find_marks

_TIMES = (Kind.NUMBER, Kind.CLOCK)


@dataclass(frozen=True)
class SmallTable:
    source: str
    layout: Layout
    headings: list[str]
    """Empty where the file has none."""
    rows: dict[int, list[str]]
    """By line number."""
    warnings: list[str]

    @property
    def width(self) -> int:
        return len(self.headings)

    def find(self, pattern: str, otherwise: int) -> int:
        """The first column whose heading, in lower case and without its unit, is so."""
        names = (split_unit(heading)[0].lower() for heading in self.headings)
        return next((at for at, name in enumerate(names) if re.fullmatch(pattern, name)), otherwise)

    def seconds_per_unit(self, column: int) -> float | None:
        return time_unit(*split_unit(self.headings[column]))

    def holds_numbers(self, column: int) -> bool:
        return self.layout.kinds[column : column + 1] in ((Kind.NUMBER,), (Kind.CLOCK,))

    def texts(self, column: int) -> list[str]:
        return [row[column] for row in self.rows.values()]

    def numbers(self, column: int, empty: float | None = None) -> Floats:
        """A clock's time is in seconds. An empty cell is refused unless `empty` stands for it."""
        return np.array([self._number(line, column, empty) for line in self.rows])

    def matrix(self, empty: float | None = None) -> Floats:
        return np.column_stack([self.numbers(column, empty) for column in range(self.width)])

    def _number(self, line: int, column: int, empty: float | None) -> float:
        kind = kind_of(cell := self.rows[line][column])
        if kind is Kind.NUMBER and not (reads_either_way(cell) and cell[-4] != self.layout.decimal):
            return float(plain_number(cell, self.layout.decimal))
        if kind is Kind.CLOCK:
            return float(clock_seconds(np.array([cell], object))[0])
        if kind is Kind.EMPTY and empty is not None and "inf" not in cell.lower():
            return empty
        raise InputError(
            f"line {line} of {self.source} has {repr(cell) if cell else 'nothing'} in column "
            f"{column + 1}: put a plain number there, or remove the line"
        )


def read_small_table(path: Path, encoding: str | None = None) -> SmallTable:
    """Titles, comments and blank lines are passed over. No line with a number in it ever is."""
    check_file_size(path)
    options = ReadOptions(encoding=encoding)
    data = read_as_utf8(path, options, about := Table(str(path), []))
    try:
        layout = find_marks(data, options, str(path))
    except InputError as error:
        # Its remedies are the options for recordings.
        raise InputError(
            f"{str(error).rpartition(': ')[0]}: save it as a plain CSV with decimal points"
        ) from None
    numeric = [at for at, kind in enumerate(layout.kinds) if kind in _TIMES]
    headings: list[str] = []
    rows: dict[int, list[str]] = {}
    for number, line in enumerate(data.decode().split("\n"), 1):
        cells = layout.cells(line.partition(" # ")[0])
        if not any(cells) or COMMENT.match(line):
            continue
        found = [cells[at] for at in numeric if at < len(cells)]
        spoilt = len(layout.kinds) == 1 and not cells[0][:1].isalpha()
        if rows or spoilt or any(kind_of(cell) in _TIMES for cell in found):
            if cells != headings:
                rows[number] = cells
        elif headings and all(map(is_unit, filter(None, cells))):
            units = zip_longest(headings, cells, fillvalue="")
            headings = [f"{name} ({unit.strip('[]()')})" if unit else name for name, unit in units]
        elif filled_width(cells) > numeric[-1]:
            headings = cells
    width = max(map(filled_width, rows.values()), default=0)
    if not width:
        raise InputError(f"{path} holds no numbers")
    rows = {number: (cells + [""] * width)[:width] for number, cells in rows.items()}
    doubt_code_page(about, (cell for cells in rows.values() for cell in cells))
    return SmallTable(str(path), layout, (headings + [""] * width)[:width], rows, about.warnings)
