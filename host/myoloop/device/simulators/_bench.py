"""What the simulators that run real firmware share: outputs worked out from their pins."""

import sys

from myoloop._errors import BoardError
from myoloop.core.internal import MYO
from myoloop.device.simulators._simulator import Change, Simulator

# A train of pulses has ended when the slowest allowed would have shown another.
_TRAIN_ENDS_AFTER_S = 1.25 / MYO["PULSE_MIN_HZ"]


def require_linux(port: str) -> None:
    if sys.platform != "linux":
        raise BoardError(f"port {port} needs Linux: use --port sim, or a real board's port")


class BenchSimulator(Simulator):
    def trace(self) -> list[Change]:
        """As seen at the pins. A train of pulses counts as off from the end of its last."""
        self._end_trains(self.now())
        return super().trace()

    def _forget(self) -> None:
        super()._forget()
        self._last_fall_s: dict[str, float] = {}
        """Of each pulsed output that is low now."""
        self._robot_line = b""

    def _end_trains(self, now_s: float) -> None:
        for output, fall_s in self._last_fall_s.items():
            if now_s - fall_s > _TRAIN_ENDS_AFTER_S:
                self._note_level(fall_s, output, 0)

    def _note_robot_byte(self, now_s: float, byte: int) -> None:
        self._robot_line += bytes([byte])
        if byte == ord("\n"):
            self._note_robot_line(now_s, self._robot_line)
            self._robot_line = b""
