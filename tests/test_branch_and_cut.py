"""The branch and cut kernel against plain recursion and HiGHS, and its proof steps under both checkers."""

import random
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linprog

from bnbstab import generate
from bnbstab._native import native
from bnbstab.graph import Graph
from bnbstab.proof.checker.records import numbers
from bnbstab.proof.steps import TOTAL
from bnbstab.search.methods.sparse_simplex import SparseSimplex
from checkers import payload_of
from mutation import accepts, assert_mutants_are_sound, assert_yields, exact_graph, optimum_of, parse

NEVER = native.Stop(1e9)
PENTAGON = generate.circulant(5, 1)
PENTAGON_EDGES = [2, 0, 0, 2, 1, 0, 2, 2, 0, 2, 3, 0, 2, 0, 3]

WEIGHTS = {
    "equal": lambda rng, n: 1,
    "small": lambda rng, n: rng.randint(1, 20),
    "huge and close": lambda rng, n: 10**12 + rng.randrange(3),
    "near the limit": lambda rng, n: 2**62 // n - rng.randint(1, 4),
    "of every size": lambda rng, n: 2 ** rng.randrange(56) + rng.randrange(2),
}


def random_graph(seed, weights, orders=(20, 38)):
    rng = random.Random(seed)
    n = rng.randint(*orders)
    edges = list(nx.gnp_random_graph(n, rng.choice([0.15, 0.3, 0.5]), seed).edges)
    return exact_graph(n, edges, [WEIGHTS[weights](rng, n) for _ in range(n)])


def searched(graph, memory=2**30, with_proof=True, budget=10**12, dense_rows=10**6, solver=None):
    search, solver = native.BranchAndCut(graph, memory, 0, with_proof, dense_rows), solver or SparseSimplex().solve
    while search.open_count:
        search.advance(0, budget, 10**9, NEVER, solver)
    return search


def after_one_node(graph, dense_rows=10**6):
    search = native.BranchAndCut(graph, 2**30, 0, True, dense_rows)
    search.advance(0, 10**12, 1, NEVER, SparseSimplex().solve)
    return search


def linear(values, denominator=1):
    return {"step": "linear", "denominator": denominator, "payload": payload_of(values)}


def rows_of(record):
    """Each row as its coefficients by vertex, and its right side."""
    values = iter(numbers(record).tolist())
    for _ in values:
        _, divisor, count = next(values), next(values), next(values)
        cliques = [np.cumsum([next(values) + 1 for _ in range(next(values))]) - 1 for _ in range(count)]
        yield {v: times // divisor for v, times in Counter(np.concatenate(cliques)).items()}, count // divisor


@pytest.mark.parametrize("weights", WEIGHTS)
def test_it_finds_and_proves_the_optimum(weights):
    steps = Counter()
    for seed in range(12):
        graph = random_graph(seed, weights)
        search, optimum = searched(graph, memory=seed % 2 * 2**30, budget=1), optimum_of(graph)
        assert graph.is_stable(search.best())
        assert graph.weight_of(search.best()) == search.settled_bound == optimum
        records = parse(search.take_records())
        assert_yields(graph, records, optimum)
        if search.first_proof():
            assert accepts(graph, [search.first_proof()], search.first_bound)
        steps.update(record["step"] for record in records)
    assert min(steps["branch"], steps["fix"]) > 0 or weights in ("equal", "of every size")


def assert_proves_the_optimum(graph, search):
    optimum = optimum_of(graph)
    assert graph.is_stable(search.best())
    assert graph.weight_of(search.best()) == search.settled_bound == optimum
    assert_yields(graph, [search.take_records()], optimum)


@pytest.mark.parametrize("dense_rows", [0, 12], ids=["from the start", "once rows are added"])
@pytest.mark.parametrize("weights", WEIGHTS)
def test_with_highs(weights, dense_rows):
    simplex, questions = SparseSimplex(), []

    def solver(question):
        questions.append(question.max_pivots)
        return simplex.solve(question)

    for seed in range(3):
        graph = random_graph(seed, weights, orders=(24, 28))
        assert_proves_the_optimum(graph, searched(graph, dense_rows=dense_rows, solver=solver))
    assert questions


@pytest.mark.parametrize("seed", range(4))
def test_false_answers_of_the_sparse_solver_cannot_give_a_wrong_result(seed):
    rng = np.random.default_rng(seed)

    def solver(question):
        values = rng.random(len(question.costs))
        duals = rng.choice([-5, 0, 3, 1e30, np.nan], len(question.rooms), p=[0.1, 0.4, 0.4, 0.05, 0.05])
        return native.SparseAnswer(values, duals, question.basis, 1, True, False)

    graph = random_graph(seed, "small", orders=(12, 12))
    assert_proves_the_optimum(graph, searched(graph, dense_rows=0, solver=solver))


def test_a_proof_does_not_change_the_search():
    graph = generate.packing(120, 40)
    plain, proved = searched(graph, with_proof=False), searched(graph)
    assert plain.nodes == proved.nodes > 1
    assert plain.work == proved.work
    assert not plain.take_records()


@pytest.mark.parametrize("seed", range(6))
def test_every_cut_holds_on_all_stable_sets(seed):
    graph = random_graph(seed, "small", orders=(22, 22))
    search = after_one_node(graph)
    first = parse(search.take_records())[0] if not search.first_proof() else parse(search.first_proof())[0]
    stable_sets = list(nx.find_cliques(nx.from_numpy_array(graph.complement().adjacency())))
    rows = list(rows_of(first))
    assert rows
    for coefficients, rhs in rows:
        assert max(sum(coefficients.get(v, 0) for v in members) for members in stable_sets) <= rhs


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("dense_rows", [0, 10**6])
def test_the_first_bound_is_as_good_as_that_of_all_cliques(seed, dense_rows):
    graph = generate.packing(90, 30, seed=seed)
    cliques = list(nx.find_cliques(nx.from_numpy_array(graph.adjacency())))
    rows = [np.isin(np.arange(graph.n), clique) for clique in cliques]
    reference = -linprog(-graph.weights, rows, np.ones(len(rows))).fun
    search = after_one_node(graph, dense_rows)
    assert (search.first_bound if search.open_count else search.settled_bound) <= 1.001 * reference


@pytest.mark.parametrize("weights", ["huge and close", "near the limit"])
def test_a_tight_program_closes_the_first_node_under_any_weights(weights):
    """Series-parallel graphs need only edges and odd cycles, and a cactus is one."""
    rng, edges, n = random.Random(1), [], 1
    for _ in range(20):
        length = rng.choice([3, 5, 7])
        edges += nx.utils.pairwise([rng.randrange(n), *range(n, n + length - 1)], cyclic=True)
        n += length - 1
    graph = exact_graph(n, edges, [WEIGHTS[weights](rng, n) for _ in range(n)])
    search = searched(graph)
    assert search.nodes == 1
    assert_yields(graph, [search.take_records()], graph.weight_of(search.best()))


def test_an_odd_cycle_by_hand():
    assert_yields(PENTAGON, [linear([1, 0, 2, 5, *PENTAGON_EDGES])], 2)
    assert_yields(PENTAGON, [linear([0, 1, 1, 5, *PENTAGON_EDGES], denominator=2)], 2)
    assert_yields(PENTAGON, [linear([])], 5)


def test_fixing_by_hand():
    path = Graph(3, [(0, 1), (1, 2)], weights=[5, 1, 4])
    fix = linear([5, 0, 1, 1, 2, 0, 0, 4, 0, 1, 1, 2, 1, 0]) | {"step": "fix"}
    assert_yields(path, [fix | {"removed": [1]}, TOTAL], 9)
    assert_yields(path, [fix | {"removed": [0, 2]}, TOTAL], 9)
    assert not accepts(path, [fix | {"removed": [2, 0]}, TOTAL], 10)


@pytest.mark.parametrize(
    "record",
    [
        linear([1, 0, 1, 1, 2, 0, 1]),  # no clique
        linear([0, 0, 1, 1, 2, 0, 1]),
        linear([1, 0, 1, 1, 1, 5]),
        linear([1, 1, 1, 1, 1, 0]),
        linear([1, 0, 0, 1, 1, 0]),
        linear([1, 0, 1, 2, 1, 0]),
        linear([1, 0, 1, 2**61]),
        linear([1, 0, 1, 1, 2**61]),
        linear([2**62 - 1, 0, 1, 1, 1, 0]),
        linear([], denominator=0),
        linear([], denominator=2**24 + 1),
    ],
)
def test_faulty_rows_are_rejected(record):
    assert not accepts(PENTAGON, [record], 2**100)


def test_mutants_are_sound():
    outcomes = Counter()
    for seed, weights in enumerate(2 * list(WEIGHTS)):
        graph = random_graph(seed, weights, orders=(20, 26))
        outcomes += assert_mutants_are_sound(graph, [searched(graph).take_records()], seed=seed, count=15)
    assert min(outcomes["valid"], outcomes["rejected"], outcomes["grew"]) > 5
