"""Each thing that stops `flash` names its remedy."""

import errno
from types import SimpleNamespace

import pytest
import serial

from myoloop.device import Board
from myoloop.device.flashing import _flash
from support.boards import synthetic_model

either_board = pytest.mark.parametrize("board", ["mega", "esp32"])


@pytest.mark.parametrize(
    ("options", "remedy"),
    [
        (["--board", "mega"], "pio is not installed: run `pip install '.[flash]'`"),
        (["--board", "esp32"], "mpremote is not installed: run `pip install '.[flash]'`"),
        (["--local"], "avrdude is not installed: run `sudo apt-get install avrdude`"),
    ],
)
def test_a_missing_tool(cli, silent_port, monkeypatch, options, remedy):
    monkeypatch.setattr("shutil.which", lambda *_, **__: None)
    assert remedy in cli("flash", "--port", silent_port, *options, fails=True).stderr


@either_board
def test_a_busy_port(cli, silent_port, fake_tool, board):
    uploaded = fake_tool("pio")
    with serial.Serial(silent_port, exclusive=True):
        said = cli("flash", "--port", silent_port, "--board", board, fails=True).stderr
    assert "Close any serial monitor" in said
    assert uploaded() is None


@either_board
def test_a_port_without_permission(cli, silent_port, fake_tool, monkeypatch, board):
    def refuse(_):  # file modes would not stop root, who runs CI
        raise serial.SerialException(errno.EACCES, "Permission denied")

    fake_tool("pio")
    monkeypatch.setattr(serial.Serial, "open", refuse)
    assert "dialout" in cli("flash", "--port", silent_port, "--board", board, fails=True).stderr


@pytest.mark.parametrize(
    ("usb", "outcome"),
    [
        ((0x2341, 0x0042), "PlatformIO could not"),
        ((0x10C4, 0xEA60), "MicroPython does not answer"),
        ((0x1A86, 0x7523), "give --board mega or --board esp32"),
    ],
)
def test_the_board_is_found_by_its_usb_identity(
    cli, silent_port, fake_tool, monkeypatch, usb, outcome
):
    fake_tool("pio", status=1)
    fake_tool("mpremote", status=1)
    attached = [SimpleNamespace(device=silent_port, vid=usb[0], pid=usb[1])]
    monkeypatch.setattr("serial.tools.list_ports.comports", lambda: attached)
    assert outcome in cli("flash", fails=True).stderr


def test_an_armed_board_is_left_running(cli, boot, monkeypatch):
    simulator = boot("micropython", synthetic_model())
    simulator.arm()
    monkeypatch.setattr(_flash, "_listen", lambda *_: Board(simulator))
    monkeypatch.setattr(Board, "close", lambda _: None)
    assert "turn the arm switch off" in cli("flash", "--port", "/dev/absent", fails=True).stderr
    assert Board(simulator).status().armed


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        (["--local", "--library"], "different boards"),
        (["--port", "simavr", "--board", "esp32"], "different boards"),
        (["--erase"], "give --micropython"),
        (["--baud", "9600"], "250000 or 115200"),
        (["--port", "sim"], "name a serial device"),
        (["--hex", "absent.hex"], "no file absent.hex"),
        (["--micropython", "absent.bin"], "no file absent.bin"),
    ],
)
def test_options_that_make_no_sense(cli, options, reason):
    assert reason in cli("flash", *options, fails=True).stderr
