"""Bounds that need no semidefinite program, for the opening of the hybrid search."""

import numpy as np

from bnbstab._native import native
from bnbstab.oracles.families import rank_inequality
from bnbstab.proof.duals import prove_cover, round_cover
from bnbstab.proof.steps import clique_partition_proof, small_blocks_proof
from bnbstab.search.local_search import round_solution
from bnbstab.search.visit import Visit
from bnbstab.structure.blocks import Blocks, clique_blocks, community_blocks, consecutive_blocks, members_by_label

_MAX_LP_ORDER = 5000
_MAX_RUNS_ORDER = 20_000


def bound_by_cliques(visit: Visit, rounds: int = 0) -> None:
    cliques = clique_blocks(visit.graph, visit.stop, rounds, visit.bench.next_seed())
    visit.spend((1 + rounds) * (100 * visit.graph.n + 10 * visit.graph.m))
    visit.tighten(cliques.total, clique_partition_proof(cliques) if visit.settings.certify else None)


def bound_by_runs(visit: Visit) -> None:
    if visit.graph.n <= _MAX_RUNS_ORDER:
        _bound_by_blocks(visit, consecutive_blocks(visit.graph, visit.stop))


def bound_by_communities(visit: Visit) -> None:
    for blocks in community_blocks(visit.graph, visit.bench.next_seed(), visit.stop):
        _bound_by_blocks(visit, blocks)


def _bound_by_blocks(visit: Visit, blocks: Blocks) -> None:
    visit.spend(20_000 * visit.graph.n)
    visit.tighten(blocks.total, small_blocks_proof(blocks) if visit.settings.certify else None)


def bound_by_lp(visit: Visit, budget: float, cycles: bool) -> None:
    """The linear program over clique and, if asked, odd-cycle inequalities, for as long as it may close the node."""
    from bnbstab.sdp.lp import GrowingLp

    graph, pool = visit.graph, native.Pool()
    if graph.n > _MAX_LP_ORDER:
        return
    unit = float(graph.weights.max())
    lp = GrowingLp(graph.weights / unit, np.zeros(graph.n), np.ones(graph.n))
    if cycles or graph.m < 10 * graph.n:
        native.cover_edges_by_cliques(graph, pool, visit.stop)
    for clique in members_by_label(clique_blocks(graph, visit.stop).part):
        pool.add(rank_inequality(clique, 1))
    rows = nonzeros = 0
    history: list[float] = []
    while len(pool) > rows and budget > 0:
        new = pool.table(rows)
        lp.add_rows(new.sizes, new.rows, new.coefficients, new.rhs)
        rows, nonzeros, pivots = len(pool), nonzeros + len(new.rows), lp.pivots
        pivot_work = 20_000 + 12 * nonzeros + 20 * rows
        solved = lp.solve(visit.stop, int(budget / pivot_work) + 1)
        work = (lp.pivots - pivots + 20) * pivot_work
        budget -= work
        visit.spend(work)
        history.append(float(graph.weights @ lp.point))
        if not solved or history[-1] < visit.target + 1 - 1e-4 or _is_hopeless(history, visit.target + 1):
            break
        native.find_violated_cliques(graph, lp.point, pool, visit.bench.next_seed(), visit.stop)
        if cycles:
            native.find_violated_odd_cycles(graph, lp.point, pool, visit.stop)
    bound, step = round_cover(graph, pool.table(0), np.r_[lp.duals * unit, np.zeros(len(pool) - rows)])
    if bound < visit.bound:
        visit.tighten(bound, prove_cover(graph, bound, step, visit.stop) if visit.settings.certify else None)
    visit.offer(round_solution(graph, lp.point, visit.bound, 3_000_000, visit.bench.next_seed(), visit.stop))


def _is_hopeless(history: list[float], cutoff: int) -> bool:
    return len(history) > 4 and history[-1] - 6 * (history[-4] - history[-1]) >= cutoff
