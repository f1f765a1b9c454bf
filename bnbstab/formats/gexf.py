"""GEXF, as Gephi and NetworkX write it."""

from collections.abc import Iterator

from bnbstab.formats.messages import Notes, fault
from bnbstab.formats.options import ReadOptions
from bnbstab.formats.text import Text
from bnbstab.formats.xml_graphs import GraphParts, XmlGraphReader
from bnbstab.graph import Graph


def read_gexf(text: Text, notes: Notes, options: ReadOptions) -> Iterator[Graph]:
    return _GexfReader(options).read(text, notes)


class _GexfReader(XmlGraphReader):
    format = "GEXF"

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "graph":
            self.graphs.append(GraphParts())
            self.graphs[-1].directed = attributes.get("defaultedgetype") == "directed"
        elif tag in ("node", "edge"):
            if not self.graphs:
                raise fault(self.line, f"<{tag}> outside a <graph>")
            self.add_node_or_edge(tag)
            if tag == "node":
                self.set_value(None, attributes.get("label", ""), attributes["id"], "label")
            elif not self.edge_attributes:
                self.edge_attributes += attributes
            self.graphs[-1].directed |= tag == "edge" and attributes.get("type") == "directed"
        elif tag == "attribute" and self._is_about_nodes(self.open[-2]):
            self.declare_attribute(attributes.get("title", attributes.get("id")))
        elif tag == "attvalue" and len(self.open) > 2 and self.open[-3][0] == "node":
            key = attributes.get("for", attributes.get("id"))  # the first version of the format said id
            self.set_value(key, attributes.get("value", ""), self.open[-3][1]["id"])

    def end(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "default" and len(self.open) > 1 and self._is_about_nodes(self.open[-2]):
            self.set_value(self.open[-1][1].get("id"), self.content, None)

    @staticmethod
    def _is_about_nodes(element: tuple[str, dict[str, str]]) -> bool:
        """The attributes of nodes and those of edges are numbered apart."""
        return element[0] == "attributes" and element[1].get("class") == "node"
