"""BIOPAC's AcqKnowledge files."""

from pathlib import Path

import numpy as np

from myoloop.recordings._formats.libraries import optional_library, parsing
from myoloop.recordings._limits import check_channels, check_values
from myoloop.recordings._options import ReadOptions
from myoloop.recordings._table import Column, Table


def read_table(path: Path, options: ReadOptions) -> Table:
    bioread = optional_library("bioread", path)
    with parsing(path, "an AcqKnowledge file"):
        header = bioread.read_headers(str(path))
        check_channels(len(header.channels), path)
        check_values(sum(abs(channel.point_count) for channel in header.channels), path)
        claimed = sum(channel.point_count * channel.sample_size for channel in header.channels)
        if not header.is_compressed and claimed > path.stat().st_size:
            raise ValueError("it is shorter than its header says")
        columns = [
            Column(c.name, c.units, np.asarray(c.data), rate_hz=float(c.samples_per_second))
            for c in bioread.read(str(path)).channels
        ]
        if not columns or not all(c.values.ndim == 1 and (c.rate_hz or 0) > 0 for c in columns):
            raise ValueError("it holds no samples")
    for column in columns:
        column.guess_role()
    return Table(str(path), columns)
