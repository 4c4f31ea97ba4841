"""The lines that plain sketches print: ``512,498``, ``a:512 b:498`` or ``Raw Data: 291``."""

import re
from collections import Counter
from typing import NamedTuple

_LONGEST_LINE = 1024
_FEWEST_LINES = 8
_NUMBER = r"[-+]?\d{1,12}(?:\.\d+)?(?:[eE][-+]?\d{1,2})?"
_FIELD = re.compile(rf"(?:([A-Za-z][\w .()/-]*?) *[:=] *)?({_NUMBER})(?:[ \t]*[,;][ \t]*|[ \t]+|$)")


class Line(NamedTuple):
    names: tuple[str, ...]
    """One for each value, empty where it has none. Lines of one stream have the same."""
    values: tuple[float, ...]


def parse_line(line: bytes) -> Line | None:
    """None unless the whole line is numbers, each perhaps with a name."""
    text, at, names, values = line.decode("ascii", "replace").strip(), 0, [], []
    while at < len(text) <= _LONGEST_LINE and (field := _FIELD.match(text, at)):
        names.append(field[1] or "")
        values.append(float(field[2]))
        at = field.end()
    return Line(tuple(names), tuple(values)) if values and at == len(text) else None


class LineSplitter:
    """Whole lines from bytes in pieces. Blank ones are dropped, and so is the first, being cut."""

    def __init__(self) -> None:
        self._pending = b""
        self._started = False

    def feed(self, data: bytes) -> list[bytes]:
        *lines, rest = re.split(rb"[\r\n]", self._pending + data)
        self._pending = rest[: _LONGEST_LINE + 1]
        if lines and not self._started:
            self._started, lines = True, lines[1:]
        return [line for line in lines if line.strip()]


def usual_names(heard: bytes) -> tuple[str, ...] | None:
    """The fields of most of the latest lines, if they agree."""
    lines = LineSplitter().feed(heard[-8 * _LONGEST_LINE :])[-8 * _FEWEST_LINES :]
    tally = Counter(line.names for line in map(parse_line, lines) if line)
    for names, count in tally.most_common(1):
        if count >= max(_FEWEST_LINES, 0.6 * len(lines)):
            return names
    return None
