"""What cibuildwheel runs on each wheel: it needs only the installed package, on any system."""

import importlib.resources
import subprocess
import sys
import tempfile
from pathlib import Path

from myoloop.device.boards.esp32._files import STAMP, sources_digest
from myoloop.device.boards.mega._image import prebuilt_is_current

PACKAGE = importlib.resources.files("myoloop")
RELEASED = Path(__file__).resolve().parents[1] / "fixtures" / "v1"


def myoloop(*arguments):
    subprocess.run([sys.executable, "-m", "myoloop", *map(str, arguments)], check=True)


def decisions(table):
    return [row.split(",")[:2] for row in table.read_text("utf-8").splitlines()]


with tempfile.TemporaryDirectory() as name:
    folder, recording = Path(name), RELEASED / "recording.edf"
    assert prebuilt_is_current(), "the Mega's image is stale"
    assert STAMP.read_text().strip() == sources_digest(), "the ESP32's module is stale"
    myoloop("demo", "--out", folder)
    assert {".myo", ".png"} <= {path.suffix for path in folder.iterdir()}
    myoloop("predict", RELEASED / "model.myo", recording, "-o", folder / "now.csv")
    assert decisions(folder / "now.csv") == decisions(RELEASED / "decisions.csv")
    for stub in PACKAGE.glob("analysis/*/_*.pyi"):
        importlib.import_module(f"myoloop.analysis.{stub.parent.name}.{stub.stem}")
