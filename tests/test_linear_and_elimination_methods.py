"""Branch and cut and elimination, each forced to carry a whole search, against HiGHS."""

import functools
import sys

import pytest

import bnbstab
from bnbstab import generate
from bnbstab.search.method import Forecast
from bnbstab.search.methods import elimination, linear
from bnbstab.search.methods.bitset import BitsetSearch
from bnbstab.search.visit import Visit
from support import assert_optimal, assert_solution, by_integer_program

GRAPHS = {
    "branch and cut": [generate.packing(110, 36, seed=1), generate.sparse(60, 11, seed=1)],
    "elimination": [generate.sparse(44, 8, 30), generate.sparse(60, 5)],
}
# With so little room that they hand many nodes to the engine.
CRAMPED = {
    "branch and cut": linear.BranchAndCut(work_between_divisions=0),
    "elimination": elimination.Elimination(most_table_bytes=200_000),
}
CASES = [(method, number) for method, graphs in GRAPHS.items() for number in range(len(graphs))]


@functools.cache
def problem(method, number):
    graph = GRAPHS[method][number].to_networkx()
    return graph, by_integer_program(graph)


@pytest.fixture
def forced(only_methods, tiny_tasks):
    def choose(method, number):
        only_methods(CRAMPED[method])
        return problem(method, number)

    return choose


def assert_it_did_the_work(result, method):
    assert result.statistics[method]["nodes"] > 1
    assert [name for name, counts in result.statistics.items() if counts["nodes"]] == ["presolve", method]


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize(("method", "number"), CASES)
def test_on_one_and_several_threads(method, number, threads, forced):
    graph, optimum = forced(method, number)
    assert_it_did_the_work(assert_optimal(graph, optimum, threads=threads, certify=True, reductions=False), method)


@pytest.mark.parametrize("method", GRAPHS)
def test_without_state_between_turns(method, forced, monkeypatch):
    monkeypatch.setattr(Visit, "keep_warm", lambda visit, state: None)
    graph, optimum = forced(method, 0)
    assert_it_did_the_work(assert_optimal(graph, optimum, certify=True, reductions=False), method)


@pytest.mark.parametrize(("method", "number"), CASES)
def test_through_limits_and_checkpoints(method, number, forced, tmp_path):
    graph, optimum = forced(method, number)
    options = {"certify": True, "reductions": False, "threads": 1, "checkpoint": tmp_path / "saved"}
    results = []
    while not results or results[-1].status != "optimal":
        limit = 2 * 3 ** len(results)
        results.append(result := bnbstab.solve(graph, node_limit=limit, **options))
        assert result.nodes <= limit
        assert_solution(graph, result, optimum)
        assert bnbstab.verify(graph, result.certificate).upper_bound == result.upper_bound
    assert len(results) > 1


@pytest.mark.parametrize(
    ("method", "graph"), [("branch and cut", generate.packing(900, 220)), ("elimination", generate.kings(34, 1, 30))]
)
def test_a_time_limit_leaves_a_valid_certificate(method, graph, only_methods):
    only_methods(method)
    result = bnbstab.solve(graph, time_limit=0.3, certify=True, reductions=False, threads=1)
    verdict = bnbstab.verify(graph, result.certificate)
    assert result.status == "time_limit"
    assert (verdict.valid, verdict.upper_bound) == (True, result.upper_bound)


def test_a_kidney_exchange_in_fractions(only_methods):
    """As floats, these weights fill nearly all of 62 bits."""
    only_methods("branch and cut")
    whole = generate.kidney(24, seed=2)
    thirds = bnbstab.Graph(whole.n, whole.edges(), weights=(whole.weights >> 36) / 3)
    transplants = bnbstab.Graph(whole.n, whole.edges(), weights=whole.weights >> 36)
    result = bnbstab.solve(thirds, certify=True, threads=1)
    assert bnbstab.verify(thirds, result.certificate).optimal
    assert result.value == pytest.approx(by_integer_program(transplants.to_networkx()) / 3)


def test_a_core_goes_to_a_method_that_expects_less(forced, only_methods):
    class Guest(BitsetSearch):
        def opening(self, graph, settings):
            return None

        def forecast(self, visit):
            return Forecast(0)

    graph, optimum = forced("branch and cut", 0)
    only_methods(linear.BranchAndCut(work_between_divisions=0, least_offered_work=0), Guest())
    result = assert_optimal(graph, optimum, certify=True, reductions=False)
    assert result.statistics["bitset search"]["closed"] > 0


@pytest.mark.parametrize("threads", [1, 3])
def test_branch_and_cut_on_highs(threads, forced, only_methods):
    graph, optimum = forced("branch and cut", 0)
    only_methods(linear.BranchAndCut(most_dense_rows=0, work_between_divisions=0))
    result = assert_optimal(graph, optimum, threads=threads, certify=True, reductions=False)
    assert_it_did_the_work(result, "branch and cut")


def test_branch_and_cut_stays_dense_where_highs_cannot_be_loaded(forced, only_methods, monkeypatch):
    graph, optimum = forced("branch and cut", 0)
    only_methods(linear.BranchAndCut(most_dense_rows=0, work_between_divisions=0))
    monkeypatch.setitem(sys.modules, "highspy", None)
    assert_it_did_the_work(assert_optimal(graph, optimum, certify=True, reductions=False), "branch and cut")


def test_branch_and_cut_leaves_a_large_graph_where_highs_cannot_be_loaded(only_methods, monkeypatch):
    only_methods("branch and cut")
    monkeypatch.setitem(sys.modules, "highspy", None)
    # One heavy vertex in the starting set makes the gap narrow, so that the method does not wait.
    graph = bnbstab.Graph(5001, generate.circulant(5001, 1, 2).edges(), weights=[10**9] + 5000 * [1])
    result = bnbstab.solve(graph, start=[0], node_limit=2, reductions=False, threads=1)
    counts = result.statistics["branch and cut"]
    assert (counts["calls"], counts["nodes"]) == (1, 0) and counts["work"] > 500_000
    assert result.statistics["plain branching"]["nodes"] > 0
