"""The numeric and sparse variables of MATLAB's .mat files up to version 7.

SciPy reads only version 4 here. Its reader of the later ones trusts the types in the file, and a damaged byte
crashes the process. Damage raises whatever error it leads to, which the caller turns into a message.
"""

import io
import zlib
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from bnbstab.errors import InputError
from bnbstab.formats.streams import check_expansion
from bnbstab.limits import check_size

_HEADER_BYTES = 128
_INFLATED_AT_ONCE = 2**14  # bytes, which expand to 17 MB at most
_NUMBER_TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8"}
_VARIABLE, _COMPRESSED = 14, 15
_STRUCT, _SPARSE, _NUMERIC = 2, 5, range(6, 16)
_LOGICAL, _COMPLEX = 0x200, 0x800


class _Element(NamedTuple):
    type: int
    data: memoryview
    order: str

    def numbers(self) -> Any:
        return np.frombuffer(self.data, self.order + _NUMBER_TYPES[self.type])


def load_mat(data: bytes) -> dict[str, Any]:
    """By name. Of a structure only the field A is read, which holds the matrix in the SuiteSparse collection."""
    if data.startswith(b"MATLAB 7.3"):
        raise InputError("MATLAB's version 7.3 is not supported; use save(FILE, VARIABLE, '-v7')")
    if not data.startswith(b"MATLAB"):
        import scipy.io

        if 0 not in data[:4]:
            raise InputError("this is no .mat file")
        return {name: array for name, array in scipy.io.loadmat(io.BytesIO(data)).items() if array.dtype.kind != "U"}
    order = "<" if data[_HEADER_BYTES - 2 : _HEADER_BYTES] == b"IM" else ">"
    variables, total = {}, 0
    for element in _elements(memoryview(data)[_HEADER_BYTES:], order):
        if element.type == _COMPRESSED:
            inflater, inflated = zlib.decompressobj(), bytearray()
            for start in range(0, len(element.data), _INFLATED_AT_ONCE):
                inflated += inflater.decompress(element.data[start : start + _INFLATED_AT_ONCE])
                check_expansion("MATLAB", total + len(inflated), len(data))
            total += len(inflated)
            element = next(_elements(memoryview(inflated), order))
        name, array = _variable(element)
        if name and array is not None:
            variables[name] = array
    return variables


def _elements(data: memoryview, order: str) -> Iterator[_Element]:
    while len(data):
        type, size = np.frombuffer(data[:8], order + "u4").tolist()
        if type >> 16:  # up to four bytes are stored in the tag itself
            type, size, start, end = type & 0xFFFF, type >> 16, 4, 8
        else:
            start, end = 8, 8 + size + (0 if type == _COMPRESSED else -size % 8)
        if start + size > min(end, len(data)):
            raise ValueError("an element reaches past the end")
        yield _Element(type, data[start : start + size], order)
        data = data[end:]


def _variable(element: _Element) -> tuple[str, Any]:
    """Its name and its array, which is None for text, cells and objects."""
    if element.type != _VARIABLE:
        raise ValueError("a variable is expected")
    parts = list(_elements(element.data, element.order))
    flags = int(parts[0].numbers()[0]) if parts else 0
    kind = flags & 0xFF
    if kind not in (_STRUCT, _SPARSE, *_NUMERIC):
        return "", None
    shape, name, content = parts[1].numbers().tolist(), bytes(parts[2].data).decode("latin-1"), parts[3:]
    if kind == _STRUCT:
        length, names = int(content[0].numbers()[0]), bytes(content[1].data)
        fields = [names[start : start + length].rstrip(b"\0") for start in range(0, len(names), length)]
        has_matrix = b"A" in fields and shape == [1, 1]
        return f"{name}.A", _variable(content[2 + fields.index(b"A")])[1] if has_matrix else None
    if kind != _SPARSE:
        return name, _values(content, flags).reshape(shape, order="F")
    import scipy.sparse

    check_size(max(shape))
    rows, starts = (part.numbers().astype(np.int64) for part in content[:2])
    rows = rows[: starts[-1]]
    values = np.ones(len(rows), bool) if flags & _LOGICAL else _values(content[2:], flags)[: len(rows)]
    matrix = scipy.sparse.csc_array((values, rows, starts), shape=tuple(shape))
    matrix.check_format(full_check=True)
    return name, matrix


def _values(parts: list[_Element], flags: int) -> Any:
    values = parts[0].numbers()
    values = values + 1j * parts[1].numbers() if flags & _COMPLEX else values
    return values.astype(values.dtype.newbyteorder("="))
