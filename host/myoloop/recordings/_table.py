"""Columns as a file holds them, before any is taken for EMG."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from myoloop._arrays import Numbers
from myoloop._errors import InputError
from myoloop.recordings._options import ReadOptions, find_column
from myoloop.recordings._roles import (
    MICROVOLTS,
    Role,
    belongs_with_emg,
    is_spare_input,
    plain_unit,
    role_of,
)


@dataclass(eq=False)
class Column:
    name: str = ""
    unit: str = ""
    values: Numbers = field(default_factory=lambda: np.empty(0))
    """Numbers, NaN where missing; or indices into `texts`, -1 where missing."""
    texts: tuple[str, ...] | None = None
    rate_hz: float | None = None
    kind: str = ""
    """What else the header says of it, such as its device or sensor."""
    adc_bits: int | None = None
    role: Role = Role.UNKNOWN

    def guess_role(self) -> None:
        if self.role is Role.UNKNOWN:
            self.role = role_of(self.name, self.unit)
        if self.role is Role.UNKNOWN and self.kind:
            in_volts = plain_unit(self.unit) in MICROVOLTS
            by_kind = Role.EMG if in_volts and "emg" in self.kind.lower() else role_of(self.kind)
            if by_kind in (Role.EMG, Role.MOTION, Role.OTHER):
                self.role = by_kind


@dataclass(eq=False)
class Table:
    source: str
    columns: list[Column]
    stated_rates_hz: list[float] = field(default_factory=list)
    """Each rate that the header gives as the sampling rate."""
    usual_rate_hz: float | None = None
    """What the device that wrote this layout is set to unless changed."""
    rate_is_sure: bool = False
    """The stated rate holds even against the stamps."""
    rate_hint: str = ""
    """Added to the message that asks for the rate."""
    class_names: dict[str, str] = field(default_factory=dict)
    """Names for numbered labels; an empty name means unlabelled."""
    stored: dict[str, Any] = field(default_factory=dict)
    """Metadata, if myoloop wrote the file."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def find(self, key: int | str) -> Column:
        return self.columns[find_column(key, [c.name for c in self.columns], self.source)]

    def title(self, column: Column) -> str:
        number = self.columns.index(column) + 1
        return f"column {number} ({column.name})" if column.name else f"column {number}"

    def having(self, *roles: Role) -> list[Column]:
        return [column for column in self.columns if column.role in roles]


def choose_emg(table: Table, options: ReadOptions) -> list[Column]:
    """The EMG columns, all at one rate. Every other column is left with the reason as its role."""
    if options.columns is not None:
        chosen = [table.find(key) for key in options.columns]
        if not chosen or len({column.rate_hz for column in chosen} - {None}) > 1:
            raise InputError(f"{table.source}: choose one or more columns that share one rate")
        for column in table.having(Role.EMG, Role.UNKNOWN):
            column.role = Role.UNCHOSEN
    else:
        chosen = _at_one_rate(table, _likely_emg(table))
    for column in chosen:
        column.role = Role.EMG
    if unsure := [c for c in table.having(Role.UNKNOWN) if not is_spare_input(c.name)]:
        table.warnings.append(
            f"{listing(table, unsure)} left out, not being named as EMG: choose with --columns"
        )
    return chosen


def _likely_emg(table: Table) -> list[Column]:
    if named := table.having(Role.EMG):
        units = {plain_unit(column.unit) for column in named}
        return [
            column
            for column in table.having(Role.EMG, Role.UNKNOWN)
            if column.role is Role.EMG or belongs_with_emg(column.name, column.unit, units)
        ]
    unknown = table.having(Role.UNKNOWN)
    in_volts = [column for column in unknown if plain_unit(column.unit) in MICROVOLTS]
    if in_volts:
        return [c for c in unknown if c in in_volts or belongs_with_emg(c.name, "", set())]
    if unknown:
        return unknown
    if derived := table.having(Role.DERIVED):
        table.warnings.append("its columns are named as processed signals, not as raw EMG")
        return derived
    found = "; ".join(f"{table.title(column)} is {column.role}" for column in table.columns[:12])
    raise InputError(
        f"{table.source} has no column that looks like EMG ({found}): choose with --columns"
    )


def _at_one_rate(table: Table, columns: list[Column]) -> list[Column]:
    rates = Counter(column.rate_hz for column in columns if column.rate_hz)
    if len(rates) < 2:
        return columns
    rate_hz = max(rates, key=lambda rate: rates[rate] * rate)
    others = [column for column in columns if column.rate_hz not in (rate_hz, None)]
    for column in others:
        column.role = Role.OTHER_RATE
    table.warnings.append(
        f"{listing(table, others)} left out, not being at {rate_hz:g} Hz: choose with --columns"
    )
    return [column for column in columns if column not in others]


def set_aside_notes(table: Table, used: Sequence[Column | None]) -> list[str]:
    unused = [column for column in table.columns if column not in used]
    return [
        f"Set aside, {role}: {listing(table, group)}"
        for role in Role
        if (group := [column for column in unused if column.role is role])
    ]


def listing(table: Table, columns: list[Column]) -> str:
    more = f" and {len(columns) - 12} more" if len(columns) > 12 else ""
    return ", ".join(map(table.title, columns[:12])) + more


def channel_names(columns: Sequence[Column]) -> tuple[str, ...]:
    """A printable name for each, and no two alike."""
    names = [column.name or f"ch{at + 1}" for at, column in enumerate(columns)]
    if len(set(names)) < len(names):
        names = [f"{c.kind} {name}".strip() for c, name in zip(columns, names, strict=True)]
    names = [printable(name) for name in names]
    counts = Counter(names)
    return tuple(
        name if counts[name] == 1 else f"{name} #{at + 1}" for at, name in enumerate(names)
    )


def printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text).strip()


def common_unit(table: Table, columns: Sequence[Column]) -> tuple[float | None, list[float]]:
    """Microvolts in the first column's unit, and the factor that brings each column to it."""
    sizes = [MICROVOLTS.get(plain_unit(column.unit), 0.0) for column in columns]
    if not all(sizes):
        return None, [1.0] * len(columns)
    if len(set(sizes)) > 1:
        table.notes.append(f"Channels in other units were converted to {columns[0].unit}")
    return sizes[0], [size / sizes[0] for size in sizes]
