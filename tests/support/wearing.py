"""What an armed board does with a recording, and the measures of how it is to wear."""

from contextlib import closing
from dataclasses import dataclass, replace

import numpy as np

from myoloop.device import Board, Decision
from myoloop.device.simulators import Playback
from myoloop.recordings import Recording, SyntheticPerson
from support.boards import simulator_for, stored_image


@dataclass(frozen=True)
class Worn:
    recording: Recording
    ends: np.ndarray
    labels: np.ndarray
    intents: np.ndarray
    """Class names; empty for none."""
    locked: np.ndarray
    statuses: list
    trace: list

    @property
    def moving(self):
        return ~np.isin(self.intents, ["", "rest"])

    @property
    def actions(self):
        return self.moving & (self.intents != np.r_[[""], self.intents[:-1]])

    @property
    def minutes(self):
        return self.recording.duration_s / 60

    @property
    def toggles(self):
        return self.ends[np.diff(self.locked, prepend=False)]

    @property
    def troubles(self):
        return {status.health for status in self.statuses} - {"none"}

    def truth(self, earlier_s=0.0):
        at = np.maximum(self.ends - 1 - round(earlier_s * self.recording.rate_hz), 0)
        return np.array([*self.recording.classes, ""])[self.recording.labels[at]]

    def gestures(self):
        """Each labelled gesture's start, stop and name."""
        named = (
            (a, b, self.recording.classes[label]) for a, b, label in self.recording.stretches()
        )
        return [gesture for gesture in named if gesture[2] != "rest"]

    def under_way(self):
        """The windows a second or more into a gesture."""
        late = np.zeros(len(self.ends), bool)
        for start, stop, _ in self.gestures():
            late |= (self.ends >= start + self.recording.rate_hz) & (self.ends <= stop)
        return late

    def wrong_a_minute(self, cued=False):
        """A cue comes before the muscle, so there the label of a second earlier is right too."""
        right = (self.intents == self.truth()) | (self.intents == self.truth(1.0 * cued))
        return (self.actions & ~right).sum() / self.minutes

    def obeyed(self):
        return (self.intents == self.truth())[self.under_way()].mean()

    def delays_ms(self, grace_s=0.0):
        rate_hz = self.recording.rate_hz
        for start, stop, name in self.gestures():
            hits = self.ends[
                (self.ends > start)
                & (self.ends <= stop + grace_s * rate_hz)
                & (self.intents == name)
            ]
            yield 1000 * (hits[0] - start) / rate_hz if len(hits) else np.inf

    def servos_move(self, start_s, stop_s=np.inf):
        return any(c.output.startswith("servo") and start_s < c.time_s < stop_s for c in self.trace)


def wear(model, recording, port="sim", storage=None):
    with closing(simulator_for(port)) as simulator:
        simulator.power_cycle(storage or stored_image(port, model))
        simulator.wear(Playback(model.scaling.samples(recording)))
        decisions, statuses = [], []
        with closing(Board(simulator).stream("decisions", "status")) as events:
            simulator.arm()
            for event in events:
                if isinstance(event, Decision) and event.end > len(recording.emg):
                    break
                (decisions if isinstance(event, Decision) else statuses).append(event)
        trace = simulator.trace()
    names = dict(enumerate(model.classes))
    columns = zip(
        *((d.end, names[d.label], names.get(d.intent, ""), d.locked) for d in decisions),
        strict=True,
    )
    return Worn(recording, *map(np.array, columns), statuses, trace)


def renamed(recording, **names):
    return replace(recording, classes=tuple(names.get(name, name) for name in recording.classes))


def taught_storage(model, lesson):
    with closing(simulator_for("sim")) as simulator:
        simulator.power_cycle(stored_image("sim", model))
        simulator.wear(Playback(model.scaling.samples(lesson)))
        for start, stop, label in lesson.stretches():
            simulator.set_controls(buttons=1 << label)
            simulator.run((stop - start) / lesson.rate_hz)
        simulator.set_controls(buttons=0)
        simulator.run(0.1)
        return simulator.storage()


def performance(*steps, person=None):
    """A synthetic person's gestures, each a name and then its seconds."""
    person = person or SyntheticPerson()
    parts = [
        person.record([name], repetitions=1, seconds=s)
        for name, s in zip(steps[::2], steps[1::2], strict=True)
    ]
    classes = tuple(dict.fromkeys(steps[::2]))
    labels = np.repeat([*map(classes.index, steps[::2])], [len(part.emg) for part in parts])
    return replace(
        parts[0], emg=np.vstack([part.emg for part in parts]), labels=labels, classes=classes
    )
