"""What GraphML and GEXF share. NetworkX's readers skip nested graphs, invent undeclared nodes and give no lines."""

import re
from collections.abc import Iterator
from xml.parsers import expat

import numpy as np

from bnbstab.formats.edges import DIRECTED, attribute_named, attribute_weights, chosen_labels, nan_weights, simple_graph
from bnbstab.formats.messages import Notes, fault, quote
from bnbstab.formats.options import ReadOptions
from bnbstab.formats.table import weight_at
from bnbstab.formats.text import Text
from bnbstab.graph import Graph
from bnbstab.limits import check_size

_WIDE_DECLARATION = re.compile(rb"<\?xml[^>]*utf-?(16|32)", re.IGNORECASE)

Value = tuple[str, int]  # an attribute's text and its line


class GraphParts:
    """One outermost <graph>, with the nodes and edges nested in it."""

    def __init__(self) -> None:
        self.nodes: dict[str, None] = {}
        self.edges: list[tuple[str, str, int]] = []
        self.values: dict[str, dict[str, Value]] = {}  # of the attributes that may be wanted, by name and node
        self.directed = False

    def graph(
        self, options: ReadOptions, defaults: dict[str, Value], of_edges: list[str | None], notes: Notes
    ) -> Graph:
        weight = options.weight
        vertex_of = {node: vertex for vertex, node in enumerate(self.nodes)}
        ends = []
        for *nodes, line in self.edges:
            for node in map(str, nodes):
                if node not in vertex_of:
                    raise fault(line, f"the edge ends at {quote(node)}, which is not a <node>")
                ends.append(vertex_of[node])
        if self.directed:
            notes.append(DIRECTED)
        name = attribute_named(weight, [*self.values, *defaults])
        values = [self.values.get(name, {}).get(node, defaults.get(name)) for node in self.nodes]
        if unweighed := {value for value in values if value and value[0].lower() == "nan"}:
            notes.append(nan_weights(sum(value in unweighed for value in values)))
            values = [None if value in unweighed else value for value in values]
        weights = attribute_weights((value and weight_at(*value) for value in values), weight, of_edges)
        pairs = np.array(ends, np.int32).reshape(-1, 2)
        records = [{key: found[node][0] for key, found in self.values.items() if node in found} for node in self.nodes]
        labels = chosen_labels(records, options.labels, list(vertex_of), notes)
        return simple_graph(len(vertex_of), pairs, notes, weights=weights, labels=labels)


class XmlGraphReader:
    """A subclass gives the format's name and follows its elements in `start` and `end`."""

    format: str

    def __init__(self, options: ReadOptions) -> None:
        self.graphs: list[GraphParts] = []
        self.open: list[tuple[str, dict[str, str]]] = []
        self.edge_attributes: list[str | None] = []
        self._options = options
        self._wanted = options.weight.casefold(), (options.labels or "name").casefold()
        self._wanted_names: dict[str, str] = {}  # by the id of their declaration
        self._defaults: dict[str, Value] = {}
        self._content: list[str] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        """The element is the last of `open`."""
        raise NotImplementedError

    def end(self, tag: str, attributes: dict[str, str]) -> None:
        """The element has left `open`."""
        raise NotImplementedError

    def read(self, text: Text, notes: Notes) -> Iterator[Graph]:
        text.keep_spaces()
        line, start = text.take_line(b"") or (1, b"")  # XML allows nothing before its declaration
        self._skipped_lines = line - 1
        self._expat = expat.ParserCreate("utf-8" if _WIDE_DECLARATION.match(start) else None)
        self._expat.StartElementHandler = self._start
        self._expat.EndElementHandler = lambda _: self.end(*self.open.pop())
        self._expat.CharacterDataHandler = self._content.append
        self._expat.EntityDeclHandler = self._refuse_entity
        self._feed(start + b"\n")
        for block in text.blocks():
            self._feed(block.data)
        self._feed(b"", final=True)
        if not self.graphs:
            raise fault(line, "there is no <graph> in the file")
        for parts in self.graphs:
            yield parts.graph(self._options, self._defaults, self.edge_attributes, notes)

    @property
    def line(self) -> int:
        return self._expat.CurrentLineNumber + self._skipped_lines

    @property
    def content(self) -> str:
        """The text since the last opening tag."""
        return "".join(self._content)

    def required(self, attribute: str) -> str:
        tag, attributes = self.open[-1]
        if attribute not in attributes:
            raise fault(self.line, f"<{tag}> lacks its '{attribute}'")
        return attributes[attribute]

    def add_node_or_edge(self, tag: str) -> None:
        parts = self.graphs[-1]
        if tag == "edge":
            parts.edges.append((self.required("source"), self.required("target"), self.line))
        elif (node := self.required("id")) in parts.nodes:
            raise fault(self.line, f"a second <node> with the id {quote(node)}")
        else:
            parts.nodes[node] = None
        check_size(len(parts.nodes), len(parts.edges), "the part read so far")

    def declare_attribute(self, name: str | None) -> None:
        """For an element that declares an attribute of nodes."""
        if name is not None and name.casefold() in self._wanted:
            self._wanted_names[self.required("id")] = name

    def set_value(self, key: str | None, text: str, node: str | None, name: str | None = None) -> None:
        """The value of an attribute for a node, or its default. A declared attribute has its name by its `key`."""
        name = self._wanted_names.get(key or "", name)
        if name is None or not text.strip():
            return
        if node is None:
            self._defaults[name] = text.strip(), self.line
        else:
            self.graphs[-1].values.setdefault(name, {})[node] = text.strip(), self.line

    def _feed(self, data: bytes, *, final: bool = False) -> None:
        try:
            self._expat.Parse(data, final)
        except expat.ExpatError as error:
            cause = "cut off" if final else expat.ErrorString(error.code)
            raise fault(self.line, f"the XML is damaged: {cause}") from None
        except (LookupError, ValueError) as error:
            if self.open or str(error).startswith("line "):
                raise
            raise fault(self.line, "the XML declares an encoding that is not supported") from None

    def _refuse_entity(self, *_: object) -> None:
        raise fault(self.line, "XML entities, which can expand without limit, are not supported")

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]
        if not self.open and tag != self.format.lower():
            raise fault(self.line, f"XML that starts with {quote(name)} is not {self.format}")
        self.open.append((tag, attributes))
        self._content.clear()
        self.start(tag, attributes)
