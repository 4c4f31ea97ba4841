"""Reading firings that were found before, here or by another decomposer."""

import json
import zlib
from pathlib import Path

import numpy as np
from scipy.io import loadmat
from scipy.io.matlab import MatReadError

from myoloop._arrays import Floats
from myoloop._errors import InputError
from myoloop._files import PathLike
from myoloop.analysis.motor_units._emglab import read_emglab_firings
from myoloop.recordings.internal import read_small_table


def load_firings(path: PathLike) -> list[Floats]:
    """Each unit's firings in seconds.

    Reads EMGLAB's .eaf, an OTBiolab .mat export, the JSON that ``myoloop decompose`` prints, and
    text whose first two columns are time and unit.
    """
    path = Path(path)
    readers = {".eaf": read_emglab_firings, ".mat": _from_otbiolab, ".json": _from_json}
    try:
        return readers.get(path.suffix.lower(), _from_table)(path)
    except (ValueError, TypeError) as error:
        raise InputError(f"cannot read firings from {path}: {error}") from None


def _from_table(path: Path) -> list[Floats]:
    table = read_small_table(path)
    unit = table.find(r"(motor[ _])?unit|mu", 1)
    time = table.find(r".*time.*", 0 if unit else 1)
    if table.width < 2 or time == unit or np.any((units := table.numbers(unit)) % 1):
        raise InputError("its first two columns must be the time in seconds and the unit's number")
    times_s = table.numbers(time) * (table.seconds_per_unit(time) or 1)
    return [times_s[units == unit] for unit in np.unique(units)]


def _from_json(path: Path) -> list[Floats]:
    try:
        return [np.array(unit["firings"], float) for unit in json.loads(path.read_bytes())["units"]]
    except (KeyError, TypeError):
        raise InputError("it needs a list 'units' of objects with 'firings' in seconds") from None


def _from_otbiolab(path: Path) -> list[Floats]:
    path.stat()  # a missing file is not a damaged one
    try:
        content = loadmat(str(path), simplify_cells=True)
        data, rate_hz = np.asarray(content["Data"]), float(content["SamplingFrequency"])
        return [
            np.flatnonzero(data[:, column]) / rate_hz
            for column, name in enumerate(content["Description"])
            if "Decomposition of" in str(name)
        ]
    except (KeyError, IndexError, OSError, NotImplementedError, MatReadError, zlib.error):
        raise InputError("it is damaged, or not an OTBiolab export") from None
