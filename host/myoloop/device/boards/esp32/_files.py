"""The files of the ESP32 application, and the native module that goes with them."""

import subprocess
import sys
from pathlib import Path

from myoloop._errors import BoardError
from myoloop._files import cache_folder, source_root
from myoloop.device.boards._toolchain import digest_of_sources

FIRMWARE = source_root() / "firmware" / "esp32"
PREBUILT = FIRMWARE / "prebuilt"
STAMP = PREBUILT / "sources.sha256"

_BUILDER = source_root() / "tools" / "build_esp32_module.py"


def sources_digest() -> str:
    """Of all that the native module is compiled from."""
    return digest_of_sources((source_root() / "shared", FIRMWARE / "native"))


def native_module(architecture: str) -> Path:
    """The shipped module; in a checkout whose core has changed, one built from that core."""
    digest = sources_digest()
    if STAMP.read_text().strip() == digest:
        return PREBUILT / f"{architecture}.mpy"
    built = cache_folder() / f"{digest[:16]}-{architecture}.mpy"
    if not built.exists():
        problem = "it is stale in this package"
        if _BUILDER.exists():
            command = [sys.executable, str(_BUILDER), "--only", architecture, str(built)]
            problem = subprocess.run(command, capture_output=True, text=True).stderr[-1500:]
        if not built.exists():
            raise BoardError(
                "the ESP32's native module needs rebuilding: run "
                f"`python tools/build_prebuilt.py` in a checkout\n{problem}"
            )
    return built


def library_files(architecture: str) -> dict[str, Path]:
    """Each file of the package ``myoboard``, by its name on the board."""
    sources = {path.name: path for path in sorted((FIRMWARE / "myoboard").glob("*.py"))}
    return {**sources, "_core.mpy": native_module(architecture)}
