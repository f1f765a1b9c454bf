"""Seeded random graphs with a planted group of automorphisms."""

import itertools

import numpy as np

from bnbstab.graph import Graph


def _cycle(n):
    return [(i + 1) % n for i in range(n)]


GROUPS = {  # by generating permutations
    "mirror": [_cycle(2)],
    "klein": [[1, 0, 2, 3], [0, 1, 3, 2]],
    "cyclic3": [_cycle(3)],  # complex representations
    "cyclic7": [_cycle(7)],
    "quaternion": [[1, 2, 3, 0, 5, 6, 7, 4], [4, 7, 6, 5, 2, 1, 0, 3]],  # a quaternionic one
    "frobenius21": [_cycle(7), [2 * i % 7 for i in range(7)]],  # complex ones of dimension 3
    "symmetric4": [_cycle(4), [1, 0, 2, 3]],
}


def closure(generators):
    elements = [tuple(range(len(generators[0])))]
    for element in elements:
        images = {tuple(generator[i] for i in element) for generator in generators}
        elements += sorted(images - set(elements))
    return elements


def planted_graph(name, seed, least=24, weighted=False):
    """A graph in a random order, and generators that act on it as on the cosets of a few random cyclic subgroups."""
    rng, generators = np.random.default_rng(seed), GROUPS[name]
    elements, points = closure(generators), []
    for orbit in itertools.count():
        if len(points) >= least:
            break
        subgroup = closure([elements[rng.integers(len(elements)) if orbit and rng.random() < 0.4 else 0]])
        cosets = {tuple(sorted(tuple(g[i] for i in h) for h in subgroup)) for g in elements}
        points += [(orbit, coset) for coset in sorted(cosets)]
    points = [points[i] for i in rng.permutation(len(points))]
    number = {point: i for i, point in enumerate(points)}

    def action(g):
        return [number[orbit, tuple(sorted(tuple(g[i] for i in h) for h in coset))] for orbit, coset in points]

    n, images = len(points), np.array([action(g) for g in elements])
    pairs = rng.integers(n, size=(max(3, int(rng.uniform(0.1, 0.3) * n * n / len(elements))), 2))
    weights = rng.integers(1, 20, orbit)[[orbit for orbit, _ in points]] if weighted else None
    graph = Graph(n, images[:, pairs].reshape(-1, 2), weights=weights)
    return graph, np.array([action(g) for g in generators], np.int32)
