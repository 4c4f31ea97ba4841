"""Each board's pins, read from its firmware."""

import re
import runpy
from dataclasses import dataclass
from pathlib import Path

from schematics import HARDWARE

# The port and bit behind D0 to D53.
MEGA_HEADER = (
    *("E0", "E1", "E4", "E5", "G5", "E3", "H3", "H4", "H5", "H6", "B4", "B5", "B6", "B7"),
    *("J1", "J0", "H1", "H0", "D3", "D2", "D1", "D0"),
    *(f"A{bit}" for bit in range(8)),
    *(f"C{bit}" for bit in reversed(range(8))),
    *("D7", "G2", "G1", "G0"),
    *(f"L{bit}" for bit in reversed(range(8))),
    *("B3", "B2", "B1", "B0"),
)
_MEGA_TRANSMITTERS = {"1": "D3", "2": "H1", "3": "J1"}


@dataclass(frozen=True)
class Board:
    name: str
    logic_volts: float
    channels: tuple[str, ...]
    servos: tuple[str, ...]
    gates: tuple[str, ...]
    stop: str
    arm: str
    led: str
    robot: str
    calibration: str


@dataclass(frozen=True)
class Mega(Board):
    buttons: tuple[str, ...]
    restore: str
    sit: str
    slow_baud: str


@dataclass(frozen=True)
class Esp32(Board):
    button_load: str
    button_clock: str
    button_data: str

    @property
    def sit(self) -> str:
        """No pin is free, so the button shares the shift registers' line."""
        return self.button_data


def _find(pattern: str, path: Path) -> tuple[str, ...]:
    found = re.search(pattern, path.read_text(encoding="utf-8"))
    if not found:
        raise LookupError(f"{path} no longer matches '{pattern}': bring {__file__} up to date")
    return found.groups()


def definition(name: str) -> int:
    """The number that the core calls MYO_`name`."""
    headers = "".join(path.read_text("utf-8") for path in HARDWARE.parent.glob("shared/**/*.h"))
    (number,) = re.findall(rf"#define MYO_{name} (\d+)", headers)
    return int(number)


def _printed(port_bit: str) -> str:
    return f"D{MEGA_HEADER.index(port_bit)}"


def read_mega(folder: Path = HARDWARE.parent / "firmware" / "mega") -> Mega:
    header = (folder / "pins.h").read_text(encoding="utf-8")

    def pins(role: str) -> tuple[str, ...]:
        masks = re.findall(rf"#define {role}_PINS?_[A-L] (.*)", header)
        return tuple(map(_printed, re.findall(r"_BV\(P([A-L]\d)\)", " ".join(masks))))

    def pin(role: str) -> str:
        (only,) = pins(role)
        return only

    button_ports = _find(r"~\(PIN([A-L]) \| \(uint16_t\)PIN([A-L]) << 8\)", folder / "inputs.c")
    (uart,) = _find(r"UDR(\d) =", folder / "robot.c")
    return Mega(
        name="Mega",
        logic_volts=5,
        channels=tuple(f"A{index}" for index in range(definition("BOARD_CHANNELS"))),
        servos=pins("SERVO"),
        gates=pins("GATE"),
        stop=pin("STOP"),
        arm=pin("ARM"),
        led=pin("LED"),
        robot=_printed(_MEGA_TRANSMITTERS[uart]),
        calibration=pin("CALIBRATION"),
        buttons=tuple(_printed(f"{port}{bit}") for port in button_ports for bit in range(8)),
        restore=pin("RESTORE"),
        sit=pin("SIT"),
        slow_baud=pin("SLOW_BAUD"),
    )


def read_esp32(folder: Path = HARDWARE.parent / "firmware" / "esp32") -> Esp32:
    numbers = runpy.run_path(str(folder / "myoboard" / "pins.py"))

    def pins(role: str) -> tuple[str, ...]:
        return tuple(f"GPIO{number}" for number in numbers[role])

    def pin(role: str) -> str:
        return f"GPIO{numbers[role]}"

    return Esp32(
        name="ESP32",
        logic_volts=3.3,
        channels=pins("CHANNELS"),
        servos=pins("SERVOS"),
        gates=pins("GATES"),
        stop=pin("STOP"),
        arm=pin("ARM"),
        led=pin("LED"),
        robot=pin("ROBOT_TX"),
        calibration=pin("CALIBRATION"),
        button_load=pin("BUTTON_LOAD"),
        button_clock=pin("BUTTON_CLOCK"),
        button_data=pin("BUTTON_DATA"),
    )
