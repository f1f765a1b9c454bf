import math
import random
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import bnbstab
from bnbstab.search.launch import built_in_methods
from bnbstab.weights import weighting_of
from questions import KINDS, WEIGHTS, exact, random_case
from support import assert_optimal, by_networkx


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("weights", WEIGHTS)
def test_any_weights_agree_with_exact_fractions(kind, weights):
    for seed in range(12):
        case = random_case(seed, kind, weights)
        optimum, result = case.optimum(), case.solve(certify=seed % 2 == 0, reductions=seed % 3 > 0)
        case.assert_sound(result, optimum)
        assert result.status == "optimal"
        assert abs(exact(case.bound_of(result)) - case.weigh(result.vertices)) <= case.tolerance
        if not weighting_of(case.weights.values()).is_rounded:
            assert case.weigh(result.vertices) == optimum
        if result.certificate:
            verdict = case.verify(result.certificate)
            assert (verdict.value, case.bound_of(verdict)) == (result.value, case.bound_of(result))
            assert verdict.optimal or weighting_of(case.weights.values()).is_rounded
            assert case.weigh(result.vertices) == optimum or not verdict.optimal


@pytest.mark.parametrize("weights", ["floats", "extremes", "tiny"])
def test_a_bound_also_holds_for_floats_read_as_binary_fractions(weights):
    for seed in range(30):
        case = random_case(seed, "stable", weights)
        result = case.solve()
        best = max(sum(Fraction(case.weights[v]) for v in solution) for solution in case.solutions())
        assert result.upper_bound >= best or exact(result.upper_bound) == case.optimum()


@pytest.mark.parametrize("name", WEIGHTS)
def test_every_form_of_the_same_numbers_gives_the_same_integers(name):
    for seed in range(20):
        rng = random.Random(seed)
        given = [WEIGHTS[name](rng) for _ in range(rng.randint(1, 40))]
        numbers = [exact(weight) for weight in given]
        weighting, again = weighting_of(given), weighting_of(numbers)
        assert (weighting.integers.tolist(), weighting.denominator) == (again.integers.tolist(), again.denominator)
        assert weighting.numbers() == numbers
        useful = [max(number, 0) for number in numbers]
        scaled = [weighting.exact(integer) for integer in weighting.integers.tolist()]
        assert all(rounded >= number for rounded, number in zip(scaled, useful, strict=True))
        assert (scaled == useful) != weighting.is_rounded
        common = math.lcm(*(number.denominator for number in useful))
        if sum(useful) * common < 2**62:
            assert weighting.denominator == common


@pytest.mark.parametrize("name", ["floats", "extremes", "near ties", "long integers", "mixed"])
def test_the_grid_is_the_one_that_the_certificate_format_defines(name):
    def power_above(number):
        estimate = len(str(number.numerator)) - len(str(number.denominator))
        return next(Fraction(10) ** k for k in range(estimate - 1, estimate + 3) if Fraction(10) ** k > number)

    def up(number, step):
        return math.ceil(number / step) * step

    rng = random.Random(name)
    for n in (100, 1100) if name == "floats" else (100,):
        given = [WEIGHTS[name](rng) for _ in range(n)]
        short = [up(w, power_above(w) / 10**19) if w > 0 else 0 for w in map(exact, given)]
        total = sum(up(weight, power_above(max(short)) / 10**28) for weight in short)
        widest = total / (15 * 10**11 * max(n, 1000))
        step = max(s for s in (power_above(widest) * k / 10 for k in (1, 2, 5)) if s <= widest)
        weighting = weighting_of(given)
        assert weighting.denominator == 1 / step
        assert weighting.integers.tolist() == [math.ceil(weight / step) for weight in short]


def test_the_tolerance_holds_at_a_million_vertices():
    weights = np.random.default_rng(0).random(10**6)
    weighting = weighting_of(weights)
    assert sum(weighting.integers.tolist()) < 2**62
    assert len(weights) / weighting.denominator <= 1e-12 * weights.sum()


def test_arrays_of_every_kind():
    assert weighting_of(np.array([0.1, 0.25], np.float32)).numbers() == [Fraction(1, 10), Fraction(1, 4)]
    assert weighting_of(np.array([2**64 - 1, 1], np.uint64)).numbers() == [2**64 - 1, 1]
    assert weighting_of(np.arange(6.0)[::-2]).numbers() == [5, 3, 1]
    assert weighting_of([2**60 + 1, 0.5]).numbers() == [2**60 + 1, Fraction(1, 2)]
    assert weighting_of([1e308, 1e308, 5e-324]).total(np.arange(3)) == 2 * 10**308 + Fraction(5, 10**324)
    for bad in (math.nan, math.inf, -math.inf, "heavy", None):
        with pytest.raises(bnbstab.InputError, match="the weight"):
            weighting_of([1.0, bad])


def test_the_callers_array_may_change_afterwards():
    weights = np.array([-1.5, 1e-30, 1.0])
    graph = bnbstab.Graph(3, weights=weights)
    weights[:] = 7
    assert bnbstab.min_vertex_cover(graph).value == -1.5


def test_weights_that_were_once_refused():
    path, weights = nx.path_graph(100), np.random.default_rng(1).random(100)
    without, best = 0, 0
    for weight in map(exact, weights):
        without, best = best, max(best, without + weight)
    assert bnbstab.solve(path, weight=weights).value == float(best)
    assert bnbstab.solve(nx.path_graph(3), weight=[0.5, 1.0, 0.1 + 0.2 - 0.3]).vertices == [1]
    assert bnbstab.alpha(bnbstab.Graph(2, weights=[1.7e308, 1.7e308])) == 34 * 10**307
    karate = nx.karate_club_graph()
    assert bnbstab.solve(karate, weight=nx.betweenness_centrality(karate)).status == "optimal"


def test_short_decimals_are_reported_as_they_are():
    result = bnbstab.solve(bnbstab.Graph(2, weights=[0.1, 0.2]))
    assert (result.value, result.upper_bound) == (0.3, 0.3)


def test_bounds_round_outward():
    graph = bnbstab.Graph(2, [(0, 1)], weights=[10**18, Decimal(10**18) + Decimal("63.5")])
    assert bnbstab.solve(graph).upper_bound >= Fraction(2 * 10**18 + 127, 2)
    assert bnbstab.bound(graph, "clique-cover").integer >= Fraction(2 * 10**18 + 127, 2)
    (run,) = bnbstab.compare([bnbstab.Graph(1, weights=[2**53 + 1])], ["clique-cover"])
    assert run.root_bound >= run.upper_bound == 2**53 + 1


def test_a_verdict_compares_exact_numbers():
    from bnbstab.proof.certificate import write_certificate
    from bnbstab.proof.steps import pack, search_step

    graph = bnbstab.Graph(2, [(0, 1)], weights=["0.3", "0.30000000000000001"])
    heavier = int(graph.weights[1])
    for vertex in (0, 1):
        certificate = write_certificate(None, graph, np.array([vertex]), heavier, [pack([search_step(heavier)])])
        verdict = bnbstab.verify(graph, certificate)
        assert verdict.optimal == (vertex == 1)
        assert verdict.value < verdict.upper_bound


def test_a_common_factor_changes_nothing():
    graph = bnbstab.generate.paley(29)
    plain = bnbstab.solve(graph, bound="theta+", threads=1)
    for factor in (1000, 10**12, 10**40):
        result = bnbstab.solve(graph, bound="theta+", weight=[factor] * 29, threads=1, certify=True)
        assert (result.nodes, result.value) == (plain.nodes, factor * plain.value)
        assert bnbstab.verify(graph, result.certificate, weight=[factor] * 29).upper_bound == result.value
        bound = bnbstab.bound(graph, "theta", weight=[factor] * 29, certify=True)
        assert bound.value / factor == pytest.approx(math.sqrt(29), rel=1e-4)
        assert bnbstab.verify(graph, bound.certificate, weight=[factor] * 29).upper_bound == bound.integer == 5 * factor


def test_loops_and_negative_weights_in_covers_and_cliques(tmp_path):
    looped = nx.Graph([(0, 0), (0, 1), (1, 2)])
    assert bnbstab.min_vertex_cover(looped).value == 2
    assert bnbstab.alpha(looped) == 2
    assert bnbstab.min_vertex_cover(nx.path_graph(3), weight=[-2, 5, -3]).value == -5
    (tmp_path / "cover.gr").write_text("p td 3 2\n1 1\n2 3\n")
    result = bnbstab.min_vertex_cover(tmp_path / "cover.gr", weight=[100, 1, 2])
    assert (result.vertices, result.value, result.lower_bound) == ([1, 2], 101, 101)
    (tmp_path / "triangle.gr").write_text("p td 3 4\n1 1\n1 2\n2 3\n1 3\n")
    assert bnbstab.max_clique(tmp_path / "triangle.gr").value == 3


def test_a_certificate_may_not_hold_a_looped_vertex():
    from bnbstab.proof.certificate import write_certificate
    from bnbstab.proof.steps import TOTAL, pack

    graph = bnbstab.Graph(2, [(0, 0)], loops_exclude=True)
    assert bnbstab.verify(graph, write_certificate(None, graph, np.array([1]), 1, [pack([TOTAL])])).optimal
    verdict = bnbstab.verify(graph, write_certificate(None, graph, np.array([0, 1]), 1, [pack([TOTAL])]))
    assert not verdict.valid
    assert "loop" in verdict.reason


@pytest.mark.parametrize("weights", WEIGHTS)
def test_a_graph_goes_back_to_networkx(weights):
    from bnbstab.convert import as_graph

    for seed in range(5):
        case = random_case(seed, "cover", weights)
        back = as_graph(case.graph, weight=case.weights).to_networkx()
        assert list(back) == list(case.graph)
        assert nx.utils.edges_equal(back.edges, case.graph.edges)
        assert [exact(w) for _, w in back.nodes(data="weight", default=1)] == list(map(exact, case.weights.values()))


@pytest.mark.parametrize("method", [method.name for method in built_in_methods().values() if method.closes_nodes])
@pytest.mark.parametrize("decades", [0, 1, 20])
def test_each_method_is_exact_at_the_largest_integer_weights(method, decades, only_methods):
    only_methods(method)
    for seed in range(3):
        rng = random.Random(f"{seed} {decades}")
        graph = nx.gnp_random_graph(24, rng.uniform(0.15, 0.4), seed)
        shares = [Fraction(10 ** rng.uniform(-decades, 0)) for _ in graph]
        weights = [int(share / sum(shares) * (2**62 - 200)) + rng.randint(1, 5) for share in shares]
        nx.set_node_attributes(graph, dict(enumerate(weights)), "weight")
        assert_optimal(graph, by_networkx(graph), reductions=seed == 0, certify=seed < 2)
