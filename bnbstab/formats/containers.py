"""Graphs in Python's own containers: dicts of neighbours, lists of pairs, and matrices as lists of rows."""

from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from numbers import Number
from typing import Any

import numpy as np

from bnbstab.errors import InputError
from bnbstab.formats.edges import graph_of_labels
from bnbstab.formats.headers import named_ends
from bnbstab.formats.matrices import from_array
from bnbstab.formats.messages import Doubt, Notes
from bnbstab.graph import Graph

_ROWS = (tuple, list, range, np.ndarray)
_AS_GROUPS = "from_groups takes at most one item of each group, and from_sets takes sets that share no item"
_AS_DICT = "for lists of neighbours, pass dict(enumerate(lists))"


def from_mapping(lists: Mapping[Any, Any], notes: Notes) -> Graph:
    """Each vertex with its neighbours. Where these map to numbers, as in `DataFrame.to_dict`, 0 is no edge."""
    for vertex, neighbours in lists.items():
        if not isinstance(neighbours, Iterable) or isinstance(neighbours, str | bytes):
            raise InputError(
                f"a dict must give each vertex a collection of neighbours, but {vertex!r:.40} has {neighbours!r:.40}"
            )
    edges = [(vertex, other) for vertex, neighbours in lists.items() for other in _neighbours(neighbours)]
    graph = graph_of_labels(lists, edges, notes)
    if len(lists) < graph.n:
        _check_unlisted(lists, graph.labels[len(lists) :])
    notes.reading = "lists of neighbours"
    return graph


def from_rows(rows: Iterable[Any], notes: Notes) -> Graph:
    """Pairs, perhaps with a third item of data, or the rows of a matrix."""
    is_matrix_like = isinstance(rows, list | tuple)
    rows = list(rows)
    if any(isinstance(row, Set) and len(row) != 2 for row in rows):
        raise InputError(f"a set that is no pair is no edge; {_AS_GROUPS}")
    listed = [tuple(row) if isinstance(row, Set) else row for row in rows]
    if not all(isinstance(row, _ROWS) and getattr(row, "ndim", 1) == 1 for row in listed):
        raise InputError("a list must hold pairs of vertices, or the rows of an adjacency matrix")
    widths = set(map(len, listed))
    are_tuples = all(isinstance(row, tuple) for row in listed)
    if is_matrix_like and widths <= {len(listed)} and (matrix := _numbers(listed)) is not None:
        if not are_tuples or _is_plainly_a_matrix(matrix):
            return from_array(matrix, notes)
        if len(listed) == 3 and matrix.dtype.kind in "iu":
            raise InputError("three triples could be a matrix or edges with data; give pairs, or a NumPy matrix")
    if not are_tuples and _are_neighbour_lists(listed):
        raise InputError(f"these rows could be edges or each vertex's neighbours; give edges as tuples, and {_AS_DICT}")
    if not widths <= {2, 3} or (3 in widths and not are_tuples and not all(map(_ends_in_data, listed))):
        raise InputError(
            f"these are neither pairs nor the equally long rows of a square matrix of numbers; {_AS_DICT}; {_AS_GROUPS}"
        )
    if 3 in widths and (2 in widths or isinstance(listed[0][0], str)) and not all(map(_ends_in_data, listed)):
        notes.append(Doubt(f"each triple is read as an edge and its data; {_AS_GROUPS}"))
    notes.reading = "a list of edges"
    return graph_of_labels((), (row[:2].tolist() if isinstance(row, np.ndarray) else row[:2] for row in listed), notes)


def _neighbours(neighbours: Any) -> Iterable[Hashable]:
    if isinstance(neighbours, Mapping):
        return (other for other, data in neighbours.items() if not isinstance(data, Number) or (data and data == data))
    listed: Iterable[Hashable] = neighbours.tolist() if isinstance(neighbours, np.ndarray) else neighbours
    return listed


def _check_unlisted(lists: Mapping[Any, Any], unlisted: Sequence[Hashable]) -> None:
    """A neighbour need not be a key, but some such dicts mean something else."""
    keys = list(map(str, lists))
    if named_ends(keys) or {"nodes", "edges", "links", "vertices"}.issuperset(keys) or "edges" in keys:
        raise InputError(
            "the keys of this dict name columns or parts of a graph, not vertices; pass its edges as pairs"
        )
    spelt = set(keys)
    for label in unlisted:
        if str(label) in spelt:
            raise InputError(f"the neighbour {label!r:.40} is no key, but one is spelt alike; give them the same type")
        if isinstance(label, tuple) and len(label) == 2 and not any(isinstance(key, tuple) for key in lists):
            raise InputError(f"the neighbour {label!r:.40} seems to carry a weight; list the vertices alone")


def _numbers(rows: list[Any]) -> Any:
    """The rows as a numeric array, or None."""
    if any(isinstance(cell, str) for row in rows[:2] for cell in row):
        return None
    try:
        matrix = np.asarray(rows)
        matrix = matrix.astype(float) if matrix.dtype == object else matrix
    except (TypeError, ValueError, OverflowError):
        return None
    return matrix if matrix.ndim <= 2 and matrix.dtype.kind in "biufc" else None


def _is_plainly_a_matrix(matrix: Any) -> bool:
    """For a square of tuples, which two pairs or three triples also are."""
    if len(matrix) not in (2, 3) or np.isin(matrix, (0, 1)).all() or (matrix[:, :2].real % 1).any():
        return True
    return (not matrix.diagonal().any() and (len(matrix) == 3 or matrix[0, 1] == matrix[1, 0])) or _is_even(matrix)


def _is_even(matrix: Any) -> bool:
    """Symmetric, with one value all along the diagonal."""
    return bool((matrix == matrix.T).all() and (matrix.diagonal() == matrix[0, 0]).all())


def _ends_in_data(row: Any) -> bool:
    """Whether a third item could not be a third vertex."""
    return len(row) == 2 or type(row[2]) is not type(row[1])


def _are_neighbour_lists(rows: list[Any]) -> bool:
    """Whether row v lists u whenever row u lists v, as it does for a cycle in igraph's `get_adjlist`."""
    if len(rows) <= 3 or not all(
        isinstance(end, int | np.integer) and 0 <= end < len(rows) for row in rows for end in row
    ):
        return False
    return all(vertex in rows[end] and vertex != end for vertex, row in enumerate(rows) for end in row)
