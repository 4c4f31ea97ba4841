"""Writing flash through a Mega's bootloader, which speaks STK500v2 (Atmel's note AVR068)."""

import struct
import time
from contextlib import suppress
from functools import reduce
from operator import xor

import serial

from myoloop._errors import BoardError

BAUD = 115200
ROOM_BYTES = 0x3C000
"""The bootloader erases nothing above this."""
NO_ANSWER = "check that it is a Mega 2560, and that nothing is wired to D0, D1 or RESET"

_PAGE_BYTES = 256
_SIGNATURE = b"\x1e\x98\x01"
_START, _TOKEN, _OK = 0x1B, 0x0E, 0
_SIGN_ON, _LOAD_ADDRESS, _ENTER, _LEAVE = 0x01, 0x06, 0x10, 0x11
_WRITE_FLASH, _READ_FLASH, _READ_SIGNATURE = 0x13, 0x14, 0x1B
_FIRST_ADDRESS = b"\x80\0\0\0"  # the top bit says that the chip has more than 128 KB

_ATTEMPTS = 3
_RESET_S = 0.1
# The bootloader listens for about a second after a reset.
_SIGN_ONS, _SIGN_ON_S = 5, 0.3
_ANSWER_S = 2.0


class _GarbledError(Exception):
    """A failure that a fresh start may mend."""


def write_flash(port: str, image: bytes) -> None:
    """Write from address 0, read it back, and start it. The EEPROM is not touched."""
    image += b"\xff" * (-len(image) % _PAGE_BYTES)
    pages = [image[at : at + _PAGE_BYTES] for at in range(0, len(image), _PAGE_BYTES)]
    bootloader = None
    try:
        with serial.serial_for_url(port, BAUD, timeout=0.05, exclusive=True) as line:
            bootloader = _Bootloader(line)
            # Each write erases the next page counting from 0, whatever its own address. So no
            # page can be skipped or sent again, and a failure means starting from the reset.
            for _ in range(_ATTEMPTS):
                try:
                    return bootloader.write(pages)
                except _GarbledError as error:
                    problem = str(error)
    except OSError:
        problem = "the port was lost: check the USB cable, and flash again"
    if bootloader and bootloader.began_writing:
        # The bootloader starts whatever is there, whole or not.
        problem += ". Its firmware may be damaged: do not use the board until a flash succeeds"
    raise BoardError(f"could not flash {port}, since {problem}")


class _Bootloader:
    def __init__(self, line: serial.Serial) -> None:
        self._line = line
        self._sequence = 0
        self.began_writing = False

    def write(self, pages: list[bytes]) -> None:
        self._reset()
        self._sign_on()
        # The bootloader ignores the zeros, which are a real programmer's timings and opcodes.
        self._ask(_ENTER, bytes(11))
        signature = b"".join(
            self._ask(_READ_SIGNATURE, bytes([4, 0x30, 0, n, 0]))[:1] for n in range(3)
        )
        if signature != _SIGNATURE:
            self._ask(_LEAVE, bytes(2))
            raise BoardError(
                f"the chip on {self._line.port} is not an ATmega2560 (its signature is "
                f"{signature.hex()}), so nothing was written: check --port"
            )
        size = struct.pack(">H", _PAGE_BYTES)
        self._ask(_LOAD_ADDRESS, _FIRST_ADDRESS)
        self.began_writing = True
        for page in pages:
            self._ask(_WRITE_FLASH, size + bytes(7) + page)
        self._ask(_LOAD_ADDRESS, _FIRST_ADDRESS)
        for number, page in enumerate(pages):
            if self._ask(_READ_FLASH, size + bytes(1))[:-1] != page:
                raise _GarbledError(
                    f"the page at {number * _PAGE_BYTES:#x} reads back wrong: try another cable "
                    "or USB socket"
                )
        self._ask(_LEAVE, bytes(2))

    def _reset(self) -> None:
        """Asserting DTR resets a Mega, and asserting RTS some clones. Not every port has them."""
        with suppress(OSError):
            for asserted in (False, True):
                self._line.rts = self._line.dtr = asserted
                time.sleep(_RESET_S)
        self._line.reset_input_buffer()

    def _sign_on(self) -> None:
        for _ in range(_SIGN_ONS):
            self._sequence = 0  # older bootloaders take only 1, or the number after their last
            with suppress(_GarbledError):
                self._ask(_SIGN_ON, b"")
                return
        raise _GarbledError(f"no bootloader answers: {NO_ANSWER}")

    def _ask(self, command: int, arguments: bytes) -> bytes:
        """What follows the status in the answer."""
        self._sequence = (self._sequence + 1) % 256
        message = struct.pack(">BBHBB", _START, self._sequence, len(arguments) + 1, _TOKEN, command)
        message += arguments
        self._line.write(message + bytes([reduce(xor, message)]))
        patience_s = _SIGN_ON_S if command == _SIGN_ON else _ANSWER_S
        heard, deadline = b"", time.monotonic() + patience_s
        while time.monotonic() < deadline:
            heard += self._line.read(self._line.in_waiting or 1)
            if body := _answer_within(heard, self._sequence):
                if body[:2] != bytes([command, _OK]):
                    raise _GarbledError(f"the bootloader refused command {command}: {NO_ANSWER}")
                return body[2:]
        raise _GarbledError("the bootloader stopped answering: check the cable, and flash again")


def _answer_within(heard: bytes, sequence: int) -> bytes | None:
    """The body of a whole, sound message. The old firmware's last words may come before it."""
    at = -1
    while (at := heard.find(bytes([_START, sequence]), at + 1)) >= 0:
        length = 6 + int.from_bytes(heard[at + 2 : at + 4])
        message = heard[at : at + length]
        if len(message) == length and message[4] == _TOKEN and not reduce(xor, message):
            return message[5:-1]
    return None
