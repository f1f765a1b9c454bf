"""From the pairs that an input lists to a graph, with a note of whatever is lost on the way."""

import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from bnbstab.arrays import Ints
from bnbstab.errors import InputError, OptionError
from bnbstab.formats.messages import Notes, counted, quote
from bnbstab.graph import Graph
from bnbstab.limits import check_size
from bnbstab.options import DEFAULT_WEIGHT, Options, flag, is_named

DIRECTED = "the graph is directed; it is read as undirected"

PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")


def joined(parts: list[Ints], per_edge: int = 1) -> Ints:
    """The pairs of all blocks as one array. The parts are given up, to keep the peak of memory low."""
    check_size(0, sum(map(len, parts)) // per_edge)
    pairs = np.concatenate([np.empty((0, 2), np.int32), *parts])
    parts.clear()
    return pairs


def count_loops(pairs: Ints) -> int:
    return int(np.count_nonzero(pairs[:, 0] == pairs[:, 1]))


def simple_graph(n: int, pairs: Ints, notes: Notes, **others: Any) -> Graph:
    note_loops(count_loops(pairs), notes)
    return Graph(n, pairs, **others)


def note_loops(count: int, notes: Notes) -> None:
    if count:
        notes.append(f"dropped {counted(count, 'loop')}, except for vertex covers")


def graph_of_labels(vertices: Iterable[Hashable], edges: Iterable[Sequence[Hashable]], notes: Notes) -> Graph:
    labels, ends = numbered([end for edge in edges for end in edge], vertices)
    return simple_graph(len(labels), ends.reshape(-1, 2), notes, labels=labels)


def numbered(cells: list[Any], first: Iterable[Hashable] = ()) -> tuple[list[Hashable], Ints]:
    """The labels, and each cell's place among them. After the `first` come integers sorted, or others as they came."""
    try:
        known = dict.fromkeys(first)
        others = [label for label in dict.fromkeys(cells) if label not in known]
    except TypeError:
        raise InputError("a label must be hashable, as a number, a string or a tuple is") from None
    if any(label is None or (isinstance(label, float) and label != label) for label in others):
        raise InputError("a label is missing: None and NaN are no labels")
    if all(isinstance(label, int | np.integer) for label in others):
        others.sort()
    place = {label: at for at, label in enumerate([*known, *others])}
    return list(place), np.fromiter(map(place.__getitem__, cells), np.int32, len(cells))


def as_list(collection: Iterable[Any]) -> list[Any]:
    """With Python's own numbers, if it is an array of NumPy, pandas, Polars or Arrow."""
    convert = getattr(collection, "tolist", None) or getattr(collection, "to_pylist", None)
    return collection if isinstance(collection, list) else convert() if convert else list(collection)


def typed_labels(names: list[str]) -> list[Any]:
    """Integers if all names are written as plain integers."""
    return list(map(int, names)) if all(map(PLAIN_INTEGER.fullmatch, names)) else names


def one_way_pair(pairs: Ints) -> tuple[int, int] | None:
    """Some pair (u, v) whose reverse is missing."""
    rising, falling = _keys(pairs[:, 0], pairs[:, 1]), _keys(pairs[:, 1], pairs[:, 0])
    at = int((rising[: len(falling)] != falling[: len(rising)]).argmax())
    if rising[at] == falling[at]:
        return None
    return divmod(int(rising[at]), 2**32) if rising[at] < falling[at] else divmod(int(falling[at]), 2**32)[::-1]


def note_one_way_entries(pairs: Ints, notes: Notes) -> None:
    if one_way_pair(pairs):
        notes.append("the matrix is not symmetric; an entry in either direction is read as an edge")


def graph_of_records(
    labels: Sequence[Hashable],
    records: Sequence[Mapping[Any, Any]],
    pairs: Ints,
    notes: Notes,
    options: Options,
    of_edges: Iterable[Any] = (),
) -> Graph:
    """For input whose vertices have attributes, one record each. `of_edges` are the names of its edges' attributes."""
    present = set().union(*records)
    key = attribute_named(options.labels or "name", present)
    names = names_or([record.get(key) for record in records], ()) if key in present else ()
    if options.labels is None:
        if names and list(map(str, names)) != list(map(str, labels)):
            notes.hint = f"the vertices have the attribute {quote(key)}; pass {flag('labels', key)} to use it"
    elif names:
        labels = names
    elif records and (key in present or options.vertices is None):
        raise OptionError(f"the attribute {quote(options.labels)} does not give each vertex a label of its own")
    weights = None
    if options.weight_name and (key := attribute_named(options.weight_name, present)) in present:
        weights = [record.get(key) for record in records]
        is_missing = [weight is None or weight != weight or str(weight).lower() == "nan" for weight in weights]
        if all(is_missing):
            weights = None
        elif any(is_missing):
            cause = f"the vertex {quote(labels[is_missing.index(True)])} has no {quote(key)}, though others have"
            raise InputError(f"{cause}; give it one, or pass {flag('weight', None)}")
    if weights is None and records:
        refuse_named_weight(options.weight_name, of_edges)
    return simple_graph(len(labels), pairs, notes, weights=weights, labels=labels)


def attribute_named(name: str, present: Iterable[Any]) -> str:
    """The attribute that `name` means: itself, or else the only one that differs from it in capitals."""
    alike = {other for other in present if isinstance(other, str) and other.casefold() == name.casefold()}
    return alike.pop() if len(alike) == 1 else name


def refuse_named_weight(name: str | None, of_edges: Iterable[Any] = ()) -> None:
    """For input without that attribute: a misspelt name must not pass for an unweighted graph."""
    if is_named(name) and any(str(other).casefold() == str(name).casefold() for other in of_edges):
        cause = f"only the edges have the attribute {quote(name)}, and a set weighs what its vertices do"
        raise OptionError(f"{cause}; weights of vertices can come from a second table, with {flag('vertices')}")
    if name not in (None, DEFAULT_WEIGHT):
        raise OptionError(f"no vertex has the attribute {quote(name)}")


def refuse_long_integers(graph: Graph, source: str) -> None:
    """For a library that reads every number as a float, and so may have changed a weight."""
    if graph.weighting.is_trivial or all(-(2**53) < weight < 2**53 for weight in graph.weighting.numbers()):
        return
    for number in re.findall(r"(?<![\w.])\d{16,300}", source):
        if Decimal(repr(float(number))) != Decimal(number):
            raise InputError(f"{quote(number)} would be read as {float(number)!r}; DIMACS keeps every digit")


def names_or(names: list[Any], fallback: Sequence[Hashable]) -> Sequence[Hashable]:
    """The names as labels, if they tell all vertices apart."""
    try:
        return names if len(set(names) - {None}) == len(names) else fallback
    except TypeError:
        return fallback


def _keys(lows: Ints, highs: Ints) -> Any:
    """The pairs that rise, sorted and each once, and a last key above all. `np.unique` is many times slower."""
    keys = np.append((lows.astype(np.int64) << 32 | highs)[lows < highs], 2**62)
    keys.sort()
    return keys[np.append(True, keys[1:] != keys[:-1])]
