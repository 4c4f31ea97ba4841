"""The native module of ../native. `device` is a bytearray of DEVICE_BYTES.

`sample`, `missed`, `receive` and `stored` return the ACTION_* bits that they raised.
"""

from array import array

DEVICE_BYTES: int
RECOGNISER_BYTES: int
STORAGE_BYTES: int
STORAGE_WRITE: int
ACTION_OUTPUTS: int
ACTION_PULSE: int
ACTION_ROBOT: int
ACTION_SAMPLING: int
ACTION_LEAVE: int
SWITCH_ARM: int
SWITCH_RUN: int
SWITCH_RESTORE: int
SWITCH_SIT: int
LAMP_LED: int
LAMP_CALIBRATION: int
BAUD: int
FALLBACK_BAUD: int
ROBOT_BAUD: int
ROBOT_LINE_BYTES: int
PULSE_MAX_US: int

def start(device: bytearray, adc_bits: int, bitten: bool, /) -> None: ...
def sample(device: bytearray, counts: array[int], switches: int, buttons: int, /) -> int: ...
def missed(device: bytearray, samples: int, /) -> int: ...
def receive(device: bytearray, byte: int, /) -> int: ...
def transmit(device: bytearray, buffer: bytearray, room: int, /) -> int:
    """Move up to `room` bytes out of the outbox, and say how many."""

def set_jitter(device: bytearray, jitter_us: int, /) -> None: ...
def rate_hz(device: bytearray, /) -> int: ...
def channels(device: bytearray, /) -> int: ...
def pulse_lead(device: bytearray, /) -> int: ...
def outputs(device: bytearray, servo_us: array[int], gate_us: array[int], /) -> int:
    """Fill in the widths, and return the LAMP_* bits."""

def robot_line(device: bytearray, line: bytearray, /) -> None: ...
def storage_request(device: bytearray, span: array[int], data: bytearray, /) -> int:
    """The operation, or 0. Fills `span` with address and length, and `data` for a write."""

def stored(device: bytearray, data: bytearray, /) -> int:
    """The request is done; `data` starts with what was read."""

def load(recogniser: bytearray, blob: bytes, /) -> int:
    """Returns the number of channels."""

def step(recogniser: bytearray, counts: array[int], adc_bits: int, /) -> int | None: ...
def confidence(recogniser: bytearray, /) -> int: ...
def intent(recogniser: bytearray, /) -> int | None: ...
def locked(recogniser: bytearray, /) -> int: ...
