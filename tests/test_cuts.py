"""Every cut that a separator returns holds on every stable set, or every colouring, of small graphs."""

import math
from functools import partial

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import nnls

from bnbstab._native import native
from bnbstab.convert import as_graph
from bnbstab.oracles import families
from bnbstab.oracles.cutting_planes import Point
from bnbstab.oracles.exact_subgraphs import hierarchy_level
from bnbstab.oracles.lift_and_project import nplus_clique, nplus_edge, nplus_nodal
from bnbstab.oracles.protocol import Request
from bnbstab.proof.duals import NestedProver
from bnbstab.sdp.layout import plain_layout
from support import colourings, random_graph, stable_sets

NEVER = native.Stop(math.inf)
FAMILIES = {
    **families.NAMED_FAMILIES,
    "edge": nplus_edge().families[0],
    "cover": nplus_clique("greedy").families[0],
    "all-cliques": nplus_clique("all").families[0],
    **{f"nodal-{r}": nplus_nodal(r).families[0] for r in ("degree", "theta", "alpha")},
    **{f"annealed-{k}": hierarchy_level("esh", k, False).families[0] for k in (3, 6, 10)},
    "exhaustive": hierarchy_level("esh", 4, True).families[0],
}


def graphs(largest):
    with_antihole = nx.disjoint_union(nx.complement(nx.cycle_graph(7)), nx.path_graph(2))
    return [nx.cycle_graph(9), with_antihole, *(random_graph(seed, largest=largest) for seed in range(8))]


def separate(family, graph, moments, homogeneous=False, rounds=1):
    converted = as_graph(graph)
    request = Request(graph=converted)
    separator = family(request)
    found = []
    for seed in range(rounds):
        round_ = native.Round(converted, moments, 200, 1e-4, homogeneous, seed, NEVER)
        found += separator(Point(request, round_, lambda: moments, plain_layout(converted.n), math.inf, NestedProver()))
    return found


def excesses(cuts, matrices):
    """By how much each matrix violates each cut."""
    table = cuts.linearised()
    owners = np.repeat(np.arange(len(cuts)), table.sizes)
    terms = matrices[:, table.rows, table.columns] * table.coefficients
    return np.array([np.bincount(owners, row, len(cuts)) for row in terms]) - table.rhs


def random_moments(graph, rng, diagonal=None):
    entries = np.triu(rng.random((len(graph), len(graph))) * rng.choice([0.1, 0.5, 1]), 1)
    entries = (entries + entries.T) * (1 - nx.to_numpy_array(graph, range(len(graph))))
    return entries + np.diag(rng.uniform(0.3, 0.6, len(graph)) if diagonal is None else np.full(len(graph), diagonal))


@pytest.mark.parametrize("name", FAMILIES)
def test_cuts_hold_on_every_stable_set(name):
    rng, count = np.random.default_rng(1), 0
    for graph in graphs(largest=12):
        matrices = np.array([np.outer(chosen, chosen) for chosen in stable_sets(graph)])
        for _ in range(3):
            for cuts in separate(FAMILIES[name], graph, random_moments(graph, rng), rounds=2):
                assert (excesses(cuts, matrices) <= 0).all()
                count += len(cuts)
    assert count > 20


def test_scaled_cuts_hold_on_every_scaled_stable_set():
    rng, count = np.random.default_rng(2), 0
    for graph in graphs(largest=10):
        matrices = np.array([np.outer(chosen, chosen) / max(chosen.sum(), 1) for chosen in stable_sets(graph)])
        for cuts in separate(hierarchy_level("sesh", 5, False).families[0], graph, random_moments(graph, rng)):
            assert (excesses(cuts, matrices) <= 1e-9).all()
            count += len(cuts)
    assert count > 20


@pytest.mark.parametrize("family", [families.triangles, families.clique_vertex, families.odd_cycles])
def test_colouring_cuts_hold_on_every_colouring(family):
    rng, count = np.random.default_rng(3), 0
    for graph in graphs(largest=8)[1:] + [nx.disjoint_union(nx.cycle_graph(5), nx.empty_graph(2))]:  # noqa: RUF005
        colours = np.array(colourings(graph))
        matrices = colours[:, :, None] == colours[:, None, :]
        for _ in range(4):
            for cuts in separate(family, graph, random_moments(graph, rng, diagonal=1), homogeneous=True, rounds=2):
                assert (excesses(cuts, matrices) <= 0).all()
                count += len(cuts)
    assert count > 10


def test_long_cycles_and_antiholes_are_found():
    for graph, family, x in (
        (nx.cycle_graph(21), families.odd_cycles, 0.495),
        (nx.complement(nx.cycle_graph(11)), families.odd_antiholes, 0.2),
    ):
        moments = x * x * nx.to_numpy_array(nx.complement(graph)) + x * np.eye(len(graph))
        sizes = [size for cuts in separate(family, graph, moments) for size in cuts.products()[1].sizes]
        assert len(graph) in sizes


def test_projection_finds_the_distance_to_the_polytope():
    rng = np.random.default_rng(4)
    for seed in range(12):
        graph = random_graph(seed, largest=8)
        moments, upper = random_moments(graph, rng), np.triu_indices(len(graph))
        corners = np.array([np.outer(chosen, chosen)[upper] for chosen in stable_sets(graph)]).T
        distance = nnls(np.vstack([corners, np.full(corners.shape[1], 1e4)]), np.r_[moments[upper], 1e4])[1]
        round_ = native.Round(as_graph(graph), moments, 1, 1e-6, False, 0, NEVER)
        cuts = native.separate_subgraphs(round_, [np.arange(len(graph))], False)
        found = excesses(cuts, moments[None]).sum() / max(np.linalg.norm(cuts.linearised().coefficients), 1)
        assert found == pytest.approx(distance, abs=1e-4)


def pentagon_point(diagonal, pair, apex=None):
    """The points of Pucher and Rendl's "Practical Experience": a 5-cycle, and perhaps one more vertex."""
    graph = nx.cycle_graph(5)
    moments = diagonal * np.eye(5) + pair * nx.to_numpy_array(nx.complement(graph))
    if apex:
        graph.add_node(5)
        moments = np.block([[moments, np.full((5, 1), apex[1])], [np.full((1, 5), apex[1]), apex[0]]])
    x = moments.diagonal()
    assert np.linalg.eigvalsh(moments - np.outer(x, x))[0] > -1e-3
    return graph, moments


def worst_violation(family, graph, moments):
    found = [excesses(cuts, moments[None]).max() for cuts in separate(family, graph, moments, rounds=3) if len(cuts)]
    return max(found, default=0)


def test_example_9_meets_the_cycle_inequality_and_is_cut_off():
    graph, moments = pentagon_point(0.4, 0.209)
    assert moments.trace() == pytest.approx(2)
    assert worst_violation(families.odd_cycles, graph, moments) == pytest.approx(2 * 0.209 - 0.4, abs=1e-6)


@pytest.mark.parametrize(
    ("point", "violation"),
    [
        (partial(pentagon_point, 0.3, 0.075), 2 * (1.5 - 1.375)),  # Example 12; a split is twice the paper's row
        (partial(pentagon_point, 1 / 3, 1 / 6, (4 / 9, 2 / 9)), 10 / 9 - 8 / 9),  # Example 14
        (partial(pentagon_point, 1 / 3, 1 / 6, (5 / 9, 1 / 9)), 25 / 9 - 23 / 9),  # Example 15
    ],
)
def test_examples_that_cycle_cuts_separate_and_triangles_do_not(point, violation):
    assert worst_violation(families.triangles, *point()) == 0
    assert worst_violation(families.odd_cycles, *point()) == pytest.approx(violation, abs=1e-6)
