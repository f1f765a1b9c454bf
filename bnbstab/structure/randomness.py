"""Whether a graph has any local pattern, of which some methods could make use."""

import numpy as np

from bnbstab.graph import Graph

_MOST_SAMPLES, _LEAST_SAMPLES = 64, 2
_SAMPLED_PATHS = 1_000_000
# Of triangles and of squares. Random graphs have about 1, and codes, lattices and packings up to 100.
_MOST_EXCESS = np.array([1.3, 1.1])
_CHANCE_CYCLES = 8  # a sample of a sparse graph meets so many more than it should now and then


def looks_random(graph: Graph) -> bool:
    """Whether it has no more triangles and squares than a random graph with its degrees."""
    if not graph.m:
        return False
    degrees = graph.degrees.astype(float)
    branching = degrees @ (degrees - 1) / degrees.sum()
    count = int(np.clip(_SAMPLED_PATHS / (1 + degrees.mean() * branching), _LEAST_SAMPLES, _MOST_SAMPLES))
    found, expected = np.zeros(2), np.zeros(2)
    for vertex in np.random.default_rng(0).choice(np.flatnonzero(degrees), count):
        around = graph.neighbours(vertex)
        paths = np.bincount(np.concatenate(list(map(graph.neighbours, around))), minlength=graph.n)
        paths[vertex] = 0
        found += paths[around].sum(), paths @ (paths - 1)
        onward = degrees[around] - 1
        chance = (onward.sum() ** 2 - onward @ onward) / degrees.sum()
        expected += chance, chance * branching
    return bool((found <= _MOST_EXCESS * expected + _CHANCE_CYCLES).all())
