"""Telling a column's role from its values, where its name says nothing."""

import re

import numpy as np

from myoloop._arrays import Numbers
from myoloop.recordings._options import ReadOptions
from myoloop.recordings._roles import Role, belongs_with_emg, names_a_channel
from myoloop.recordings._table import Column, Table, listing

_ENOUGH_ROWS = 8
_GLANCE_ROWS = 4000
_MOST_STATES = 64
_HELD_ROWS = 25
"""A status or a label keeps its value for at least this long, on average."""


def refine_roles(table: Table, options: ReadOptions) -> None:
    for column in table.having(Role.COUNTER):
        if column.texts is None and _wanders(column.values):
            column.role = Role.UNKNOWN  # "sample" may name the value itself
    signals = [c for c in table.having(Role.UNKNOWN, Role.EMG) if c.texts is None]
    filled = {column: _filled_rows(column.values) for column in signals}
    for column, rows in filled.items():
        if not rows:
            column.role = Role.EMPTY
            if column.name and options.columns is None:
                table.warnings.append(f"{table.title(column)} is empty, and was left out")
        elif rows < max(filled.values()) / 2 and not column.rate_hz:
            column.role = Role.OTHER_RATE
            table.warnings.append(f"{table.title(column)} is mostly empty, and was left out")
    for column in table.having(Role.UNKNOWN):
        if column.texts is not None:
            column.role = Role.TEXT
            numeric = [text for text in column.texts[:200] if re.search(r"\d", text)]
            if len(numeric) > _MOST_STATES / 4 and options.columns is None:
                table.warnings.append(
                    f"{table.title(column)} holds text such as {numeric[0]!r}, and was left out"
                )
        elif not column.unit and len(column.values) >= _ENOUGH_ROWS:
            column.role = _role_by_steps(column)
    if options.columns is None:
        _find_axes(table)
        _find_states(table)
        _find_slower(table)
        _doubt_constants(table)
    if not table.having(Role.LABEL) and options.label_column is None:
        texts = [column for column in table.having(Role.TEXT) if _could_label(column)]
        if len(texts) == 1:
            texts[0].role = Role.LABEL


def _wanders(values: Numbers) -> bool:
    glance = values[:_GLANCE_ROWS]
    falls = np.count_nonzero(glance[1:] < glance[:-1])
    return bool(falls > len(glance) / 5) and len(np.unique(glance)) > 5


def _doubt_constants(table: Table) -> None:
    """A dead channel stays, but with no name it may as well be a device's spare field."""
    unnamed = [c for c in table.having(Role.UNKNOWN) if not c.name and not c.unit]
    still = [c for c in unnamed if not _changes(c.values[:_GLANCE_ROWS]) and not _changes(c.values)]
    if still and len(still) < len(unnamed):
        table.warnings.append(
            f"its columns have no names, and {table.title(still[0])} never changes: if some are "
            "not EMG, choose with --columns"
        )


def _filled_rows(values: Numbers) -> int:
    return len(values) - (
        int(np.count_nonzero(np.isnan(values))) if values.dtype.kind == "f" else 0
    )


def _role_by_steps(column: Column) -> Role:
    values = column.values[:_GLANCE_ROWS].astype(float)
    steps = np.diff(values[np.isfinite(values)])
    moves = steps[steps != 0]
    if len(moves) < _ENOUGH_ROWS - 1:
        return Role.UNKNOWN
    if np.mean(moves == 1) > 0.85:
        return Role.COUNTER if len(moves) > len(steps) / _HELD_ROWS else Role.UNKNOWN
    if np.mean(moves > 0) > 0.98 and not belongs_with_emg(column.name, "", set()):
        return Role.TIME
    return Role.UNKNOWN


def _find_axes(table: Table) -> None:
    """Three columns named x, y and z after one stem are a motion sensor's."""
    stems: dict[str, dict[str, Column]] = {}
    for column in table.having(Role.UNKNOWN):
        if match := re.fullmatch(r"(.*?)([xyz])([\W_]*\d*)", column.name.lower()):
            stems.setdefault(match[1] + match[3], {})[match[2]] = column
    axes = [column for stem in stems.values() if len(stem) == 3 for column in stem.values()]
    if len(axes) < len(table.having(Role.UNKNOWN, Role.EMG)):
        for column in axes:
            column.role = Role.MOTION


def _find_slower(table: Table) -> None:
    """A slower sensor's values are repeated to fill the rows, and never change twice running."""

    def is_held(column: Column) -> bool:
        glance = column.values[:_GLANCE_ROWS]
        moved = glance[1:] != glance[:-1]
        return moved.sum() > len(moved) / _HELD_ROWS > 4 and not (moved[1:] & moved[:-1]).any()

    signals = [c for c in table.having(Role.UNKNOWN, Role.EMG) if c.texts is None]
    held = [column for column in signals if is_held(column)]
    lively = any(_changes(glance := c.values[:_GLANCE_ROWS]) > 0.7 * len(glance) for c in signals)
    slower = [c for c in held if c.role is Role.UNKNOWN and not names_a_channel(c.name)]
    if lively and slower:
        for column in slower:
            column.role = Role.OTHER_RATE
        table.warnings.append(
            f"{listing(table, slower)} left out, as values repeat there like a slower sensor's: "
            "choose with --columns"
        )


def _find_states(table: Table) -> None:
    """Set aside columns that hold a few whole numbers in long runs, beside livelier ones."""
    unknown = [c for c in table.having(Role.UNKNOWN) if not belongs_with_emg(c.name, "", set())]
    states = [column for column in unknown if not column.unit and _holds_states(column.values)]
    if len(states) < len(table.having(Role.UNKNOWN, Role.EMG)):
        for column in states:
            column.role = Role.STATUS
            table.warnings.append(
                f"{table.title(column)} holds a few values in long runs, and was set aside: "
                f"if they are labels, give --label-column {table.columns.index(column) + 1}"
            )


def _changes(values: Numbers) -> int:
    return int(np.count_nonzero(values[1:] != values[:-1]))


def _holds_states(values: Numbers) -> bool:
    if _changes(values[:_GLANCE_ROWS]) > _GLANCE_ROWS / 4:
        return False
    values = values[np.isfinite(values)]
    if not 0 < _changes(values) <= len(values) / _HELD_ROWS:
        return False
    states = np.unique(values)
    return len(states) <= _MOST_STATES and bool((states % 1 == 0).all()) and abs(states).max() < 256


def _could_label(column: Column) -> bool:
    texts, codes = column.texts or (), column.values
    wordy = all(any(map(str.isalpha, text)) for text in texts if text)
    held = _changes(codes) <= len(codes) / _HELD_ROWS and np.mean(codes >= 0) > 0.1
    return 2 <= len(texts) <= _MOST_STATES and wordy and bool(held)
