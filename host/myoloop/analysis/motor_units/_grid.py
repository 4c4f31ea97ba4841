"""Where each channel's electrode lies."""

import math
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from myoloop._arrays import Floats, Ints
from myoloop._errors import InputError
from myoloop._files import PathLike
from myoloop.recordings.internal import read_small_table

_OTB_SPACINGS_MM = {"GR04MM1305": 4.0, "GR08MM1305": 8.0}


@dataclass(frozen=True, eq=False)
class ElectrodeGrid:
    """Evenly spaced electrodes, whose columns run along the muscle's fibres."""

    channels: Ints
    """Rows × columns: each electrode's channel from 0, or -1 where there is none."""
    spacing_mm: float

    def __post_init__(self) -> None:
        channels = np.asarray(self.channels)
        if channels.ndim != 2 or channels.dtype.kind not in "iu" or np.any(channels < -1):
            raise InputError("a grid is a table of whole channel numbers, as rows × columns")
        used = channels[channels >= 0]
        if len(used) < 2 or len(np.unique(used)) < len(used):
            raise InputError("a grid needs two channels or more, and each in one place only")
        if not (math.isfinite(self.spacing_mm) and self.spacing_mm > 0):
            raise InputError(f"electrodes cannot be {self.spacing_mm} mm apart: give their spacing")
        object.__setattr__(self, "channels", channels)

    def check_fits(self, channel_count: int) -> None:
        if (needed := self.channels.max() + 1) > channel_count:
            raise InputError(
                f"the grid needs {needed} channels but the recording has {channel_count}: "
                "give the layout that it was recorded with"
            )

    def arrange(self, waveform: Floats) -> Floats:
        """Samples × channels to samples × rows × columns. Absent and dead electrodes are NaN."""
        self.check_fits(waveform.shape[1])
        arranged = waveform[:, self.channels]
        sizes = np.ptp(arranged, axis=0)
        return np.where((self.channels < 0) | (sizes <= 1e-6 * sizes.max()), np.nan, arranged)


def load_grid(layout: PathLike, spacing_mm: float | None = None) -> ElectrodeGrid:
    """From ``ROWSxCOLUMNS`` (channels run down each column in turn), a model's name or a file.

    The file is a table of channel numbers from 1, with 0 where there is no electrode.
    """
    name = str(layout)
    channels: Ints
    if name.upper() in _OTB_SPACINGS_MM:
        # The first corner is empty, and the channels snake down one column and up the next.
        channels = np.arange(-1, 64).reshape(5, 13)
        channels[1::2] = channels[1::2, ::-1]
        return ElectrodeGrid(channels.T, spacing_mm or _OTB_SPACINGS_MM[name.upper()])
    if size := re.fullmatch(r"(\d{1,3})[x×](\d{1,3})", name.lower()):
        rows, columns = map(int, size.groups())
        channels = np.arange(rows * columns).reshape(columns, rows).T
    elif Path(name).is_file():
        channels = _read_layout(Path(name))
    else:
        raise InputError(
            f"there is no grid '{name}': give a size such as 13x5, a file of channel numbers, "
            f"or one of {', '.join(_OTB_SPACINGS_MM)}"
        )
    if spacing_mm is None:
        raise InputError("give the distance between the grid's electrodes (--spacing-mm)")
    return ElectrodeGrid(channels, spacing_mm)


def _read_layout(path: Path) -> Ints:
    table = read_small_table(path).matrix(empty=0)
    if np.any(table % 1):
        raise InputError(f"cannot read a grid from {path}: channel numbers are whole")
    return table.astype(np.intp) - 1
