"""Reads a TOML table strictly: a wrong type, a value out of range or a stray key is named."""

from collections.abc import Collection, Iterator
from typing import Any, NoReturn

from myoloop._errors import InputError


class Table:
    def __init__(self, values: Any, source: str, path: str = "") -> None:
        self._source, self._path = source, path
        if not isinstance(values, dict):
            raise InputError(f"{source}: {path.rstrip('.')} must be a table")
        self._values: dict[str, Any] = values
        self._asked: set[str] = set()
        self._children: list[Table] = []

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def refuse(self, key: str, why: str) -> NoReturn:
        raise InputError(f"{self._source}: {self._path}{key} {why}")

    def number(self, key: str, least: float, most: float, default: float | None = None) -> float:
        return self._within(key, self._take(key, default), least, most)

    def whole(self, key: str, least: int, most: int, default: int | None = None) -> int:
        value = self.number(key, least, most, default)
        if value % 1:
            self.refuse(key, f"is {value}, and must be a whole number")
        return int(value)

    def wholes(self, key: str, length: int, most: int) -> list[int]:
        values = self._take(key, None)
        if not isinstance(values, list) or [type(value) for value in values] != [int] * length:
            self.refuse(key, f"must be a list of {length} whole numbers")
        return [int(self._within(key, value, 0, most)) for value in values]

    def flag(self, key: str) -> bool:
        value = self._take(key, False)
        if not isinstance(value, bool):
            self.refuse(key, "must be true or false")
        return value

    def text(self, key: str, among: Collection[str] = (), default: str | None = None) -> str:
        value = self._take(key, default)
        if not isinstance(value, str):
            self.refuse(key, "must be text in quotes")
        if among and value not in among:
            self.refuse(key, f"is '{value}', and must be one of {', '.join(among)}")
        return value

    def table(self, key: str) -> "Table":
        return self._child(self._take(key, {}), f"{key}.")

    def tables(self, key: str, least: int, most: int) -> list["Table"]:
        values = self._take(key, [])
        if not isinstance(values, list) or not least <= len(values) <= most:
            self.refuse(key, f"must be from {least} to {most} [[{key}]] tables")
        return [self._child(value, f"{key}[{i}].") for i, value in enumerate(values, 1)]

    def refuse_unread_keys(self) -> None:
        for key in self._values.keys() - self._asked:
            self.refuse(key, f"is not known here: choose from {', '.join(sorted(self._asked))}")
        for child in self._children:
            child.refuse_unread_keys()

    def _child(self, values: Any, step: str) -> "Table":
        self._children.append(Table(values, self._source, self._path + step))
        return self._children[-1]

    def _take(self, key: str, default: Any) -> Any:
        self._asked.add(key)
        if key not in self._values and default is None:
            self.refuse(key, "is missing")
        return self._values.get(key, default)

    def _within(self, key: str, value: Any, least: float, most: float) -> float:
        if isinstance(value, bool) or not isinstance(value, int | float):
            self.refuse(key, "must be a number")
        if not least <= value <= most:
            self.refuse(key, f"is {value}, and must be from {least:g} to {most:g}")
        return value
