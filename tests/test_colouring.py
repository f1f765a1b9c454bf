"""The chromatic number against brute force, by the whole portfolio and by each method."""

import json
import math
import random
import signal
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import linprog

import bnbstab
from bnbstab._native import native
from support import COMMAND, as_networkx, chromatic_by_brute_force, random_graph, run_command, stable_sets, write_dimacs

HARD = bnbstab.generate.random(300, 0.5)


def assert_proper(graph, result):
    assert set(result.colours) == set(graph)
    assert all(result.colours[u] != result.colours[v] for u, v in graph.edges if u != v)
    assert [{result.colours[v] for v in members} for members in result.classes] == [{c} for c in range(result.value)]
    assert sum(map(len, result.classes)) == len(graph)


def assert_chromatic(graph, chi, **options):
    result = bnbstab.colour(graph, **{"threads": 1} | options)
    assert_proper(graph, result)
    assert (result.status, result.value, result.lower_bound) == ("optimal", chi, chi)
    return result


def planted(seed, n, k, density):
    """With a hidden colouring and a clique of the same size."""
    rng = random.Random(seed)
    graph = nx.empty_graph(n)
    pairs = ((u, v) for v in range(n) for u in range(v) if u % k != v % k)
    graph.add_edges_from((u, v) for u, v in pairs if v < k or rng.random() < density)
    return graph


def gains(result, method, kind):
    return result.statistics.get(method, {}).get(kind, 0)


def test_every_graph_of_the_atlas():
    for graph in nx.graph_atlas_g():
        chi = chromatic_by_brute_force(graph)
        result = assert_chromatic(graph, chi, certify=True)
        verdict = bnbstab.verify(graph, result.certificate, colouring=True)
        assert (verdict.valid, verdict.value, verdict.lower_bound) == (True, chi, chi)


@pytest.mark.parametrize("threads", [1, 3])
def test_random_graphs_and_their_unions(threads):
    for seed in range(25):
        first, second = random_graph(seed, 10, 20), random_graph(seed + 100, 10, 20)
        chi = max(map(chromatic_by_brute_force, (first, second)))
        assert_chromatic(nx.disjoint_union(first, second), chi, threads=threads, seed=seed)


@pytest.mark.parametrize("method", ["SAT", "fractional", "set cover", "branch and price", "theta", "Mycielski"])
def test_each_bound(method):
    raised = 0
    for graph in [nx.mycielski_graph(4), *(nx.gnp_random_graph(19, 0.5, seed) for seed in range(12))]:
        result = assert_chromatic(graph, chromatic_by_brute_force(graph), methods=[method], reductions=False)
        raised += gains(result, method, "closed")
    joined = nx.complement(nx.disjoint_union_all([nx.cycle_graph(5)] * 3))
    raised += gains(assert_chromatic(joined, 9, methods=[method], reductions=False), method, "closed")
    assert raised


def test_the_clique_search_beats_the_greedy_clique():
    for seed in range(3):
        graph = nx.gnp_random_graph(150, 0.7, seed)
        size = bnbstab.max_clique(graph).value
        result = bnbstab.colour(graph, methods=["clique"], target=size - 1, threads=1, reductions=False)
        assert (result.status, result.lower_bound) == ("target_impossible", size)
        assert "SAT" not in result.statistics


@pytest.mark.parametrize("checker", ["compiled", "python"])
def test_a_tight_spot_is_found_in_a_large_graph(checker):
    odd_wheel = nx.lexicographic_product(nx.wheel_graph(6), nx.empty_graph(8))
    graph = nx.disjoint_union(planted(0, 600, 3, 0.02), odd_wheel)
    graph.add_edge(0, 600)
    options = {"methods": ["tight spots"], "reductions": False, "threads": 1, "node_limit": 10**6}
    result = bnbstab.colour(graph, target=3, certify=True, **options)
    assert result.status == "target_impossible" and gains(result, "tight spots", "closed")
    assert bnbstab.verify(graph, result.certificate, colouring=True, checker=checker).lower_bound == 4


@pytest.mark.parametrize("method", ["weighting", "TabuCol", "PartialCol", "HEAD", "SAT", "branch and price"])
def test_each_method_finds_a_hidden_colouring(method):
    results = [assert_chromatic(planted(seed, 45, 5, 0.4), 5, methods=[method]) for seed in range(4)]
    assert sum(gains(result, method, "sets") for result in results)


def test_a_hard_clique_problem_leaves_the_other_methods_their_turns():
    result = bnbstab.colour(bnbstab.generate.random(900, 0.5), methods=["clique", "TabuCol"], node_limit=5, threads=1)
    assert result.statistics["clique"]["work"] < 10**9 and gains(result, "TabuCol", "sets")


def test_a_local_search_alone_still_ends():
    assert_chromatic(nx.mycielski_graph(4), 4, methods=["TabuCol"])


def test_set_cover_colours_a_chessboard():
    result = assert_chromatic(as_networkx(bnbstab.generate.queen(7)), 7, methods=["set cover"])
    assert gains(result, "set cover", "sets")


def test_removed_vertices_keep_every_colouring_extendable():
    removed = 0
    for graph in nx.graph_atlas_g()[1:209]:
        converted = bnbstab.as_graph(graph)
        for floor in range(1, 5):
            gone = native.removable_vertices(converted, floor, 10**9, native.Stop(math.inf))
            rest = nx.convert_node_labels_to_integers(graph.subgraph(set(graph) - set(gone.tolist())))
            assert max(floor, chromatic_by_brute_force(rest)) == max(floor, chromatic_by_brute_force(graph))
            removed += len(gone)
    assert removed


def test_the_fractional_bound_is_the_linear_programs():
    for seed in range(6):
        graph = random_graph(seed, 8, 13)
        sets = stable_sets(graph)
        optimum = linprog(np.ones(len(sets)), A_ub=-sets.T, b_ub=-np.ones(len(graph))).fun
        assert optimum - 1e-3 <= bnbstab.chromatic_bound(graph, "fractional").value <= optimum + 1e-9


@pytest.mark.parametrize(
    ("target", "status"), [(3, "target_impossible"), (5, "target_reached"), (99, "target_reached")]
)
def test_targets(target, status):
    graph = nx.mycielski_graph(5)
    result = bnbstab.colour(graph, target=target)
    assert_proper(graph, result)
    assert result.status == status
    assert result.lower_bound <= 5 <= result.value


@pytest.mark.parametrize("limit", [{"time_limit": 0.2}, {"node_limit": 3}, {"time_limit": 0.2, "threads": 3}])
def test_a_limit_leaves_a_colouring_and_a_bound(limit):
    moments = []
    result = bnbstab.colour(HARD, progress=moments.append, **limit)
    assert_proper(as_networkx(HARD), result)
    assert result.status == next(iter(limit))
    assert 2 < result.lower_bound < result.value == moments[-1].value
    with pytest.raises(bnbstab.LimitReachedError, match="χ between"):
        bnbstab.chromatic_number(HARD, **limit)


def test_one_seed_gives_one_colouring():
    first, second = (bnbstab.colour(HARD, node_limit=5, threads=1, seed=3) for _ in range(2))
    assert first.classes == second.classes


def test_labels_loops_and_complements(caplog):
    graph = nx.Graph([("a", "b"), ("b", (1, 2)), ("a", "a")])
    assert_chromatic(graph, 2)
    assert "1 loop" in caplog.text
    assert bnbstab.color(nx.cycle_graph(7), complement=True).value == 4
    assert bnbstab.chromatic_number(bnbstab.from_groups([range(300), [0, "x"]])) == 300
    assert bnbstab.chromatic_number(nx.empty_graph(0)) == 0


@pytest.mark.parametrize("options", [{"target": -1}, {"target": "3"}, {"methods": ["bitset"]}])
def test_bad_options(options):
    with pytest.raises(bnbstab.OptionError):
        bnbstab.colour(nx.cycle_graph(5), **options)


def test_it_works_after_or_tools():
    """OR-Tools brings a HiGHS of its own, which clashes with the package's in one process."""
    program = (
        "from ortools.sat.python import cp_model; import bnbstab, networkx as nx;"
        "print(bnbstab.chromatic_number(nx.mycielski_graph(4), methods=['branch and price']))"
    )
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout == "4\n"


def test_an_easy_graph_loads_neither_solver():
    program = "import bnbstab, sys; bnbstab.colour([(1, 2)]); print({'pysat', 'highspy', 'scipy'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout == "set()\n"


def test_the_command_and_its_files(tmp_path):
    path = tmp_path / "graph.csv"
    path.write_text('source,target\n=a,b\nb,"c,d"\n"c,d",=a\nb,e\n')
    done = run_command("color", path, "--json", "--output", tmp_path / "out.csv", "--certificate", tmp_path / "proof")
    report = json.loads(done.stdout)
    assert list(report) == ["status", "value", "lower_bound", "classes", "nodes", "seconds", "n", "m"]
    assert sorted(label for members in report["classes"] for label in members) == ["=a", "b", "c,d", "e"]
    assert "\n=a" not in (tmp_path / "out.csv").read_text()
    (tmp_path / "out.json").write_text(done.stdout)
    for name, bound in [("out.csv", None), ("out.json", None), ("proof", 3)]:
        verdict = json.loads(run_command("verify", path, tmp_path / name, "--colouring", "--json").stdout)
        assert (verdict["valid"], verdict["value"], verdict["lower_bound"]) == (True, 3, bound)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("0 1\n1 1\n2 2\n", "are adjacent"),
        ("0 1\n1 01\n2 2\n", "are adjacent"),
        ("vertex;colour\n0;1\n;\n1;1.0\n2;2\n", "are adjacent"),
        ("0,1\n1,NaN\n2,1\n", "not a vertex and its colour"),
        ("0 1\n1 2\n", "has no colour"),
        ("0 1\n1 2\n2 1\n0 3\n", "listed twice"),
        ("0 1\n1 2\n7 1\n", "not a vertex"),
        ('{"value": 2}', "a result in JSON"),
    ],
)
def test_wrong_colourings(text, reason, tmp_path):
    (tmp_path / "colours").write_text(text)
    verdict = bnbstab.verify(nx.path_graph(3), tmp_path / "colours", colouring=True)
    assert not verdict.valid
    assert reason in verdict.reason


def test_ctrl_c_gives_the_colouring_so_far(tmp_path):
    command = [*COMMAND, "colour", write_dimacs(tmp_path / "hard.col", HARD), "--json", "--method", "SAT"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        while not process.stderr.readline().split()[0][0].isdigit():
            pass
        process.send_signal(signal.SIGINT)
        report = json.loads(process.communicate(timeout=60)[0])
    assert (report["status"], process.returncode) == ("interrupted", 130)
    assert sum(map(len, report["classes"])) == HARD.n
