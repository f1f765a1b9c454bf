"""What can be settled without a bound: reductions, isolated vertices and small components."""

from dataclasses import dataclass

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import NO_VERTICES, Ints
from bnbstab.graph import Graph
from bnbstab.presolve.decomposition import Decomposition
from bnbstab.proof.checker import SEARCH_LIMIT
from bnbstab.proof.steps import TOTAL, Record, dominated_step, pack, partition_step, search_step, without_weightless
from bnbstab.structure.blocks import members_by_label
from bnbstab.structure.exact import best_set_within

_SMALL_COMPONENT_BUDGET = 1_000_000


@dataclass(frozen=True)
class Simplification:
    """α of the graph is `gain` plus that of the open parts. `lift` turns their sets into one of the graph."""

    kernel: Graph
    kept: Ints  # the graph's number of each kernel vertex
    parts: list[Ints]  # open, as kernel vertices
    settled: Ints  # vertices of the graph that are taken
    decisions: Ints
    gain: int
    records: list[Record]  # whose remaining children are the open parts; a proof only under the rule of domination
    work: int


def simplify(
    graph: Graph, rules: native.Rules | None, stop: native.Stop, *, search_small: bool, keep_apart: bool
) -> Simplification:
    """With `search_small`, small components are solved outright. Unless `keep_apart`, the others form one part."""
    kernel, kept, decisions, gain, work = graph, np.arange(graph.n), NO_VERTICES, 0, 0
    records: list[Record] = []
    if rules is not None:
        reduction = native.reduce(graph, rules, stop)
        kept, decisions, gain, work = reduction.kept, reduction.decisions, reduction.gain, reduction.work
        if len(kept) < graph.n:
            kernel = Graph._from_arrays(*reduction.kernel)
            if rules == native.Rules.DOMINATION:
                records.append(dominated_step(reduction.dominations))
    labels = native.components(kernel) if rules is not None or not kernel.m else np.zeros(kernel.n, int)
    sizes = np.bincount(labels)
    isolated = sizes[labels] == 1
    chosen, solved, parts, searches = [np.flatnonzero(isolated)], [], [], []
    joined = np.flatnonzero(~isolated)
    # A node's only component is for its strategy to decide on.
    search_small &= keep_apart or int(np.count_nonzero(sizes > 1)) > 1
    largest = SEARCH_LIMIT if rules == native.Rules.DOMINATION else 2 * SEARCH_LIMIT
    for members in members_by_label(np.cumsum(sizes > 1)[labels[joined]] - 1):
        members, best = joined[members], None
        if search_small and len(members) <= largest and not stop.reached():
            best = best_set_within(kernel.induced(members), _SMALL_COMPONENT_BUDGET, stop)
        if best is None:
            parts.append(members)
        else:
            chosen.append(members[best])
            solved.append(members)
            searches.append(search_step(kernel.weight_of(chosen[-1])))
    if len(parts) > 1 and not keep_apart:
        parts = [np.sort(np.concatenate(parts))]
    if len(parts) != 1 or len(parts[0]) < kernel.n:
        part = np.full(kernel.n, -1)
        for label, members in enumerate(solved + parts):
            part[members] = label
        records += [partition_step(part), *searches]
    settled = np.concatenate(chosen)
    return Simplification(
        kernel, kept, parts, kept[settled], decisions, gain + kernel.weight_of(settled), records, work
    )


def presolve(graph: Graph, stop: native.Stop, *, reductions: bool, search_small: bool, certify: bool) -> Decomposition:
    """For the root: any weights, any transformation, and one part for each component."""
    useful, records = without_weightless(graph)
    rules = (native.Rules.DOMINATION if certify else native.Rules.FOLDING) if reductions else None
    simple = simplify(useful, rules, stop, search_small=search_small, keep_apart=True)
    proof = pack(records + simple.records if useful.n else [TOTAL]) if certify else b""
    return _decomposition(graph, np.flatnonzero(graph.weights), simple, proof)


def restrict(graph: Graph, stop: native.Stop, *, reductions: bool, search_small: bool, certify: bool) -> Decomposition:
    """For a node: at most one part, which is the subgraph induced by its increasing `origins`, with the same weights.

    The vertices that are taken do not depend on the part's set, so lifting an empty one gives them.
    """
    rules = (native.Rules.DOMINATION if certify else native.Rules.REMOVAL) if reductions else None
    simple = simplify(graph, rules, stop, search_small=search_small, keep_apart=False)
    return _decomposition(graph, np.arange(graph.n), simple, pack(simple.records) if certify else b"")


def _decomposition(graph: Graph, numbers: Ints, simple: Simplification, proof: bytes) -> Decomposition:
    triples = simple.decisions.reshape(-1, 3).copy()
    triples[:, :2] = np.where(triples[:, :2] < 0, -1, numbers[triples[:, :2]])
    kernel = simple.kernel
    return Decomposition(
        order=graph.n,
        parts=[kernel.induced(members) if len(members) < kernel.n else kernel for members in simple.parts],
        origins=[numbers[simple.kept[members]] for members in simple.parts],
        settled=numbers[simple.settled],
        undo=triples.ravel(),
        gain=simple.gain,
        proof=proof,
        work=simple.work + 60 * graph.m,
    )
