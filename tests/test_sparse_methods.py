"""The structions and branch and reduce as methods of the search, each by itself, against HiGHS."""

import functools

import networkx as nx
import pytest

import bnbstab
from bnbstab import generate
from bnbstab._native import native
from bnbstab.search.methods import branch_and_reduce, struction
from support import as_networkx, assert_optimal, assert_solution, by_integer_program, by_networkx, with_weights

METHODS = ["struction", "branch and reduce"]


@functools.cache
def case(name):
    shapes = {
        "regular": nx.random_regular_graph(4, 50, 1),
        "weighted": with_weights(nx.random_regular_graph(4, 56, 2), 2),
        "disks": as_networkx(generate.disks(120, 14, seed=3)),
    }
    return shapes[name], by_integer_program(shapes[name])


@pytest.fixture(params=METHODS)
def method(request, only_methods, by_default, tiny_tasks):
    only_methods(request.param)
    by_default(reductions=False)  # the presolve would leave these methods little to do
    return request.param


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("name", ["regular", "weighted", "disks"])
def test_each_method_alone_proves_the_optimum(method, name, threads, caplog):
    caplog.set_level("INFO", "bnbstab")
    result = assert_optimal(*case(name), threads=threads, certify=True)
    assert "structions left" in caplog.text if method == "struction" else result.statistics[method]["sets"]


@pytest.mark.parametrize("method", [branch_and_reduce.BranchAndReduce(longest_search=300_000)], indirect=True)
def test_a_long_search_is_divided_into_nodes_that_a_checkpoint_keeps(method, tmp_path):
    (graph, optimum), results = case("regular"), []
    while not results or results[-1].status != "optimal":
        limit = 12 + (results[-1].nodes if results else 0)
        results.append(
            bnbstab.solve(
                graph, node_limit=limit, time_limit=60, threads=1, certify=True, checkpoint=tmp_path / "state"
            )
        )
        assert_solution(graph, results[-1], optimum)
        assert results[-1].nodes <= limit
        assert bnbstab.verify(graph, results[-1].certificate).upper_bound == results[-1].upper_bound
        assert len(results) < 100
    assert len(results) > 2


@pytest.mark.parametrize("method", [struction.Struction(patience=0)], indirect=True)
def test_a_kernel_goes_through_a_checkpoint(method, tmp_path, caplog):
    caplog.set_level("INFO", "bnbstab")
    core, fringe = nx.gnp_random_graph(90, 0.7, 1), nx.cycle_graph(101)
    graph = nx.disjoint_union(core, fringe)
    graph.add_edge(0, 90)  # an odd cycle can do without any one vertex
    first = bnbstab.solve(graph, node_limit=5, threads=1, certify=True, checkpoint=tmp_path / "state")
    assert first.status == "node_limit"
    assert "structions left" in caplog.text
    assert_optimal(graph, by_networkx(core) + 50, certify=True, checkpoint=tmp_path / "state")


def test_branching_finds_the_separators_between_blocks():
    blocks = [nx.random_regular_graph(6, 60, seed) for seed in range(4)]
    chain = nx.disjoint_union_all(blocks)
    chain.add_edges_from((60 * k + j, 60 * k + 70 + j) for k in range(3) for j in range(2))
    chain.add_edges_from((5, v) for v in range(20, 30))  # the highest degree is elsewhere
    graph = bnbstab.Graph(len(chain), list(chain.edges))
    vertex = native.branching_vertex(graph)
    assert any(u // 60 != vertex // 60 for u in chain[vertex])
    assert vertex // 60 in (1, 2)
