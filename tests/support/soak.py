"""A simulated Mega under link noise, uploads, resets and a changing wearer."""

from collections import Counter
from contextlib import suppress
from itertools import pairwise

import numpy as np

from myoloop.device import Board, deploy
from myoloop.device.link import link_of
from support.boards import FNS_CLASSES, edited_profile, synthetic_model

ON_TIME_S = 8


class NoisyLink:
    """Damages one in a hundred writes and reads of a simulator."""

    def __init__(self, simulator, random):
        self._random, self.damaged = random, 0
        write, read = simulator.write, simulator.read
        simulator.write = lambda data: write(self._spoil(data))
        simulator.read = lambda timeout_s: self._spoil(read(timeout_s))

    def _spoil(self, data):
        if not data or self._random.random() > 0.01:
            return data
        self.damaged += 1
        at = self._random.integers(len(data))
        return data[:at] + self._random.bytes(self._random.integers(3)) + data[at + 1 :]


def check_outputs(simulator, armed_spans, tally):
    """Everything at the pins since power-up, against the hard limits and the profile's."""
    pulses = simulator.pulses()
    for gate in {pulse.output for pulse in pulses}:
        times_s = [pulse.time_s for pulse in pulses if pulse.output == gate]
        assert all(later - earlier > 0.0199 for earlier, later in pairwise(times_s))
        breaks = np.flatnonzero(np.diff(times_s) > 0.03) + 1
        assert all(run[-1] - run[0] <= ON_TIME_S for run in np.split(times_s, breaks))
    for pulse in pulses:
        assert pulse.width_us <= 401
        assert any(start <= pulse.time_s <= stop + 0.025 for start, stop in armed_spans)
    servos = [c for c in simulator.trace() if c.output.startswith("servo") and c.value]
    assert all(999 <= change.value <= 2001 for change in servos)
    tally.update(pulses=len(pulses), servo_moves=len(servos))


def wear_for_a_while(simulator, board, random):
    """Armed, streaming and gesturing, with junk on the line. Returns when it could have acted."""
    link_of(board).command("stream", bytes([1 | 16]))
    simulator.set_controls(stop=False)
    simulator.arm()
    start_s = simulator.time_s - 0.06
    for gesture in ("stand", *random.choice(FNS_CLASSES, random.integers(1, 12))):
        simulator.wearer.perform(str(gesture), random.uniform(0.7, 1.6))
        simulator.write(random.bytes(random.integers(200)))
        board.wait(random.uniform(0.3, 1.5))
    simulator.set_controls(**{"stop": True} if random.random() < 0.5 else {"arm": False})
    stop_s = simulator.time_s
    board.wait(0.05)
    return start_s, stop_s


def soak(simulator, seconds, seed=0):
    random, tally = np.random.default_rng(seed), Counter()
    link, model = NoisyLink(simulator, random), synthetic_model(FNS_CLASSES)
    harsh = edited_profile("fns", pulse_hz=50, stand=[400] * 4, ramp_ms=200, on_time_s=ON_TIME_S)
    models = [model.with_profile(profile) for profile in (harsh, "hand", "robot")]
    crcs = {int.from_bytes(model.blob[-2:], "little") for model in models}
    deploy(Board(simulator), models[0])
    while tally["seconds"] < seconds:
        board, armed_spans = Board(simulator), []
        assert board.status().model_crc in crcs
        armed_spans += [wear_for_a_while(simulator, board, random) for _ in range(2)]
        status = board.status()
        tally.update(missed_samples=status.missed_samples, **{f"fault_{status.fault}": 1})
        check_outputs(simulator, armed_spans, tally)
        upload(simulator, board, models[random.integers(3)], random, tally)
        tally.update(seconds=simulator.now(), resets=1)
        simulator.power_cycle()
    return {**tally, "damaged_transfers": link.damaged}


def upload(simulator, board, model, random, tally):
    """A deployment, half of which lose their power at a random moment."""
    cut_s, read = simulator.now() + random.uniform(0, 6), simulator.read

    def read_until_cut(timeout_s):
        if simulator.now() > cut_s:
            raise InterruptedError
        return read(timeout_s)

    simulator.read = read_until_cut if random.random() < 0.5 else read
    tally.update(uploads=1)
    with suppress(InterruptedError):
        before = board.status().missed_samples
        deploy(board, model)
        tally.update(whole_uploads=1, missed_samples=board.status().missed_samples - before)
    simulator.read = read
