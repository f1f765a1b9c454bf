"""Reading version 1, which has one tree for each of the presolve's parts."""

import zipfile
from typing import Any

import numpy as np

from bnbstab.arrays import Ints
from bnbstab.graph import Graph
from bnbstab.presolve.decomposition import Decomposition
from bnbstab.proof.tree import Entry
from bnbstab.search.checkpoints.archive import check_node, checked_graph, read_arrays, read_spool
from bnbstab.search.nodes import Node
from bnbstab.search.state import ROOT, SearchState
from bnbstab.search.trees import Part, Split, Tree

_INDEX_COLUMNS = 12
_ABSENT = -1
_NO_METHOD = "version 1"  # no portfolio has it, so the last resort takes these trees


def restore(archive: zipfile.ZipFile, summary: dict[str, Any], graph: Graph) -> SearchState:
    """A node's reductions are now a step to a child. So node k becomes 2k, and that child 2k + 1."""

    def read(*names: str) -> Any:
        return zip(*(read_arrays(archive, name) for name in names), strict=True)

    rows = read_arrays(archive, "proof-index")[0].reshape(-1, _INDEX_COLUMNS).tolist() if summary["certified"] else []
    reduced = {row[0] for row in rows}
    parts = []
    for number, (edges, weights, best) in enumerate(read("part-edges", "part-weights", "part-best")):
        subgraph = checked_graph(edges, weights, best)
        tree = Tree(_NO_METHOD, work=int(summary["work"][number][0]))
        parts.append(Part(id=2 * number, graph=subgraph, best=best, upper_bound=int(weights.sum()), trees=[tree]))
    for numbers, taken, free in read("node-fields", "node-taken", "node-free"):
        number, place, bound, depth, counted, simplified, _ = numbers.tolist()
        node = Node(
            id=2 * number + (number in reduced),
            taken=taken.astype(np.int32),
            free=free.astype(np.int32),
            bound=bound,
            depth=depth,
            counted=bool(counted),
            simplified=bool(simplified or not depth),
        )
        check_node(node, parts[place])
        parts[place].trees[0].frontier.push(node)
    for part in parts:
        part.refresh()
    top = Split(_decomposition(archive, summary, graph, parts), parts, None, 0)
    state = SearchState(graph, top, None, nodes=int(summary["nodes"]), tasks=2 * int(summary["tasks"]) + 2)
    if summary["certified"]:
        state.proof = read_spool(archive)
        state.proof.entries = [entry for row in rows for entry in _entries(row, parts)]
    return state


def _decomposition(archive: zipfile.ZipFile, summary: dict[str, Any], graph: Graph, parts: list[Part]) -> Decomposition:
    """Its vertices were numbered among those of positive weight."""
    positive = np.flatnonzero(graph.weights)
    settled, decisions = read_arrays(archive, "presolve")
    triples: Ints = decisions.reshape(-1, 3).copy()
    triples[:, :2] = np.where(triples[:, :2] < 0, -1, positive[triples[:, :2]])
    return Decomposition(
        order=graph.n,
        parts=[part.graph for part in parts],
        origins=[positive[origin] for origin in read_arrays(archive, "part-origin")],
        settled=positive[settled],
        undo=triples.ravel(),
        gain=int(summary["gain"]),
    )


def _entries(row: list[int], parts: list[Part]) -> list[Entry]:
    number, prefix_start, prefix_size, gain, leaf_start, leaf_size, bound, *branching = row
    if number == ROOT:
        return [Entry(ROOT, prefix_start, prefix_size, gain, tuple((0, part.id) for part in parts), adds=True)]
    inner = 2 * number + 1
    entries = [Entry(2 * number, prefix_start, prefix_size, gain, ((0, inner),), adds=True)]
    if bound != _ABSENT:
        entries.append(Entry(inner, leaf_start, leaf_size, bound))
    branch_start, branch_size, weight, take, drop = branching
    if take != _ABSENT:
        entries.append(Entry(inner, branch_start, branch_size, 0, ((weight, 2 * take), (0, 2 * drop))))
    return entries
