"""The potentials of known units, and their files."""

import math
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from myoloop._arrays import Floats, Numbers
from myoloop._errors import InputError
from myoloop._files import PathLike, replacing
from myoloop.analysis.motor_units._emglab import read_emglab_templates
from myoloop.recordings.internal import read_small_table

FORMAT_VERSION = 1


@dataclass(frozen=True, eq=False)
class Templates:
    """One potential for each motor unit. Creating one checks it."""

    waveforms: Floats
    """Units × samples × channels. Units × samples is taken as one channel."""
    rate_hz: float | None = None
    """None if it is the recording's."""
    anchors: Floats | None = None
    """For each unit, the sample of its waveform at which it fires. By default the middle one."""
    microvolts_per_unit: float | None = None

    def __post_init__(self) -> None:
        waveforms = np.asarray(self.waveforms)
        waveforms = waveforms[:, :, None] if waveforms.ndim == 2 else waveforms
        if waveforms.ndim != 3 or waveforms.dtype.kind not in "iuf" or waveforms.shape[1] < 3:
            raise InputError(
                "templates must be real numbers as units × samples (× channels), with at least 3 "
                f"samples, not {waveforms.dtype} {waveforms.shape}"
            )
        if not waveforms.size:
            raise InputError("there are no templates: leave them out, and they will be learnt")
        for number, waveform in enumerate(waveforms, 1):
            if not np.isfinite(waveform).all() or not np.ptp(waveform, axis=0).any():
                raise InputError(f"template {number} is flat, or holds NaN or infinity: remove it")
        for value in (self.rate_hz, self.microvolts_per_unit):
            if value is not None and not (math.isfinite(value) and value > 0):
                raise InputError(f"the templates' rate and scale must be above 0, not {value}")
        units, samples, _ = waveforms.shape
        anchors = np.full(units, samples // 2) if self.anchors is None else np.ravel(self.anchors)
        if len(anchors) != units or not np.all((anchors >= 0) & (anchors < samples)):
            raise InputError(f"give each of the {units} templates an anchor among its samples")
        object.__setattr__(self, "waveforms", waveforms.astype(float))
        object.__setattr__(self, "anchors", anchors.astype(float))

    def save(self, path: PathLike) -> None:
        if Path(path).suffix.lower() != ".npz":
            raise InputError(f"cannot save templates as '{path}': end the name with .npz")
        extras = {
            "anchors": self.anchors,
            "rate": self.rate_hz,
            "microvolts_per_unit": self.microvolts_per_unit,
        }
        arrays: dict[str, Any] = {key: value for key, value in extras.items() if value is not None}
        with replacing(path) as draft, draft.open("wb") as file:
            np.savez_compressed(file, version=FORMAT_VERSION, templates=self.waveforms, **arrays)


def load_templates(path: PathLike) -> Templates:
    """Read EMGLAB's .eaf, or a plain array from .npz, .npy or text.

    In an array of two dimensions, the longer one is time.
    """
    path = Path(path)
    try:
        if path.suffix.lower() == ".eaf":
            return Templates(*read_emglab_templates(path))
        if path.suffix.lower() == ".npz":
            return _from_archive(path)
        if path.suffix.lower() == ".npy":
            return Templates(_units_first(np.load(path, allow_pickle=False)))
        return Templates(_units_first(read_small_table(path).matrix()))
    except (ValueError, TypeError, EOFError, zipfile.BadZipFile, zlib.error) as error:
        raise InputError(f"cannot read templates from {path}: {error}") from None


def _from_archive(path: Path) -> Templates:
    with np.load(path, allow_pickle=False) as archive:
        arrays = dict(archive)
    if arrays.pop("version", FORMAT_VERSION) > FORMAT_VERSION:
        raise InputError("they were saved by a newer myoloop: upgrade this one")
    rate_hz, microvolts = (
        float(arrays.pop(key).item()) if key in arrays else None
        for key in ("rate", "microvolts_per_unit")
    )
    anchors = arrays.pop("anchors", None)
    if "templates" not in arrays and (len(arrays) != 1 or "emg" in arrays):
        raise InputError("it needs an array named 'templates'")
    waveforms = arrays["templates"] if "templates" in arrays else arrays.popitem()[1]
    return Templates(_units_first(waveforms), rate_hz, anchors, microvolts)


def _units_first(array: Numbers) -> Numbers:
    array = np.atleast_2d(array)
    return array.T if array.ndim == 2 and array.shape[0] > array.shape[1] else array
