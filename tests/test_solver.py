"""A prepared `Solver`, pools, and the table of options."""

import inspect
import json
import pickle
import random
import resource
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import bnbstab
from bnbstab.options import options_of
from support import INSTANCES, random_graph, run_command, stable_sets

WAYS = {"one call": {}, "engine": {"methods": ["bitset search"]}, "unreduced": {"reductions": False}}


def drawn_weights(rng, n):
    draw = rng.choice([rng.random, lambda: rng.uniform(-1, 1), lambda: rng.randint(-2, 3), lambda: 1])
    return [draw() for _ in range(n)]


def weigh(weights, vertices):
    return sum(Fraction(str(weights[v])) for v in vertices)


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("complement", [False, True])
@pytest.mark.parametrize("seed", range(5))
def test_a_reused_solver_against_brute_force(seed, complement, way):
    graph, rng = random_graph(seed, 6, 12), random.Random(seed)
    searched = nx.complement(graph) if complement else graph
    every_set = [frozenset(np.flatnonzero(row).tolist()) for row in stable_sets(searched)]
    solver, last = bnbstab.Solver(graph, complement=complement, threads=1, **WAYS[way]), []
    for _ in range(12):
        weights, (taken, left_out) = drawn_weights(rng, len(graph)), rng.sample(range(len(graph)), 2)
        asked = {"weight": weights, "start": last, "pool": rng.choice([1, 4])}
        allowed = every_set
        if rng.random() < 0.4:
            asked |= {"include": [taken], "exclude": [left_out]}
            allowed = [each for each in every_set if taken in each and left_out not in each]
        optimum = max(weigh(weights, each) for each in allowed)
        if rng.random() < 0.5:
            asked["target"] = optimum + rng.choice([-1, 0, Fraction(1, 100)])
        result, fresh = (
            solver.solve(**asked),
            bnbstab.solve(graph, complement=complement, threads=1, **WAYS[way] | asked),
        )
        assert (result.status, result.vertices, result.pool) == (fresh.status, fresh.vertices, fresh.pool)
        assert frozenset(result.vertices) in allowed
        assert result.value == float(weigh(weights, result.vertices))
        assert result.upper_bound >= float(optimum)
        if "target" not in asked:
            assert (result.status, weigh(weights, result.vertices)) == ("optimal", optimum)
        else:
            assert result.status == ("target_reached" if asked["target"] <= optimum else "target_impossible")
        totals = [weigh(weights, each) for each in result.pool]
        assert totals == sorted(totals, reverse=True)
        assert len(set(map(frozenset, result.pool)) & set(allowed)) == len(totals) <= asked["pool"]
        assert all(total >= asked.get("target", total) for total in totals)
        assert result.pool[:1] == ([] if result.status == "target_impossible" else [result.vertices])
        last = result.vertices


@pytest.mark.parametrize("graph", [bnbstab.generate.random(60, 0.4), bnbstab.generate.mesh(3000, 50)], ids=repr)
@pytest.mark.parametrize("options", [{}, {"cover": True}, {"complement": True}, {"certify": True}], ids=str)
def test_a_pool_is_filled_where_there_are_many_sets(graph, options):
    result = bnbstab.solve(graph, pool=8, threads=1, **options)
    assert len(set(map(tuple, result.pool))) == (
        8 if graph.n == 60 or "complement" not in options else len(result.pool)
    )
    assert result.pool[0] == result.vertices
    for members in result.pool:
        members = np.setdiff1d(range(graph.n), members) if "cover" in options else np.array(members)
        among = graph.induced(members)
        assert among.m == (among.n * (among.n - 1) // 2 if "complement" in options else 0)


def test_a_target_gives_several_columns():
    weights = np.random.default_rng(0).random(60)
    solver = bnbstab.Solver(bnbstab.generate.random(60, 0.4))
    best = solver.solve(weight=weights)
    assert best.pool == []
    assert len(solver.solve(weight=weights, target=0.7 * best.value, pool=10).pool) == 10


def test_target_and_start_reach_the_first_search():
    solver = bnbstab.Solver(bnbstab.generate.random(110, 0.2), weight=np.random.default_rng(1).random(110), threads=1)
    best = solver.solve()

    def work(result):
        return sum(counts["work"] for counts in result.statistics.values())

    assert work(solver.solve(start=best.vertices)) < work(best)
    for share in (0.5, 3):
        assert work(solver.solve(target=share * best.value)) < work(best) / 10


def test_threads_may_share_a_solver():
    solver = bnbstab.Solver(bnbstab.generate.random(70, 0.3), threads=1)
    weights = np.random.default_rng(2).random((40, 70))

    def best_set(each):
        return solver.solve(weight=each).vertices

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(best_set, weights)) == list(map(best_set, weights))


def test_a_call_may_override_what_the_graph_was_prepared_for():
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, {0: 1, 1: 5, 2: 1}, "profit")
    solver = bnbstab.Solver(graph, weight="profit")
    assert [solver.solve(**given).value for given in ({}, {"weight": None}, {"weight": "weight"}, {})] == [5, 2, 2, 5]
    assert solver.solve(complement=True).value == 6


def test_switches_take_any_truth_value():
    result = bnbstab.solve(nx.gnp_random_graph(30, 0.3, 1), certify=1, complement=np.False_, reductions=np.True_)
    assert isinstance(result.certificate, bytes)


@pytest.mark.parametrize(
    ("keywords", "error", "message"),
    [
        ({"colour": 1}, TypeError, "unexpected keyword argument 'colour'"),
        ({"tolerance": 0.1}, TypeError, "tolerance"),
        ({"pool": 0}, bnbstab.OptionError, "pool"),
        ({"seed": None}, bnbstab.OptionError, "seed"),
        ({"methods": ["magic"]}, bnbstab.OptionError, "no method 'magic'; choose from bitset search"),
        ({"methods": "elimination", "bound": "theta"}, bnbstab.OptionError, "not both"),
    ],
)
def test_bad_keywords(keywords, error, message):
    with pytest.raises(error, match=message):
        bnbstab.solve(nx.path_graph(3), **keywords)


@pytest.mark.parametrize(
    ("command", "function"), [("solve", "solve"), ("bound", "bound"), ("chromatic", "chromatic_bound")]
)
def test_signatures_docstrings_and_help_come_from_the_table(command, function):
    function, help_text = getattr(bnbstab, function), run_command(command, "--help").stdout
    for name, option in options_of(command).items():
        assert inspect.signature(function).parameters[name].default == option.default
        assert option.flag is None or option.flag.split()[0] in help_text
    assert "{keywords}" not in function.__doc__


def test_the_flags_for_pools_and_methods():
    done = run_command(
        "solve", INSTANCES / "petersen.col", "--pool", 3, "--method", "elimination", "--statistics", "--json"
    )
    result = json.loads(done.stdout)
    assert len(result["pool"]) == 3
    assert "bitset search" not in result["statistics"]


@pytest.mark.parametrize("flag", ["--help", "--version"])
def test_help_needs_no_numpy(flag):
    done = subprocess.run([sys.executable, "-X", "importtime", "-m", "bnbstab", flag], capture_output=True, text=True)
    assert "bnbstab" in done.stdout
    assert "numpy" not in done.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
def test_many_threads_under_a_limit_on_the_address_space():
    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))

    arguments = [INSTANCES / "random125.col", "--threads", 64, "--method", "bitset search", "--json"]
    assert json.loads(run_command("solve", *arguments, preexec_fn=limit).stdout)["value"] == 36


def test_a_solver_can_be_sent_to_another_process():
    solver = pickle.loads(pickle.dumps(bnbstab.Solver(nx.path_graph("abc"), complement=True)))
    assert solver.solve(weight=[1, 5, 2]).vertices == ["b", "c"]
