"""GraphML."""

from collections.abc import Iterator

from bnbstab.formats.messages import Notes, fault, quote
from bnbstab.formats.options import ReadOptions
from bnbstab.formats.text import Text
from bnbstab.formats.xml_graphs import GraphParts, XmlGraphReader
from bnbstab.graph import Graph


def read_graphml(text: Text, notes: Notes, options: ReadOptions) -> Iterator[Graph]:
    return _GraphmlReader(options).read(text, notes)


class _GraphmlReader(XmlGraphReader):
    format = "GraphML"
    _depth_in_graphs = _depth_in_data = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if self._depth_in_data or tag == "data":  # applications keep XML of their own in there
            self._depth_in_data += 1
        elif tag == "key" and attributes.get("for", "all") in ("node", "all"):
            self.declare_attribute(attributes.get("attr.name", attributes.get("id")))
        elif tag == "key" and attributes.get("for") == "edge":
            self.edge_attributes.append(attributes.get("attr.name"))
        elif tag == "graph":
            if not self._depth_in_graphs:
                self.graphs.append(GraphParts())
            self._depth_in_graphs += 1
            self.graphs[-1].directed |= attributes.get("edgedefault") == "directed"
        elif tag in ("node", "edge") and self._depth_in_graphs:
            self.add_node_or_edge(tag)
            self.graphs[-1].directed |= tag == "edge" and attributes.get("directed") == "true"
        elif tag not in ("graphml", "key", "default", "desc", "port") and self._depth_in_graphs:
            raise fault(self.line, f"the element {quote(tag)} is not supported in a <graph>")
        elif tag in ("node", "edge"):
            raise fault(self.line, f"<{tag}> outside a <graph>")

    def end(self, tag: str, attributes: dict[str, str]) -> None:
        parent, parent_attributes = self.open[-1] if self.open else ("", {})
        if self._depth_in_data:
            self._depth_in_data -= 1
            if not self._depth_in_data and parent == "node":
                self.set_value(attributes.get("key"), self.content, parent_attributes["id"])
        elif tag == "default" and parent == "key":
            self.set_value(parent_attributes.get("id"), self.content, None)
        elif tag == "graph":
            self._depth_in_graphs -= 1
