"""What tests and benchmarks share."""

import os
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
DATA = Path(os.environ.get("MYOLOOP_DATA", ROOT.parent / "shared" / "data"))

NO_DATA = "the real recordings are not here: set MYOLOOP_DATA to their folder"

needs_data = pytest.mark.skipif(not DATA.is_dir(), reason=NO_DATA)


def require(found, what):
    """Skip for want of a tool, except in CI, where that is a failure."""
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is missing: run make test")


def require_tool(name):
    require(shutil.which(name), name)


def excerpt(recording, start, stop):
    labels = None if recording.labels is None else recording.labels[start:stop]
    return replace(recording, emg=recording.emg[start:stop], labels=labels)
