"""JSON: node-link data as NetworkX, D3 and Cytoscape write it, and plain lists and objects."""

import json
import re
from collections.abc import Hashable
from typing import Any

from bnbstab.errors import InputError
from bnbstab.formats.containers import from_mapping, from_rows
from bnbstab.formats.edges import DIRECTED, chosen_labels, graph_of_labels, record_weights, refuse_named_weight
from bnbstab.formats.headers import named_ends, paired_columns
from bnbstab.formats.messages import Notes, fault
from bnbstab.formats.options import ReadOptions
from bnbstab.formats.tables.labels import typed_labels
from bnbstab.formats.text import Text, decode
from bnbstab.graph import Graph
from bnbstab.limits import check_size

_COMMENTS_ABOVE = re.compile(r"\A(?:\s*[#%].*)+")
_EDGE_KEYS = ("edges", "links", "adjacency")
_NODE_KEYS = ("nodes", "vertices", "n", "num_nodes", "num_vertices")
_ID_KEYS = ("id", "key", "name", "label")


def read_json(text: Text, notes: Notes, options: ReadOptions) -> Graph:
    source = _COMMENTS_ABOVE.sub(lambda found: "\n" * found[0].count("\n"), decode(text.whole("JSON")))
    try:
        document = json.loads(source.rstrip())
        for wrapper in ("graph", "elements"):
            if isinstance(document, dict) and not _has_edges(document) and _has_edges(document.get(wrapper)):
                document = document[wrapper]
        if _has_edges(document):
            return _from_node_link(document, notes, options)
        refuse_named_weight(options.weight)
        chosen_labels([{}], options.labels, (), notes)
        graph = _from_list(document, notes) if isinstance(document, list) else _from_object(document, notes)
    except json.JSONDecodeError as error:
        advice = "" if '":' in source else "; for an edge list whose names start with a bracket, pass --format edgelist"
        raise fault(error.lineno, f"not valid JSON ({error.msg}, column {error.colno}){advice}") from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None
    except ValueError as error:
        if not str(error).startswith("Exceeds the limit"):
            raise
        raise InputError("the JSON holds an integer of thousands of digits") from None
    notes.reading += " in JSON"
    return graph


def _has_edges(document: Any) -> bool:
    return isinstance(document, dict) and any(isinstance(document.get(key), list) for key in _EDGE_KEYS)


def _from_node_link(document: dict[str, Any], notes: Notes, options: ReadOptions) -> Graph:
    key = next(key for key in _EDGE_KEYS if isinstance(document.get(key), list))
    nodes = next((document[key] for key in _NODE_KEYS if key in document), None)
    edges = [] if key == "adjacency" else [_ends(edge) for edge in document[key]]
    records = _node_records(nodes, edges)
    labels = _node_labels(records)
    if key == "adjacency":
        if len(document[key]) != len(labels) or not all(isinstance(row, list) for row in document[key]):
            raise InputError("'adjacency' needs one list of neighbours for each of 'nodes'")
        rows = zip(labels, document[key], strict=True)
        edges = [(label, _label(_record(other).get("id"))) for label, row in rows for other in row]
    if nodes is not None:
        edges = _declared(edges, labels)
    if document.get("directed") is True:
        notes.append(DIRECTED)
    of_edges = (name for edge in document[key] for name in _record(edge))
    if not records:
        refuse_named_weight(options.weight, of_edges)
    weights = record_weights(records, options.weight, of_edges)
    if weights is None and isinstance(listed := document.get("weights"), list):
        notes.append(f"the list 'weights' of {len(listed):,} numbers is ignored; vertex weights belong in 'nodes'")
    notes.reading = "node-link JSON"
    graph = graph_of_labels(labels, edges, notes, weights)
    graph.labels = chosen_labels(records or [{}] * graph.n, options.labels, graph.labels, notes)
    return graph


def _node_records(nodes: Any, edges: list[tuple[Hashable, Hashable]]) -> list[dict[str, Any]]:
    if type(nodes) is int and nodes >= 0:
        check_size(nodes)
        start = int(any(nodes in edge for edge in edges))
        return [{"id": vertex} for vertex in range(start, start + nodes)]
    if isinstance(nodes, dict):
        return [{**_record(record), "id": label} for label, record in nodes.items()]
    if not isinstance(nodes, list | None):
        raise InputError("'nodes' must be a list")
    return list(map(_record, nodes or []))


def _record(item: Any) -> dict[str, Any]:
    """Cytoscape and Graphology keep the attributes one level down."""
    if not isinstance(item, dict):
        return {"id": item}
    inner: dict[str, Any] = next((item[key] for key in ("data", "attributes") if isinstance(item.get(key), dict)), {})
    return inner | item


def _node_labels(records: list[dict[str, Any]]) -> list[Hashable]:
    key = next((key for key in _ID_KEYS if all(key in record for record in records)), None)
    labels: list[Hashable] = [_label(record[key]) for record in records] if key else list(range(len(records)))
    if len(set(labels)) < len(labels):
        if key == "id":
            raise InputError("two nodes have the same id")
        return list(range(len(records)))
    return labels


def _declared(edges: list[tuple[Hashable, Hashable]], labels: list[Hashable]) -> list[tuple[Hashable, Hashable]]:
    """The edges by the labels of their ends, which may be given by id, by the id as text, or by position."""
    ends = {end for edge in edges for end in edge}
    by_text: dict[Hashable, Hashable] = {str(label): label for label in labels}
    if ends.issubset(labels):
        return edges
    if len(by_text) == len(labels) and all(str(end) in by_text for end in ends):
        return [(by_text[str(tail)], by_text[str(head)]) for tail, head in edges]
    by_position: dict[Hashable, Hashable] = dict(enumerate(labels))
    if ends.issubset(by_position) and not any(isinstance(label, int) for label in labels):
        return [(by_position[tail], by_position[head]) for tail, head in edges]
    raise InputError(f"an edge ends at {min(ends.difference(labels), key=str)!r:.40}, which is not one of the nodes")


def _ends(edge: Any) -> tuple[Hashable, Hashable]:
    if isinstance(edge, list) and len(edge) in (2, 3):
        return _label(edge[0]), _label(edge[1])
    record = _record(edge)
    names = list(record)
    pairs = [ends] if (ends := named_ends(names)) else paired_columns(names)
    if len(pairs) != 1:
        raise InputError(f"an edge needs a source and a target: {edge!r:.60}")
    return _label(record[names[pairs[0][0]]]), _label(record[names[pairs[0][1]]])


def _label(value: Any) -> Hashable:
    """NetworkX writes tuples as lists, and D3 replaces an edge's ends by their nodes."""
    if isinstance(value, dict):
        value = value.get("id")
    if value is None or isinstance(value, dict) or value != value:
        raise InputError("a node, or the end of an edge, has no id")
    label: Hashable = tuple(map(_label, value)) if isinstance(value, list) else value
    return label


def _from_list(items: list[Any], notes: Notes) -> Graph:
    if items and all(isinstance(item, dict) for item in items):
        notes.reading = "a list of edges"
        return graph_of_labels((), map(_ends, items), notes)
    if any(isinstance(item, list) and any(isinstance(end, list) for end in item) for item in items):
        items = [_ends(item) for item in items]
    return from_rows(items, notes)


def _from_object(document: Any, notes: Notes) -> Graph:
    """Lists of neighbours, whose keys JSON has turned into text, or a frame as pandas writes it."""
    if not isinstance(document, dict) or not all(isinstance(value, list | dict) for value in document.values()):
        raise InputError("the JSON is no known form of graph: it needs 'nodes' and 'edges', or lists of neighbours")
    names = list(document)
    if ends := named_ends(names):
        tails, heads = (
            list(column.values()) if isinstance(column, dict) else column
            for column in (document[names[at]] for at in ends)
        )
        if len(tails) != len(heads):
            raise InputError("the two columns of the edges differ in length")
        notes.reading = "a list of edges"
        return graph_of_labels((), (_ends([*edge]) for edge in zip(tails, heads, strict=True)), notes)
    if any(isinstance(other, list | dict | float | None) for row in document.values() for other in row):
        raise InputError("the JSON is no known form of graph: a neighbour must be a name or a whole number")
    listed = list(dict.fromkeys(str(other) for row in document.values() for other in row))
    if len(names) > 1 and listed and set(names).isdisjoint(listed):
        raise InputError("no key of the JSON occurs as a neighbour, so they may name columns; give each vertex a key")
    label = dict(zip(names + listed, typed_labels(names + listed), strict=True))
    lists = {
        label[name]: {label[other]: 0 if data is None else data for other, data in row.items()}
        if isinstance(row, dict)
        else [label[str(other)] for other in row]
        for name, row in document.items()
    }
    return from_mapping(lists, notes)
