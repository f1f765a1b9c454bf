import logging
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import igraph
import networkx as nx
import pytest

import bnbstab
from bnbstab.oracles import Bound, Inequality, Product, register_oracle, registry, sdp_oracle
from support import INSTANCES, assert_optimal, brute_force, by_networkx, random_graph


def test_every_kind_of_graph():
    graph = nx.petersen_graph()
    forms = [graph, igraph.Graph.Famous("Petersen"), nx.to_numpy_array(graph), nx.to_scipy_sparse_array(graph)]
    forms += [INSTANCES / "petersen.col", str(INSTANCES / "petersen.col"), bnbstab.Graph(10, graph.edges)]
    assert [bnbstab.alpha(form) for form in forms] == [4] * 7


def test_labels_come_back():
    labels = [("a", 1), frozenset({2}), "x", 3.5, -1]
    assert bnbstab.solve(nx.path_graph(labels)).vertices == labels[::2]
    assert bnbstab.min_vertex_cover(nx.path_graph(labels)).vertices == labels[1::2]


@pytest.mark.parametrize("seed", range(12))
def test_cliques_and_covers(seed):
    graph = random_graph(seed, weighted=True)
    clique = bnbstab.max_clique(graph)
    assert clique.value == nx.max_weight_clique(graph, backend="networkx")[1]
    assert graph.subgraph(clique.vertices).size() == len(clique.vertices) * (len(clique.vertices) - 1) // 2
    assert (clique.n, clique.m) == (len(graph), graph.size())
    cover = bnbstab.min_vertex_cover(graph)
    assert cover.value == cover.lower_bound == sum(dict(graph.nodes(data="weight")).values()) - brute_force(graph)
    assert all(u in cover.vertices or v in cover.vertices for u, v in graph.edges)


@pytest.mark.parametrize("seed", range(8))
def test_cliques_of_large_sparse_graphs(seed):
    graph = nx.relabel_nodes(nx.powerlaw_cluster_graph(400, 2 + 2 * seed, 0.6, seed), str)
    if seed % 2:
        nx.set_node_attributes(graph, {v: hash((seed, int(v))) % 9 for v in graph}, "weight")
    clique = bnbstab.max_clique(graph)
    assert clique.value == nx.max_weight_clique(graph, "weight" if seed % 2 else None, backend="networkx")[1]
    assert nx.density(graph.subgraph(clique.vertices)) == 1
    assert (clique.n, clique.m) == (400, graph.size())


def test_a_dense_core_is_left_to_the_solver():
    core = nx.gnp_random_graph(190, 0.9, 1)
    assert bnbstab.max_clique(nx.disjoint_union(core, nx.cycle_graph(50_000))).value == bnbstab.max_clique(core).value


def test_progress_brackets_the_optimum():
    graph, moments = nx.gnp_random_graph(60, 0.25, 1), []
    optimum = assert_optimal(graph, by_networkx(graph), bound="clique-cover", progress=moments.append).value
    assert all(moment.value <= optimum <= moment.upper_bound for moment in moments)
    assert moments[0].upper_bound > moments[-1].upper_bound == optimum


def test_quiet_until_logging_is_asked(capfd, caplog):
    bnbstab.solve(nx.path_graph(9))
    assert capfd.readouterr() == ("", "")
    with caplog.at_level(logging.INFO, "bnbstab"):
        bnbstab.solve(nx.path_graph(9))
    assert "presolve" in caplog.text


def test_results_read_well():
    result = bnbstab.solve(nx.empty_graph([f"<{v}>" for v in range(1000)]))
    assert len(repr(result)) < 400
    assert "980 more" in repr(result)
    assert "&lt;0&gt;" in result._repr_html_()
    assert "<td>theta</td>" in bnbstab.compare([nx.cycle_graph(5)], ["theta"])._repr_html_()


def test_calls_from_several_threads():
    cases = [(random_graph(seed, 20, 30), ["auto", "clique", "lesh:k=1"][seed % 3]) for seed in range(24)]
    with ThreadPoolExecutor(6) as pool:
        values = list(pool.map(lambda case: bnbstab.alpha(case[0], bound=case[1]), cases))
    assert values == [by_networkx(graph) for graph, _ in cases]


def test_compare_starts_every_bound_alike():
    graph = nx.gnp_random_graph(60, 0.2, 1)
    cover, theta, clique = bnbstab.compare({"g": graph}, ["clique-cover", "theta", "clique"], node_limit=15)
    assert cover.root_bound > theta.root_bound > clique.root_bound >= clique.value == by_networkx(graph)
    assert (cover.status, theta.status, clique.status) == ("node_limit", "optimal", "optimal")
    assert cover.nodes > theta.nodes >= clique.nodes
    assert cover.history[0].value == theta.history[0].value == clique.history[0].value


def test_a_registered_oracle_takes_options(monkeypatch):
    class Padded:
        def __init__(self, extra):
            self.extra = extra

        def bound(self, request):
            return Bound(int(request.graph.weights.sum()) + self.extra)

    monkeypatch.setattr(registry, "ORACLES", dict(registry.ORACLES))
    register_oracle("padded", Padded, extra=0)
    assert bnbstab.bound(nx.cycle_graph(5), "padded:extra=2").value == 7
    with pytest.raises(bnbstab.OptionError, match="built in"):
        register_oracle("theta", Padded)


def test_an_invalid_cut_is_caught():
    oracle = sdp_oracle(lambda graph, moments: [Product(Inequality({0: 1, 2: 1}, 1))])
    with pytest.raises(bnbstab.OptionError, match="does not hold"):
        bnbstab.bound(nx.cycle_graph(5), oracle)


@pytest.mark.parametrize(
    "options",
    [
        {"time_limit": -1},
        {"time_limit": float("nan")},
        {"node_limit": 1.5},
        {"threads": 0},
        {"seed": "1"},
        {"bound": 3},
        {"client": "address"},
        {"certificate": "no/such/folder/proof"},
    ],
)
def test_bad_options(options):
    with pytest.raises(bnbstab.OptionError):
        bnbstab.solve(nx.cycle_graph(5), **options)


def test_every_public_name_exists():
    assert all(getattr(bnbstab, name) is not None for name in bnbstab.__all__)


def test_an_easy_graph_loads_no_heavy_library():
    program = f"import sys, bnbstab; bnbstab.solve({str(INSTANCES / 'petersen.col')!r}); print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", program], text=True).split())
    assert "numpy" in loaded
    assert not loaded & {"scipy", "networkx", "igraph", "rich", "highspy", "bnbstab.oracles.semidefinite"}
