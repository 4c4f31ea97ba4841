"""A walk over a MAT 5 file's tags, since SciPy trusts them and can crash the process on a bad one.

Compressed variables are passed over, as they have a checksum.
"""

import struct
from collections.abc import Iterator

_HEADER_BYTES, _TAG_BYTES = 128, 8
_MATRIX, _COMPRESSED = 14, 15
_PLAIN_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_CHARACTERS, _SPARSE, _LAST_NUMERIC = 4, 5, 15
_COMPLEX = 0x800


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    at = 0
    while at + _TAG_BYTES <= len(data):
        kind, size = struct.unpack_from(order + "II", data, at)
        if kind >> 16:  # a small element, which lies within its tag
            kind, size, start, stop = kind & 0xFFFF, kind >> 16, at + 4, at + _TAG_BYTES
        else:
            start = at + _TAG_BYTES
            stop = start + size + (0 if kind == _COMPRESSED else -size % 8)
        if kind not in (*_PLAIN_TYPES, _MATRIX, _COMPRESSED):
            raise ValueError(f"it has data of the unknown type {kind}")
        # Some writers overstate a matrix's size. Its parts must still be there.
        if kind in _PLAIN_TYPES and start + size > min(stop, len(data)):
            raise ValueError("a variable is cut short")
        yield kind, data[start : start + size]
        at = stop


def _check_matrix(data: memoryview, order: str) -> None:
    if not (parts := list(_elements(data, order))):
        return
    flags, _ = struct.unpack(order + "II", parts[0][1])
    if len(parts[1][1]) < 4 and flags & 0xFF <= _LAST_NUMERIC:
        raise ValueError("a variable has no shape")
    if _CHARACTERS <= flags & 0xFF <= _LAST_NUMERIC:
        # Flags, shape and name come before the values.
        needed = 4 + 2 * (flags & 0xFF == _SPARSE) + bool(flags & _COMPLEX)
        if len(parts) < needed or any(kind not in _PLAIN_TYPES for kind, _ in parts[:needed]):
            raise ValueError("a variable lacks its values")
    for kind, part in parts:
        if kind == _MATRIX:
            _check_matrix(part, order)


def check_tags(data: bytes) -> None:
    """Raises an ordinary error for a file that SciPy must not be given."""
    order = {b"IM": "<", b"MI": ">"}.get(data[_HEADER_BYTES - 2 : _HEADER_BYTES])
    if 0 in data[:4]:  # version 4, which has no tags
        return
    if not order:
        raise ValueError("its header is not whole")
    for kind, variable in _elements(memoryview(data)[_HEADER_BYTES:], order):
        if kind == _MATRIX:
            _check_matrix(variable, order)
