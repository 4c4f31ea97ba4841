"""The boards that myoloop knows. Each subpackage holds the `DESCRIPTION` of one."""

import importlib
import pkgutil

from myoloop.device.boards._description import (
    Description as Description,
    FlashOptions as FlashOptions,
)
from myoloop.device.boards._toolchain import (
    compile_once as compile_once,
)

_FOUND: dict[str, Description] = {
    module.name: importlib.import_module(f"{__name__}.{module.name}").DESCRIPTION
    for module in pkgutil.iter_modules(__path__)
    if module.ispkg
}
BOARDS = dict(sorted(_FOUND.items(), key=lambda item: item[1].id))
