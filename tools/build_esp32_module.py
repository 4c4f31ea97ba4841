"""Rebuilds the native modules in firmware/esp32/prebuilt. build_prebuilt.py calls it."""

import argparse
import subprocess
import sys
import tempfile
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import xtensa_cc
from fetch_micropython import LINKER, fetch

from myoloop import BoardError
from myoloop._files import replacing, source_root
from myoloop.device.boards.esp32._files import FIRMWARE, PREBUILT, STAMP, sources_digest

NATIVE = FIRMWARE / "native"
_CORE_FLAGS = ["-std=c99", "-fwrapv", "-DMYO_BOARD", f"-I{source_root() / 'shared'}"]
_X64_FLAGS = ["-fpic", "-ffreestanding", "-fno-stack-protector", "-fno-jump-tables"]


def known_answer(scratch: Path) -> int:
    program = scratch / "print_answer"
    subprocess.run(["cc", *_CORE_FLAGS, NATIVE / "print_answer.c", "-o", program], check=True)
    return int(subprocess.check_output([program]))


def renew_known_model() -> None:
    from myoloop.recordings import SyntheticPerson
    from myoloop.training import train

    recording = SyntheticPerson().record(("rest", "close", "open"), repetitions=5, seconds=1.2)
    data = textwrap.fill(", ".join(map(str, train(recording).model.blob)), 100)
    (NATIVE / "known_model.inc").write_text(
        f"/* Trained on synthetic EMG by tools/build_esp32_module.py. */\n{data}\n"
    )


def build(architecture: str, answer: int, scratch: Path) -> bytes:
    micropython = LINKER.require() / "micropython"
    linker = [sys.executable, str(micropython / "tools" / "mpy_ld.py"), "--arch", architecture]
    names, compiled, module = (str(scratch / name) for name in ("names.h", "core.o", "core.mpy"))
    source = str(NATIVE / "module.c")
    subprocess.run([*linker, "--preprocess", "-o", names, source], check=True)
    flags = [
        *_CORE_FLAGS,
        *("-O2", "-Wall", "-Werror", "-fno-common", "-U_FORTIFY_SOURCE", f"-I{micropython}"),
        *("-DNDEBUG", "-DNO_QSTR", "-DMICROPY_ENABLE_DYNRUNTIME", f"-DMP_CONFIGFILE=<{names}>"),
        f"-DKNOWN_ANSWER={answer}",
    ]
    if architecture == "x64":
        subprocess.run(["cc", *flags, *_X64_FLAGS, "-c", source, "-o", compiled], check=True)
    else:
        xtensa_cc.compile_object([*flags, source], compiled)
    link = [*linker, "--qstrs", names, "-o", "core.mpy", compiled]
    subprocess.run(link, check=True, cwd=scratch, stdout=subprocess.DEVNULL)
    return Path(module).read_bytes()


def rebuild_prebuilt(scratch: Path) -> None:
    fetch(LINKER)
    if not (NATIVE / "known_model.inc").exists() or (answer := known_answer(scratch)) < 0:
        renew_known_model()
        answer = known_answer(scratch)
    for architecture in ("xtensawin", "x64"):
        module = build(architecture, answer, scratch)
        (PREBUILT / f"{architecture}.mpy").write_bytes(module)
        print(f"{architecture}.mpy: {len(module)} bytes")
    STAMP.write_text(sources_digest() + "\n")


@contextmanager
def explaining() -> Iterator[Path]:
    """Yields a scratch folder, and turns a tool's failure into one message."""
    try:
        with tempfile.TemporaryDirectory() as folder:
            yield Path(folder)
    except (BoardError, subprocess.CalledProcessError) as error:
        sys.exit(str(error))
    except FileNotFoundError as error:
        sys.exit(f"{error.filename} is missing: run `make system-packages`")


def main(scratch: Path) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs=2, metavar=("ARCHITECTURE", "FILE"), help="build elsewhere")
    only = parser.parse_args().only
    if not only:
        rebuild_prebuilt(scratch)
        return
    if (answer := known_answer(scratch)) < 0:
        raise BoardError("the model format has changed: run tools/build_prebuilt.py")
    with replacing(only[1]) as draft:
        draft.write_bytes(build(only[0], answer, scratch))


if __name__ == "__main__":
    with explaining() as scratch:
        main(scratch)
