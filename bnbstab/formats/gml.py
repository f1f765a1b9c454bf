"""GML, through NetworkX."""

import re

from bnbstab.errors import InputError
from bnbstab.formats.edges import attribute_named, chosen_labels, names_or, nan_weights
from bnbstab.formats.messages import Notes, fault
from bnbstab.formats.networkx_graphs import from_networkx
from bnbstab.formats.options import ReadOptions
from bnbstab.formats.text import Text, decode
from bnbstab.graph import Graph

_GRAPH = re.compile(r'"[^"]*"|#.*|\bgraph\s*\[', re.IGNORECASE)
_KEYWORD = re.compile(r'"[^"]*"|#.*|\b(graph|node|edge|id|source|target|label|directed)\b', re.IGNORECASE)
# NetworkX reads 1e5 as the integer 1 and a key.
_BARE_EXPONENT = re.compile(r'"[^"]*"|#.*|(?<![\w.])(\d+)([eE][-+]?\d+)')
_NOT_FINITE = re.compile(r'"[^"]*"|#.*|\b([A-Za-z]\w*[ \t]+)([-+]?Inf(?:inity)?|NaN)(?=[ \t]*($|\]))', re.MULTILINE)
_POSITION = re.compile(r"(.*) at \((\d+), \d+\)", re.DOTALL)


def read_gml(text: Text, notes: Notes, options: ReadOptions) -> Graph:
    import networkx

    data = decode(text.whole("GML"))
    try:
        try:
            parsed = networkx.parse_gml(_for_networkx(data, set()).split("\n"), label=None)
        except (networkx.NetworkXError, TypeError):  # beside `id`, `ID` is an attribute and no keyword in capitals
            parsed = networkx.parse_gml(_for_networkx(data, set(_KEYWORD.findall(data))).split("\n"), label=None)
    except networkx.NetworkXError as error:
        if placed := _POSITION.fullmatch(str(error)):
            raise fault(int(placed[2]), f"not valid GML: {placed[1]:.100}") from None
        raise InputError(f"not valid GML: {error!s:.100}") from None
    except (TypeError, ValueError, AttributeError, LookupError, RecursionError, OverflowError):
        raise InputError("not valid GML: a graph, a node or an edge has the wrong structure") from None
    labels = names_or([label for _, label in parsed.nodes(data="label")], list(parsed))
    records = [attributes for _, attributes in parsed.nodes(data=True)]
    weight = attribute_named(options.weight, {name for record in records for name in record})
    if unweighed := [record for record in records if record.get(weight, 0) != record.get(weight, 0)]:
        notes.append(nan_weights(len(unweighed)))
        for record in unweighed:
            del record[weight]
    return from_networkx(parsed, weight, notes, chosen_labels(records, options.labels, labels, notes))


def _for_networkx(text: str, present: set[str]) -> str:
    """Rewrite what NetworkX would refuse or misread: capital keywords, exponents, `Inf` and repeated edges."""
    text = _KEYWORD.sub(
        lambda found: found[0].lower() if found[1] and found[0].lower() not in present else found[0], text
    )
    text = _NOT_FINITE.sub(
        lambda found: found[1] + found[2].upper()[:4].removesuffix("I") if found[1] else found[0], text
    )
    text = _BARE_EXPONENT.sub(lambda found: f"{found[1]}.{found[2]}" if found[1] else found[0], text)
    for found in _GRAPH.finditer(text):
        if found[0].startswith("graph"):
            return f"{text[: found.end()]} multigraph 1 {text[found.end() :]}"
    return text
