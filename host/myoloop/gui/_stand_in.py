"""What a board would do with samples that are decided on the host. No Qt is in here."""

import numpy as np

from myoloop._arrays import Ints
from myoloop.core.internal import SAMPLE_BITS
from myoloop.device import Board, Status, deploy
from myoloop.device.simulators import open_simulator
from myoloop.training import Model

# The simulator draws its samples a little before it uses them.
_RESERVE_S = 0.02
_SWITCH_S = 0.2


class StandIn:
    """A simulated board that wears the samples it is fed. It is armed only if it is a hand."""

    def __init__(self, model: Model) -> None:
        self.status: Status | None = None
        self._rate_hz = model.chain.rate_hz
        self._waiting: Ints = np.zeros((0, model.chain.inputs), np.int16)
        self._simulator = open_simulator("sim", adc_bits=SAMPLE_BITS)
        self._board = Board(self._simulator)
        deploy(self._board, model)
        self._simulator.power_cycle()
        self._simulator.wear(self)

    def feed(self, samples: Ints) -> None:
        simulator = self._simulator
        self._waiting = np.vstack([self._waiting, samples])
        while (seconds := len(self._waiting) / self._rate_hz - _RESERVE_S) > 0:
            simulator.run(min(seconds, _SWITCH_S))
            self.status = status = self._board.status()
            if status.profile == "hand" and not status.armed:
                # Arming takes the switch off and then on.
                simulator.set_controls(arm=simulator.time_s // _SWITCH_S % 2 == 1)

    def draw(self, count: int, rate_hz: float) -> Ints:
        drawn, self._waiting = self._waiting[:count], self._waiting[count:]
        return drawn
