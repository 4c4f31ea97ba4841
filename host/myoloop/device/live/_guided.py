"""A guided recording, free of any user interface: prompts, countdowns, labels and redoing."""

import math
import random
from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain

import numpy as np

from myoloop._arrays import Numbers
from myoloop._errors import InputError
from myoloop.analysis.internal import muscle_rms
from myoloop.device.link import Event, Gap, Samples
from myoloop.device.live._recorder import Recorder
from myoloop.recordings.internal import IGNORE, LOCK, REST

_SHORTEST_LABEL_S = 0.3
# Letting go is slower than starting, and people tense up as a countdown ends.
_RELAXING_REACTIONS = 1.5
_ANTICIPATION_S = 0.2
_MOST_LOST_SHARE = 0.1
# The weakest real repetition tried was 1.44 times its rest, on its best channel.
_LEAST_ACTIVITY = 1.35
_MOST_NAME_BYTES = 40
# Training would take a much shorter label for a brief lock gesture, such as a snap.
_SHORTEST_LOCK_LABEL_S = 1.0

INSTRUCTIONS = {
    IGNORE: "Walk, type and reach, but make none of the gestures. All this will move nothing.",
    LOCK: "Use one gesture that is unlike the others and rare in daily life. "
    "Holding it for a second will lock the outputs, or unlock them.",
}


@dataclass(frozen=True)
class Routine:
    """Each round has every gesture once, in random order, each after a rest."""

    gestures: tuple[str, ...]
    """``rest`` need not be among them: the rests get that label."""
    repetitions: int = 3
    hold_s: float = 3.0
    rest_s: float = 3.0
    reaction_s: float = 0.6
    """Left unlabelled after each prompt."""
    seed: int | None = None
    ignore_s: float = 0.0
    """Of moving freely after the last round, labelled ``ignore``. Half a minute is usual."""
    lock: bool = False
    """Adds a gesture labelled ``lock`` to each round."""

    def __post_init__(self) -> None:
        names = tuple(name for name in dict.fromkeys(self.gestures) if name != REST)
        if isinstance(self.gestures, str) or not names or self.repetitions < 1:
            raise InputError("name at least one gesture besides rest, to be made at least once")
        for name in names:
            if not (name.isprintable() and 0 < len(name.encode()) <= _MOST_NAME_BYTES):
                raise InputError(f"{name!r} is no name for a gesture: use 1 to 40 plain characters")
        names += (LOCK,) * self.lock + (IGNORE,) * bool(self.ignore_s)
        object.__setattr__(self, "gestures", tuple(dict.fromkeys(names)))
        if not 0 <= self.reaction_s < math.inf:
            raise InputError("the reaction time must be 0 or more")
        for what, seconds, trimmed_s in (
            ("hold", self.hold_s, self.reaction_s),
            ("free movement", self.ignore_s or self.hold_s, self.reaction_s),
            ("rest", self.rest_s, _RELAXING_REACTIONS * self.reaction_s + _ANTICIPATION_S),
        ):
            if not trimmed_s + _SHORTEST_LABEL_S - 1e-9 <= seconds < math.inf:
                raise InputError(
                    f"a {what} of {seconds:g} s leaves too little after the reaction time: "
                    f"make it {trimmed_s + _SHORTEST_LABEL_S:g} s or more"
                )


@dataclass(frozen=True)
class Prompt:
    phase: str
    """``rest``, ``hold`` or ``done``."""
    gesture: str | None
    """The one to hold, or to get ready for; None in the last rest and after it."""
    seconds_left: float
    """Of this phase: the countdown."""
    done: int
    total: int
    """Repetitions in all."""
    remark: str
    """Why a repetition is being redone, or nothing."""

    @property
    def instruction(self) -> str:
        """What to do for ``ignore`` or ``lock``, whose names do not say; otherwise nothing."""
        return INSTRUCTIONS.get(self.gesture or "", "")


def _order(routine: Routine) -> list[str]:
    last = [IGNORE] if routine.ignore_s else []
    names = [name for name in routine.gestures if name not in last]
    shuffler = random.Random(routine.seed)
    rounds = (shuffler.sample(names, len(names)) for _ in range(routine.repetitions))
    return [*chain.from_iterable(rounds), *last]


def _hold_s(routine: Routine, gesture: str) -> float:
    if gesture == LOCK and routine.lock:
        return max(routine.hold_s, routine.reaction_s + _SHORTEST_LOCK_LABEL_S)
    return routine.ignore_s if gesture == IGNORE and routine.ignore_s else routine.hold_s


class GuidedSession:
    """Feed it the source's events in place of the recorder, and show its `prompt`.

    Time is counted in samples, so labels stay true when the host is slow. A repetition that loses
    samples is redone, and so, once, is one in which no muscle worked. The last rest gives time to
    `redo` the last repetition.
    """

    def __init__(self, recorder: Recorder, routine: Routine) -> None:
        self.recorder, self.routine = recorder, routine
        self._rate_hz = recorder.source.rate_hz
        self._queue = deque(_order(routine))
        self._kept: list[tuple[int, str]] = []
        self._resting_level: Numbers | None = None
        self._retries = 0
        self._remark = ""
        self._started = False
        self._begin("rest")

    @property
    def finished(self) -> bool:
        return self._phase == "done"

    @property
    def prompt(self) -> Prompt:
        left_s = max(0, self._stop - self.recorder.position) / self._rate_hz
        done, gesture = len(self._kept), self._queue[0] if self._queue else None
        return Prompt(self._phase, gesture, left_s, done, done + len(self._queue), self._remark)

    def feed(self, events: Iterable[Event]) -> None:
        for event in events:
            at = self.recorder.position
            self.recorder.feed([event])
            start, stop = self._labelled
            if isinstance(event, Samples) and at < stop:
                self._seen.append(event.values[max(0, start - at) : stop - at])
            elif isinstance(event, Gap):
                self._lost += max(0, min(stop, at + event.count) - max(start, at))
        if not self._started:
            # The first samples may have waited in a buffer, from before any prompt was shown.
            self._started = self.recorder.position > self._start
            self._begin("rest")
        elif not self.finished and self.recorder.position >= self._stop:
            (self._end_hold if self._phase == "hold" else self._end_rest)()

    def run(self) -> None:
        """Read the source to the end of the routine, with nobody to prompt."""
        while not (self.finished or self.recorder.source.ended):
            self.feed(self.recorder.source.read())

    def redo(self, gesture: str | None = None) -> None:
        """Drop the repetition under way, or else the last one, and prompt for it again.

        With a name, do so for every repetition of that gesture, even after the session is done.
        """
        if gesture is not None and gesture not in self.routine.gestures:
            raise InputError(f"'{gesture}' is not in this routine")
        if gesture is not None:
            dropped = [kept for kept in self._kept if kept[1] == gesture]
        else:
            dropped = [] if self._phase == "hold" else self._kept[-1:]
        for start, name in dropped:
            self._kept.remove((start, name))
            self.recorder.retract(start)
            self._queue.appendleft(name)
        if self._queue:
            self._remark, self._retries = f"{self._queue[0]} again, as asked", 0
            self._begin("rest")

    def _begin(self, phase: str) -> None:
        routine, holding = self.routine, phase == "hold"
        self._phase, self._start = phase, self.recorder.position
        seconds = (
            _hold_s(routine, self._queue[0]) if holding else routine.rest_s * (phase == "rest")
        )
        self._stop = self._start + round(seconds * self._rate_hz)
        lead_s = routine.reaction_s * (1 if holding else _RELAXING_REACTIONS)
        self._labelled = (
            self._start + round(lead_s * self._rate_hz),
            self._stop - (0 if holding else round(_ANTICIPATION_S * self._rate_hz)),
        )
        self._seen: list[Numbers] = []
        self._lost = 0
        self.recorder.source.perform(self._queue[0] if holding else REST)

    def _level(self) -> Numbers | None:
        """None if too much of the phase was lost to judge or keep it."""
        start, stop = self._labelled
        if self._lost > _MOST_LOST_SHARE * (stop - start) or not sum(map(len, self._seen)):
            return None
        return muscle_rms(np.vstack(self._seen), self._rate_hz)

    def _end_rest(self) -> None:
        if (level := self._level()) is not None:
            self._resting_level = level
            self.recorder.label(*self._labelled, REST)
        elif self.recorder.position - self._stop > self._rate_hz * _ANTICIPATION_S:
            # The countdown ran out while the source was away, so nobody saw it.
            self._begin("rest")
            return
        self._begin("hold" if self._queue else "done")

    def _end_hold(self) -> None:
        gesture, level, resting = self._queue[0], self._level(), self._resting_level
        fault, retries = "", 0
        if level is None:
            fault, retries = "samples were lost", 3
        elif resting is not None and not (level > _LEAST_ACTIVITY * resting).any():
            fault, retries = "no channel rose above rest", 1
        if self._retries < retries:
            self._remark, self._retries = f"{gesture} again: {fault}", self._retries + 1
        else:
            if fault:
                self.recorder.warnings.append(
                    f"a repetition of {gesture} was kept although {fault}: run `myoloop doctor`"
                )
            self.recorder.label(*self._labelled, gesture)
            self._kept.append((self._labelled[0], self._queue.popleft()))
            self._remark, self._retries = "", 0
        self._begin("rest")
