"""Boards as they are bought, each behind a pseudo-terminal, for the real uploaders to flash.

Not public. It stands apart from the package's own names because Windows cannot import it.
"""

import os
import subprocess
import tempfile
import threading
import tty
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager, suppress
from pathlib import Path

from myoloop._errors import BoardError
from myoloop.device.simulators._micropython import bench_environment, interpreter
from myoloop.device.simulators._simavr import Simavr

BOOTLOADER = Path(
    "/usr/share/arduino/hardware/arduino/avr/bootloaders/stk500v2/stk500boot_v2_mega2560.hex"
)

# From the third byte of a programmer's first message.
_SIGN_ON = b"\x00\x01\x0e\x01"
_SLICE_S = 0.005


@contextmanager
def _terminal(serve: Callable[[int, threading.Event], None]) -> Iterator[str]:
    """The name of a port whose far end is served by a thread until the event is set."""
    far_end, near_end = os.openpty()
    tty.setraw(near_end)
    unplugged = threading.Event()
    thread = threading.Thread(target=serve, args=(far_end, unplugged), daemon=True)
    thread.start()
    try:
        yield os.ttyname(near_end)
    finally:
        unplugged.set()
        thread.join()
        os.close(far_end)
        os.close(near_end)


@contextmanager
def bare_mega() -> Iterator[Simavr]:
    """Holds only Arduino's bootloader."""
    if not BOOTLOADER.is_file():
        raise BoardError("the bootloader is missing: run `sudo apt-get install arduino-core-avr`")
    with tempfile.NamedTemporaryFile("w", suffix=".hex") as image:
        # simavr complains of the record that gives the start address.
        records = BOOTLOADER.read_text().split()
        print(*(record for record in records if record[7:9] != "03"), sep="\n", file=image)
        image.flush()
        with closing(Simavr(Path(image.name))) as mega:
            yield mega


@contextmanager
def blank_mega() -> Iterator[str]:
    def serve(line: int, unplugged: threading.Event) -> None:
        os.set_blocking(line, False)
        powered = False
        while not unplugged.wait(0 if powered else _SLICE_S):
            with suppress(BlockingIOError):
                data = os.read(line, 4096)
                # A pseudo-terminal has no DTR, so the programmer's sign-on does the resetting.
                if data[2:].startswith(_SIGN_ON):
                    powered = True
                    mega.press_reset()
                    mega.run(_SLICE_S)
                mega.write(data)
            if powered:
                with suppress(BlockingIOError):
                    os.write(line, mega.read(_SLICE_S))

    with bare_mega() as mega, _terminal(serve) as port:
        mega.real_time = True
        yield port


@contextmanager
def blank_esp32(folder: Path | None = None) -> Iterator[str]:
    """MicroPython's REPL, with `folder` for its file system. Each reset runs any main.py first."""
    command = interpreter()

    def serve(line: int, unplugged: threading.Event) -> None:
        while not unplugged.is_set():
            main = ["-i", "main.py"] if (files / "main.py").exists() else []
            with subprocess.Popen(
                [*command, *main],
                cwd=files,
                env=bench_environment(),
                stdin=line,
                stdout=line,
                stderr=line,
            ) as process:
                while process.poll() is None and not unplugged.wait(10 * _SLICE_S):
                    pass
                process.kill()

    with tempfile.TemporaryDirectory(prefix="myoloop-") as scratch:
        files = folder or Path(scratch)
        with _terminal(serve) as port:
            yield port


BLANK_BOARDS: dict[str, Callable[[], AbstractContextManager[str]]] = {
    "simavr": blank_mega,
    "micropython": blank_esp32,
}
