"""Uploading to a Mega through its bootloader."""

import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path

from myoloop._errors import InputError
from myoloop._files import source_root
from myoloop.device.boards._description import FlashOptions
from myoloop.device.boards._toolchain import find_tool, run_tool
from myoloop.device.boards.mega._image import write_mega_hex

_BOOTLOADER_BAUD = 115200
_END_OF_HEX = b":00000001FF"
_NO_ANSWER = "check that it is a Mega 2560, and that nothing is wired to D0 or D1"


def check(options: FlashOptions) -> None:
    if not (path := options.hex_file):
        return
    if not path.is_file():
        raise InputError(f"there is no file {path}")
    text = path.read_bytes().strip().upper()
    if not (text.startswith(b":") and text.endswith(_END_OF_HEX)):
        raise InputError(f"{path} is not a whole Intel HEX file: name the build's firmware.hex")


def upload(port: str, options: FlashOptions, report: Callable[[str], None]) -> tuple[str, ...]:
    with tempfile.TemporaryDirectory(prefix="myoloop-") as folder:
        if options.hex_file or options.local:
            _with_avrdude(port, options.hex_file, Path(folder), report)
        else:
            _with_platformio(port, Path(folder), report)
    return ()


def _with_platformio(port: str, scratch: Path, report: Callable[[str], None]) -> None:
    pio = find_tool("pio", "run `pip install '.[flash]'` in the checkout, or use --local")
    report("building and uploading with PlatformIO, which downloads its toolchain the first time")
    project = ["-d", str(source_root()), "-e", "mega"]
    run_tool(
        [pio, "run", *project, "-t", "upload", "--upload-port", port],
        f"PlatformIO could not flash {port}. With no network, use --local; otherwise {_NO_ANSWER}",
        timeout_s=1800,
        # An installed package may be read-only.
        settings={"PLATFORMIO_WORKSPACE_DIR": str(scratch)},
    )


def _with_avrdude(
    port: str, hex_file: Path | None, scratch: Path, report: Callable[[str], None]
) -> None:
    avrdude = find_tool("avrdude", "run `sudo apt-get install avrdude`")
    # Under a plain name, since avrdude splits its argument at colons.
    if hex_file:
        shutil.copyfile(hex_file, scratch / "firmware.hex")
    else:
        report("building with avr-gcc")
        write_mega_hex(scratch / "firmware.hex")
    report("uploading with avrdude")
    chip = ["-p", "m2560", "-c", "wiring", "-b", str(_BOOTLOADER_BAUD), "-P", port]
    run_tool(
        [avrdude, "-q", *chip, "-D", "-U", "flash:w:firmware.hex:i"],
        f"avrdude could not flash {port}: {_NO_ANSWER}",
        timeout_s=300,
        folder=scratch,
    )
