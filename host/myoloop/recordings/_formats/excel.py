"""A sheet of an Excel workbook, which is read as the text that it would be saved as."""

import datetime
import io
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO, TypeAlias

from myoloop._errors import InputError
from myoloop.recordings._formats.libraries import optional_library, parsing
from myoloop.recordings._limits import check_bytes, check_values
from myoloop.recordings._options import ReadOptions
from myoloop.recordings._roles import Role, role_of
from myoloop.recordings._table import Table
from myoloop.recordings._text import parse_table

Sheets: TypeAlias = dict[str, Callable[[], Iterable[Sequence[object]]]]
"""What gives each sheet's rows, by its name."""

_GLANCE_ROWS = 1500
_FEWEST_ROWS = 8
_COMMA_NUMBER = re.compile(r"[\t\n]-?\d+,\d+[\t\n]")


def read_table(path: Path, options: ReadOptions) -> Table:
    with parsing(path, "an Excel workbook"), path.open("rb") as file:
        sheets = _xlsx(path, file) if zipfile.is_zipfile(path) else _xls(path)
        name = _choose(sheets, options.variable, path)
        lines, cells = [], 0
        for row in sheets[name]():
            check_values(cells := cells + len(row) + 1, path)
            lines.append("\t".join(map(_text, row)).rstrip("\t"))
    lines[: options.skip_lines] = [""] * options.skip_lines
    text = "\n".join(lines) + "\n"
    if "\t" in text:  # otherwise each line of a CSV file may have gone into one cell
        # Numbers that were pasted in as text keep their own decimal mark.
        decimal = None if _COMMA_NUMBER.search(text) else "."
        options = replace(options, delimiter="\t", decimal=options.decimal or decimal)
    return parse_table(
        text.encode(), Table(str(path), [], notes=[f"From the sheet {name}"]), options
    )


def _xlsx(path: Path, file: BinaryIO) -> Sheets:
    openpyxl = optional_library("openpyxl", path)
    with zipfile.ZipFile(path) as archive:
        check_bytes(sum(member.file_size for member in archive.infolist()), f"{path}, unpacked,")
    sheets = openpyxl.load_workbook(file, read_only=True, data_only=True).worksheets
    for sheet in sheets:
        sheet.reset_dimensions()  # some programs state a wrong size, which would cut the sheet
    return {sheet.title: partial(sheet.iter_rows, values_only=True) for sheet in sheets}


def _xls(path: Path) -> Sheets:
    xlrd = optional_library("xlrd", path)
    book = xlrd.open_workbook(path, logfile=io.StringIO(), ragged_rows=True)

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        return "#N/A" if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    def rows(sheet: Any) -> Iterator[list[Any]]:
        return ([*map(value, row)] for row in sheet.get_rows())

    return {sheet.name: partial(rows, sheet) for sheet in book.sheets()}


def _choose(sheets: Sheets, wanted: str | None, path: Path) -> str:
    def has_samples(name: str) -> bool:
        glance = islice(sheets[name](), _GLANCE_ROWS)
        return sum(any(isinstance(c, int | float) for c in row) for row in glance) >= _FEWEST_ROWS

    if wanted is None:
        found = [*filter(has_samples, sheets)] if len(sheets) > 1 else []
        found = [name for name in found if role_of(name) is Role.EMG] or found or [*sheets][:1]
    else:
        found = [wanted] * (wanted in sheets)
    if len(found) != 1:
        problem = f"has no sheet {wanted}" if wanted else "does not show which sheet is the EMG"
        raise InputError(f"{path} {problem}: give --variable, one of {', '.join(sheets)}")
    return found[0]


def _text(cell: object) -> str:
    if isinstance(cell, datetime.datetime | datetime.time):
        return cell.strftime("%H:%M:%S.%f")
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    return "" if cell is None else " ".join(str(cell).split())
