"""Running compilers and uploaders, and keeping what is built until its sources change."""

import hashlib
import os
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from myoloop._errors import BoardError
from myoloop._files import cache_folder, replacing


def digest_of_sources(folders: Iterable[Path], flags: Sequence[str] = ()) -> str:
    """The same on every system, and wherever the folders are."""
    digest = hashlib.sha256(" ".join(flags).encode())
    for folder in folders:
        for path in sorted(folder.rglob("*"), key=lambda path: path.name):
            if path.suffix in (".c", ".h", ".inc"):
                # As text, since git may have changed the line endings.
                digest.update(f"{path.name}\0{path.read_text('utf-8')}\0".encode())
    return digest.hexdigest()


def how_to_install(debian_packages: str) -> str:
    if sys.platform == "linux":
        return f"run `sudo apt-get install {debian_packages}`"
    return "install it, and add its folder to PATH"


def compile_once(name: str, command: Sequence[str], inputs: Iterable[Path], remedy: str) -> Path:
    """Run a compiler with ``-o`` added, unless that has been done for these very inputs."""
    compiler = find_tool(command[0], remedy)
    digest = hashlib.sha256(repr((compiler, Path(compiler).stat().st_size, command)).encode())
    for path in sorted(inputs):
        digest.update(path.read_bytes())
    built = cache_folder() / f"{digest.hexdigest()[:16]}-{name}"
    if not built.exists():
        with replacing(built) as draft:
            failure = f"{name} did not build: {remedy}"
            run_tool([compiler, *command[1:], "-o", str(draft)], failure, timeout_s=600)
    return built


def find_tool(name: str, remedy: str) -> str:
    """A program on PATH, or beside this Python, whose environment need not be activated."""
    beside = sysconfig.get_path("scripts")
    if program := shutil.which(name) or shutil.which(name, path=beside):
        return program
    raise BoardError(f"{name} is not installed: {remedy}")


def run_tool(
    command: Sequence[str],
    failure: str,
    *,
    timeout_s: float,
    folder: Path | None = None,
    settings: Mapping[str, str] | None = None,
) -> str:
    """What it printed. If it fails, the error is `failure` and the last of that."""
    try:
        result = subprocess.run(
            command,
            cwd=folder,
            env={**os.environ, **(settings or {})},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            timeout=timeout_s,
        )
    except subprocess.TimeoutExpired:
        raise BoardError(f"{failure}\n  no result within {timeout_s:.0f} s") from None
    said = result.stdout.decode(errors="replace")
    if result.returncode:
        # Another program's traceback would read as this one's.
        lines = [line for line in said.splitlines() if line.strip()]
        last = lines[-1:] if "Traceback" in said else lines[-6:]
        raise BoardError("\n  ".join([failure, *last]))
    return said
