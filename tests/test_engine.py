"""The race, splits below the root, and what reaches the caller meanwhile, with methods made for the purpose."""

import itertools
import re
import subprocess
import sys
import threading
import zipfile

import networkx as nx
import numpy as np
import pytest
from scipy.sparse.csgraph import connected_components

import bnbstab
from bnbstab.arrays import NO_VERTICES
from bnbstab.oracles import Bound
from bnbstab.presolve.decomposition import Decomposition
from bnbstab.presolve.simplify import presolve
from bnbstab.proof.steps import pack
from bnbstab.search import launch, methods
from bnbstab.search.method import MS, Forecast, Method
from bnbstab.search.methods.branching import branch
from bnbstab.search.methods.clique_cover import bound_by_cliques
from support import ROOT, assert_optimal, assert_solution, by_integer_program, with_weights

GRAPH = nx.petersen_graph()


class Plodder(Method):
    """Closes the part after `needs` work, and always forecasts `says`."""

    def __init__(self, name, needs, says):
        self.name, self.needs, self.says = name, needs, says

    def opening(self, graph, settings):
        return Forecast(self.says)

    def run(self, visit):
        done = visit.recall("done", 0) + visit.budget
        visit.spend(visit.budget)
        visit.remember(done=done)
        visit.expect(max(self.needs - done, 0) if self.says is HONEST else self.says)
        if done >= self.needs:
            visit.offer([0, 2, 8, 9])
            visit.tighten(4)


HONEST = 12345


def total_work(only_methods, *methods):
    only_methods(*methods)
    result = assert_optimal(GRAPH, 4, reductions=False)
    return sum(counts["work"] for counts in result.statistics.values())


@pytest.mark.parametrize("needs", [10**9, 10**11])
def test_a_wrong_forecast_costs_a_bounded_factor(needs, only_methods):
    honest, never = Plodder("honest", needs, HONEST), 10**25
    assert total_work(only_methods, honest, Plodder("hopeless", never, HONEST)) < 2 * needs
    assert total_work(only_methods, honest, Plodder("boastful", never, 0)) < 2.5 * needs
    assert total_work(only_methods, Plodder("modest", needs, never), Plodder("slow", 1000 * needs, HONEST)) < 10 * needs
    assert total_work(only_methods, Plodder("modest", needs, never), Plodder("boastful", never, 0)) < 20 * needs


class Splitter(Method):
    """Branches, and presolves every node anew, so that graphs are transformed and fall apart at every depth."""

    name = "splitter"
    wants_reduced_nodes = False

    def __init__(self, race):
        self.race = race

    def opening(self, graph, settings):
        return Forecast(0)

    def run(self, visit):
        visit.count()
        bound_by_cliques(visit)
        if visit.is_closed:
            return
        if not visit.is_root and visit.can_split:
            parts = components_of(visit.graph)
            if len(parts.parts) == 1:
                certify = visit.proof.is_wanted
                parts = presolve(visit.graph, visit.stop, reductions=True, search_small=False, certify=certify)
            if parts.parts and [part.n for part in parts.parts] != [visit.graph.n]:
                visit.split(parts, race=self.race)
                return
        branch(visit)


def components_of(graph):
    labels = connected_components(graph.adjacency())[1]
    members = [np.flatnonzero(labels == label) for label in range(labels.max() + 1)]
    return Decomposition(
        order=graph.n,
        parts=[graph.induced(vertices) for vertices in members],
        origins=members,
        settled=NO_VERTICES,
        undo=NO_VERTICES,
        gain=0,
        proof=pack([{"step": "partition", "part": labels}]),
    )


def hubs_and_blobs(seed):
    """Dense pieces that hang together by a few vertices."""
    graph = nx.disjoint_union_all([nx.random_regular_graph(5, 14, seed + piece) for piece in range(3)])
    for hub in range(2):
        graph.add_edges_from((42 + hub, vertex) for vertex in range(hub, 42, 5))
    graph = nx.convert_node_labels_to_integers(graph, ordering="sorted")
    return with_weights(graph, seed, 3) if seed % 2 else graph


@pytest.fixture(params=[False, True], ids=["same method", "race"])
def splitter(request, only_methods, tiny_tasks, monkeypatch):
    from bnbstab.search.visit import Visit

    splits, split = [], Visit.split
    monkeypatch.setattr(Visit, "split", lambda *a, **k: (splits.append(len(a[1].parts)), split(*a, **k)))
    only_methods(Splitter(request.param), "clique cover")
    yield splits
    assert splits


@pytest.mark.parametrize("threads", [1, 3])
def test_nodes_that_split(threads, splitter):
    for seed in range(4):
        graph = hubs_and_blobs(seed)
        assert_optimal(graph, by_integer_program(graph), threads=threads, certify=seed >= 2, reductions=False)
    assert max(splitter) > 1


@pytest.mark.parametrize("seed", [0, 1])
def test_splits_survive_limits_and_checkpoints(seed, splitter, tmp_path):
    graph = hubs_and_blobs(seed)
    optimum, results = by_integer_program(graph), []
    while not results or results[-1].status != "optimal":
        limit = 7 + len(results) ** 2 + (results[-1].nodes if results else 0)
        options = {"node_limit": limit, "certify": True, "reductions": False, "threads": 1}
        results.append(result := bnbstab.solve(graph, checkpoint=tmp_path / "saved", **options))
        assert_solution(graph, result, optimum)
        assert bnbstab.verify(graph, result.certificate).upper_bound == result.upper_bound
    assert len(results) > 2


def test_a_checkpoint_with_splits_resumes_under_a_named_bound(splitter, tmp_path):
    held_splits = 0
    for seed, limit in itertools.product(range(3), (8, 20)):
        graph, path = hubs_and_blobs(seed), tmp_path / f"{seed}-{limit}"
        options = {"certify": True, "reductions": False, "threads": 1, "checkpoint": path}
        bnbstab.solve(graph, node_limit=limit, **options)
        with zipfile.ZipFile(path) as archive:
            held_splits += b'"splits": [{' in archive.read("search.json")
        assert_optimal(graph, by_integer_program(graph), bound="theta", methods=None, **options)
    assert held_splits


def test_a_bound_is_shown_and_reported_while_its_oracle_runs():
    graph, shown, released = nx.gnp_random_graph(40, 0.3, 1), [], threading.Event()

    class Stuck:
        def bound(self, request):
            request.controls.report(17.5)
            released.wait(60)
            return Bound(40)

    def watch(moment):
        shown.append(moment.upper_bound)

    try:
        result = bnbstab.solve(graph, bound=Stuck(), reductions=False, threads=1, time_limit=3, progress=watch)
    finally:
        released.set()
    assert (result.status, result.upper_bound) == ("time_limit", 17)
    assert shown.count(17) > 1


def test_statistics_add_up(no_shortcuts):
    result = bnbstab.solve(nx.gnp_random_graph(120, 0.15, 1), threads=1)
    assert sum(counts["nodes"] for counts in result.statistics.values()) == result.nodes
    assert result.statistics["bitset search"]["closed"] >= 1
    assert result.statistics["bitset search"]["work"] > MS / 10


def test_a_simulated_cluster_is_kept_busy():
    command = [sys.executable, ROOT / "scripts" / "simulate_cluster.py", "--workers", "60", "--hours", "0.04"]
    row = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()[-1]
    assert int(row.split("|")[-2].strip(" %")) > 80


def test_the_manuals_method_joins_the_race(tmp_path, monkeypatch, weak_heuristics, no_shortcuts):
    page = (ROOT / "docs" / "architecture.md").read_text()
    name, code = re.search(r"```python\n# bnbstab/search/methods/(\S+)\n(.*?)```", page, re.DOTALL).groups()
    (tmp_path / name).write_text(code)
    monkeypatch.setattr(methods, "__path__", [*methods.__path__, str(tmp_path)])
    monkeypatch.setattr(launch, "built_in_methods", launch.built_in_methods.__wrapped__)
    graph = nx.random_regular_graph(5, 40, 1)
    optimum = by_integer_program(graph)
    assert assert_optimal(graph, optimum, certify=True).statistics["by degree"]["calls"] > 0
    result = bnbstab.solve(graph, threads=1, methods=["by degree"], certify=True)
    assert result.statistics["by degree"]["closed"] > 0
    assert bnbstab.verify(graph, result.certificate).upper_bound == result.value == optimum
