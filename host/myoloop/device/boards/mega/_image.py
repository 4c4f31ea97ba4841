"""The Mega's firmware, built with platformio.ini's own flags but without needing PlatformIO."""

import configparser
from pathlib import Path

from myoloop._files import source_root
from myoloop.device.boards._toolchain import compile_once, find_tool, run_tool

_GET_TOOLCHAIN = "run `sudo apt-get install gcc-avr avr-libc`"


def mega_compiler() -> list[str]:
    """The compiler with every flag that the firmware is built with."""
    project = configparser.ConfigParser()
    project.read(source_root() / "platformio.ini")
    chip = ["-mmcu=atmega2560", "-DF_CPU=16000000L", "-Wl,--gc-sections"]
    return [
        "avr-gcc",
        *chip,
        *project["env"]["build_flags"].split(),
        f"-I{source_root() / 'shared'}",
    ]


def build_mega_image() -> Path:
    """The ELF file. A test holds its flash contents equal to PlatformIO's."""
    root = source_root()
    firmware = root / "firmware" / "mega"
    return compile_once(
        "mega.elf",
        [*mega_compiler(), *map(str, sorted(firmware.glob("*.c")))],
        [*firmware.glob("*.[ch]"), *(root / "shared").rglob("*.[ch]")],
        _GET_TOOLCHAIN,
    )


def write_mega_hex(path: Path) -> None:
    objcopy = find_tool("avr-objcopy", _GET_TOOLCHAIN)
    command = [objcopy, "-O", "ihex", "-R", ".eeprom", str(build_mega_image()), str(path)]
    run_tool(command, "avr-objcopy failed", timeout_s=60)
