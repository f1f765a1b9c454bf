"""NumPy's .npy and .npz, SciPy's sparse .npz and MATLAB's .mat. Sizes are checked first, and nothing is unpickled."""

import io
import math
import zipfile
from typing import Any

import numpy as np

from bnbstab.errors import InputError
from bnbstab.formats.detection import binary_format
from bnbstab.formats.edges import attribute_named, refuse_named_weight
from bnbstab.formats.messages import Notes, damage_as_input_error, listed, quote
from bnbstab.formats.streams import check_expansion
from bnbstab.formats.tables.kinds import graph_of_data
from bnbstab.graph import Graph
from bnbstab.options import DEFAULT_WEIGHT, Options, flag

_FORMATS = ("npy", "npz", "mat")


def read_array_file(data: bytes, notes: Notes, options: Options) -> Graph:
    format = options.format if options.format in _FORMATS else binary_format(data, "mat")
    with damage_as_input_error(f".{format}"):
        if format == "mat":
            from bnbstab.formats.matlab import load_mat
        arrays = load_mat(data) if format == "mat" else _load_npz(data) if format == "npz" else {"": _load_npy(data)}
        for array in filter(lambda array: hasattr(array, "check_format"), arrays.values()):
            array.check_format(full_check=True)  # SciPy's compiled loops trust the indices of a compressed matrix
    key = attribute_named(options.weight_name or DEFAULT_WEIGHT, arrays)
    weights = arrays.pop(key, None) if len(arrays) > 1 else None
    if weights is None:
        refuse_named_weight(options.weight_name)
    name = _graph_among(arrays)
    own = options.but(weight=None, format=None if options.format in _FORMATS else options.format)
    graph = graph_of_data(arrays.pop(name), notes, own)
    notes.reading += f" in {f'the variable {quote(name)} of ' * bool(name)}a .{format} file"
    if format == "mat" and graph.labels == range(graph.n) and not options.wants_table:
        graph.labels = range(1, graph.n + 1)
    if weights is None:
        if unused := [name for name, array in arrays.items() if array.size == graph.n and options.weight_name]:
            notes.append(f"no array gives the weights; {flag('weight')} can name {quote(unused[0])}")
        return graph
    if not isinstance(weights, np.ndarray) or weights.size != graph.n or weights.size != max(weights.shape, default=1):
        raise InputError(f"the array {quote(key)} must hold one weight for each of the {graph.n:,} vertices")
    return graph.reweighted(weights.ravel())


def _graph_among(arrays: dict[str, Any]) -> str:
    """The only array, the only square one, or the only one that can list edges."""
    tables = {name: array.shape for name, array in arrays.items() if array.ndim == 2 and min(array.shape) > 1}
    squares = [name for name, shape in tables.items() if shape[0] == shape[1]]
    found = list(arrays) if len(arrays) == 1 else squares or [name for name, shape in tables.items() if 2 in shape]
    if len(found) != 1:
        names = listed(found or list(arrays))
        raise InputError(f"{'several' if found else 'no'} arrays could be the graph ({names}); save one matrix alone")
    return found[0]


def _load_npy(data: bytes) -> Any:
    file = io.BytesIO(data)
    is_first_version = np.lib.format.read_magic(file) == (1, 0)
    read_header = np.lib.format.read_array_header_1_0 if is_first_version else np.lib.format.read_array_header_2_0
    shape, _, dtype = read_header(file)
    if dtype.hasobject:
        raise InputError("the array holds pickled objects, which are never read; for a sparse matrix use save_npz")
    if math.prod(shape) * max(dtype.itemsize, 1) > len(data):
        raise InputError(f"the file is too short for an array of the shape {shape}; it seems cut off")
    file.seek(0)
    return np.lib.format.read_array(file, allow_pickle=False)


def _load_npz(data: bytes) -> dict[str, Any]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_expansion("zip", sum(member.file_size for member in archive.infolist()), len(data))
        arrays = {name.removesuffix(".npy"): _load_npy(archive.read(name)) for name in archive.namelist()}
    # Data sets for learning on graphs store compressed rows as `adj_data`, `adj_indices` and so on.
    for prefix in [name.removesuffix("shape") for name in arrays if name.endswith("shape")]:
        import scipy.sparse

        if {"format", "data"} <= arrays.keys():
            return {"": scipy.sparse.load_npz(io.BytesIO(data))}
        if prefix + "indptr" in arrays:
            indptr, indices, shape = (arrays.pop(prefix + part) for part in ("indptr", "indices", "shape"))
            values = arrays.pop(prefix + "data", np.ones(len(indices), bool))
            arrays[prefix.rstrip("_.")] = scipy.sparse.csr_array((values, indices, indptr), tuple(shape))
    return arrays
