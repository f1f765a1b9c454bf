"""N₊ of compact formulations, after Battista, Rossi and Smriglio, "Application of the Lovász-Schrijver Operator"."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Floats
from bnbstab.errors import TooLargeError
from bnbstab.graph import Graph
from bnbstab.oracles.cutting_planes import CuttingPlaneLoop, Point, Separator, make_relaxation
from bnbstab.oracles.families import rank_inequality, vertex_products_of
from bnbstab.oracles.protocol import Bound, Controls, Request
from bnbstab.oracles.semidefinite import Semidefinite
from bnbstab.sdp.models import lifted_model
from bnbstab.structure.exact import UNLIMITED, best_set_within

MAX_CLIQUES = 300_000


def nplus_edge() -> Semidefinite:
    return Semidefinite((_edges,))


def nplus_clique(cliques: str) -> Semidefinite:
    return Semidefinite((_all_cliques,)) if cliques == "all" else Semidefinite((_edge_cover,), invariant=False)


def nplus_nodal(r: str) -> Semidefinite:
    return Semidefinite((partial(_nodal, rank=r),), settles_first=r != "degree")


def lift_system(matrix: Floats, rhs: Floats, objective: Floats, request: Request) -> Bound:
    """A bound on objective·x over M₊ of {0 ≤ x ≤ 1 : matrix·x ≤ rhs}; −∞ if that is shown to be empty."""
    pool = _box(len(objective))
    for row, limit in zip(matrix, rhs.tolist(), strict=True):
        if limit < 0 and not row.any():
            return Bound(-math.inf)
        pool.add(native.Inequality(np.flatnonzero(row), row[row != 0], limit))
    relaxation = make_relaxation(lifted_model(objective), request)
    worst, best = math.fsum(np.minimum(objective, 0)), math.fsum(np.maximum(objective, 0))
    request = replace(request, cutoff=math.nextafter(worst, -math.inf))
    loop = CuttingPlaneLoop(relaxation, [vertex_products_of(pool, "product")], request, math.nextafter(best, math.inf))
    ending = loop.run()
    return Bound(
        -math.inf if ending == "cutoff" else loop.best, converged=ending != "stopped", cuts=relaxation.admm.count_cuts()
    )


def _box(n: int) -> native.Pool:
    pool = native.Pool()
    for vertex in np.arange(n):
        pool.add(rank_inequality(np.array([vertex]), 1))
    return pool


def _edges(request: Request) -> Separator:
    pool = _box(request.graph.n)
    for edge in request.graph.edges():
        request.stop.check()
        pool.add(rank_inequality(edge, 1))
    return vertex_products_of(pool, "edge-vertex")


def _edge_cover(request: Request) -> Separator:
    pool = _box(request.graph.n)
    native.cover_edges_by_cliques(request.graph, pool, request.stop)
    return vertex_products_of(pool, "clique-vertex")


def _all_cliques(request: Request) -> Separator:
    import networkx

    pool = _box(request.graph.n)
    for clique in networkx.find_cliques(networkx.Graph(request.graph.edges().tolist())):
        request.stop.check()
        if pool.add(rank_inequality(np.array(clique), 1)) > MAX_CLIQUES:
            raise TooLargeError(f"the graph has over {MAX_CLIQUES:,} maximal cliques; use cliques=greedy, or clique")
    return vertex_products_of(pool, "clique-vertex")


def _nodal(request: Request, rank: str) -> Separator:
    """x(N(v)) + r·x_v ≤ r, where r is at least the stability number of N(v)."""
    pool = native.Pool()

    def separate(point: Point) -> Iterator[native.Cuts]:
        if not len(pool):
            for inequality in list(_nodal_inequalities(point, rank)):  # a stop must not leave half a pool
                pool.add(inequality)
        yield native.vertex_products(point.round, pool, "nodal-vertex")

    return separate


def _nodal_inequalities(point: Point, rank: str) -> Iterator[native.Inequality]:
    graph, request, anchors = point.graph.unweighted(), point.request, point.round.anchors.tolist()
    yield from (rank_inequality(np.array([vertex]), 1) for vertex in anchors)
    for vertex in anchors:
        request.stop.check()
        if rank == "theta":
            request.controls.report(math.inf)  # this takes a while, and a caller may want to show that it is alive
        around = graph.neighbours(vertex)
        r = len(around) if rank == "degree" else _neighbourhood_rank(graph.induced(around), rank, request)
        yield native.Inequality(np.append(around, vertex), np.append(np.ones(len(around)), r), r)


def _neighbourhood_rank(neighbourhood: Graph, rank: str, request: Request) -> int:
    best = best_set_within(neighbourhood, UNLIMITED if rank == "alpha" else 2_000_000, request.stop)
    if rank == "alpha":
        request.stop.check()
        return neighbourhood.n if best is None else len(best)
    # ⌊θ⌋ ≥ α, and a rough θ settles ⌊θ⌋ unless it lies just above an integer.
    rough = Request(
        graph=neighbourhood,
        stop=request.stop,
        cutoff=1 if best is None else len(best) + 1,
        controls=Controls(tolerance=2e-3, symmetry=False),
    )
    theta = Semidefinite(nonnegative=False)
    bound = theta.bound(rough)
    if bound.state is not None and bound.value % 1 < 0.005 * bound.value:
        warm = {"warm": bound.state, "kept": np.arange(neighbourhood.n)}
        finer = theta.bound(replace(rough, cutoff=math.floor(bound.value), controls=Controls(symmetry=False), **warm))
        return math.floor(min(bound.value, finer.value))
    return math.floor(bound.value)
