"""The relaxations have the values that they name: closed forms, another solver, and the proven orderings."""

import itertools
import math
import random

import networkx as nx
import numpy as np
import pytest

import bnbstab
from bnbstab import generate, relaxations
from bnbstab.convert import as_graph
from support import as_networkx, brute_force, colourings, random_graph, with_weights

SLACK = 3e-3


def value(graph, spec, **options):
    return bnbstab.bound(graph, spec, **options).value


def shuffled(graph, seed=0):
    order = np.random.default_rng(seed).permutation(graph.n)
    return bnbstab.Graph(graph.n, order[graph.edges()])


@pytest.mark.parametrize("n", [5, 7, 15, 31, 121])
def test_theta_of_odd_cycles(n):
    exact = n * math.cos(math.pi / n) / (1 + math.cos(math.pi / n))
    assert exact <= value(nx.cycle_graph(n), "theta") <= exact * (1 + 2e-5)


@pytest.mark.parametrize("q", [13, 25, 61, 125])
def test_paley_graphs_meet_the_ratio_bound(q):
    for spec in ("theta", "theta+", "hoffman"):
        assert math.sqrt(q) <= value(shuffled(generate.paley(q)), spec) <= math.sqrt(q) * (1 + 2e-5)


def test_many_digits_on_request():
    assert 0 <= value(generate.kneser(7, 3), "theta", tolerance=1e-9) - math.comb(6, 2) < 1e-7


def test_hoffman_in_its_general_form():
    assert value(nx.star_graph(6), "hoffman") == pytest.approx(6)


@pytest.mark.parametrize(
    ("graph", "spec", "expected"),
    [
        (generate.hamming(6, 4), "theta", 16 / 3),
        (generate.hamming(6, 4), "theta+", 4),
        (generate.hamming(6, 4), "quadratic", 4),
        (generate.paley(13), "esh:k=3,exhaustive=true", math.sqrt(13)),
        (generate.paley(13), "esh:k=4,exhaustive=true", 3),
        (generate.paley(13), "cesh:k=4,exhaustive=true", 3),
        (generate.paley(17), "esh:k=4,exhaustive=true", 11 / 3),
        (generate.paley(61), "esh:k=5", math.sqrt(61)),
        (generate.paley(61), "lesh:k=1", 5.9009),
        (generate.paley(61), "lesh:k=1,plus=true", 5.8886),
        (generate.antiweb(10, 3), "nplus-edge", 3.1056),
        (generate.antiweb(10, 3), "nplus-clique:cliques=all", 3),
        (generate.antiweb(10, 3), "nplus-nodal:r=degree", 3.1672),
        (generate.antiweb(10, 3), "nplus-nodal:r=theta", 3),
        (generate.circulant(7, 1), "nplus-nodal:r=alpha", 3.3177),
        (generate.torus(5, 5), "triangle", 10),
        (shuffled(generate.evil("myc23", 2)), "rank", 4),
    ],
)
def test_published_values(graph, spec, expected):
    assert value(graph, spec) == pytest.approx(expected, abs=SLACK)


@pytest.mark.parametrize("seed", range(6))
def test_proven_orderings(seed):
    graph = nx.random_regular_graph(3 + seed, 14, seed)
    for chain in (
        ("theta", "theta+", "esh:k=2,exhaustive=true", "esh:k=3,exhaustive=true"),
        ("esh:k=3,exhaustive=true", "lesh:k=3,exhaustive=true"),
        ("theta+", "nplus-nodal:r=degree", "nplus-nodal:r=theta", "nplus-nodal:r=alpha"),
        ("nplus-edge", "nplus-clique", "nplus-clique:cliques=all", "clique"),
        ("hoffman", "theta+", "triangle", "clique-cycle", "rank"),
    ):
        values = [value(graph, spec) for spec in chain]
        assert all(weaker >= stronger - SLACK for weaker, stronger in itertools.pairwise(values)), chain


def test_the_three_hierarchies_on_the_same_subgraphs():
    graph, rng = as_networkx(generate.torus(5, 3)), random.Random(0)
    subgraphs = [rng.sample(range(15), 6) for _ in range(25)] + [range(0, 15, 3)]
    graph.remove_edges_from([(u, v) for u, v in graph.edges if u // 3 == v // 3 and 2 in (u % 3, v % 3)])
    esh, cesh, sesh = (relaxations.exact_subgraphs(graph, subgraphs, name).value for name in ("esh", "cesh", "sesh"))
    assert brute_force(graph) <= esh <= cesh + SLACK
    assert esh < value(graph, "theta") - 0.01
    assert cesh == pytest.approx(sesh, abs=SLACK)


def test_no_subgraphs_give_theta():
    assert relaxations.exact_subgraphs(generate.hamming(6, 4), []).value == pytest.approx(16 / 3, abs=1e-3)


def test_rounding_the_objective_reaches_the_integer():
    graph = generate.paley(29)
    assert value(graph, "triangle:round=true") <= math.floor(value(graph, "triangle")) + SLACK
    assert bnbstab.chromatic_bound(nx.cycle_graph(7), "triangle:round=true").value == pytest.approx(3, abs=SLACK)


@pytest.mark.parametrize("seed", range(4))
def test_s_and_c_turn_positive_at_schrijvers_and_szegedys_numbers(seed):
    graph = nx.gnp_random_graph(16, 0.4, seed)
    schrijver, szegedy = value(graph, "theta+"), bnbstab.chromatic_bound(graph, "szegedy").value
    assert (
        relaxations.quadratic_s(graph, schrijver - 0.05).value
        == 0
        < relaxations.quadratic_s(graph, schrijver + 0.1).value
    )
    assert (
        relaxations.quadratic_c(graph, szegedy + 0.05).value == 0 < relaxations.quadratic_c(graph, szegedy - 0.1).value
    )
    assert bnbstab.bound(graph, "quadratic").value == math.floor(schrijver)
    assert bnbstab.chromatic_bound(graph, "quadratic").value == math.ceil(szegedy)
    assert relaxations.quadratic_s(graph, 16).value == pytest.approx(graph.size(), rel=2e-2)
    assert relaxations.quadratic_c(graph, 1).value == pytest.approx(graph.size(), rel=2e-2)


def test_m_plus_of_the_edge_formulation_is_nplus_edge():
    graph = generate.antiweb(10, 3)
    matrix = nx.incidence_matrix(as_networkx(graph)).T
    assert relaxations.m_plus(matrix, np.ones(graph.m)).value == pytest.approx(value(graph, "nplus-edge"), abs=SLACK)


@pytest.mark.parametrize("seed", range(8))
def test_m_plus_lies_between_the_integer_and_the_linear_program(seed):
    from scipy.optimize import linprog

    rng = np.random.default_rng(seed)
    matrix, rhs, objective = rng.uniform(-1, 3, (4, 7)), rng.uniform(1, 5, 4), rng.uniform(-2, 5, 7)
    points = np.array(list(itertools.product((0, 1), repeat=7)))
    best = (points[(points @ matrix.T <= rhs).all(axis=1)] @ objective).max()
    linear = -linprog(-objective, matrix, rhs, bounds=(0, 1)).fun
    assert best <= relaxations.m_plus(matrix, rhs, objective).value <= linear + SLACK


def test_m_plus_of_an_infeasible_system():
    assert relaxations.m_plus([[2, 2], [-2, -2]], [1, -1]).value == -math.inf


@pytest.mark.parametrize(
    "spec", ["theta", "szegedy", "triangle", "clique-cycle", "clique-cycle:round=true", "quadratic:cuts=true"]
)
def test_chromatic_bounds_lie_between_the_clique_and_chromatic_numbers(spec):
    for graph in [nx.empty_graph(3), *(random_graph(seed, largest=9) for seed in range(8))]:
        chromatic = min(max(colours) + 1 for colours in colourings(graph))
        assert brute_force(nx.complement(graph)) <= bnbstab.chromatic_bound(graph, spec).integer <= chromatic
        assert bnbstab.chromatic_bound(graph, spec, tolerance=0.3).value <= chromatic


def test_chromatic_theta_is_theta_of_the_complement():
    graph = nx.gnp_random_graph(25, 0.4, 1)
    assert bnbstab.chromatic_bound(graph, tolerance=1e-6).value == pytest.approx(
        value(graph, "theta", complement=True), rel=5e-5
    )


@pytest.mark.parametrize("weighted", [False, True])
def test_theta_against_a_model_written_directly_for_scs(weighted):
    """The dual of the trace-one form: minimise t with tI − √w√wᵀ + Σ y_e E_e ⪰ 0."""
    scs = pytest.importorskip("scs")
    from scipy.sparse import csc_array

    graph = nx.gnp_random_graph(18, 0.35, 5)
    root = np.sqrt(as_graph(with_weights(graph, 0) if weighted else graph).weights)
    rows, columns = np.triu_indices(18)
    factors = np.where(rows == columns, 1, math.sqrt(2))
    matrix = np.array([rows == columns, *((rows == min(edge)) & (columns == max(edge)) for edge in graph.edges)]).T
    data = {
        "A": csc_array(-1.0 * matrix),
        "b": -factors * root[rows] * root[columns],
        "c": np.eye(1, matrix.shape[1])[0],
    }
    theta = scs.solve(data, {"s": [18]}, eps_abs=1e-8, eps_rel=1e-8, verbose=False)["x"][0]
    assert theta - 1e-5 <= value(graph, "theta") <= theta * (1 + 2e-5)
