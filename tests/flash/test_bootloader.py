"""The STK500v2 writer against Arduino's own bootloader in simavr, over a line that goes wrong."""

from contextlib import nullcontext
from functools import reduce
from operator import xor

import pytest

from myoloop import BoardError
from myoloop.device.boards.mega import _bootloader
from myoloop.device.simulators.blank import BOOTLOADER, bare_mega
from support import require

# A loop on the spot, then enough to need a second page.
IMAGE = b"\xff\xcf" + bytes(range(256))
WRITE, READ, SIGNATURE = 0x13, 0x14, 0x1B


class Line:
    """A serial port whose DTR resets the chip, as a Mega's does. `spoil` may change each answer."""

    port, in_waiting = "line", 0

    def __init__(self, mega, spoil):
        self.mega, self.spoil = mega, spoil
        self.sent, self.answer, self.asserted, self.resets = [], b"", True, 0

    def set_dtr(self, asserted):
        if asserted and not self.asserted:
            self.resets += 1
            self.mega.press_reset()
            self.mega.run(0.01)
        self.asserted = asserted

    dtr = property(fset=set_dtr)

    def reset_input_buffer(self):
        self.mega.read(0)

    def write(self, message):
        self.sent.append(message[5])
        self.mega.write(message)
        self.mega.run(0.05)
        self.answer = self.spoil(self, self.mega.read(0))

    def read(self, _):
        answer, self.answer = self.answer, b""
        return answer


@pytest.fixture
def line(monkeypatch):
    require(BOOTLOADER.exists(), "arduino-core-avr")
    monkeypatch.setattr(_bootloader, "_RESET_S", 0)
    monkeypatch.setattr(_bootloader, "_ANSWER_S", 0.2)
    with bare_mega() as mega:
        line = Line(mega, lambda _, answer: answer)
        monkeypatch.setattr("serial.serial_for_url", lambda *_, **__: nullcontext(line))
        yield line


def altered(answer):
    """Sound as a message, but with one wrong bit in its first byte of data."""
    body = answer[:7] + bytes([answer[7] ^ 1]) + answer[8:-1]
    return body + bytes([reduce(xor, body)])


def test_noise_before_each_answer_is_passed_over(line):
    line.spoil = lambda _, answer: answer[:2] + b"\xff\0" + answer
    _bootloader.write_flash("line", IMAGE)
    assert (line.resets, line.sent.count(WRITE), line.sent.count(READ)) == (1, 2, 2)


def test_after_a_damaged_answer_it_starts_again_from_the_reset(line):
    def damage_the_first(line, answer):
        return answer[:-1] + bytes([answer[-1] ^ ((line.resets, line.sent[-1]) == (1, WRITE))])

    line.spoil = damage_the_first
    _bootloader.write_flash("line", IMAGE)
    assert (line.resets, line.sent.count(WRITE)) == (2, 3)


def test_flash_that_reads_back_wrong_is_a_failure(line):
    line.spoil = lambda line, answer: altered(answer) if line.sent[-1] == READ else answer
    with pytest.raises(BoardError, match=r"reads back wrong.*do not use the board"):
        _bootloader.write_flash("line", IMAGE)


def test_nothing_is_written_to_another_chip(line):
    line.spoil = lambda line, answer: altered(answer) if line.sent[-1] == SIGNATURE else answer
    with pytest.raises(BoardError, match="not an ATmega2560"):
        _bootloader.write_flash("line", IMAGE)
    assert WRITE not in line.sent


def test_a_pulled_cable_is_named(line):
    def pull(*_):
        raise OSError

    line.spoil = pull
    with pytest.raises(BoardError, match=r"check the USB cable, and flash again$"):
        _bootloader.write_flash("line", IMAGE)


@pytest.mark.parametrize("pulled", [False, True])
def test_a_failure_after_the_first_page_says_not_to_use_the_board(line, monkeypatch, pulled):
    def fall_silent(line, answer):
        if WRITE not in line.sent:
            return answer
        monkeypatch.setattr(_bootloader, "_SIGN_ON_S", 0)
        if pulled:
            raise OSError
        return b""

    line.spoil = fall_silent
    with pytest.raises(BoardError, match="do not use the board"):
        _bootloader.write_flash("line", IMAGE)
