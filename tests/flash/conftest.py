import os
import tty

import pytest

from myoloop.device.boards.esp32 import _install
from myoloop.device.boards.mega import _bootloader
from myoloop.device.flashing import _flash


@pytest.fixture
def silent_port(monkeypatch):
    """A serial port on which nothing ever speaks, and so is not worth waiting for."""
    monkeypatch.setattr(_flash, "_LISTEN_S", 0.02)
    monkeypatch.setattr(_install, "_BOOT_S", 0)
    monkeypatch.setattr(_bootloader, "_SIGN_ON_S", 0)
    monkeypatch.setattr(_bootloader, "_RESET_S", 0)
    far_end, near_end = os.openpty()
    tty.setraw(near_end)
    yield os.ttyname(near_end)
    os.close(near_end)
    os.close(far_end)


@pytest.fixture
def fake_tool(tmp_path, monkeypatch):
    """Puts a program first on PATH, and returns a function that gives its last arguments."""
    folder = tmp_path / "bin"
    folder.mkdir()
    monkeypatch.setenv("PATH", f"{folder}{os.pathsep}{os.environ['PATH']}")

    def install(name, says="", status=0):
        program, log = folder / name, folder / f"{name}.arguments"
        (folder / f"{name}.says").write_text(says)
        program.write_text(
            f"#!/bin/sh\nprintf '%s\\n' \"$@\" > '{log}'\ncat '{program}.says'\nexit {status}\n"
        )
        program.chmod(0o755)
        return lambda: log.read_text().splitlines() if log.exists() else None

    return install
