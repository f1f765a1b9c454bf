"""The quick looks at a graph, and the estimates, by which methods decide to wait."""

import networkx as nx
import pytest

import bnbstab
from bnbstab import generate
from bnbstab.search.methods.tree_size import tree_size, updated_falls
from bnbstab.structure.randomness import looks_random
from bnbstab.structure.symmetry import may_have_large_orbits


@pytest.mark.parametrize("seed", range(3))
def test_random_graphs_are_told_from_those_with_a_pattern(seed):
    plain = [generate.random(300, 0.1, seed=seed), generate.random(400, 0.5, seed=seed), generate.cubic(500, seed=seed)]
    assert all(map(looks_random, plain))
    triangles = bnbstab.as_graph(nx.line_graph(nx.random_regular_graph(3, 200, seed)))
    patterned = [generate.disks(400, seed=seed), generate.evil("myc23", 10, seed=seed), generate.torus(9, 9), triangles]
    assert not any(map(looks_random, patterned))


@pytest.mark.parametrize("seed", range(3))
def test_large_orbits_are_not_overlooked(seed):
    assert not may_have_large_orbits(generate.cubic(400, seed=seed))
    hub = nx.circulant_graph(400, [1, 7 + seed])
    hub.add_edges_from((400, v) for v in range(0, 400, 2))
    assert may_have_large_orbits(bnbstab.as_graph(hub)) and may_have_large_orbits(generate.torus(9, 9, 9))


def test_the_size_of_a_tree_follows_from_its_falls():
    assert tree_size(10, (1, 1)) == pytest.approx(2**10)
    assert tree_size(10, (1, 2)) == pytest.approx(((1 + 5**0.5) / 2) ** 10)
    took, dropped = (updated_falls((1, 1), (5.0, 2), 4.5, taken) for taken in (3, 2))
    assert took == dropped[::-1] and took[0] < took[1] == 1
