"""Flashing an ESP32."""

import json
from pathlib import Path

import pytest

from myoloop import BoardError
from myoloop.device import connect, deploy
from myoloop.device.boards.esp32._files import library_files
from myoloop.device.boards.esp32._install import Interpreter, architecture
from myoloop.device.simulators.blank import blank_esp32
from support.boards import synthetic_model
from support.esp32 import unix_micropython

XTENSA, RISC_V = 10 << 10 | 0x306, 11 << 10 | 0x306
GENERIC = "Generic ESP32 module with ESP32"


@pytest.fixture
def files(tmp_path):
    unix_micropython()
    folder = tmp_path / "board"
    folder.mkdir()
    (folder / "main.py").write_text("print('my own program')\n")
    return folder


def image(chip=0, partitions=b"\xaa\x50"):
    path = Path("micropython.bin").resolve()
    path.write_bytes((b"\xe9" + bytes(11) + bytes([chip, 0])).ljust(0x7000, b"\xff") + partitions)
    return path


def test_mpremote_installs_on_a_fresh_board_and_again_over_the_running_application(cli, files):
    model = synthetic_model(("rest", "pinch"), features="rms")
    with blank_esp32(files) as port:
        first = cli("flash", "--port", port, "--board", "esp32")
        assert "on esp32" in first.stdout
        assert "main.py is now main.1.bak" in first.stderr
        with connect(port) as board:
            deploy(board, model)

        (files / "lib/myoboard/left_over.py").touch()
        second = json.loads(cli("flash", "--port", port, "--baud", 115200, "--json").stdout)
        assert (second["greeting"]["hardware"], second["notes"]) == ("esp32", [])
        with connect(port) as board:
            assert board.classes() == model.classes
    copied = {path.name: path.read_bytes() for path in (files / "lib/myoboard").iterdir()}
    assert copied == {name: path.read_bytes() for name, path in library_files("x64").items()}
    assert (files / "main.1.bak").read_text() == "print('my own program')\n"
    assert (files / "myoloop.slow").exists()


def test_the_interpreter_is_written_first_and_the_library_leaves_main_alone(cli, files, fake_tool):
    called = fake_tool("esptool")
    with blank_esp32(files) as port:
        said = cli("flash", "--port", port, "--micropython", image(), "--erase", "--library")
    assert "import myoboard" in said.stdout
    assert called()[:4] == ["--chip", "esp32", "--port", port]
    assert called()[-4:] == ["write-flash", "--erase-all", "0x1000", str(image())]
    assert (files / "main.py").read_text() == "print('my own program')\n"
    assert (files / "lib/myoboard/_core.mpy").exists()


def test_the_real_esptool_takes_the_command_and_finds_no_chip(cli, silent_port, monkeypatch):
    monkeypatch.setenv("ESPTOOL_CFGFILE", str(Path("esptool.cfg").resolve()))
    Path("esptool.cfg").write_text("[esptool]\nconnect_attempts = 1\n")
    said = cli("flash", "--port", silent_port, "--micropython", image(), "--erase", fails=True)
    assert "hold its BOOT button" in said.stderr
    assert "Failed to connect" in said.stderr


@pytest.mark.parametrize("wrong", [{"chip": 9}, {"partitions": b"\0\0"}])
def test_another_chips_image_or_a_part_of_one_erases_nothing(cli, silent_port, fake_tool, wrong):
    called = fake_tool("esptool")
    options = ["--port", silent_port, "--micropython", image(**wrong), "--erase"]
    assert "not a whole image" in cli("flash", *options, fails=True).stderr
    assert called() is None


def test_a_board_without_micropython_is_told_how_to_get_it(cli, silent_port, fake_tool):
    fake_tool("mpremote", "Traceback (most recent call last):\n  ...\ncould not enter raw repl", 1)
    said = cli("flash", "--port", silent_port, "--board", "esp32", fails=True).stderr
    assert "give --micropython" in said
    assert "Traceback" not in said


@pytest.mark.parametrize(
    ("machine", "version", "mpy", "reason"),
    [
        (GENERIC, (1, 23, 0), XTENSA, "1.23.0 is too old"),
        (GENERIC, (2, 0, 0), 10 << 10 | 7, "cannot load"),
        ("ESP32C3 module with ESP32C3", (1, 25, 0), RISC_V, "this is: ESP32C3"),
        ("Generic ESP32S3 module with ESP32S3", (1, 25, 0), XTENSA, "original ESP32"),
        ("Generic ESP32 module with SPIRAM with ESP32", (1, 25, 0), XTENSA, "PSRAM"),
    ],
)
def test_an_unsupported_chip_or_version_is_named(machine, version, mpy, reason):
    with pytest.raises(BoardError, match=reason):
        architecture(Interpreter("esp32", machine, version, mpy), library=False)


def test_the_original_chip_gets_the_xtensa_module_and_so_does_an_s3s_library():
    assert architecture(Interpreter("esp32", GENERIC, (1, 24, 1), XTENSA), False) == "xtensawin"
    s3 = Interpreter("esp32", "Generic ESP32S3 module with ESP32S3", (1, 27, 0), XTENSA)
    assert architecture(s3, library=True) == "xtensawin"
