"""GraphML. NetworkX's reader is not used: it skips nested graphs, invents undeclared nodes and gives no lines."""

import re
from collections.abc import Iterator
from fractions import Fraction
from xml.parsers import expat

import numpy as np

from bnbstab.formats.edges import DIRECTED, attribute_weights, simple_graph
from bnbstab.formats.messages import fault, quote
from bnbstab.formats.table import weight_at
from bnbstab.formats.text import Text
from bnbstab.graph import Graph
from bnbstab.limits import check_size

_WIDE_DECLARATION = re.compile(rb"<\?xml[^>]*utf-?(16|32)", re.IGNORECASE)


def read_graphml(text: Text, notes: list[str], weight: str) -> Iterator[Graph]:
    line, start = text.take_line(b"") or (1, b"")  # XML allows nothing before its declaration
    parser = _GraphmlParser(weight, line - 1, "utf-8" if _WIDE_DECLARATION.match(start) else None)
    parser.feed(start + b"\n")
    for block in text.blocks():
        parser.feed(block.data)
    parser.feed(b"", final=True)
    if not parser.graphs:
        raise fault(line, "there is no <graph> in the file")
    for parts in parser.graphs:
        yield parts.graph(weight, parser.default_weight, notes)


class _GraphParts:
    """One outermost <graph>, with the nodes and edges of the graphs nested in it."""

    def __init__(self) -> None:
        self.weights: dict[str, int | Fraction | None] = {}
        self.edges: list[tuple[str, str, int]] = []
        self.directed = False

    def graph(self, weight: str, default_weight: int | Fraction | None, notes: list[str]) -> Graph:
        vertex_of = {node: vertex for vertex, node in enumerate(self.weights)}
        ends = []
        for *nodes, line in self.edges:
            for node in map(str, nodes):
                if node not in vertex_of:
                    raise fault(line, f"the edge ends at {quote(node)}, which is not a <node>")
                ends.append(vertex_of[node])
        if self.directed:
            notes.append(DIRECTED)
        weights = attribute_weights((default_weight if own is None else own for own in self.weights.values()), weight)
        pairs = np.array(ends, np.int32).reshape(-1, 2)
        return simple_graph(len(vertex_of), pairs, notes, weights=weights, labels=list(vertex_of))


class _GraphmlParser:
    def __init__(self, weight: str, skipped_lines: int, encoding: str | None) -> None:
        self.graphs: list[_GraphParts] = []
        self.default_weight: int | Fraction | None = None
        self._weight, self._skipped_lines = weight, skipped_lines
        self._weight_keys: set[str] = set()
        self._open: list[tuple[str, dict[str, str]]] = []
        self._depth_in_graphs = self._depth_in_data = 0
        self._content: list[str] = []
        self._expat = expat.ParserCreate(encoding)
        self._expat.StartElementHandler = self._start
        self._expat.EndElementHandler = self._end
        self._expat.CharacterDataHandler = self._content.append
        self._expat.EntityDeclHandler = self._refuse_entity

    def feed(self, data: bytes, *, final: bool = False) -> None:
        try:
            self._expat.Parse(data, final)
        except expat.ExpatError as error:
            cause = "cut off" if final else expat.ErrorString(error.code)
            raise fault(self._line(), f"the XML is damaged: {cause}") from None
        except (LookupError, ValueError) as error:
            if self._open or str(error).startswith("line "):
                raise
            raise fault(self._line(), "the XML declares an encoding that is not supported") from None

    def _line(self) -> int:
        return self._expat.CurrentLineNumber + self._skipped_lines

    def _refuse_entity(self, *_: object) -> None:
        raise fault(self._line(), "XML entities, which can expand without limit, are not supported")

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]
        if not self._open and tag != "graphml":
            raise fault(self._line(), f"XML that starts with {quote(name)} is not GraphML")
        self._open.append((tag, attributes))
        self._content.clear()
        if self._depth_in_data or tag == "data":  # applications keep XML of their own in there
            self._depth_in_data += 1
        elif tag == "key" and attributes.get("for", "all") in ("node", "all"):
            if attributes.get("attr.name", attributes.get("id")) == self._weight:
                self._weight_keys.add(self._required("id"))
        elif tag == "graph":
            if not self._depth_in_graphs:
                self.graphs.append(_GraphParts())
            self._depth_in_graphs += 1
            self.graphs[-1].directed |= attributes.get("edgedefault") == "directed"
        elif tag in ("node", "edge") and self._depth_in_graphs:
            self._add(tag, self.graphs[-1], attributes)
        elif tag not in ("graphml", "key", "default", "desc", "port") and self._depth_in_graphs:
            raise fault(self._line(), f"the element {quote(name)} is not supported in a <graph>")
        elif tag in ("node", "edge"):
            raise fault(self._line(), f"<{tag}> outside a <graph>")

    def _add(self, tag: str, parts: _GraphParts, attributes: dict[str, str]) -> None:
        if tag == "edge":
            parts.edges.append((self._required("source"), self._required("target"), self._line()))
            parts.directed |= attributes.get("directed") == "true"
        elif self._required("id") in parts.weights:
            raise fault(self._line(), f"a second <node> with the id {quote(attributes['id'])}")
        else:
            parts.weights[attributes["id"]] = None
        check_size(len(parts.weights), len(parts.edges), "the part read so far")

    def _end(self, _: str) -> None:
        tag, attributes = self._open.pop()
        parent, parent_attributes = self._open[-1] if self._open else ("", {})
        if self._depth_in_data:
            self._depth_in_data -= 1
            if not self._depth_in_data and parent == "node" and attributes.get("key") in self._weight_keys:
                self.graphs[-1].weights[parent_attributes["id"]] = self._content_as_weight()
        elif tag == "default" and parent == "key" and parent_attributes.get("id") in self._weight_keys:
            self.default_weight = self._content_as_weight()
        elif tag == "graph":
            self._depth_in_graphs -= 1

    def _content_as_weight(self) -> int | Fraction | None:
        content = "".join(self._content).strip()
        return weight_at(content, self._line()) if content else None

    def _required(self, attribute: str) -> str:
        tag, attributes = self._open[-1]
        if attribute not in attributes:
            raise fault(self._line(), f"<{tag}> lacks its '{attribute}'")
        return attributes[attribute]
