"""Graphs that lie in the plane. Weights are uniform from 1 to `max_weight`, and so all 1 by default."""

import math

import numpy as np

from bnbstab.arrays import Floats, Ints
from bnbstab.generate._draws import random_weights, seeded
from bnbstab.generate._parameters import check_buildable, number, probability, whole
from bnbstab.graph import Graph

_LABEL_CORNERS = ((-1, -1), (-1, 1), (1, -1), (1, 1))
_ROAD_JITTER = 0.8  # how far a junction strays from its place on the lattice, in blocks


def disks(n: int, degree: float = 12.0, max_weight: int = 1, *, seed: int = 0) -> Graph:
    """Equal disks at random in a square, joined where they overlap.

    `degree` is the mean degree away from the border.
    """
    n, generator = whole("n", n, 1), seeded(seed)
    check_buildable(n, 0)
    degree = number("degree", degree, 0, n)
    check_buildable(n, round(n * degree / 2))
    points = generator.random_sample((n, 2)) * math.sqrt(n)
    return Graph(n, _close_pairs(points, math.sqrt(degree / math.pi)), weights=random_weights(n, max_weight, generator))


def labels(places: int, overlaps: float = 5.0, max_weight: int = 1, *, seed: int = 0) -> Graph:
    """Map labelling: each place has a rectangle at each of its four corners, and may show one.

    A rectangle meets `overlaps` rectangles of other places on average. Place p has the vertices 4p to 4p + 3.
    """
    places, generator = whole("places", places, 1), seeded(seed)
    n = len(_LABEL_CORNERS) * places
    check_buildable(n, 0)
    overlaps = number("overlaps", overlaps, 0, 4 * n)
    check_buildable(n, round(n * (overlaps + 3) / 2))
    # Stretching the map makes every rectangle a square, and two squares meet if their centres are within one side.
    side = math.sqrt(overlaps / (4 * n))
    points = generator.random_sample((places, 1, 2))
    centres = (points + np.array(_LABEL_CORNERS) * side / 2).reshape(n, 2)
    alternatives = np.column_stack(np.triu_indices(4, 1)) + 4 * np.arange(places)[:, None, None]
    edges = np.concatenate([alternatives.reshape(-1, 2), _close_pairs(centres, side, norm=math.inf)])
    return Graph(n, edges, weights=random_weights(n, max_weight, generator))


def mesh(n: int, max_weight: int = 1, *, seed: int = 0) -> Graph:
    """The Delaunay triangulation of random points in a square."""
    n, generator = whole("n", n, 3), seeded(seed)
    check_buildable(n, 6 * n)
    edges = _triangulation(generator.random_sample((n, 2)))
    return Graph(n, edges, weights=random_weights(n, max_weight, generator))


def roads(n: int, degree: float = 2.8, max_weight: int = 1, *, seed: int = 0) -> Graph:
    """A connected planar graph like a street map, with the given mean degree.

    Junctions lie near a square lattice. The roads are a shortest spanning tree, and random short edges beside it.
    """
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import minimum_spanning_tree

    n, degree, generator = whole("n", n, 3), number("degree", degree, 2, 4), seeded(seed)
    check_buildable(n, 6 * n)
    points = np.column_stack(np.divmod(np.arange(n), math.isqrt(n - 1) + 1))
    points = points + _ROAD_JITTER * generator.random_sample((n, 2))
    possible = Graph(n, _triangulation(points)).edges()
    lengths = np.hypot(*(points[possible[:, 0]] - points[possible[:, 1]]).T)
    tree = np.column_stack(minimum_spanning_tree(coo_array((lengths, possible.T), shape=(n, n))).nonzero())
    unused = ~np.isin(possible.astype(np.int64) @ (n, 1), np.sort(tree).astype(np.int64) @ (n, 1))
    costs = (lengths * generator.uniform(1, 2, len(lengths)))[unused]
    extra = possible[unused][np.argsort(costs, kind="stable")[: round(n * degree / 2) - len(tree)]]
    return Graph(n, np.concatenate([tree, extra]), weights=random_weights(n, max_weight, generator))


def kings(side: int, filling: float = 0.8, max_weight: int = 1, *, seed: int = 0) -> Graph:
    """A square lattice with diagonals, of which the share `filling` of the sites is kept, as in arrays of atoms."""
    side, filling, generator = whole("side", side, 1), probability("filling", filling), seeded(seed)
    check_buildable(side**2, 4 * side**2)
    sites = np.arange(side**2).reshape(side, side)
    edges = _joined_blocks(
        (sites[:, 1:], sites[:, :-1]),
        (sites[1:], sites[:-1]),
        (sites[1:, 1:], sites[:-1, :-1]),
        (sites[1:, :-1], sites[:-1, 1:]),
    )
    kept = generator.random_sample(side**2) < filling
    n, renumbered = int(kept.sum()), np.cumsum(kept) - 1
    return Graph(n, renumbered[edges[kept[edges].all(axis=1)]], weights=random_weights(n, max_weight, generator))


def grid(rows: int, columns: int, max_weight: int = 1, *, seed: int = 0) -> Graph:
    """The rectangular lattice, which is bipartite."""
    rows, columns = whole("rows", rows, 1), whole("columns", columns, 1)
    n = rows * columns
    check_buildable(n, 2 * n)
    sites = np.arange(n).reshape(rows, columns)
    edges = _joined_blocks((sites[:, 1:], sites[:, :-1]), (sites[1:], sites[:-1]))
    return Graph(n, edges, weights=random_weights(n, max_weight, seeded(seed)))


def _joined_blocks(*blocks: tuple[Ints, Ints]) -> Ints:
    return np.concatenate([np.column_stack([tails.ravel(), heads.ravel()]) for tails, heads in blocks])


def _close_pairs(points: Floats, distance: float, norm: float = 2) -> Ints:
    from scipy.spatial import KDTree

    return np.asarray(KDTree(points).query_pairs(distance, p=norm, output_type="ndarray"))


def _triangulation(points: Floats) -> Ints:
    """The sides of the Delaunay triangles, with the inner ones twice."""
    from scipy.spatial import Delaunay

    return np.asarray(Delaunay(points).simplices[:, [0, 1, 1, 2, 2, 0]]).reshape(-1, 2)
