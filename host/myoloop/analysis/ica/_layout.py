"""Where the electrodes are, for drawing a component's pattern over them."""

import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np

from myoloop._arrays import Floats
from myoloop._errors import InputError
from myoloop._files import PathLike
from myoloop.recordings.internal import read_small_table

# A right arm and chest from the front, with the palm forward. Sites on the back lie beside them.
_BODY = {
    "SPec": (0.9, 8.5),
    "IPec": (1.0, 7.0),
    "LPec": (0.0, 7.6),
    "LDel": (-1.9, 8.2),
    "ADel": (-0.9, 8.7),
    "MTrp": (1.1, 9.9),
    "LTrp": (0.1, 9.6),
    "PBic": (-1.6, 7.1),
    "DBic": (-2.0, 6.0),
    "PTri": (-2.6, 7.3),
    "DTri": (-3.0, 6.2),
    "PWEx": (-3.5, 4.8),
    "DWEx": (-3.9, 3.6),
    "PWFl": (-2.5, 4.5),
    "DWFl": (-3.0, 3.3),
    "APB": (-4.3, 2.1),
}


@dataclass(frozen=True, eq=False)
class Layout:
    kind: Literal["ring", "grid", "body", "file"]
    positions: Floats
    """Channels × (x, y), with y upwards."""
    labels: tuple[str, ...]


def electrode_layout(layout: PathLike, channels: tuple[str, ...]) -> Layout:
    """``ring``, ``grid``, ``grid:ROWSxCOLUMNS``, ``body``, or a CSV file of name, x, y.

    >>> electrode_layout("grid:2x2", ("a", "b", "c")).positions.tolist()
    [[0.0, 0.0], [1.0, 0.0], [0.0, -1.0]]
    """
    name, count = str(layout), len(channels)
    if name == "ring":
        angles = 2 * np.pi * np.arange(count) / count
        return Layout("ring", np.c_[np.sin(angles), np.cos(angles)], channels)
    if match := re.fullmatch(r"grid(?::(\d+)[x×](\d+))?", name):
        rows, columns = map(int, match.groups(str(math.ceil(math.sqrt(count)))))
        if rows * columns < count:
            raise InputError(f"a grid of {rows} × {columns} has no room for {count} channels")
        row, column = np.divmod(np.arange(count), columns)
        return Layout("grid", np.c_[column, -row].astype(float), channels)
    if name == "body":
        return _body(channels)
    if not Path(layout).is_file():
        raise InputError(f"'{name}' is no layout: give ring, grid, grid:4x4, body or a CSV file")
    return _from_file(Path(layout), channels)


def _body(channels: tuple[str, ...]) -> Layout:
    known = {site.lower(): site for site in _BODY}
    if all(channel.lower() in known for channel in channels):
        sites = tuple(known[channel.lower()] for channel in channels)
    elif len(channels) == len(_BODY):
        sites = tuple(_BODY)
    else:
        raise InputError(f"the body layout takes 16 channels, or ones named {', '.join(_BODY)}")
    return Layout("body", np.array([_BODY[site] for site in sites]), sites)


def _from_file(path: Path, channels: tuple[str, ...]) -> Layout:
    table = read_small_table(path)
    x, y = table.find("x", 1), table.find("y", 2)
    if table.width < 3 or x == y or (table.width > 3 and not any(table.headings)):
        raise InputError(f"each line of {path} must be a name, x and y")
    names = table.texts(table.find("name|channel|label", min({0, 1, 2} - {x, y})))
    if len(set(names)) < len(names):
        raise InputError(f"{path} must give each line a channel's name of its own")
    places = dict(zip(names, np.c_[table.numbers(x), table.numbers(y)], strict=True))
    if missing := [channel for channel in channels if channel not in places]:
        raise InputError(f"{path} has no place for {', '.join(missing)}: add a line of name, x, y")
    positions = np.array([places[channel] for channel in channels])
    if not np.isfinite(positions).all() or len(np.unique(positions, axis=0)) < len(channels):
        raise InputError(f"{path} must give each channel a finite place of its own")
    return Layout("file", positions, channels)
