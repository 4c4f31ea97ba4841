"""Delimited text: decode it, find its layout, read its header, then parse its body."""

from pathlib import Path

from myoloop.recordings._options import ReadOptions
from myoloop.recordings._table import Table
from myoloop.recordings._text.decoding import doubt_code_page, read_as_utf8
from myoloop.recordings._text.devices import apply_device_header
from myoloop.recordings._text.header import read_header
from myoloop.recordings._text.layout import find_layout
from myoloop.recordings._text.serial_log import tabulate_log


def read_table(path: Path, options: ReadOptions) -> Table:
    table = Table(str(path), [])
    return parse_table(read_as_utf8(path, options, table), table, options)


def parse_table(data: bytes, table: Table, options: ReadOptions) -> Table:
    # These load pandas, which the small tables do without.
    from myoloop.recordings._text.body import fill_columns
    from myoloop.recordings._text.own_csv import adopt_own_header

    data = tabulate_log(data, table)
    layout = find_layout(data, options, table.source)
    if not adopt_own_header(table, layout):
        read_header(table, layout)
        layout = apply_device_header(table, layout)
    for column in table.columns:
        column.guess_role()
    fill_columns(table, data, layout, options)
    doubt_code_page(table, (t for c in table.columns for t in (c.name, *(c.texts or ())[:100])))
    return table
