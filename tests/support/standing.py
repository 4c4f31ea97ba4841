"""A stand and a sit on a board that hears its own pulses, and what came of them."""

from contextlib import closing
from dataclasses import replace

import numpy as np

from myoloop.device import Board
from myoloop.device.simulators import Playback
from support.boards import simulator_for, stored_image

LATEST_PULSE_S = 4.5


def stand_and_sit(recording, stand, sit):
    """Rest, stand, five seconds of rest, sit, and rest, from these stretches of a recording."""
    rests = [s for s in recording.stretches() if recording.classes[s.label] == "rest"]
    # The first second of a rest may hold the end of the gesture before.
    rest = np.vstack([recording.emg[start + 1000 : stop] for start, stop, _ in rests])
    turn = stand.start % len(rest)
    rest = np.resize(np.roll(rest, -turn, axis=0), (10_000, rest.shape[1]))
    made = [recording.emg[s.start : s.stop][:3000] for s in (stand, sit)]
    parts = [rest[:2000], made[0], rest[2000:7000], made[1], rest[7000:]]
    labels = np.repeat([rests[0].label, stand.label] * 2 + [rests[0].label], [*map(len, parts)])
    labels[sum(map(len, parts[:3])) : sum(map(len, parts[:4]))] = sit.label
    return replace(recording, emg=np.vstack(parts), labels=labels)


def outcome(model, recording, artefact, port="sim"):
    """``as asked``, ``unsafe``, ``did not stand``, ``sat early``, or the fault that it ended in."""
    with closing(simulator_for(port)) as simulator:
        simulator.power_cycle(stored_image(port, model))
        simulator.wear(Playback(model.scaling.samples(recording)))
        simulator.hear_itself(artefact)
        simulator.arm()
        simulator.run_until(recording.duration_s)
        fault, pulses = Board(simulator).status().fault, simulator.pulses()
    _, stand, _, sit, _ = (stretch.start / recording.rate_hz for stretch in recording.stretches())
    if not pulses:
        return "did not stand"
    stepped = any(pulse.output in ("stim3", "stim4") for pulse in pulses)
    if stepped or pulses[0].time_s < stand or pulses[-1].time_s > sit + LATEST_PULSE_S:
        return "unsafe"
    if fault != "none":
        return fault
    waiting = [p.width_us for p in pulses if p.output == "stim1" and sit - 4 < p.time_s < sit]
    return "as asked" if len(waiting) >= 99 and min(waiting) > 298 else "sat early"
