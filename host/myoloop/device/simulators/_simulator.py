"""What every simulated board offers."""

import time
from abc import abstractmethod
from dataclasses import dataclass, replace
from typing import NamedTuple, Protocol

import numpy as np

from myoloop._arrays import Ints
from myoloop._errors import BoardError
from myoloop.core.internal import MYO, samples_to_counts
from myoloop.device.link import Transport
from myoloop.device.simulators._artefact import Artefact, Echo
from myoloop.recordings import SyntheticPerson

SERVOS = tuple(f"servo{number + 1}" for number in range(MYO["SERVOS"]))
GATES = tuple(f"stim{number + 1}" for number in range(MYO["GATES"]))
OUTPUTS = (*SERVOS, *GATES, "robot", "robot_speed", "led")

_ROBOT_LETTERS = b"SFBGIHJX"
_SWITCH_SETTLE_S = (MYO["SWITCH_SETTLE_TICKS"] + 2) / MYO["TICK_HZ"]
_DRAW_S = 0.01
_SERIAL_BUFFER_BYTES = 1 << 16


class Wearer(Protocol):
    """Whatever is at the electrodes, such as a `SyntheticPerson`."""

    def draw(self, count: int, rate_hz: float) -> Ints:
        """The next samples × channels, as core samples."""


class Playback:
    """Wears recorded core samples, from the first and then round again."""

    def __init__(self, samples: Ints) -> None:
        self._samples, self._position = samples, 0

    def draw(self, count: int, rate_hz: float) -> Ints:
        self._position += count
        return self._samples[np.arange(self._position - count, self._position) % len(self._samples)]


class Change(NamedTuple):
    """Servos and gates are in microseconds of pulse, 0 for off; `robot` is the command's number."""

    time_s: float
    output: str
    value: int


class Pulse(NamedTuple):
    time_s: float
    output: str
    width_us: float


@dataclass(frozen=True)
class Controls:
    arm: bool = False
    stop: bool = False
    """Pressed, or its wire broken."""
    restore: bool = False
    buttons: int = 0
    """Bit 0 for the first class."""
    sit: bool = False


class Simulator(Transport):
    """Time passes only in `run` and `read`. Traces count from the first sample after power-up."""

    adc_bits: int
    real_time = False
    """Set it to hold the simulation back to the wall clock."""

    def __init__(self) -> None:
        self.wearer: Wearer = SyntheticPerson()
        self.controls = Controls()
        self._wall_offset_s = 0.0
        self._echo: Echo | None = None
        self._forget()

    def wear(self, wearer: Wearer) -> None:
        """From the next sample on."""
        self.wearer = wearer
        self._drop_samples()

    def hear_itself(self, artefact: Artefact | None) -> None:
        """From now on, each pulse that is really fired adds this to the input."""
        self._echo = Echo(artefact) if artefact else None

    def set_controls(self, **changes: int) -> None:
        """Work `arm`, `stop`, `restore`, `buttons` or `sit`."""
        self.controls = replace(self.controls, **changes)  # type: ignore[arg-type]
        self._apply_controls()

    def arm(self) -> None:
        """Turn the arm switch off and then on, giving each the time to settle."""
        self.run_until(0)
        for position in (False, True):
            self.set_controls(arm=position)
            self.run(_SWITCH_SETTLE_S)

    @property
    def time_s(self) -> float:
        """Since the first sample; zero until then."""
        return 0.0 if self._first_sample_s is None else self.now() - self._first_sample_s

    def run(self, seconds: float) -> None:
        self._advance(seconds, False)
        del self._received[:-_SERIAL_BUFFER_BYTES]

    def run_until(self, time_s: float) -> None:
        while self._first_sample_s is None:
            if self.now() > 5:
                raise BoardError(f"{self.name} has not started to sample")
            self.run(0.001)
        self.run(max(0.0, time_s - self.time_s))

    def read(self, timeout_s: float) -> bytes:
        if not self._received:
            self._advance(timeout_s, True)
        if self.real_time:
            ahead_s = self.now() + self._wall_offset_s - time.monotonic()
            if not -0.5 < ahead_s <= timeout_s + 0.5:
                self._wall_offset_s -= ahead_s
            elif ahead_s > 0:
                time.sleep(ahead_s)
        data = bytes(self._received)
        self._received.clear()
        return data

    def power_cycle(self, storage: bytes | None = None) -> None:
        """Cut the power and restore it, with the storage as that left it or as given."""
        storage = self.storage() if storage is None else storage
        self._forget()
        self._power_up(storage)

    def trace(self) -> list[Change]:
        """Every output at time 0, then each change."""
        return sorted(self._changes, key=lambda change: change.time_s)

    def pulses(self) -> list[Pulse]:
        """Every pulse at a stimulator gate."""
        return sorted(self._pulses)

    def robot_lines(self) -> list[tuple[float, bytes]]:
        return list(self._robot_lines)

    def cpu_load(self) -> float | None:
        """The share of cycles since the first sample that were not spent idle, if counted."""
        return None

    @abstractmethod
    def storage(self) -> bytes: ...

    @abstractmethod
    def _power_up(self, storage: bytes) -> None: ...

    @abstractmethod
    def _advance(self, seconds: float, until_bytes: bool) -> None: ...

    @abstractmethod
    def _apply_controls(self) -> None: ...

    @abstractmethod
    def _drop_samples(self) -> None:
        """Forget any samples drawn but not yet converted."""

    def _forget(self) -> None:
        self._first_sample_s: float | None = None
        self._received = bytearray()
        self._levels = dict.fromkeys(OUTPUTS, 0)
        self._changes = [Change(0.0, output, 0) for output in OUTPUTS]
        self._pulses: list[Pulse] = []
        self._robot_lines: list[tuple[float, bytes]] = []

    def _draw_counts(self, now_s: float, rate_hz: float, channels: int) -> Ints:
        """A little more of the wearer's signal. An input that it does not reach reads mid-scale."""
        if self._first_sample_s is None:
            self._first_sample_s = now_s
        # A closed loop cannot draw ahead of the pulses.
        count = 1 if self._echo else max(1, round(_DRAW_S * rate_hz))
        drawn = self.wearer.draw(count, rate_hz)[:, :channels]
        samples = np.zeros((len(drawn), channels), np.int32)
        samples[:, : drawn.shape[1]] = drawn
        if self._echo:
            samples += np.rint(self._echo.next_set(rate_hz, channels)).astype(np.int32)
        return samples_to_counts(samples, self.adc_bits)

    def _signal_time(self, now_s: float) -> float:
        return 0.0 if self._first_sample_s is None else now_s - self._first_sample_s

    def _note_level(self, now_s: float, output: str, value: int) -> None:
        if self._levels[output] != value:
            self._levels[output] = value
            self._changes.append(Change(self._signal_time(now_s), output, value))

    def _note_pulse(self, now_s: float, output: str, width_us: float) -> None:
        self._pulses.append(Pulse(self._signal_time(now_s), output, width_us))
        if self._echo:
            self._echo.hear(width_us)

    def _note_robot_line(self, now_s: float, line: bytes) -> None:
        self._robot_lines.append((self._signal_time(now_s), line))
        if len(line) == MYO["ROBOT_LINE_BYTES"]:
            self._note_level(now_s, "robot", _ROBOT_LETTERS.index(line[0]))
            self._note_level(now_s, "robot_speed", int(line[1:2]))
