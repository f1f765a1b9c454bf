"""GraphML and GEXF. The readers of NetworkX and igraph skip nested graphs, and invent nodes that are not declared."""

import re
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from bnbstab.errors import InputError
from bnbstab.formats.edges import DIRECTED, graph_of_records
from bnbstab.formats.messages import Notes, quote
from bnbstab.formats.text import Text
from bnbstab.graph import Graph
from bnbstab.options import Options

_DECLARATION = re.compile(rb"\s*<\?xml.*?\?>")


def read_xml(text: Text, notes: Notes, options: Options) -> Iterator[Graph]:
    if b"<!ENTITY" in text.data:
        raise InputError("XML entities, which can expand without limit, are not supported")
    # The text is UTF-8 by now, whatever it declares. Blank lines keep the numbers of the others.
    start = declaration.end() if (declaration := _DECLARATION.match(text.data)) else 0
    try:
        root = ElementTree.fromstring(b"\n" * text.data.count(b"\n", 0, start) + text.data[start:])
    except ElementTree.ParseError as error:
        raise InputError(f"the XML is damaged or cut off: {error}") from None
    kind = root.tag.rpartition("}")[2]
    space = root.tag.removesuffix(kind)  # the namespace, which tells the graph from what applications keep in it
    if kind not in ("graphml", "gexf"):
        raise InputError(f"XML that starts with {quote(kind)} is not GraphML or GEXF")
    if next(root.iter(f"{space}hyperedge"), None) is not None:
        raise InputError("hyperedges are not supported")
    if not (graphs := root.findall(f"{space}graph")) or root.findall(f"{space}node") or root.findall(f"{space}edge"):
        raise InputError("the nodes and edges must be in a <graph>")
    for graph in graphs:
        nodes, edges = list(graph.iter(f"{space}node")), list(graph.iter(f"{space}edge"))
        records, of_edges = (_graphml_records if kind == "graphml" else _gexf_records)(root, nodes, space)
        stated = {graph.get("edgedefault"), graph.get("defaultedgetype")}
        if {"directed", "true"} & {*stated, *(edge.get("directed") or edge.get("type") for edge in edges)}:
            notes.append(DIRECTED)
        ids, pairs = _numbered(nodes, edges)
        yield graph_of_records(ids, records, pairs, notes, options, [*of_edges, *(edges[0].attrib if edges else ())])


def _numbered(nodes: list[Element], edges: list[Element]) -> tuple[list[str], Any]:
    vertex_of: dict[Any, int] = {}
    for vertex, node in enumerate(nodes):
        if (name := node.get("id")) is None or vertex_of.setdefault(name, vertex) != vertex:
            raise InputError("a <node> lacks its id" if name is None else f"a second <node> has the id {quote(name)}")
    try:
        ends = [vertex_of[edge.get(side)] for edge in edges for side in ("source", "target")]
    except KeyError as error:
        raise InputError(f"an edge ends at {quote(error.args[0])}, which is not a <node>") from None
    return list(vertex_of), np.array(ends, np.int32).reshape(-1, 2)


def _graphml_records(root: Element, nodes: list[Element], space: str) -> tuple[list[dict[str, str]], list[Any]]:
    """Each node's attributes, and the names of the edges' attributes."""
    keys = root.findall(f"{space}key")
    own = [key for key in keys if key.get("for", "all") in ("node", "all")]
    values = ([(data.get("key"), data.text) for data in node.findall(f"{space}data")] for node in nodes)
    return _records(own, "attr.name", values, space), [key.get("attr.name") for key in keys if key not in own]


def _gexf_records(root: Element, nodes: list[Element], space: str) -> tuple[list[dict[str, str]], list[Any]]:
    own = root.findall(f".//{space}attributes[@class='node']/{space}attribute")
    found = (node.findall(f"{space}attvalues/{space}attvalue") for node in nodes)
    # The first version of the format said id where the others say for.
    values = ([(value.get("for", value.get("id")), value.get("value")) for value in row] for row in found)
    records = zip(nodes, _records(own, "title", values, space), strict=True)
    return [{"label": node.attrib["label"]} | record if node.get("label") else record for node, record in records], []


def _records(keys: list[Element], title: str, values: Iterator[Any], space: str) -> list[dict[str, str]]:
    """`keys` declare the attributes, and `values` has each node's pairs of a key's id and a text."""
    names = {key.get("id"): key.get(title, key.get("id", "")) for key in keys}
    defaults = [(key.get("id"), key.findtext(f"{space}default")) for key in keys]
    return [
        {names[key]: text.strip() for key, text in defaults + pairs if key in names and text and not text.isspace()}
        for pairs in values
    ]
