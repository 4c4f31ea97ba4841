"""Calling a library that may not be installed, on a file that may be damaged."""

import importlib
import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from myoloop._errors import InputError


def optional_library(name: str, path: Path) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError:
        raise InputError(f'reading {path} needs {name}: pip install "myoloop[formats]"') from None


@contextmanager
def parsing(path: Path, kind: str) -> Iterator[None]:
    """These libraries raise every kind of error for a damaged file, and chatter on the way."""
    disabled = logging.root.manager.disable
    logging.disable()
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (InputError, PermissionError):
        raise
    except Exception as error:
        raise InputError(
            f"{path} is damaged, or not {kind} ({str(error)[:200] or type(error).__name__}): "
            "copy or export it again"
        ) from None
    finally:
        logging.disable(disabled)
