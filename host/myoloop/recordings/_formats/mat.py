"""MATLAB files of either kind."""

import math
from pathlib import Path
from typing import Any

import numpy as np

from myoloop.recordings._formats.libraries import optional_library, parsing
from myoloop.recordings._formats.mat_tags import check_tags
from myoloop.recordings._formats.tree import DEEPEST, Variables
from myoloop.recordings._formats.variables import table_of
from myoloop.recordings._limits import check_values
from myoloop.recordings._options import ReadOptions
from myoloop.recordings._table import Table

_HDF5_AT = 512


def read_table(path: Path, options: ReadOptions) -> Table:
    with path.open("rb") as file:
        is_hdf5 = file.read(_HDF5_AT + 4)[_HDF5_AT:] == b"\x89HDF"
    with parsing(path, "a MAT file"):
        variables = Variables(_version_7_3(path) if is_hdf5 else _version_5(path))
    return table_of(variables, str(path), options)


def _version_5(path: Path) -> dict[str, Any]:
    from scipy.io import loadmat, whosmat

    check_values(sum(math.prod(map(int, shape)) for _, shape, _ in whosmat(path)), path)
    check_tags(path.read_bytes())
    stored = loadmat(path, simplify_cells=True)
    return {name: value for name, value in stored.items() if not name.startswith("__")}


def _version_7_3(path: Path) -> Any:
    h5py = optional_library("h5py", path)
    values = 0

    def load(node: Any, depth: int) -> Any:
        nonlocal values
        if depth > DEEPEST or node.attrs.get("MATLAB_empty"):
            return None
        if isinstance(node, h5py.Group):
            own = (name for name in node if isinstance(node.get(name, getlink=True), h5py.HardLink))
            return {name: load(node[name], depth + 1) for name in own if not name.startswith("#")}
        values += node.size
        check_values(values, path)
        if node.external or node.is_virtual:
            return None
        array = np.asarray(node[()]).T
        if h5py.check_ref_dtype(node.dtype):
            return [load(node.file[reference], depth + 1) for reference in array.ravel()]
        if node.attrs.get("MATLAB_class") in (b"char", "char"):
            return ["".join(map(chr, row)) for row in np.atleast_2d(array)]
        return array

    with h5py.File(path, "r") as file:
        return load(file, 0)
