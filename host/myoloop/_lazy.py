"""Exports that load on first use, for packages whose parts are slow to import."""

import importlib
import sys
from collections.abc import Callable
from typing import Any


def lazy_exports(
    module: str, homes: dict[str, tuple[str, ...]]
) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """A module's ``__getattr__`` and ``__dir__``, given the names that its package's parts hold."""
    package = sys.modules[module].__package__
    home_of = {name: home for home, names in homes.items() for name in names}

    def export(name: str) -> Any:
        if name not in home_of:
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        return getattr(importlib.import_module(f"{package}.{home_of[name]}"), name)

    return export, lambda: sorted({*vars(sys.modules[module]), *home_of})
