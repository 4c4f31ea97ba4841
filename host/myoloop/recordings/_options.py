"""What a user may say about a file, in place of the reader's guess."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from myoloop._errors import InputError
from myoloop._files import PathLike

ColumnKey: TypeAlias = int | str
"""A position counted from 0, or a name."""


@dataclass(frozen=True)
class ReadOptions:
    """`read_recording` describes each."""

    rate_hz: float | None = None
    columns: Sequence[ColumnKey] | None = None
    label_column: ColumnKey | None = None
    time_column: ColumnKey | None = None
    adc_bits: int | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    skip_lines: int = 0
    variable: str | None = None
    class_names: Mapping[str, str] | None = None
    labels: PathLike | None = None
    resample_hz: float | None = None

    def __post_init__(self) -> None:
        if self.rate_hz is not None and not 0 < self.rate_hz < float("inf"):
            raise InputError(f"a rate of {self.rate_hz} Hz is impossible: give the sampling rate")
        if self.decimal not in (None, ".", ","):
            raise InputError(f"the decimal mark is . or , not {self.decimal!r}")
        if self.delimiter is not None and not re.fullmatch(r"[\t !#-*,/:-@^_|~]", self.delimiter):
            raise InputError(f"{self.delimiter!r} is no delimiter: give one mark, tab or space")
        if isinstance(self.columns, str) or self.skip_lines < 0:
            raise InputError("give columns as a list, and skip_lines as 0 or more")


def is_none(key: ColumnKey | None) -> bool:
    return isinstance(key, str) and key.lower() == "none"


def find_column(key: ColumnKey, names: Sequence[str], source: object) -> int:
    if isinstance(key, str):
        found = [at for at, name in enumerate(names) if name == key] or [
            at for at, name in enumerate(names) if name.casefold() == key.casefold()
        ]
        if len(found) == 1:
            return found[0]
        problem = f"{len(found) or 'no'} columns named {key!r}"
    elif 0 <= key < len(names):
        return key
    else:
        problem = f"no column {key + 1}"
    listing = ", ".join(f"{at + 1} {name}".strip() for at, name in enumerate(names[:40]))
    raise InputError(f"{source} has {problem}: choose by name or number from {listing}")
