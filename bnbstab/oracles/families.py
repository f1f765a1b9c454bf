"""The families of cuts. Each makes, for one graph, a separator that keeps its own pool of inequalities."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Ints
from bnbstab.oracles.cutting_planes import Point, Separator
from bnbstab.oracles.protocol import Request
from bnbstab.structure.blocks import community_blocks, consecutive_blocks, members_by_label

Family = Callable[[Request], Separator]

_COVERING_WORK = 100  # of each end of an edge


def rank_inequality(vertices: Ints, rank: float) -> native.Inequality:
    return native.Inequality(vertices, np.ones(len(vertices)), rank)


def vertex_products_of(pool: native.Pool, family: str) -> Separator:
    return lambda point: [native.vertex_products(point.round, pool, family)]


def signs(request: Request) -> Separator:
    """X ≥ 0, as the products of x_i and x_j."""
    pool = native.Pool()
    for vertex in np.arange(request.graph.n):
        pool.add(native.Inequality(np.array([vertex]), np.array([-1.0]), 0))
    return vertex_products_of(pool, "nonnegative")


def triangles(request: Request) -> Separator:
    return lambda point: [native.triangles(point.round)]


def cliques(request: Request, pairs: bool = True) -> Separator:
    """1 − x(C) times x_k or 1 − x_k, and with `pairs` times 1 − x(C′)."""
    pool = native.Pool()

    def separate(point: Point) -> Iterator[native.Cuts]:
        if not len(pool):
            _cover_anchors(point, pool)
        native.find_cliques(point.round, pool)
        if pairs:
            native.find_clique_partners(point.round, pool)
        pool.keep_recent(50 * point.round.breadth)
        yield native.vertex_products(point.round, pool, "clique-vertex")
        if pairs:
            yield native.pair_products(point.round, pool, "two-clique")

    return separate


def _cover_anchors(point: Point, pool: native.Pool) -> None:
    anchors, degrees = point.round.anchors, point.graph.degrees
    native.cover_edges_at(point.graph, anchors, pool, point.request.stop)
    point.round.work += _COVERING_WORK * int(degrees[anchors].sum())
    for vertex in anchors[degrees[anchors] == 0]:
        pool.add(rank_inequality(np.array([vertex]), 1))


def clique_vertex(request: Request) -> Separator:
    return cliques(request, pairs=False)


def odd_cycles(request: Request) -> Separator:
    """(|C| − 1)/2 − x(C) times x_k or 1 − x_k, and the cuts on 5-cycles alone."""
    pool = native.Pool()

    def separate(point: Point) -> Iterator[native.Cuts]:
        native.find_odd_cycles(point.round, pool)
        pool.keep_recent(40 * point.round.breadth)
        yield native.vertex_products(point.round, pool, "odd-cycle")
        yield native.pentagons(point.round)

    return separate


def odd_antiholes(request: Request) -> Separator:
    """2 − x(A) times x_k or 1 − x_k, and x(A) ≤ 1 + Σ X_ij."""
    pool = native.Pool()

    def separate(point: Point) -> Iterator[native.Cuts]:
        native.find_odd_antiholes(point.round, pool)
        pool.keep_recent(20 * point.round.breadth)
        yield native.vertex_products(point.round, pool, "odd-antihole")
        yield native.rank_two_splits(point.round, pool, "odd-antihole")

    return separate


def block_ranks(request: Request) -> Separator:
    """α(G_I) − x(I) times x_k or 1 − x_k, for dense blocks I."""
    graph, pool = request.graph.unweighted(), native.Pool()
    for blocks in [consecutive_blocks(graph, request.stop), *community_blocks(graph, request.seed, request.stop)]:
        for members, rank in zip(members_by_label(blocks.part), blocks.bounds.tolist(), strict=True):
            pool.add(rank_inequality(members, rank))
    return vertex_products_of(pool, "rank")


def objective_rounding(request: Request) -> Separator:
    """w·x ≤ ⌊the best safe bound⌋, Pucher and Rendl's rounding between rounds."""
    vertices = np.arange(request.graph.n)

    def separate(point: Point) -> Iterator[native.Cuts]:
        cuts = native.Cuts()
        weights = request.graph.weights.astype(float)
        cuts.add_row("objective", vertices, vertices, weights, math.floor(point.best_bound), False)
        yield cuts

    return separate


NAMED_FAMILIES: dict[str, Family] = {
    "triangle": triangles,
    "clique": cliques,
    "odd-cycle": odd_cycles,
    "odd-antihole": odd_antiholes,
    "rank": block_ranks,
}
