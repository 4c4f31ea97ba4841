"""Simulated boards, with their electrodes, switches and output pins within reach."""

from myoloop._errors import InputError
from myoloop.device.simulators._artefact import Artefact
from myoloop.device.simulators._bench import require_linux as require_linux
from myoloop.device.simulators._in_process import InProcess
from myoloop.device.simulators._micropython import MicroPython
from myoloop.device.simulators._simavr import Simavr
from myoloop.device.simulators._simulator import Change, Playback, Pulse, Simulator, Wearer

SIMULATORS = ("sim", "simavr", "micropython")

__all__ = ["Artefact", "Change", "Playback", "Pulse", "Simulator", "Wearer", "open_simulator"]


def open_simulator(port: str, *, adc_bits: int = 10) -> Simulator:
    """A blank board, just powered. Only ``sim`` has a choice of `adc_bits`."""
    if port == "sim":
        return InProcess(adc_bits)
    if port == "simavr":
        return Simavr()
    if port == "micropython":
        return MicroPython()
    raise InputError(f"there is no simulator '{port}': choose {', '.join(SIMULATORS)}")
