"""The search for one vertex of each clique of a partition."""

import math
from collections import Counter

import numpy as np
import pytest

import bnbstab
from bnbstab._native import native
from bnbstab.generate import model_rb
from bnbstab.structure.exact import UNLIMITED
from mutation import assert_mutants_are_sound, assert_yields, exact_graph, optimum_of
from support import as_networkx, assert_optimal, assert_solution

NEVER = native.Stop(math.inf)


def constraint_problem(sizes, density, seed, weight=1):
    """Cliques of these sizes with random edges between them, shuffled, and the clique of each vertex."""
    rng = np.random.default_rng(seed)
    part = rng.permutation(np.repeat(np.arange(len(sizes)), sizes))
    joined = (rng.random((len(part),) * 2) < density) | (part == part[:, None])
    return exact_graph(len(part), np.argwhere(np.triu(joined, 1)), [weight] * len(part)), part


def decided(graph, part, budget, pieces):
    """Whether every clique can be met, by searches of this budget, and their records if not."""
    limits = {"budget": budget, "max_nodes": UNLIMITED, "pieces": pieces}
    result = native.search_transversal(graph, part, NEVER, **limits, certify=True)
    plain = native.search_transversal(graph, part, NEVER, **limits)
    assert (result.nodes, result.work, result.improved) == (plain.nodes, plain.work, plain.improved)
    if result.improved:
        assert graph.is_stable(result.best)
        assert_yields(graph, [result.records], graph.weight_of(result.best))
        return True, []
    records = [result.records]
    for _, free in result.open:
        found, inner = decided(graph.induced(free), part[free], budget, pieces)
        if found:
            return True, []
        records += inner
    return False, records


def test_against_brute_force_and_mutants():
    outcomes = Counter()
    for seed in range(36):
        sizes = np.random.default_rng(seed).integers(1 + seed % 3, 6, 7)
        graph, part = constraint_problem(sizes, 0.36, seed, weight=1 + seed % 2 * 6)
        unit = int(graph.weights[0])
        found, records = decided(graph, part, [0, UNLIMITED][seed % 4 == 0], seed % 3)
        assert found == (optimum_of(graph) == 7 * unit)
        walked = native.walk_to_transversal(graph, part, 1_000_000, seed, NEVER)
        assert graph.is_stable(walked)
        assert (len(walked) == 7) == found
        outcomes[found] += 1
        if not found:
            assert_yields(graph, records, 6 * unit)
            outcomes += assert_mutants_are_sound(graph, records, seed=seed, count=5)
    assert min(outcomes[key] for key in (True, False, "rejected", "grew")) > 0


@pytest.mark.parametrize(
    ("sizes", "density"), [([9] * 16, 0.27), ([32] * 7, 0.72), ([33, 64, 5, 40, 20, 1], 0.7), ([3] * 300, 0.009)]
)
def test_larger_refutations_are_accepted(sizes, density):
    refuted = 0
    for seed in range(2):
        graph, part = constraint_problem(sizes, density, seed)
        found, records = decided(graph, part, 400_000, 2)
        if len(sizes) < 20:
            assert found == native.solve_exactly(graph, len(sizes) - 1, UNLIMITED, NEVER).improved
        assert graph.is_stable(native.walk_to_transversal(graph, part, 2_000_000, seed, NEVER))
        if not found:
            assert_yields(graph, records, len(sizes) - 1)
            refuted += 1
    assert refuted


def test_a_part_that_is_no_clique_is_refused():
    with pytest.raises(ValueError, match="not a clique"):
        native.search_transversal(exact_graph(2, [], [1, 1]), np.array([0, 0]), NEVER, 1, 1)


def shuffled(graph, seed):
    return bnbstab.Graph(graph.n, np.random.default_rng(seed).permutation(graph.n)[graph.edges()])


@pytest.mark.parametrize(("variables", "values"), [(25, 13), (33, 16), (50, 23)])
def test_the_partition_is_found_in_any_order(variables, values):
    for seed in range(6):
        graph = shuffled(model_rb(variables, values, seed=seed), seed)
        assert native.partition_by_common_neighbours(graph, NEVER).part.max() + 1 == variables


@pytest.mark.parametrize(("threads", "certify"), [(1, False), (2, True)])
def test_the_method_alone(threads, certify, only_methods, tiny_tasks):
    only_methods("constraint search")
    optima = set()
    for seed in range(6):
        graph, _ = constraint_problem([8] * 14, 0.265, seed)
        optimum = native.solve_exactly(graph, 0, UNLIMITED, NEVER).bound
        result = assert_optimal(as_networkx(graph), optimum, threads=threads, certify=certify, reductions=False)
        assert set(result.statistics) == {"presolve", "constraint search"}
        optima.add(optimum)
    assert optima == {13, 14}


def test_the_method_resumes_from_a_checkpoint(only_methods, tmp_path):
    only_methods("constraint search")
    graph = constraint_problem([9] * 16, 0.245, 1)[0]
    optimum, network = native.solve_exactly(graph, 0, UNLIMITED, NEVER).bound, as_networkx(graph)
    options = {"certify": True, "checkpoint": tmp_path / "saved", "threads": 1, "reductions": False}
    first = bnbstab.solve(network, node_limit=5, **options)
    assert_solution(network, first, optimum)
    assert first.status == "node_limit"
    assert bnbstab.verify(network, first.certificate).upper_bound == first.upper_bound
    assert "last resort" not in assert_optimal(network, optimum, **options).statistics


def test_auto_finds_a_hidden_solution():
    result = bnbstab.solve(shuffled(model_rb(35, 17, seed=1), 1), threads=1, certify=True)
    assert (result.status, result.value) == ("optimal", 35)
