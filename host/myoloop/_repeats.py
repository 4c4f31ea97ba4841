"""Telling when two warnings say the same of different files."""

import re
from collections.abc import Iterable

# A number within a name, or that of a channel or column, tells two warnings apart.
_FIGURE = re.compile(r"(?<![\w.])(?<!channel )(?<!column )\d+(?:\.\d+)?")


def gist(warning: str) -> str:
    return _FIGURE.sub("#", warning)


def once_each(warnings: Iterable[tuple[object, str]]) -> list[tuple[str, str]]:
    """From pairs of file and warning: the files in words, and the first warning of each gist."""
    groups: dict[str, tuple[str, dict[object, None]]] = {}
    for file, warning in warnings:
        groups.setdefault(gist(warning), (warning, {}))[1][file] = None
    return [
        (f"{first} and {len(others)} more" if others else str(first), warning)
        for warning, (first, *others) in groups.values()
    ]
