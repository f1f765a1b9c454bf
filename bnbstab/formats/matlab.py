"""MATLAB's .mat files up to version 7, through SciPy."""

import io
import struct
import zlib
from typing import Any

import scipy.io

from bnbstab.errors import InputError
from bnbstab.formats.streams import FREELY_EXPANDED_BYTES, MAX_EXPANSION, check_expansion

_HEADER_BYTES = 128
_DATA_TYPES = (1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18)
_ARRAY, _COMPRESSED = 14, 15
_CONTAINERS = (1, 2, 3, 16, 17)  # the classes of arrays that hold others: cells, structures and objects
_SPARSE, _COMPLEX = 5, 0x800


def load_mat(data: bytes) -> dict[str, Any]:
    """By name. Of a structure only the field A is read, which holds the matrix in the SuiteSparse collection."""
    if data.startswith(b"MATLAB 7.3"):
        raise InputError("MATLAB's version 7.3 is not supported; use save(FILE, VARIABLE, '-v7')")
    if 0 not in data[:4]:  # it is not of version 4
        _check(memoryview(data)[_HEADER_BYTES:], "<" if data[_HEADER_BYTES - 2] == ord("I") else ">", may_nest=True)
    found = {name: value for name, value in scipy.io.loadmat(io.BytesIO(data)).items() if not name.startswith("__")}
    found |= {f"{name}.A": value["A"].flat[0] for name, value in found.items() if "A" in (value.dtype.names or ())}
    return {name: value for name, value in found.items() if value.dtype.kind in "biufc"}


def _check(data: memoryview, order: str, *, may_nest: bool) -> int:
    """Counts the elements. SciPy trusts their types and their number, so that one damaged byte crashes the process."""
    count = 0
    while len(data):
        kind, size = struct.unpack_from(f"{order}II", data)
        kind, size = (kind & 0xFFFF, 0) if kind >> 16 else (kind, size)  # up to four bytes lie in the tag itself
        if 8 + size > len(data) or (kind not in _DATA_TYPES and not (may_nest and kind in (_ARRAY, _COMPRESSED))):
            raise ValueError("an element has a wrong type or length")
        if kind == _COMPRESSED:
            inflated = zlib.decompressobj().decompress(data[8 : 8 + size], FREELY_EXPANDED_BYTES + MAX_EXPANSION * size)
            check_expansion("MATLAB", len(inflated), size)
            _check(memoryview(inflated), order, may_nest=True)
        elif kind == _ARRAY and size:
            flags, parts = struct.unpack_from(f"{order}I", data, 16)[0], data[8 : 8 + size]
            needed = 4 + 2 * (flags & 0xFF == _SPARSE) + bool(flags & _COMPLEX)
            if _check(parts, order, may_nest=flags & 0xFF in _CONTAINERS) < needed and flags & 0xFF not in _CONTAINERS:
                raise ValueError("an array lacks a part")
        data, count = data[8 + size + (-size % 8) * (kind != _COMPRESSED) :], count + 1
    return count
