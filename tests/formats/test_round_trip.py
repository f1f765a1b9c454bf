"""Whatever the usual libraries write comes back as the same graph, or with a message that names the cause."""

import random
import re
import string

import networkx as nx
import pytest

from bnbstab.errors import InputError
from bnbstab.formats import read_graph
from exporters import EXPORTERS
from file_samples import edge_set

LABELS = {
    "from 0": lambda vertex: vertex,
    "from 1": lambda vertex: vertex + 1,
    "scattered": lambda vertex: 1000 + vertex * 37 % 101,
    "letters": lambda vertex: string.ascii_lowercase[vertex],
    "names": lambda vertex: f"{['ash', 'elm', 'fig'][vertex % 3]}{vertex}",
    "spaced": lambda vertex: f"{['red', 'old', 'tall'][vertex % 3]} {string.ascii_uppercase[vertex]}ák",
}
# These files hold too little to be sure of, or another format. All others must be read, and without a warning.
DOUBTFUL = {
    *("edges without a header", "pairs with an index only", "pairs with own names only", "stacked frame"),
    *("pairs with default names only", "frame without an index", "pairs, filtered", "adjlist without comments"),
    *("padded lists", "lists in cells"),
    *("savetxt of a triangle", "savetxt of two rows", "savetxt of incidences", "igraph lgl", "igraph dot"),
}
SPACE_SEPARATED = re.compile("list(?!.*(commas|tabs|cells|pairs))(?!s)|as a string")
CAUSE = re.compile(r"(columns|format|header)=|not supported|not symmetric|is square|is missing|hold spaces")


def random_case(seed):
    generator = random.Random(seed)
    n, style = generator.randint(5, 14), list(LABELS)[seed % len(LABELS)]
    graph = nx.empty_graph(1)
    while graph.number_of_edges() < n or nx.density(graph) == 1:
        regular = generator.random() < 0.3
        graph = (
            nx.random_regular_graph(2 + 2 * (n > 6), n, generator)
            if regular
            else nx.gnp_random_graph(n, 0.4, generator)
        )
    for _, _, data in graph.edges(data=True):
        data.update(length=round(generator.uniform(0.1, 9), 2), count=generator.randint(1, 9))
    return nx.relabel_nodes(graph, LABELS[style]), style


def is_same(graph, original, keeps):
    if keeps in ("order", "shape", "numbered edges"):
        original = nx.convert_node_labels_to_integers(original)
    labels = list(map(str, range(graph.n) if keeps in ("order", "shape") else graph.labels))
    vertices = [vertex for vertex in original if original.degree(vertex) or "edges" not in keeps]
    found = edge_set((labels[u], labels[v]) for u, v in graph.edges())
    return set(labels) == set(map(str, vertices)) and found == edge_set(map(str, edge) for edge in original.edges)


def round_trip(name, original, folder, caplog):
    """Whether the graph came back, and what was said."""
    write, keeps, suffix = EXPORTERS[name]
    path = folder / f"graph{suffix}"
    write(original, path)
    caplog.clear()
    try:
        return is_same(read_graph(path), original, keeps), caplog.text
    except InputError as error:
        return False, str(error)


@pytest.mark.parametrize("name", EXPORTERS)
def test_round_trip(name, tmp_path, caplog):
    for seed in range(len(LABELS)):
        original, style = random_case(seed)
        if style == "spaced" and name in ("igraph ncol", "igraph lgl"):
            continue  # igraph refuses to write these
        if style == "from 0" and name == "pairs with default names only":
            continue  # the header 0,1 makes it the very file of a graph with that edge
        same, said = round_trip(name, original, tmp_path, caplog)
        if name in DOUBTFUL or (style == "spaced" and SPACE_SEPARATED.search(name)):
            assert same or CAUSE.search(said), (seed, said)
        else:
            assert same and not said, (seed, said)
