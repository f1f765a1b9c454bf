import json
import math
import random
from collections import Counter
from fractions import Fraction

import networkx as nx
import pytest

import bnbstab
from bnbstab.cli.main import run
from questions import KINDS, LEVELLED, WEIGHTS, exact, random_case
from support import INSTANCES, write_dimacs

METHODS = ("auto", "elimination", "enumeration")


def kings(side):
    return nx.strong_product(nx.path_graph(side), nx.path_graph(side))


def by_networkx(graph, weights, levels):
    sums = Counter(sum(weights[v] for v in clique) for clique in [[], *nx.enumerate_all_cliques(graph)])
    return dict(sorted(sums.items(), reverse=True)[:levels])


@pytest.mark.parametrize("weights", [*WEIGHTS, *LEVELLED])
def test_each_method_agrees_with_brute_force(weights):
    for seed in range(9):
        case = random_case(seed, KINDS[seed % 3], weights, restricted=seed > 5, largest=8)
        tally = sorted(Counter(map(case.weigh, case.solutions())).items(), key=lambda item: -case.sign * item[0])
        for method in METHODS:
            for levels in (1, 3, 1000):
                counts = case.count_sets(levels, method=method)
                assert list(counts.values()) == [count for _, count in tally[:levels]]
                for key, (weight, _) in zip(counts, tally, strict=False):
                    assert exact(key) == weight or key == float(weight)


@pytest.mark.parametrize(
    "draw",
    [lambda rng: 1, lambda rng: rng.randint(-1, 3), lambda rng: 3**60 * rng.randint(1, 2) + rng.choice([0, 5**38])],
)
def test_enumeration_that_the_solver_gives_a_floor(draw):
    rng = random.Random(1)
    graph = nx.gnp_random_graph(80, 0.25, 1)
    weights = [draw(rng) for _ in graph]
    for levels in (1, 4):
        assert bnbstab.count_sets(graph, levels, weight=weights, complement=True) == by_networkx(graph, weights, levels)


def test_cliques_of_a_large_sparse_graph():
    rng = random.Random(2)
    graph = nx.powerlaw_cluster_graph(1100, 2, 0.7, 2)
    weights = [rng.randint(-1, 3) for _ in graph]
    for levels in (1, 3):
        assert bnbstab.count_sets(graph, levels, weight=weights, complement=True) == by_networkx(graph, weights, levels)


def test_tables_that_do_not_fit_are_split_by_branching():
    graph = nx.gnp_random_graph(40, 0.25, 3)
    expected = bnbstab.count_sets(graph, 3, method="enumeration")
    assert bnbstab.count_sets(graph, 3, method="elimination", memory_limit=1) == expected


def test_the_kings_board():
    assert bnbstab.count_sets(kings(14), 2) == {49: 1_027_533_353_168, 48: 83_957_861_615_022}


def test_counts_past_64_bits():
    assert bnbstab.count_sets(nx.path_graph(200), 200) == {k: math.comb(201 - k, k) for k in range(101)}
    triangles = nx.disjoint_union_all([nx.complete_graph(3)] * 100)
    for method in METHODS:
        assert bnbstab.count_sets(triangles, 2, method=method) == {100: 3**100, 99: 100 * 3**99}
    assert bnbstab.count_sets(bnbstab.Graph(300, weights=[0] * 300), 2) == {0: 2**300}
    assert bnbstab.count_sets(bnbstab.Graph(0), 2) == {0: 1}


def test_weights_that_are_the_same_float_stay_apart():
    counts = bnbstab.count_sets(bnbstab.Graph(2, weights=[1.0, 1e-30]), 2)
    assert counts == {1 + Fraction(1, 10**30): 1, 1: 1}
    graph = bnbstab.Graph(2, weights=[1e20, 3.0])
    assert bnbstab.count_sets(graph) == {bnbstab.alpha(graph): 1}


@pytest.mark.parametrize("method", METHODS)
def test_a_limit_gives_no_count(method):
    with pytest.raises(bnbstab.LimitReachedError):
        bnbstab.count_sets(kings(30), 2, method=method, time_limit=0.05, threads=1)


def test_refusals():
    for keywords in ({"levels": 0}, {"levels": 1.5}, {"levels": None}, {"method": "guess"}, {"time_limit": -1}):
        with pytest.raises(bnbstab.OptionError):
            bnbstab.count_sets(nx.path_graph(3), **keywords)
    with pytest.raises(bnbstab.TooLargeError, match="too wide"):
        bnbstab.count_sets(nx.complete_graph(200), method="elimination")


def test_the_command(capsys, tmp_path):
    def command(*arguments, code=0):
        assert run(["solve", *map(str, arguments), "--quiet"]) == code
        return capsys.readouterr().out

    petersen = INSTANCES / "petersen.col"
    assert json.loads(command(INSTANCES / "queen8.col", "--count", "--json"))["counts"] == [[8, 92]]
    assert json.loads(command(petersen, "--count", 2, "--cover", "--json"))["counts"] == [[6, 5], [7, 30]]
    assert "15 of weight 2; 10 of weight 1" in command(petersen, "--count", 2, "--complement")
    for flags in (["--all"], ["--target", 3], ["--gap", 0.1], [0]):
        command(petersen, "--count", *flags, code=2)
    board = write_dimacs(tmp_path / "board.col", nx.convert_node_labels_to_integers(kings(30)))
    stopped = json.loads(command(board, "--count", 2, "--time-limit", 0.3, "--json"))
    assert (stopped["status"], stopped["counts"]) == ("time_limit", None)


@pytest.mark.parametrize("levels", [1, 2])
def test_a_wide_sparse_graph_loses_the_vertices_that_no_counted_set_holds(levels):
    rng = random.Random(levels)
    core = nx.gnp_random_graph(300, 0.05, levels)
    core.remove_edges_from([(u, v) for u, v in core.edges if u < 100 and v < 100])
    core.add_edges_from((v, (v + shift) % 100) for v in range(100, 300) for shift in (0, 1))
    weights = [rng.randint(1000, 2000) if v < 100 else rng.randint(1, 20) for v in core]
    core.add_edges_from((300 + twin, v) for twin in range(5) for v in [twin, *core[twin]] if v < 300)
    weights += [weights[0], weights[1], weights[2], weights[3] - 1, weights[4] - 1]
    best = sum(weights[:100])
    expected = {best: 8} if levels == 1 else {best: 8, best - 1: 16}
    assert bnbstab.count_sets(core, levels, weight=weights, threads=1, time_limit=20) == expected
