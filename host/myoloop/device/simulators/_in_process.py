"""Port ``sim``: the core in this process, with the thinnest shell that a board could have."""

import math

import numpy as np

from myoloop._arrays import Ints
from myoloop.core.internal import MYO, Device
from myoloop.device.link import decode_outputs
from myoloop.device.simulators._simulator import GATES, SERVOS, Simulator


class InProcess(Simulator):
    name = "sim"

    def __init__(self, adc_bits: int = 10, first_sample: int = 0) -> None:
        """`first_sample` starts the counter elsewhere, to reach its wrap-around."""
        super().__init__()
        self.adc_bits, self._first_sample = adc_bits, first_sample
        self._power_up(b"\xff" * MYO["STORAGE_BYTES"])

    def write(self, data: bytes) -> None:
        self._device.receive(data)
        self._serve()

    def now(self) -> float:
        return self._now_s

    def close(self) -> None:
        pass

    def storage(self) -> bytes:
        return bytes(self._storage)

    def miss_samples(self, count: int) -> None:
        self._device.miss(count)
        self._now_s += count / self._device.sampling[0]
        self._until_pulse = 0
        self._serve()

    def _power_up(self, storage: bytes) -> None:
        self._storage = bytearray(storage)
        self.storage_writes: list[tuple[int, int]] = []
        """Each (address, byte) written since power-up."""
        self._device = Device(self.adc_bits, 0, self._first_sample)
        self._now_s = 0.0
        self._until_pulse = 0
        self._outputs = b""
        self._drop_samples()
        self._apply_controls()
        self._serve()

    def _apply_controls(self) -> None:
        controls = self.controls
        closed = {
            "ARM": controls.arm,
            "RUN": not controls.stop,
            "RESTORE": controls.restore,
            "SIT": controls.sit,
        }
        self._switches = sum(MYO[f"SWITCH_{name}"] for name in closed if closed[name])

    def _drop_samples(self) -> None:
        self._counts: Ints = np.zeros((0, 0), np.uint16)

    def _advance(self, seconds: float, until_bytes: bool) -> None:
        end_s = self._now_s + seconds
        while self._now_s < end_s - 1e-9 and not (until_bytes and self._received):
            rate_hz, channels = self._device.sampling
            if not len(self._counts):
                self._counts = self._draw_counts(self._now_s, rate_hz, channels)
            if self._until_pulse == 1:
                self._fire_pulse()
            due = math.ceil((end_s - self._now_s) * rate_hz - 1e-6)
            if self._until_pulse:
                due = min(due, self._until_pulse - 1)
            sets = self._counts[: max(due, 1)]
            taken = self._device.sample(sets, self._switches, self.controls.buttons)
            self._counts = self._counts[taken:]
            self._until_pulse = max(0, self._until_pulse - taken)
            self._now_s += (taken - 1) / rate_hz
            self._serve()
            self._now_s += 1 / rate_hz
        if not (until_bytes and self._received):
            self._now_s = max(self._now_s, end_s)

    def _fire_pulse(self) -> None:
        for gate in GATES:
            if self._levels[gate] and not self.controls.stop:
                self._note_pulse(self._now_s, gate, self._levels[gate])

    def _serve(self) -> None:
        device = self._device
        device.serve_storage(self._storage, self.storage_writes)
        self._received += device.sent
        device.sent.clear()
        actions = device.take_actions()
        if actions & MYO["ACTION_OUTPUTS"] and device.outputs != self._outputs:
            self._outputs = device.outputs
            outputs = decode_outputs(self._outputs)
            levels = (*outputs.servo_us, *outputs.gate_us, int(outputs.led))
            for output, level in zip((*SERVOS, *GATES, "led"), levels, strict=True):
                self._note_level(self._now_s, output, level)
        if actions & MYO["ACTION_PULSE"]:
            self._until_pulse = device.pulse_lead
        if actions & MYO["ACTION_ROBOT"]:
            self._note_robot_line(self._now_s, device.robot_line)
        if actions & MYO["ACTION_SAMPLING"]:
            self._drop_samples()
