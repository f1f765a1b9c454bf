"""GML, through NetworkX."""

import re

from bnbstab.errors import InputError
from bnbstab.formats.edges import attribute_named, names_or
from bnbstab.formats.messages import Notes, fault
from bnbstab.formats.networkx_graphs import from_networkx
from bnbstab.formats.text import Text, decode
from bnbstab.graph import Graph

_GRAPH = re.compile(r'"[^"]*"|#.*|\bgraph\s*\[', re.IGNORECASE)
_KEYWORD = re.compile(r'"[^"]*"|#.*|\b(graph|node|edge|id|source|target|label|directed)\b', re.IGNORECASE)
# NetworkX reads 1e5 as the integer 1 and a key.
_BARE_EXPONENT = re.compile(r'"[^"]*"|#.*|(?<![\w.])(\d+)([eE][-+]?\d+)')
_POSITION = re.compile(r"(.*) at \((\d+), \d+\)", re.DOTALL)


def read_gml(text: Text, notes: Notes, weight: str) -> Graph:
    import networkx

    data = text.whole("GML")
    try:
        parsed = networkx.parse_gml(_for_networkx(decode(data)).split("\n"), label=None)
    except networkx.NetworkXError as error:
        if placed := _POSITION.fullmatch(str(error)):
            raise fault(int(placed[2]), f"not valid GML: {placed[1]:.100}") from None
        raise InputError(f"not valid GML: {error!s:.100}") from None
    except (TypeError, ValueError, AttributeError, LookupError, RecursionError, OverflowError):
        raise InputError("not valid GML: a graph, a node or an edge has the wrong structure") from None
    labels = names_or([label for _, label in parsed.nodes(data="label")], list(parsed))
    present = {name for _, attributes in parsed.nodes(data=True) for name in attributes}
    return from_networkx(parsed, attribute_named(weight, present), notes, labels)


def _for_networkx(text: str) -> str:
    """Rewrite what NetworkX would refuse or misread: capital keywords, exponents and repeated edges."""
    text = _KEYWORD.sub(lambda found: found[0].lower() if found[1] else found[0], text)
    text = _BARE_EXPONENT.sub(lambda found: f"{found[1]}.{found[2]}" if found[1] else found[0], text)
    for found in _GRAPH.finditer(text):
        if found[0].startswith("graph"):
            return f"{text[: found.end()]} multigraph 1 {text[found.end() :]}"
    return text
