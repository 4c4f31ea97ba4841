"""What a profile must know of the model that it is compiled for."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from typing import TypeVar

from myoloop.profiles._names import usual_name
from myoloop.profiles._table import Table
from myoloop.recordings.internal import IGNORE, LOCK, REST

Action = TypeVar("Action")


@dataclass(frozen=True)
class Target:
    classes: tuple[str, ...]
    rate_hz: int
    hop_ms: float
    channels: tuple[int, ...]
    """The inputs in use, counted from 0."""
    envelope_ranges: tuple[tuple[float, float], ...]
    """Each of those channels' envelope at rest and at its strongest."""
    guarded: bool = False
    """Whether it rejects strange windows and watches its electrodes, as models of version 2 do."""
    rest: str | None = None
    """The class whose signal was rest's, in a guarded model."""

    @property
    def gestures(self) -> tuple[str, ...]:
        """The classes that are meant to move something."""
        return tuple(
            n for n in self.classes if not self.guarded or n not in (self.rest, IGNORE, LOCK)
        )

    def unplaced(self, placed: Collection[str]) -> tuple[str, ...]:
        return tuple(name for name in self.gestures if name not in placed)


@dataclass(frozen=True)
class Matching:
    """How a profile's entries find the model's classes."""

    target: Target
    generic: bool
    version: int
    chosen: Table
    """For classes that their names do not place, the entry that each is to have."""

    @property
    def shares_out(self) -> bool:
        """Version 1 finds something to do for classes that it does not know."""
        return self.generic and self.version == 1

    def _usual_names(self, listed: Collection[str]) -> dict[str, str]:
        """Names that differ only in a number, as grip1 and grip2 do, say nothing of their pose."""
        others = [name for name in self.target.gestures if name.lower() not in listed]
        stems = Counter(re.sub(r"\d", "", name) for name in others)
        single = (name for name in others if stems[re.sub(r"\d", "", name)] == 1)
        return {name: usual_name(name) for name in single if self.version > 1}

    def match(self, table: Table, listed: dict[str, Action]) -> dict[str, Action]:
        """The listed actions by class. A generic profile matches in any letter case."""
        classes = self.target.classes
        for source, names in ((table, () if self.generic else listed), (self.chosen, self.chosen)):
            for name in set(names) - set(classes):
                source.refuse(name, f"is not one of the model's classes: {', '.join(classes)}")
        entries = {name: name.lower() if self.generic else name for name in classes}
        if self.generic:
            entries |= self._usual_names(listed)
            # Whatever rest is called, only an entry for `rest` is meant for it.
            entries |= {name: REST for name in [self.target.rest] if name}
        for name in self.chosen:
            if name not in self.target.gestures:
                self.chosen.refuse(name, "is rest, ignore or lock, which move nothing")
            entries[name] = self.chosen.text(name, listed)
        placed = {name: listed[entry] for name, entry in entries.items() if entry in listed}
        for name in placed.keys() - self.target.gestures if self.version > 1 else ():
            if placed[name] not in ({}, "stop", "no_change"):
                table.refuse(entries[name], "is rest, ignore or lock, which move nothing")
        return placed


@dataclass(frozen=True)
class Compiled:
    """A profile's bytes for the board, and in words what each class or muscle does."""

    data: bytes
    actions: dict[str, str]
    unplaced: tuple[str, ...] = ()
    """Gestures for which it has nothing."""
    choices: tuple[str, ...] = ()
    """The poses or commands that they could be given."""
    caution: bytes = b""
