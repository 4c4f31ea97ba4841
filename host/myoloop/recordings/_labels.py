"""Turning a column of names or numbers into labels and classes."""

import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from myoloop._arrays import Ints
from myoloop._errors import InputError
from myoloop.recordings._options import ReadOptions, is_none
from myoloop.recordings._recording import UNLABELLED
from myoloop.recordings._roles import Role
from myoloop.recordings._table import Column, Table, printable

_MAX_CLASSES = 1000
_NO_LABEL = ("", "-1", "nan", "NaN", "NA", "n/a")
_NULLS = ("None", "NULL", "null")


def find_label_column(table: Table, options: ReadOptions) -> Column | None:
    if (key := options.label_column) is not None:
        column = None if is_none(key) else table.find(key)
        if column and column.role is Role.OTHER_RATE:
            raise InputError(f"{table.source}: {table.title(column)} is not as long as the EMG")
        return column
    candidates = table.having(Role.LABEL)
    # NinaPro's restimulus is its stimulus, corrected to when the movement really happened.
    candidates.sort(key=lambda column: column.name.lower() != "restimulus")
    return next(iter(candidates), None)


def labels_of(
    table: Table, column: Column, rows: slice, options: ReadOptions
) -> tuple[Ints | None, tuple[str, ...]]:
    if column.texts is None:
        values, codes = np.unique(column.values[rows], return_inverse=True)
        texts = [str(value) for value in values[: _MAX_CLASSES + 1]]
    else:
        texts, codes = [*column.texts, ""], column.values[rows]
    if len(texts) > _MAX_CLASSES:
        raise InputError(
            f"{table.source} has over {_MAX_CLASSES} labels in {table.title(column)}: name "
            "another with --label-column, or give --label-column none"
        )
    known = _null_words(table, column, options) | table.class_names
    names = [known.get(text, known.get(class_name(text), class_name(text))) for text in texts]
    counts = np.bincount(codes.astype(np.intp) % len(texts), minlength=len(texts))
    present = {name for name, count in zip(names, counts, strict=True) if name and count}
    listed = [name for name in known.values() if name in present or table.stored]
    classes = tuple(dict.fromkeys([*listed, *sorted(present, key=class_order)]))
    if not classes:
        return None, ()
    table.notes.append(f"Labels from {table.title(column)}")
    table.warnings += look_alikes(classes)
    index = [classes.index(name) if name in classes else UNLABELLED for name in names]
    return np.array(index, np.int16)[codes], classes


def look_alikes(classes: Sequence[str]) -> list[str]:
    """A warning, if two names differ only in letter case or punctuation."""
    seen: dict[str, str] = {}
    for name in classes:
        letters = unicodedata.normalize("NFKC", name).casefold().strip(" .,;:!?*_")
        if (other := seen.setdefault(re.sub(r"(?<=\D)[ _-](?=\D)", "", letters), name)) != name:
            return [f"the labels {other!r} and {name!r} look alike: join them with --class-names"]
    return []


def _null_words(table: Table, column: Column, options: ReadOptions) -> dict[str, str]:
    """Programs write None or NULL for no label, unless they leave cells empty for that."""
    spoken_for = {*(options.class_names or ()), *table.class_names}
    words = [word for word in column.texts or () if word in _NULLS and word not in spoken_for]
    if not words or "" in (column.texts or ()) or column.values.min() < 0:
        return {}
    table.warnings.append(
        f"the label {words[0]} was taken to mean no label: if it is a class, give "
        f"--class-names {words[0]}=rest"
    )
    return dict.fromkeys(words, "")


def class_name(text: str) -> str:
    with suppress(ValueError):
        if (number := float(text.replace(",", "."))).is_integer() and abs(number) < 1e15:
            text = str(int(number))
    return "" if text in _NO_LABEL else printable(unicodedata.normalize("NFC", text))


def class_order(name: str) -> list[tuple[int, str]]:
    """Sorts ``2`` before ``10``."""
    parts = re.findall(r"(\d{1,18})|(\D+)", name, re.ASCII)
    return [(int(digits), "") if digits else (1 << 62, text.casefold()) for digits, text in parts]
