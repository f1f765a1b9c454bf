"""The geometric, sparse and market families against NetworkX and their definitions."""

import itertools

import networkx as nx
import numpy as np
import pytest

from bnbstab import generate
from bnbstab.errors import OptionError, TooLargeError
from bnbstab.generate._draws import distinct_draws, seeded
from bnbstab.generate._markets import _short_cycles


def built(command, seed=0):
    family, *words = command.split()
    return generate.from_words(family, words, seed)


def as_networkx(graph):
    return nx.from_numpy_array(graph.adjacency())


def test_disks_are_joined_where_they_overlap():
    points = seeded(3).random_sample((80, 2)) * 80**0.5
    close = np.linalg.norm(points[:, None] - points, axis=2) ** 2 * np.pi <= 7
    assert (generate.disks(80, 7, seed=3).adjacency() == close & ~np.eye(80, dtype=bool)).all()


@pytest.mark.parametrize(
    ("command", "degree"),
    [("disks 9000", 12), ("labels 3000 6", 9), ("mesh 3000", 6), ("roads 3000 3", 3), ("sparse 9000 4.5", 4.5)],
)
def test_mean_degree(command, degree):
    assert built(command).degrees.mean() == pytest.approx(degree, rel=0.04)


def test_a_place_shows_one_label():
    assert nx.is_isomorphic(as_networkx(generate.labels(5, 0)), nx.disjoint_union_all([nx.complete_graph(4)] * 5))


@pytest.mark.parametrize("command", ["mesh 3", "mesh 200", "roads 3", "roads 200 2", "roads 200 4"])
def test_planar_and_connected(command):
    graph = as_networkx(built(command))
    assert nx.is_planar(graph)
    assert nx.is_connected(graph)


def test_lattices():
    assert nx.is_isomorphic(as_networkx(generate.grid(3, 5)), nx.grid_2d_graph(3, 5))
    assert nx.is_isomorphic(as_networkx(generate.kings(4, 1)), nx.strong_product(nx.path_graph(4), nx.path_graph(4)))
    assert generate.kings(100).n == pytest.approx(8000, rel=0.02)
    assert generate.kings(3, 0).n == 0


@pytest.mark.parametrize("n", [4, 6, 100])
def test_cubic(n):
    assert generate.cubic(n).degrees.tolist() == [3] * n


@pytest.mark.parametrize("tightness", [0.25, 0.7])
def test_model_rb_hides_a_solution(tightness):
    for seed in range(5):
        graph = generate.model_rb(8, 5, tightness, seed=seed)
        assert nx.max_weight_clique(nx.complement(as_networkx(graph)), weight=None)[1] == 8


def test_model_rb_is_as_dense_as_bhoslib():
    assert generate.model_rb(30, 15).m == pytest.approx(17_850, rel=0.02)


@pytest.mark.parametrize("choices", [5, 12])
def test_distinct_draws(choices):
    counts = np.tile([5, 1, 3], 300)
    drawn = distinct_draws(choices, counts, seeded(0))
    assert [len(set(group)) for group in np.split(drawn, np.cumsum(counts)[:-1])] == counts.tolist()
    assert np.bincount(drawn) == pytest.approx([2700 / choices] * choices, rel=0.2)


def test_short_cycles():
    digraph = nx.gnp_random_graph(12, 0.35, seed=1, directed=True)
    two, three = _short_cycles(12, np.sort([12 * tail + head for tail, head in digraph.edges]))
    expected = [np.roll(cycle, -np.argmin(cycle)).tolist() for cycle in nx.simple_cycles(digraph, length_bound=3)]
    assert sorted(two.tolist() + three.tolist()) == sorted(expected)


def test_markets_in_which_everything_is_possible():
    assert (generate.kidney(4, 1).weights >> 36).tolist() == [2] * 6 + [3] * 8
    assert generate.kidney(4, 1).complement().m == 3  # the perfect matchings
    assert generate.kidney(4, 0).n == 0
    assert generate.packing(6, 2, 2).m == generate.auction(6, 1, 1).m == 15


@pytest.mark.parametrize(
    "command", ["disks 50 5", "labels 9 4", "mesh 50", "roads 50 3", "kings 9 0.8", "sparse 50 3", "cubic 50"]
)
def test_weights_leave_the_edges_alone(command):
    plain, weighted = built(command), built(f"{command} 3")
    assert not plain.is_weighted
    assert set(weighted.weights.tolist()) == {1, 2, 3}
    assert plain.edges().tolist() == weighted.edges().tolist() != built(command, 1).edges().tolist()


@pytest.mark.parametrize("command", ["packing 40 20", "auction 40 90", "kidney 15", "model-rb 6 4"])
def test_the_seed_decides_the_market(command):
    first, again, other = (built(command, seed).edges().tolist() for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("cubic 7", "even"),
        ("mesh 9 0", "max_weight must be"),
        (f"mesh 9 {2**60}", "max_weight must be"),
        ("disks 20 nan", "degree must be"),
        ("roads 20 5", "from 2 to 4"),
        ("packing 9 3 4", "from 2 to 3"),
        ("model-rb 5 4 1", "tightness must be"),
    ],
)
def test_bad_parameters(command, message):
    with pytest.raises(OptionError, match=message):
        built(command)


def test_huge_graphs_are_refused():
    shapes = ["disks N", "labels N", "mesh N", "roads N", "kings N", "grid N 2", "sparse N", "cubic N"]
    shapes += ["packing N 9", "auction N 90", "kidney N", "model-rb N 5", "model-rb 5 N"]
    for shape, size in itertools.product(shapes, ["40000000", "8" * 400]):
        with pytest.raises(TooLargeError):
            built(shape.replace("N", size))
    with pytest.raises(TooLargeError):
        generate.packing(100_000, 5)
