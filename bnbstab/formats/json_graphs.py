"""JSON with nodes and links, as NetworkX, D3 and Cytoscape write it."""

import json
import re
from collections.abc import Hashable
from functools import cache
from itertools import chain
from typing import Any

import numpy as np

from bnbstab.errors import InputError
from bnbstab.formats.edges import DIRECTED, graph_of_records, numbered, typed_labels
from bnbstab.formats.messages import Notes, fault
from bnbstab.formats.tables import headers
from bnbstab.formats.tables.kinds import graph_of_data
from bnbstab.formats.tables.sources import table_of_json
from bnbstab.formats.text import Text
from bnbstab.graph import Graph
from bnbstab.limits import check_size
from bnbstab.options import Options, flag

_EDGE_KEYS = ("edges", "links", "adjacency")
_NODE_KEYS = ("nodes", "vertices", "n", "num_nodes", "num_vertices")
_ID_KEYS = ("id", "key", "name", "label")


def read_json(text: Text, notes: Notes, options: Options) -> Graph:
    source = re.sub(r"\A(?:\s*[#%].*)+", lambda found: "\n" * found[0].count("\n"), text.whole("JSON"))
    try:
        document = json.loads(source.rstrip())
    except json.JSONDecodeError as error:
        advice = "" if '":' in source else f"; for names that start with a bracket, pass {flag('format', 'edgelist')}"
        raise fault(error.lineno, f"not valid JSON ({error.msg}, column {error.colno}){advice}") from None
    except (RecursionError, ValueError):
        raise InputError("the JSON is nested too deeply, or holds an integer of thousands of digits") from None
    parts = [document, *(document.get(key) for key in ("graph", "elements"))] if isinstance(document, dict) else []
    for part in parts * (not options.wants_table):
        for key in _EDGE_KEYS:
            if isinstance(part, dict) and isinstance(part.get(key), list):
                return _from_node_link(part, key, notes, options)
    if (data := table_of_json(document, options)) is None:
        data = document if options.wants_table or options.format in ("groups", "sets") else _restored(document)
    graph = graph_of_data(data, notes, options, first_row=1)
    notes.reading += " in JSON"
    return graph


def _restored(document: Any) -> Any:
    """JSON has turned tuples into lists, and the keys of lists of neighbours into text."""
    if isinstance(document, list):
        return [_ends(row) if isinstance(row, list) and list in map(type, row) else row for row in document]
    if not isinstance(document, dict) or not all(isinstance(row, list | dict) for row in document.values()):
        raise InputError("the JSON is no known form of graph: it needs 'nodes' and 'edges', or lists of neighbours")
    listed = [*dict.fromkeys(map(str, chain(*document.values())))]
    if not {*map(type, chain(*document.values()))} <= {str, int} or (listed and document.keys().isdisjoint(listed)):
        raise InputError("the keys of the JSON may name columns; for lists of neighbours, give each vertex a key")
    names = [*document, *listed]
    label = dict(zip(names, typed_labels(names), strict=True))
    return {
        label[name]: {label[v]: 0 if data is None else data for v, data in row.items()}
        if isinstance(row, dict)
        else [label[str(v)] for v in row]
        for name, row in document.items()
    }


def _label(value: Any) -> Any:
    """NetworkX writes tuples as lists, and D3 replaces an edge's ends by their nodes."""
    value = value.get("id") if isinstance(value, dict) else value
    if value is None or isinstance(value, dict) or value != value:
        raise InputError("a node, or the end of an edge, has no id")
    return tuple(map(_label, value)) if isinstance(value, list) else value


def _from_node_link(document: dict[str, Any], key: str, notes: Notes, options: Options) -> Graph:
    nodes = next((document[name] for name in _NODE_KEYS if name in document), None)
    ends = [] if key == "adjacency" else [end for edge in document[key] for end in _ends(edge)]
    records = _node_records(numbered(ends)[0] if nodes is None else nodes, ends)
    name = next((name for name in _ID_KEYS if all(name in record for record in records)), None)
    labels = [_label(record[name]) for record in records] if name else []
    if len(set(labels)) < len(records):
        if name == "id":
            raise InputError("two nodes have the same id")
        labels = list(range(len(records)))
    if key == "adjacency":
        if len(document[key]) != len(labels) or not all(isinstance(row, list) for row in document[key]):
            raise InputError("'adjacency' needs one list of neighbours for each of 'nodes'")
        rows = zip(labels, document[key], strict=True)
        ends = [end for label, row in rows for other in row for end in (label, _label(other))]
    if document.get("directed") is True:
        notes.append(DIRECTED)
    if isinstance(document.get("weights"), list) and options.weight_name:
        raise InputError("the list 'weights' could weigh the nodes or the edges; put a 'weight' in each node")
    notes.reading, of_edges = "node-link JSON", (name for edge in document[key] for name in _record(edge))
    return graph_of_records(labels, records, _pairs(ends, labels), notes, options, of_edges)


def _node_records(nodes: Any, ends: list[Hashable]) -> list[dict[str, Any]]:
    if type(nodes) is int and nodes >= 0:
        check_size(nodes)
        nodes = list(range(first := int(nodes in ends), first + nodes))
    if isinstance(nodes, dict):
        return [{**_record(record), "id": label} for label, record in nodes.items()]
    if not isinstance(nodes, list):
        raise InputError("'nodes' must be a list")
    return list(map(_record, nodes))


def _record(item: Any) -> dict[str, Any]:
    """Cytoscape and Graphology keep the attributes one level down."""
    if not isinstance(item, dict):
        return {"id": item}
    inner: dict[str, Any] = next((item[key] for key in ("data", "attributes") if isinstance(item.get(key), dict)), {})
    return inner | item


def _pairs(ends: list[Hashable], labels: list[Hashable]) -> Any:
    """The ends may be given by id, by the id as text, or by position."""
    by_id: dict[Any, int] = {label: at for at, label in enumerate(labels)}
    by_text, distinct = {str(label): at for label, at in by_id.items()}, set(ends)
    if distinct <= by_id.keys():
        vertex_of = by_id
    elif len(by_text) == len(labels) and all(str(end) in by_text for end in distinct):
        vertex_of = {end: by_text[str(end)] for end in distinct}
    elif distinct <= set(range(len(labels))) and not any(isinstance(label, int) for label in labels):
        vertex_of = {at: at for at in range(len(labels))}
    else:
        raise InputError(f"an edge ends at {min(distinct - by_id.keys(), key=str)!r:.40}, which is not a node")
    return np.fromiter(map(vertex_of.__getitem__, ends), np.int32, len(ends)).reshape(-1, 2)


def _ends(edge: Any) -> list[Hashable]:
    if isinstance(edge, list) and len(edge) in (2, 3):
        return [_label(edge[0]), _label(edge[1])]
    if not (keys := _keys_of_ends(tuple(record := _record(edge)))):
        raise InputError(f"an edge needs a source and a target: {edge!r:.60}")
    return [_label(record[key]) for key in keys]


@cache
def _keys_of_ends(keys: tuple[str, ...]) -> list[str]:
    return [keys[at] for at in headers.ends(keys)]
