"""The arrays and strings in nested structs, by dotted name, and which of them describe which."""

import os
import re
from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np

from myoloop._arrays import Numbers
from myoloop.recordings._roles import Role, role_of

Variable: TypeAlias = Numbers | list[str]

DEEPEST = 8


class Variables:
    """Numeric arrays are squeezed. A cell or struct array gives ``name.1``, ``name.2``..."""

    def __init__(self, tree: Any) -> None:
        found = dict(_flattened("", tree, 0))
        self.arrays = {name: v for name, v in found.items() if isinstance(v, np.ndarray)}
        self.texts = {name: v for name, v in found.items() if isinstance(v, list)}
        self._by_struct: dict[str, list[str]] = {}
        for name in found:
            self._by_struct.setdefault(parent(name), []).append(name)

    def beside(self, signal: str, pattern: re.Pattern[str]) -> list[str]:
        """The fields of the signal's own struct that the pattern names."""
        return [name for name in self._by_struct[parent(signal)] if pattern.fullmatch(leaf(name))]

    def nearest(self, signal: str, names: list[str]) -> list[str]:
        """Those that share most of the signal's path, and are no other sensor's."""
        own = signal.split(".")[:-1]
        ranks = {}
        for name in names:
            path = name.split(".")[:-1]
            shared = len(os.path.commonprefix([own, path]))  # noqa: RUF071
            if not any(role_of(key) in (Role.MOTION, Role.OTHER) for key in path[shared:]):
                ranks[name] = shared if shared == len(path) else shared - 0.5
        best = max(ranks.values(), default=0)
        return [name for name, rank in ranks.items() if rank == best]


def leaf(name: str) -> str:
    return name.rpartition(".")[2].lower()


def parent(name: str) -> str:
    return name.rpartition(".")[0]


def role_by_path(name: str) -> Role:
    """``acc.x`` is motion, and ``emg.left`` is EMG."""
    field, *structs = reversed(name.split("."))
    if (role := role_of(field)) is not Role.UNKNOWN:
        return role
    roles = map(role_of, structs)
    return next((role for role in roles if role in (Role.EMG, Role.MOTION, Role.OTHER)), role)


def _flattened(name: str, value: Any, depth: int) -> Iterator[tuple[str, Variable]]:
    if isinstance(value, np.ndarray) and value.dtype.kind in "OUS":
        value = value.ravel().tolist()
    if isinstance(value, list):
        value = [item[0] if isinstance(item, list) and len(item) == 1 else item for item in value]
    if isinstance(value, str):
        yield name, [value.strip()]
    elif isinstance(value, list) and value and all(isinstance(item, str) for item in value):
        yield name, [item.strip() for item in value]
    elif isinstance(value, list) and len(value) == 1:
        yield from _flattened(name, value[0], depth + 1)
    elif isinstance(value, dict | list) and depth <= DEEPEST:
        for key, item in value.items() if isinstance(value, dict) else enumerate(value, 1):
            yield from _flattened(f"{name}.{key}".lstrip("."), item, depth + 1)
    elif isinstance(value, np.ndarray | np.number | int | float):
        array = np.squeeze(value)
        if array.size and array.dtype.kind in "iuf":
            yield name, np.asarray(array)
