"""The presolve on graphs so large that it samples its rules, and watches the time and the memory."""

import subprocess
import sys

import networkx as nx
import numpy as np
import pytest

import bnbstab
from bnbstab import generate
from bnbstab._native import native
from bnbstab.presolve.simplify import presolve

NEVER = native.Stop(1e9)


def presolved(graph, stop=NEVER, **keywords):
    return presolve(graph, stop, reductions=True, search_small=True, certify=False, **keywords)


def union(first, second):
    edges = np.vstack([first.edges(), second.edges() + first.n])
    return bnbstab.Graph(first.n + second.n, edges, weights=np.concatenate([first.weights, second.weights]))


@pytest.fixture(scope="module")
def irreducible():
    return generate.sparse(25_000, 44, 200)


@pytest.fixture(scope="module")
def with_a_mesh(irreducible):
    return union(irreducible, generate.mesh(3000, 200))


def test_an_irreducible_graph_costs_a_few_passes(irreducible):
    decomposition = presolved(irreducible)
    assert [part.n for part in decomposition.parts] == [irreducible.n]
    assert decomposition.work < 200 * irreducible.m


def test_the_sample_finds_a_region_that_reduces(irreducible, with_a_mesh):
    decomposition = presolved(with_a_mesh)
    assert [part.n for part in decomposition.parts] == [irreducible.n]
    assert decomposition.gain == bnbstab.alpha(generate.mesh(3000, 200))


def test_a_bipartite_component_goes_beside_large_cliques():
    edges = np.random.RandomState(0).randint(300, size=(9000, 2)) + np.array([0, 300])
    auction = generate.auction(3500, 600)
    assert auction.m > 500_000
    decomposition = presolved(union(auction, bnbstab.Graph(600, edges)))
    assert len(decomposition.parts) == 1
    assert decomposition.origins[0].max() < auction.n


@pytest.mark.parametrize("limit", [{"stop": native.Stop(0)}, {"memory_limit": 1}])
def test_without_time_or_memory_the_graph_is_not_even_copied(with_a_mesh, limit):
    [part] = presolved(with_a_mesh, **limit).parts
    assert np.shares_memory(part.indices, with_a_mesh.indices)


@pytest.mark.parametrize("weightless", [0, 5])
@pytest.mark.parametrize(
    ("limit", "status"), [({"time_limit": 1e-3}, "time_limit"), ({"memory_limit": 1}, "memory_limit")]
)
def test_a_result_at_such_a_limit_is_certified(irreducible, limit, status, weightless):
    graph = irreducible.reweighted(np.where(np.arange(irreducible.n) < weightless, 0, irreducible.weights))
    result = bnbstab.solve(graph, certify=True, threads=1, **limit)
    assert result.status == status
    assert result.value > 0
    assert bnbstab.verify(graph, result.certificate).upper_bound == result.upper_bound


def test_a_clique_partition_that_is_stopped_is_still_one():
    graph = generate.auction(3500, 600)
    stopped, whole = (native.partition_into_cliques(graph, 0, 0, stop) for stop in (native.Stop(0), NEVER))
    part, sizes = stopped.part, np.bincount(stopped.part)
    u, v = graph.edges().T
    assert np.array_equal(np.bincount(part[u][part[u] == part[v]], minlength=len(sizes)), sizes * (sizes - 1) // 2)
    assert (stopped.bounds[part] >= graph.weights).all()
    assert stopped.bounds.sum() > whole.bounds.sum()


EXHAUSTING = """
import mmap, resource, bnbstab
from bnbstab import generate
graph = generate.sparse(100_000, 4)
bnbstab.solve(generate.sparse(500, 3), threads=1)
reserved = mmap.mmap(-1, 2**28)  # never touched, so the resident size does not show it
size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (size, size))
try:
    bnbstab.solve(graph, threads=1)
except bnbstab.TooLargeError as error:
    print(error)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it limits the address space")
def test_memory_that_runs_out_is_named():
    ended = subprocess.run([sys.executable, "-c", EXHAUSTING], capture_output=True, text=True, check=False)
    assert "the memory ran out in the presolve" in ended.stdout, ended.stderr


def test_the_work_beside_a_heavy_hub_is_limited():
    ladder = nx.ladder_graph(8000)
    edges = [*ladder.edges, *((v, 16_000) for v in ladder)]
    weights = [*np.random.RandomState(0).randint(1, 101, 16_000), 30 * 8000]
    with_hub = presolved(bnbstab.Graph(16_001, edges, weights=weights))
    assert with_hub.work < 300_000_000


def test_a_flow_that_is_stopped_at_once_gives_a_safe_bound():
    graph = generate.sparse(6000, 3, 200)
    stopped, whole = (native.bound_by_edges(graph, True, 2**62, stop) for stop in (native.Stop(0), NEVER))
    assert whole.is_optimal
    assert not stopped.is_optimal
    assert stopped.bound > whole.bound
