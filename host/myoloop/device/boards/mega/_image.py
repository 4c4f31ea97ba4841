"""The Mega's firmware, built with platformio.ini's own flags but without needing PlatformIO."""

import configparser
from pathlib import Path

from myoloop._files import source_root
from myoloop.device.boards._toolchain import (
    compile_once,
    digest_of_sources,
    find_tool,
    how_to_install,
    run_tool,
)

PREBUILT = source_root() / "firmware" / "mega" / "prebuilt" / "mega.hex"
STAMP = PREBUILT.with_name("sources.sha256")

_GET_TOOLCHAIN = how_to_install("gcc-avr avr-libc")


def _flags() -> list[str]:
    project = configparser.ConfigParser()
    project.read(source_root() / "platformio.ini", encoding="utf-8")
    chip = ["-mmcu=atmega2560", "-DF_CPU=16000000L", "-Wl,--gc-sections"]
    return [*chip, *project["env"]["build_flags"].split()]


def mega_compiler() -> list[str]:
    """The compiler with every flag that the firmware is built with."""
    return ["avr-gcc", *_flags(), f"-I{source_root() / 'shared'}"]


def sources_digest() -> str:
    """Of all that the image is compiled from, and how."""
    root = source_root()
    return digest_of_sources((root / "shared", root / "firmware" / "mega"), _flags())


def prebuilt_is_current() -> bool:
    return STAMP.read_text().strip() == sources_digest()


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
