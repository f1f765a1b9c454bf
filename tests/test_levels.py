import gzip
import itertools
import json
import logging
import math
import random
import shutil
from collections import Counter
from fractions import Fraction

import networkx as nx
import pytest

import bnbstab
from bnbstab.cli.main import run
from bnbstab.levels import levels_of
from bnbstab.rounding import as_integers
from questions import KINDS, LEVELLED, exact, random_case
from support import ROOT

SAMPLES = ROOT / "tests" / "samples"
CHECKERS = ("compiled", "python")


def beside_a_heavy_pair(heavy):
    light = nx.gnp_random_graph(30, 0.3, 1)
    weights = [random.Random(v).randint(1, 100) for v in light]
    nx.set_node_attributes(complement := nx.complement(light), dict(enumerate(weights)), "weight")
    graph = nx.disjoint_union(light, nx.path_graph(2))
    return graph, [*weights, heavy, heavy], 10**20 + nx.max_weight_clique(complement)[1]


@pytest.mark.parametrize("name", LEVELLED)
def test_codes_order_all_subsets_as_the_weights_do(name):
    for seed in range(10):
        rng = random.Random(seed)
        weights, _ = as_integers([exact(LEVELLED[name](rng)) for _ in range(7)])
        levels = levels_of(Counter(weights))
        assert levels_of(Counter(weights), tops=levels.tops) == levels
        for subset in itertools.chain(*(itertools.combinations(weights, size) for size in range(8))):
            code, weight = sum(levels.codes[each] for each in subset), sum(subset)
            assert levels.weight(code - 1) < levels.weight(code) == weight < levels.weight(code + 1)
            assert levels.least_code(weight) == code == levels.least_code(weight + Fraction(1, 10**400)) - 1


def test_a_bound_on_codes_is_safe_and_claims_no_multiple_too_many():
    weights = [10**20 + 90, 10**20 + 3, 10**20 + 1, 2 * 10**20 + 5, 4, 7]
    levels = levels_of(Counter(weights))
    subsets = itertools.chain(*(itertools.combinations(weights, size) for size in range(7)))
    by_code = {sum(levels.codes[each] for each in subset): sum(subset) for subset in subsets}
    for code in range(max(by_code) + 1):
        assert levels.bound(code) >= max(weight for other, weight in by_code.items() if other <= code)
        assert levels.bound(code) == by_code.get(code, levels.bound(code))
    assert levels.bound(levels.codes[10**20 + 1] - 1) < 100


def test_six_levels_of_many_vertices():
    assert not levels_of({10 ** (8 * level): 333 for level in range(6)}).is_rounded


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", LEVELLED)
def test_every_question_is_answered_exactly(kind, name):
    for seed in range(6):
        case = random_case(seed, kind, name, restricted=seed % 2, largest=8)
        optimum, solutions = case.optimum(), case.solutions()
        result = case.solve(certify=True, reductions=seed % 3 > 0)
        case.assert_sound(result, optimum)
        assert (result.status, case.weigh(result.vertices)) == ("optimal", optimum)
        assert all(case.verify(result.certificate, checker=checker).optimal for checker in CHECKERS)
        assert case.solve(target=optimum).status == "target_reached"
        assert case.solve(target=optimum + Fraction(case.sign, 10**9)).status == "target_impossible"
        assert set(map(frozenset, case.maximum_sets())) == {s for s in solutions if case.weigh(s) == optimum}


@pytest.mark.parametrize("heavy", [10**20, 1e20])
def test_the_light_part_beside_a_heavy_pair(heavy, tmp_path):
    graph, weights, optimum = beside_a_heavy_pair(heavy)
    lines = [f"n {v + 1} {weight}" for v, weight in enumerate(weights)] + [f"e {u + 1} {v + 1}" for u, v in graph.edges]
    (tmp_path / "g.col").write_text("\n".join([f"p edge 32 {graph.size()}", *lines, ""]))
    for result in (bnbstab.solve(graph, weight=weights), bnbstab.solve(tmp_path / "g.col")):
        assert (result.status, result.value, result.upper_bound) == ("optimal", optimum, optimum)
    bound = bnbstab.bound(graph, "clique", weight=weights, certify=True)
    assert optimum <= bnbstab.verify(graph, bound.certificate, weight=weights).upper_bound <= optimum + 500
    assert optimum <= bound.integer <= min(bound.value, optimum + 500)


def test_cliques_of_a_large_sparse_graph_are_certified():
    graph = nx.powerlaw_cluster_graph(3000, 3, 0.6, 1)
    weights = [v % 97 + 1 + 10**20 * (v % 7 == 0) for v in graph]
    best = max(sum(weights[v] for v in clique) for clique in nx.find_cliques(graph))
    result = bnbstab.max_clique(graph, weight=weights, certify=True)
    assert (
        bnbstab.verify(graph, result.certificate, weight=weights, complement=True).upper_bound == result.value == best
    )


def test_stopped_searches_and_gaps():
    for seed in range(4):
        rng = random.Random(seed)
        graph = nx.gnp_random_graph(40, 0.3, seed)
        weights = [rng.randint(0, 2) * 10**30 + rng.randint(1, 99) for _ in graph]
        nx.set_node_attributes(complement := nx.complement(graph), dict(enumerate(weights)), "weight")
        optimum = nx.max_weight_clique(complement)[1]
        keywords = {"weight": weights, "bound": "clique-cover", "reductions": False, "threads": 1}
        stopped = bnbstab.solve(graph, node_limit=2, certify=True, **keywords)
        assert stopped.value <= optimum < stopped.upper_bound
        assert bnbstab.verify(graph, stopped.certificate, weight=weights).upper_bound == stopped.upper_bound
        for gap in (1e-20, 0.07, 0.2):
            near = bnbstab.solve(graph, gap=gap, **keywords)
            assert near.value <= optimum <= near.upper_bound <= near.value * (1 + exact(gap))


def test_a_gap_is_one_in_the_given_weights():
    graph, weights, _ = beside_a_heavy_pair(10**20)
    result = bnbstab.solve(graph, weight=weights, gap=1e-9, bound="clique-cover", reductions=False, threads=1)
    assert result.status == "gap_limit"


def test_a_light_level_of_long_floats_is_rounded_on_its_own_scale():
    graph, weights, _ = beside_a_heavy_pair(1e20)
    weights[:30] = [random.Random(v).random() ** 3 for v in range(30)]
    result = bnbstab.solve(graph, weight=weights, certify=True)
    assert result.vertices[:-1] == bnbstab.solve(graph.subgraph(range(30)), weight=weights[:30]).vertices
    assert bnbstab.verify(graph, result.certificate, weight=weights).valid


def test_a_hidden_weight_gets_one_warning(caplog):
    rng = random.Random(0)
    weights = [rng.getrandbits(100) for _ in range(30)]
    with caplog.at_level(logging.WARNING, "bnbstab"):
        bnbstab.solve(nx.path_graph(30), weight=weights)
        bnbstab.solve(nx.path_graph(3), weight=[10**20, 10**20, 1])
        assert not caplog.records
        bnbstab.solve(nx.path_graph(32), weight=[*weights, 1, 2])
    assert ["lightest" in record.message for record in caplog.records] == [True]


@pytest.mark.parametrize("checker", CHECKERS)
def test_stated_levels_are_not_trusted(checker):
    graph, weights, _ = beside_a_heavy_pair(10**20)
    header, rest = gzip.decompress(bnbstab.solve(graph, weight=weights, certify=True).certificate).split(b"\n", 1)
    for tops in ([], [0], [1, 10**6], [10**18, 1], [1] * 100, "1", [2, 50]):
        forged = gzip.compress(json.dumps(json.loads(header) | {"levels": tops}).encode() + b"\n" + rest)
        assert bnbstab.verify(graph, forged, weight=weights, checker=checker).reason.startswith("record 1")
    assert levels_of({100: 1, 60: 1, 30: 3}, tops=[1, 4]) is None  # the remainders outweigh the level
    assert not bnbstab.verify(graph, b"no gzip", weight=weights, checker=checker)


def test_files_that_were_written_on_the_grid(tmp_path):
    graph = SAMPLES / "big-m.col"
    optimum = bnbstab.alpha(graph)
    checkpoint = shutil.copy(SAMPLES / "v2-big-m.checkpoint", tmp_path)
    resumed = bnbstab.solve(graph, bound="clique-cover", checkpoint=checkpoint, certify=True, threads=1)
    assert resumed.status == "optimal"
    for certificate in (SAMPLES / "v2-big-m.certificate", resumed.certificate):
        for checker in CHECKERS:
            verdict = bnbstab.verify(graph, certificate, checker=checker)
            assert verdict.value <= optimum < verdict.upper_bound < optimum + optimum // 10**12


def test_a_search_by_levels_resumes(tmp_path):
    keywords = {"bound": "clique-cover", "checkpoint": tmp_path / "saved", "certify": True, "threads": 1}
    assert bnbstab.solve(SAMPLES / "big-m.col", node_limit=3, **keywords).status == "node_limit"
    assert bnbstab.verify(SAMPLES / "big-m.col", bnbstab.solve(SAMPLES / "big-m.col", **keywords).certificate).optimal


@pytest.mark.parametrize("is_generic", [False, True])
def test_countless_ties_among_rounded_weights(is_generic):
    graph = nx.ring_of_cliques(30, 5)
    weights = [1 / 700] + [random.Random(v // 5).random() if is_generic else 1 / 3 for v in range(1, 150)]
    optimum = sum(exact(weight) for weight in weights[4::5])
    above = math.nextafter(float(optimum), math.inf)
    assert bnbstab.solve(graph, weight=weights, target=above, time_limit=20).status == "target_impossible"
    sets = bnbstab.maximum_sets(graph, weight=weights, target=above, time_limit=20)
    assert (list(sets), sets.complete) == ([], True)
    sets = bnbstab.maximum_sets(graph, weight=weights, max_sets=3, time_limit=20)
    assert [sum(exact(weights[v]) for v in found) for found in sets] == [optimum] * 3


def test_the_networkx_backend_has_no_tolerance():
    from bnbstab.networkx_backend import BackendGraph, max_weight_clique

    unrelated = [random.Random(v).getrandbits(60) for v in range(20)]
    for heavy, others in itertools.product([(10**19 + 1, 10**19 + 2), (10**19 + 2, 10**19 + 1)], ([], unrelated)):
        graph = nx.Graph()
        graph.add_nodes_from((v, {"weight": weight}) for v, weight in enumerate([*heavy, *others]))
        assert max_weight_clique(BackendGraph(graph)) == ([heavy.index(10**19 + 2)], 10**19 + 2)


def test_commands_on_long_weights(tmp_path, capsys):
    graph, solution = str(SAMPLES / "big-m.col"), str(tmp_path / "set.sol")
    assert run(["solve", graph, "--output", solution, "--plot", str(tmp_path / "search.svg"), "--quiet"]) == 0
    assert bnbstab.verify(graph, solution).value == bnbstab.alpha(graph) == 9 * 10**20 + 365
    assert str(9 * 10**20 + 365) in capsys.readouterr().out
