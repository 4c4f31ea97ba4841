"""JSON: arrays in nested objects, a list of records, or a record on each line."""

import json
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from myoloop._errors import InputError
from myoloop.recordings._formats.tree import Variables
from myoloop.recordings._formats.variables import table_of
from myoloop.recordings._options import ReadOptions
from myoloop.recordings._table import Table
from myoloop.recordings._text.decoding import read_as_utf8

_START = re.compile(rb'(\xef\xbb\xbf)?\s*(\{\s*"|\[\s*[{[]|\[\s*\n|\[[^]\n]{200})')
_MOST_CHANNELS = 16
_TABLE_BELOW = re.compile(rb"[^\n]*\}\s*\n\s*[^\s{\"\]},]")


def looks_like_json(head: bytes) -> bool:
    """But not a table under one line of JSON."""
    return bool(_START.match(head)) and not _TABLE_BELOW.match(head)


def read_table(path: Path, options: ReadOptions) -> Table:
    about = Table(str(path), [])
    text = read_as_utf8(path, options, about).decode()
    try:
        tree = _as_arrays(_parsed(text, about))
        variables = Variables(tree if isinstance(tree, dict) else {"data": tree})
    except (ValueError, OverflowError, RecursionError) as error:
        raise InputError(f"{path} is damaged JSON ({error}): mend it, or export a CSV") from None
    table = table_of(variables, str(path), options)
    table.notes += about.notes
    if (unnamed := sum(not column.name for column in table.columns)) > _MOST_CHANNELS:
        table.warnings.append(
            f"each list of {unnamed} values was taken for as many channels: if it is a packet of "
            "samples, join the packets into one list"
        )
    return table


def _parsed(text: str, about: Table) -> Any:
    try:
        return json.loads(text)
    except ValueError as error:
        *lines, last = [line for line in text.splitlines() if line.strip()] or [""]
        with suppress(ValueError):
            if len(records := [*map(json.loads, lines)]) > 1:
                with suppress(ValueError):
                    return [*records, json.loads(last)]
                about.notes.append("Set aside the last line, which is cut short")
                return records
        raise error from None


def _as_arrays(node: Any) -> Any:
    """Lists of numbers become arrays, and a list of samples a list for each of their fields."""
    if isinstance(node, dict):
        return {key.replace(".", " "): _as_arrays(value) for key, value in node.items()}
    if not isinstance(node, list) or not node:
        return node
    if all(isinstance(item, dict) for item in node) and _are_samples(node):
        keys = dict.fromkeys(key for item in node for key in item)
        return _as_arrays({key: [item.get(key) for item in node] for key in keys})
    with suppress(ValueError, TypeError):
        numbers = np.array(node, float)
        return (
            numbers.astype(np.int64)
            if (np.abs(numbers) < 1e15).all() and not (numbers % 1).any()
            else numbers
        )
    if all(isinstance(item, str | None) for item in node):
        return [item or "" for item in node]
    if len(node) > _MOST_CHANNELS and any(isinstance(item, int | float | list) for item in node):
        odd = next(
            (item for item in node if np.shape(item) != np.shape(node[0]) or isinstance(item, str)),
            node[0],
        )
        raise ValueError(f"a list of samples holds {str(odd)[:40]!r}")
    return [*map(_as_arrays, node)]


def _are_samples(records: list[dict[str, Any]]) -> bool:
    """And not channels or trials, each of which holds more values than there are records."""
    longest = max((len(v) for v in records[0].values() if isinstance(v, list)), default=0)
    return len(records) > longest
