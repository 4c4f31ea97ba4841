"""Runs pyright on the ESP32 application, or on a copy of it, against MicroPython's own stubs."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from fetch_micropython import STUBS

from myoloop.device.boards.esp32._files import FIRMWARE


def check(application: Path) -> int:
    stubs = str(STUBS.require())
    with tempfile.TemporaryDirectory() as folder:
        settings = {
            "include": [os.path.relpath(application, folder)],
            "extraPaths": [str(application)],
            "stubPath": stubs,
            "typeshedPath": stubs,
            "pythonPlatform": "Linux",
            "typeCheckingMode": "standard",
            "reportMissingModuleSource": False,
        }
        Path(folder, "pyrightconfig.json").write_text(json.dumps(settings))
        command = [sys.executable, "-m", "pyright", "--warnings", "--project", folder]
        # Otherwise its wrapper asks the network for a newer version.
        offline = {**os.environ, "PYRIGHT_PYTHON_IGNORE_WARNINGS": "1"}
        return subprocess.run(command, env=offline).returncode


if __name__ == "__main__":
    sys.exit(check(Path(sys.argv[1]).resolve() if sys.argv[1:] else FIRMWARE))
