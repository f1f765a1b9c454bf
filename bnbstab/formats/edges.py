"""From the pairs that an input lists to a graph, with a note of whatever is lost on the way."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from bnbstab.arrays import Ints
from bnbstab.errors import InputError, OptionError
from bnbstab.formats.messages import Notes, counted, quote
from bnbstab.formats.options import DEFAULT_WEIGHT, is_named
from bnbstab.graph import Graph
from bnbstab.limits import check_size

DIRECTED = "the graph is directed; it is read as undirected"


class Pairs:
    """Pairs of vertices, collected block by block within the limit on edges."""

    def __init__(self, per_edge: int = 1) -> None:
        self._per_edge = per_edge
        self.parts: list[Ints] = []
        self.count = 0

    def add(self, pairs: Ints) -> None:
        self.count += len(pairs)
        check_size(0, self.count // self._per_edge, "the part read so far")
        if len(pairs):
            self.parts.append(pairs)

    def take(self) -> Ints:
        """All pairs as one array. The parts are given up, to keep the peak of memory low."""
        parts, self.parts = self.parts, []
        return np.concatenate(parts) if parts else np.empty((0, 2), np.int32)


def looped(pairs: Ints) -> Ints:
    """The vertex of each loop, repeats included."""
    vertices: Ints = pairs[pairs[:, 0] == pairs[:, 1], 0]
    return vertices


def simple_graph(
    n: int,
    pairs: Ints,
    notes: Notes,
    *,
    weights: Iterable[Any] | None = None,
    labels: Sequence[Hashable] | None = None,
) -> Graph:
    note_loops(pairs, notes)
    return Graph(n, pairs, weights=weights, labels=labels)


def graph_of_labels(
    vertices: Iterable[Hashable], edges: Iterable[Sequence[Hashable]], notes: Notes, weights: list[Any] | None = None
) -> Graph:
    """The listed vertices keep their order, and other ends of edges follow: integers sorted, others as they came."""
    try:
        vertex_of = {label: vertex for vertex, label in enumerate(dict.fromkeys(vertices))}
        ends = [end for edge in edges for end in edge]
        unlisted: list[Any] = [label for label in dict.fromkeys(ends) if label not in vertex_of]
    except TypeError:
        raise InputError("a vertex must be hashable, as a number, a string or a tuple is") from None
    if any(label is None or (isinstance(label, float) and label != label) for label in unlisted):
        raise InputError("an edge lacks one of its ends: None and NaN are not vertices")
    if all(isinstance(label, int | np.integer) for label in unlisted):
        unlisted.sort()
    vertex_of |= {label: vertex for vertex, label in enumerate(unlisted, len(vertex_of))}
    pairs = np.fromiter(map(vertex_of.__getitem__, ends), np.int32, len(ends)).reshape(-1, 2)
    return simple_graph(len(vertex_of), pairs, notes, weights=weights, labels=list(vertex_of))


def note_loops(pairs: Ints, notes: Notes) -> None:
    if loops := len(looped(pairs)):
        notes.append(f"dropped {counted(loops, 'loop')}, except for vertex covers")


def distinct(values: Ints) -> Ints:
    """Sort the values in place and drop repeats. On large arrays `np.unique` is many times slower."""
    values.sort()
    kept = np.ones(len(values), bool)
    kept[1:] = values[1:] != values[:-1]
    return values if kept.all() else values[kept]


def one_way_pair(pairs: Ints) -> tuple[int, int] | None:
    """Some pair (u, v) whose reverse is missing."""
    rising = distinct(_keys(pairs[:, 0], pairs[:, 1]))  # the edges as listed from their lower ends
    falling = distinct(_keys(pairs[:, 1], pairs[:, 0]))
    shared = min(len(rising), len(falling))
    differs = np.append(rising[:shared] != falling[:shared], len(rising) != len(falling))
    if not differs.any():
        return None
    at = int(differs.argmax())
    if at == len(falling) or (at < len(rising) and rising[at] < falling[at]):
        return divmod(int(rising[at]), 2**32)
    low, high = divmod(int(falling[at]), 2**32)
    return high, low


def note_one_way_entries(pairs: Ints, notes: Notes) -> None:
    if one_way_pair(pairs):
        notes.append("the matrix is not symmetric; an entry in either direction is read as an edge")


def attribute_weights(values: Iterable[Any], name: str, of_edges: Iterable[Any] = ()) -> list[Any] | None:
    """Weights from each vertex's value of the attribute `name`, which is None where the vertex lacks it."""
    listed = list(values)
    if any(value is not None for value in listed):
        return [1 if value is None else value for value in listed]
    if listed:
        refuse_named_weight(name, of_edges)
    return None


def nan_weights(count: int) -> str:
    """igraph marks a missing number so."""
    return f"the weight of {counted(count, 'vertex', 'vertices')} is NaN, which is taken as missing and so as 1"


def attribute_named(name: str, present: Iterable[Any]) -> str:
    """The attribute of a file that `name` means: itself, or else the only one that differs from it in capitals."""
    alike = {other for other in present if isinstance(other, str) and other.casefold() == name.casefold()}
    return alike.pop() if len(alike) == 1 else name


def record_weights(records: Sequence[Mapping[Any, Any]], name: str, of_edges: Iterable[Any] = ()) -> list[Any] | None:
    """Weights from each vertex's attributes in a file."""
    key = attribute_named(name, {key for record in records for key in record})
    return attribute_weights((record.get(key) for record in records), name, of_edges)


def refuse_named_weight(name: str, of_edges: Iterable[Any] = ()) -> None:
    """For input without that attribute: a misspelt name must not pass for an unweighted graph.

    `of_edges` are the attributes of its edges, which are looked at only if the caller named one.
    """
    if is_named(name) and any(str(other).casefold() == name.casefold() for other in of_edges):
        cause = f"only the edges have the attribute {quote(name)}, and a set weighs what its vertices do"
        raise OptionError(f"{cause}; weights of vertices can come from a second table, with --vertices")
    if name != DEFAULT_WEIGHT:
        raise OptionError(f"no vertex has the attribute {quote(name)}")


def chosen_labels(
    records: Sequence[Mapping[Any, Any]], wanted: str | None, own: Sequence[Hashable], notes: Notes
) -> Sequence[Hashable]:
    """The values of the attribute `wanted`. Without one, the file's `own` labels, and a hint if it has names."""
    key = attribute_named(wanted or "name", {key for record in records for key in record})
    names = names_or([record.get(key) for record in records], ())
    if wanted is None:
        if names and list(map(str, names)) != list(map(str, own)):
            notes.hint = f"the vertices have the attribute {quote(key)}; pass --labels {key} to use it"
        return own
    if records and not names:
        raise OptionError(f"the attribute {quote(wanted)} does not give each vertex a label of its own")
    return names


def names_or(names: list[Any], fallback: Sequence[Hashable]) -> Sequence[Hashable]:
    """The names as labels, if they tell all vertices apart."""
    try:
        return names if len(set(names) - {None}) == len(names) else fallback
    except TypeError:
        return fallback


def _keys(lows: Ints, highs: Ints) -> Ints:
    ordered = lows < highs
    keys: Ints = lows[ordered].astype(np.int64)
    keys <<= 32
    keys |= highs[ordered].astype(np.int32, copy=False)
    return keys
