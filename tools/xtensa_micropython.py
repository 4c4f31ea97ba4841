"""Builds a MicroPython for qemu-xtensa from the port in tools/xtensa, and prints where it is."""

import hashlib
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from fetch_micropython import INTERPRETER, LINKER

from myoloop._files import cache_folder, replacing

_TOOLS = Path(__file__).resolve().parent
_PORT = _TOOLS / "xtensa"
_COMPILER = _TOOLS / "xtensa_cc.py"


def build() -> Path:
    digest = hashlib.sha256(INTERPRETER.sha256.encode())
    for path in (*sorted(_PORT.iterdir()), _COMPILER):
        digest.update(path.read_bytes())
    program = cache_folder() / f"{digest.hexdigest()[:16]}-xtensa-micropython"
    if program.exists():
        return program
    with tempfile.TemporaryDirectory() as folder:
        # Headers that neither the interpreter's archive nor clang brings.
        headers = Path(folder, "extmod")
        headers.mkdir()
        (headers / "virtpin.h").touch()
        Path(folder, "xtensa/config").mkdir(parents=True)
        Path(folder, "xtensa/config/core-isa.h").write_text("#define XCHAL_HAVE_WINDOWED 1\n")
        shutil.copy(LINKER.require() / "micropython" / "extmod" / "modplatform.h", headers)
        settings = {
            "MICROPYTHON": INTERPRETER.require(),
            "BUILD": folder,
            "PYTHON": sys.executable,
            "CC": f"{sys.executable} -S {_COMPILER}",
        }
        make = ["make", "-s", "-j2", "-C", str(_PORT), *(f"{k}={v}" for k, v in settings.items())]
        subprocess.run([*make, f"{folder}/micropython"], check=True, stdout=subprocess.DEVNULL)
        with replacing(program) as draft:
            shutil.copy(Path(folder, "micropython"), draft)
    return program


if __name__ == "__main__":
    print(build())
