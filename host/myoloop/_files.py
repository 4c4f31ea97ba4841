"""Writing files without losing what was there, and finding the cache and the firmware's sources."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeAlias

from myoloop._errors import InputError

PathLike: TypeAlias = str | os.PathLike[str]


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """Yield a path to write, which takes the place of `path` only if the block succeeds."""
    target = Path(path)
    if target.is_dir():
        raise InputError(f"{target} is a folder: name a file to write")
    if target.exists() and not target.is_file():
        yield target  # a pipe or a device, such as /dev/stdout
        return
    target = target.resolve()
    if not target.parent.is_dir():
        raise InputError(f"cannot write {path}: there is no folder {target.parent}")
    draft = target.with_name(f".{target.stem}.{os.getpid()}.part{target.suffix}")
    try:
        yield draft
        with draft.open("rb+") as written:
            os.fsync(written.fileno())
        draft.replace(target)
    except OSError as error:
        if str(error.filename) == str(draft):
            error.filename = str(path)  # the draft's name means nothing to the user
        raise
    finally:
        draft.unlink(missing_ok=True)


def spreadsheet_text(name: str) -> str:
    """A name for a CSV cell, which a spreadsheet will not take for a formula."""
    return f"'{name}" if name.lstrip().startswith(("=", "+", "-", "@")) else name


def cache_folder() -> Path:
    folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "myoloop"
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def source_root() -> Path:
    """Where shared/, firmware/ and platformio.ini are: in the wheel, or the checkout."""
    package = Path(__file__).resolve().parent
    bundled = package / "_sources"
    return bundled if bundled.is_dir() else package.parents[1]
