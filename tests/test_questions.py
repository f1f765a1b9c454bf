import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import bnbstab
from bnbstab.search.launch import built_in_methods
from questions import KINDS, WEIGHTS, exact, random_case
from support import by_networkx, with_weights

HARD = nx.gnp_random_graph(400, 0.05, 0)


def ask_at_random(case, rng, **keywords):
    """Any combination of a target, a gap, a start and a certificate."""
    solutions, optimum, sign = case.solutions(), case.optimum(), case.sign
    start = list(rng.choice(solutions)) if rng.random() < 0.5 else None
    gap = rng.choice([None, None, 0, 0.1, 1])
    near = rng.choice([optimum, case.weigh(rng.choice(solutions))])
    target = rng.choice([None, near, near + sign * Fraction(1, 10**35), near + sign, near - sign])
    result = case.solve(target=target, gap=gap, start=start, certify=rng.random() < 0.5, **keywords)
    case.assert_sound(result, optimum)
    weight, bound = case.weigh(result.vertices), exact(case.bound_of(result))
    if start is not None and result.status != "target_impossible":
        assert sign * weight >= sign * case.weigh(start) - case.tolerance
    if result.status == "gap_limit":
        assert abs(bound - weight) <= exact(gap) * abs(weight) + 2 * case.tolerance
    elif target is None:
        assert result.status == "optimal"
        assert abs(weight - optimum) <= case.tolerance
    elif sign * optimum >= sign * target:
        assert result.status == "target_reached"
        assert sign * weight >= sign * target
    else:
        assert result.status == "target_impossible"
        assert sign * bound < sign * target or float(bound) == pytest.approx(float(target), rel=1e-15)
    if result.certificate is not None:
        verdict = case.verify(result.certificate)
        assert sign * exact(case.bound_of(verdict)) >= sign * optimum
        if result.status in ("optimal", "target_impossible"):  # where rounding hides the answer, within the tolerance
            assert sign * (exact(case.bound_of(verdict)) - (optimum if target is None else target)) <= case.tolerance


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("weights", WEIGHTS)
def test_every_combination_agrees_with_brute_force(kind, weights):
    for seed in range(15):
        ask_at_random(random_case(seed, kind, weights, restricted=seed % 3 > 0), random.Random(seed))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("options", [{"bound": "clique-cover"}, {"bound": "theta"}, {"threads": 2}], ids=str)
def test_combinations_that_reach_the_tree(kind, options, weak_heuristics, no_shortcuts, tiny_tasks):
    for seed in range(15):
        rng = random.Random(seed)
        case = random_case(seed, kind, rng.choice(list(WEIGHTS)), restricted=seed % 2 > 0, largest=11)
        ask_at_random(case, rng, reductions=False, **options)


@pytest.mark.parametrize("method", [method.name for method in built_in_methods().values() if method.closes_nodes])
def test_each_method_decides_a_target_on_either_side_of_the_optimum(method, only_methods):
    only_methods(method)
    for seed in range(4):
        graph = with_weights(
            nx.disjoint_union(*(nx.gnp_random_graph(n, 0.3, seed) for n in (22, 14))), seed, 1 + 9 * (seed % 2)
        )
        optimum = graph.nodes[0]["weight"] + by_networkx(graph.subgraph(set(nx.non_neighbors(graph, 0)) - {35}))
        question = {"include": [0], "exclude": [35]}
        options = {"reductions": seed == 3, "certify": seed > 0, "start": [0], "threads": 1 + seed % 2, **question}
        reached = bnbstab.solve(graph, target=optimum, **options)
        assert (reached.status, reached.value) == ("target_reached", optimum)
        missed = bnbstab.solve(graph, target=optimum + 1, **options)
        assert (missed.status, missed.upper_bound) == ("target_impossible", optimum)
        for result in (reached, missed) if seed > 0 else ():
            assert bnbstab.verify(graph, result.certificate, **question).upper_bound == result.upper_bound


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("weights", ["decimals", "floats", "extremes"])
def test_a_reported_value_is_a_target_that_can_be_reached(kind, weights):
    for seed in range(15):
        case = random_case(seed, kind, weights)
        value = case.solve().value
        result = case.solve(target=value)
        assert result.status == "target_reached"
        assert case.sign * result.value >= case.sign * value


def test_a_target_ends_the_search_at_its_answer():
    assert bnbstab.solve(HARD, target=60, threads=1).status == "target_reached"
    result = bnbstab.solve(HARD, target=250, threads=1, certify=True)
    assert result.status == "target_impossible"
    assert bnbstab.verify(HARD, result.certificate).upper_bound == result.upper_bound < 250
    assert bnbstab.min_vertex_cover(HARD, target=340, threads=1).value <= 340
    assert bnbstab.min_vertex_cover(HARD, target=150, threads=1).lower_bound > 150


def test_a_gap_is_in_the_problems_own_terms():
    result = bnbstab.solve(HARD, gap=1, threads=1)
    assert result.status == "gap_limit"
    assert result.upper_bound <= 2 * result.value
    cover = bnbstab.min_vertex_cover(HARD, gap=0.25, threads=1)  # the stable set's gap stays far above that
    assert cover.status == "gap_limit"
    assert cover.value - cover.lower_bound <= 0.25 * cover.value


def test_a_start_is_kept_even_with_no_time():
    start = bnbstab.solve(HARD, target=70, threads=1).vertices
    moments = []
    result = bnbstab.solve(HARD, start=start, time_limit=0, progress=moments.append)
    assert result.value >= len(start)
    assert moments[-1].vertices == result.vertices


@pytest.mark.parametrize("name", ["best.txt", "best.sol", "best.vc"])
def test_a_start_may_be_a_file(name, tmp_path):
    graph = bnbstab.Graph(400, list(HARD.edges), labels=range(1, 401))
    start = bnbstab.solve(graph, target=70, threads=1).vertices
    bnbstab.formats.write_solution(tmp_path / name, graph, start)
    assert bnbstab.solve(graph, start=tmp_path / name, time_limit=0).value >= len(start)


def test_questions_about_the_cliques_of_a_large_sparse_graph():
    graph = with_weights(nx.powerlaw_cluster_graph(400, 4, 0.5, 1), 1)
    cliques = {frozenset(c): sum(graph.nodes[v]["weight"] for v in c) for c in nx.find_cliques(graph)}
    best = max(cliques.values())
    assert bnbstab.max_clique(graph, start=[399]).value == best
    for limit in (0, None):
        result = bnbstab.max_clique(graph, exclude=range(10, 400), time_limit=limit, certify=True)
        assert set(result.vertices) <= set(range(10))
        assert bnbstab.verify(graph, result.certificate, complement=True, exclude=range(10, 400)).value == result.value
    assert bnbstab.max_clique(graph, target=best).status == "target_reached"
    assert bnbstab.max_clique(graph, target=best + 1).upper_bound == best
    assert bnbstab.max_clique(graph, include=[399]).value == max(w for c, w in cliques.items() if 399 in c)


def test_a_certificate_proves_only_the_question_that_it_is_checked_for():
    star = nx.star_graph(4)
    certificate = bnbstab.solve(star, include=[0], certify=True).certificate
    assert bnbstab.verify(star, certificate, include=[0]) == bnbstab.Verdict(valid=True, value=1, upper_bound=1)
    assert not bnbstab.verify(star, certificate)
    assert not bnbstab.verify(star, certificate, include=[1])
    assert not bnbstab.verify(star, bnbstab.solve(star, certify=True).certificate, exclude=[1])


def test_a_checkpoint_is_for_one_question(tmp_path, weak_heuristics, no_shortcuts):
    graph, path = nx.gnp_random_graph(45, 0.2, 3), tmp_path / "state"
    optimum = 1 + by_networkx(graph.subgraph(set(nx.non_neighbors(graph, 0)) - {44}))
    question = {"target": optimum + 1, "include": [0], "exclude": [44]}
    options = {"bound": "clique-cover", "reductions": False, "threads": 1, "checkpoint": path, "certify": True}
    assert bnbstab.solve(graph, node_limit=2, **question, **options).status == "node_limit"
    saved = path.read_bytes()
    for other in ({"target": None}, {"target": optimum}, {"include": None}, {"exclude": [43]}):
        with pytest.raises(bnbstab.InputError, match="another question"):
            bnbstab.solve(graph, **question | other, **options)
    assert path.read_bytes() == saved
    result = bnbstab.solve(graph, **question, **options)
    assert result.status == "target_impossible"
    assert bnbstab.verify(graph, result.certificate, include=[0], exclude=[44]).upper_bound == optimum


def test_a_checkpoint_whose_weights_kept_their_common_factor_resumes(tmp_path, weak_heuristics, no_shortcuts):
    from bnbstab.runtime.supervisor import Supervisor
    from bnbstab.search.run import Search
    from bnbstab.search.settings import Settings

    plain, path = nx.gnp_random_graph(35, 0.2, 3), tmp_path / "state"
    graph = bnbstab.Graph(35, list(plain.edges), weights=[6] * 35)
    options = {"bound": "clique-cover", "reductions": False, "threads": 1, "checkpoint": path, "certify": True}
    assert Search(graph, Settings().but(node_limit=3, **options), Supervisor(None, None)).run().status == "node_limit"
    result = bnbstab.solve(graph, **options)
    assert result.value == bnbstab.verify(graph, result.certificate).upper_bound == 6 * by_networkx(plain)


@pytest.mark.parametrize(
    ("kind", "keywords", "message"),
    [
        ("stable", {"start": ["a", "b"]}, "not stable: 'a' and 'b' are both in start, but an edge"),
        ("clique", {"start": ["a", "c"]}, "not a clique: 'a' and 'c' are both in start, but no edge"),
        ("cover", {"start": ["c", "d"]}, "not a vertex cover: 'a' and 'b' are both left out"),
        ("cover", {"start": ["b", "c"]}, "'d' is left out of start, but has a loop"),
        ("stable", {"include": ["b", "c"]}, "no solution: 'b' and 'c' are both included"),
        ("clique", {"include": ["a", "c"]}, "no edge joins them"),
        ("cover", {"exclude": ["a", "b"]}, "both excluded, but an edge"),
        ("cover", {"exclude": "d"}, "'d' is excluded, but has a loop"),
        ("stable", {"include": ["a"], "exclude": ["a"]}, "both included and excluded"),
        ("stable", {"exclude": ["z"]}, "exclude names 'z', which is not a vertex"),
        ("stable", {"include": [["a"]]}, "not a vertex"),
        ("stable", {"target": float("nan")}, "the target"),
        ("stable", {"gap": -1}, "the gap"),
    ],
)
def test_a_question_without_sense_is_refused(kind, keywords, message):
    function = {"stable": bnbstab.solve, "clique": bnbstab.max_clique, "cover": bnbstab.min_vertex_cover}[kind]
    with pytest.raises(bnbstab.BnbstabError, match=message):
        function(nx.Graph(["ab", "bc", "cd", "dd"]), **keywords)


def test_a_mask_is_not_taken_for_vertices():
    assert bnbstab.solve(bnbstab.Graph(3, [(0, 1)]), include=np.array([1])).vertices == [1, 2]
    for graph in (bnbstab.Graph(3), nx.empty_graph(3)):
        for mask in ([True, False, True], np.array([True, False, True])):
            with pytest.raises(bnbstab.OptionError, match="not a vertex"):
                bnbstab.solve(graph, include=mask)


def test_other_names():
    assert bnbstab.max_independent_set is bnbstab.solve
    with pytest.raises(bnbstab.OptionError, match="use solve"):
        bnbstab.alpha(nx.path_graph(3), gap=0.5)
