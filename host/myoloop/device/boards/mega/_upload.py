"""Uploading to a Mega through its bootloader."""

import io
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path

from intelhex import IntelHex, IntelHexError

from myoloop._errors import BoardError, InputError
from myoloop._files import source_root
from myoloop.device.boards._description import FlashOptions
from myoloop.device.boards._toolchain import find_tool, how_to_install, run_tool
from myoloop.device.boards.mega._bootloader import BAUD, NO_ANSWER, ROOM_BYTES, write_flash
from myoloop.device.boards.mega._image import PREBUILT, prebuilt_is_current, write_mega_hex

_END_OF_HEX = ":00000001FF"


def check(options: FlashOptions) -> None:
    if options.platformio and (options.local or options.hex_file):
        raise InputError("--platformio builds and uploads by itself: leave out --local and --hex")
    if options.hex_file:
        read_hex(options.hex_file, any_size=options.local)


def read_hex(path: Path, any_size: bool = False) -> bytes:
    """The flash contents from address 0."""
    if not path.is_file():
        raise InputError(f"there is no file {path}")
    text = path.read_text("latin-1").strip().upper()
    try:
        image = IntelHex(io.StringIO(text))
    except (IntelHexError, ValueError):
        image = None
    if not (image and text.endswith(_END_OF_HEX)):
        raise InputError(f"{path} is not a whole Intel HEX file: name the build's firmware.hex")
    if image.maxaddr() >= ROOM_BYTES and not any_size:
        raise InputError(
            f"{path} reaches past the {ROOM_BYTES // 1024} KB that the bootloader can write: "
            "name the build's firmware.hex, without a bootloader in it, or give --local"
        )
    return bytes(image.tobinstr(start=0))


def upload(port: str, options: FlashOptions, report: Callable[[str], None]) -> tuple[str, ...]:
    with tempfile.TemporaryDirectory(prefix="myoloop-") as folder:
        if options.platformio:
            _with_platformio(port, Path(folder), report)
        elif options.local:
            _with_avrdude(port, options.hex_file, Path(folder), report)
        else:
            image = read_hex(options.hex_file or _current_hex(Path(folder), report))
            report(
                f"writing {len(image) / 1024:.0f} KB through the bootloader, and reading it back"
            )
            write_flash(port, image)
    return ()


def _current_hex(scratch: Path, report: Callable[[str], None]) -> Path:
    if prebuilt_is_current():
        return PREBUILT
    report("building with avr-gcc, since the sources have changed")
    try:
        write_mega_hex(scratch / "firmware.hex")
    except BoardError as error:
        raise BoardError(
            f"the packaged image is older than the sources, so it was not flashed: give "
            f"--platformio, or mend this\n  {error}"
        ) from None
    return scratch / "firmware.hex"


def _with_platformio(port: str, scratch: Path, report: Callable[[str], None]) -> None:
    pio = find_tool("pio", 'run `pip install "myoloop[flash]"`, or leave out --platformio')
    report("building and uploading with PlatformIO, which downloads its toolchain the first time")
    project = ["-d", str(source_root()), "-e", "mega"]
    run_tool(
        [pio, "run", *project, "-t", "upload", "--upload-port", port],
        f"PlatformIO could not flash {port}. With no network, use --local; otherwise {NO_ANSWER}",
        timeout_s=1800,
        # An installed package may be read-only.
        settings={"PLATFORMIO_WORKSPACE_DIR": str(scratch)},
    )


def _with_avrdude(
    port: str, hex_file: Path | None, scratch: Path, report: Callable[[str], None]
) -> None:
    avrdude = find_tool("avrdude", f"{how_to_install('avrdude')}, or leave out --local")
    # Under a plain name, since avrdude splits its argument at colons.
    if hex_file:
        shutil.copyfile(hex_file, scratch / "firmware.hex")
    else:
        report("building with avr-gcc")
        write_mega_hex(scratch / "firmware.hex")
    report("uploading with avrdude")
    chip = ["-p", "m2560", "-c", "wiring", "-b", str(BAUD), "-P", port]
    run_tool(
        [avrdude, "-q", *chip, "-D", "-U", "flash:w:firmware.hex:i"],
        f"avrdude could not flash {port}: {NO_ANSWER}",
        timeout_s=300,
        folder=scratch,
    )
