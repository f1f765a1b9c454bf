"""NumPy's .npy and .npz, SciPy's sparse .npz and MATLAB's .mat. Sizes are checked first, and nothing is unpickled."""

import io
import math
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

import numpy as np

from bnbstab import limits
from bnbstab.errors import BnbstabError, InputError
from bnbstab.formats.edges import attribute_named, refuse_named_weight
from bnbstab.formats.matlab import load_mat
from bnbstab.formats.matrices import from_array, from_sparse
from bnbstab.formats.messages import Notes, quote
from bnbstab.formats.streams import check_expansion
from bnbstab.graph import Graph


def read_array_file(format: str, chunks: Iterator[bytes], notes: Notes, weight: str) -> Graph:
    arrays = _arrays(format, chunks)
    weights = arrays.pop(attribute_named(weight, arrays), None) if len(arrays) > 1 else None
    if weights is None:
        refuse_named_weight(weight)
    name = _graph_among(arrays, notes)
    convert = from_array if isinstance(arrays[name], np.ndarray) else from_sparse
    graph = convert(arrays[name], notes, first_label=int(format == "mat"), from_file=True)
    notes.reading += f" in {f'the variable {quote(name)} of ' * bool(name)}a .{format} file"
    if weights is None:
        return graph
    if not isinstance(weights, np.ndarray) or weights.size != graph.n or weights.size != max(weights.shape, default=1):
        raise InputError(f"the array {quote(weight)} must hold one weight for each of the {graph.n:,} vertices")
    return graph.reweighted(weights.ravel())


def only_array(format: str, chunks: Iterator[bytes]) -> Any:
    arrays = _arrays(format, chunks)
    if len(arrays) != 1:
        raise InputError(f"the file holds {len(arrays):,} arrays; save the points or the scores alone")
    return arrays.popitem()[1]


def _arrays(format: str, chunks: Iterator[bytes]) -> dict[str, Any]:
    data = b"".join(chunks)
    with _damage_as_input_error(format):
        return {"npy": _load_npy_file, "npz": _load_npz, "mat": load_mat}[format](data)


def _graph_among(arrays: dict[str, Any], notes: Notes) -> str:
    """The only array, the only square one, or the only one that can list edges."""
    tables = {name: array.shape for name, array in arrays.items() if array.ndim == 2 and min(array.shape) > 1}
    squares = [name for name, shape in tables.items() if shape[0] == shape[1]]
    found = list(arrays) if len(arrays) == 1 else squares or [name for name, shape in tables.items() if 2 in shape]
    if len(found) != 1:
        names = ", ".join(map(quote, (found or list(arrays))[:5])) or "none"
        raise InputError(f"{'several' if found else 'no'} arrays could be the graph ({names}); save one matrix alone")
    if others := [name for name in arrays if name != found[0]]:
        notes.append(f"{quote(found[0])} is read as the graph; {', '.join(map(quote, others[:5]))} is ignored")
    return found[0]


@contextmanager
def _damage_as_input_error(format: str) -> Iterator[None]:
    """The loaders answer damage with whatever exception their parsing happens to raise."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (BnbstabError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"the .{format} data is damaged or cut off: {error!s:.100}") from None


def _load_npy_file(data: bytes) -> dict[str, Any]:
    return {"": _load_npy(io.BytesIO(data), len(data))}


def _load_npy(file: IO[bytes], size: int) -> Any:
    is_first_version = np.lib.format.read_magic(file) == (1, 0)
    read_header = np.lib.format.read_array_header_1_0 if is_first_version else np.lib.format.read_array_header_2_0
    shape, _, dtype = read_header(file)
    if dtype.hasobject:
        raise InputError("the array holds pickled objects, which are never read; for a sparse matrix use save_npz")
    if math.prod(shape) * max(dtype.itemsize, 1) > size:
        raise InputError(f"the file is too short for an array of the shape {shape}; it seems cut off")
    file.seek(0)
    return np.lib.format.read_array(file, allow_pickle=False)


def _load_npz(data: bytes) -> dict[str, Any]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        check_expansion("zip", sum(member.file_size for member in members), len(data))
        arrays = {}
        for member in members:
            with archive.open(member) as file:
                arrays[member.filename.removesuffix(".npy")] = _load_npy(file, member.file_size)
    if not {"format", "shape", "data"} <= arrays.keys():
        return _with_sparse_matrices(arrays)
    import scipy.sparse

    limits.check_size(int(arrays["shape"].max()))
    matrix = scipy.sparse.load_npz(io.BytesIO(data))
    if hasattr(matrix, "check_format"):  # SciPy's compiled loops trust the indices of a compressed matrix
        matrix.check_format(full_check=True)
    return {"": matrix}


def _with_sparse_matrices(arrays: dict[str, Any]) -> dict[str, Any]:
    """Data sets for learning on graphs store compressed rows as `adj_data`, `adj_indices` and so on."""
    for prefix in [name.removesuffix("indptr") for name in arrays if name.endswith("indptr")]:
        if prefix + "indices" in arrays and prefix + "shape" in arrays:
            import scipy.sparse

            indptr, indices, shape = (arrays.pop(prefix + part) for part in ("indptr", "indices", "shape"))
            limits.check_size(int(shape.max()))
            values = arrays.pop(prefix + "data", np.ones(len(indices), bool))
            matrix = arrays[prefix.rstrip("_.")] = scipy.sparse.csr_array((values, indices, indptr), tuple(shape))
            matrix.check_format(full_check=True)
    return arrays
