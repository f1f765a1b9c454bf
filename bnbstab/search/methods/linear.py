"""A bound from the linear program over clique and odd-cycle inequalities."""

import numpy as np

from bnbstab._native import native
from bnbstab.graph import Graph
from bnbstab.search.method import MS, Forecast, Method
from bnbstab.search.settings import Settings
from bnbstab.search.visit import Visit
from bnbstab.structure import heuristics
from bnbstab.structure.blocks import clique_blocks, members_by_label

_MAX_ORDER = 5000
_CLIQUES_WORK, _CYCLES_WORK = 120 * MS, 2000 * MS
_SPARSE = 6  # edges a vertex; on denser graphs x is below ⅓ or so, and violates no odd cycle


class LinearProgram(Method):
    name = "linear program"

    def opening(self, graph: Graph, settings: Settings) -> Forecast | None:
        return Forecast(3 * _CLIQUES_WORK, turn=_CLIQUES_WORK / 4) if graph.n <= _MAX_ORDER else None

    def run(self, visit: Visit) -> None:
        cycles = visit.recall("cycles", False)
        bound_by_lp(visit, _CYCLES_WORK if cycles else _CLIQUES_WORK, cycles)
        if cycles or visit.graph.m > _SPARSE * visit.graph.n:
            visit.give_up()
        else:
            visit.remember(cycles=True)
            visit.expect(4 * _CLIQUES_WORK)


def bound_by_lp(visit: Visit, budget: float, cycles: bool) -> None:
    """The linear program over clique and, if asked, odd-cycle inequalities, for as long as it may close the node."""
    from bnbstab.oracles.families import rank_inequality
    from bnbstab.proof.duals import prove_cover, round_cover
    from bnbstab.sdp.lp import GrowingLp

    graph, pool = visit.graph, native.Pool()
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
        native.find_violated_cliques(graph, lp.point, pool, visit.next_seed(), visit.stop)
        if cycles:
            native.find_violated_odd_cycles(graph, lp.point, pool, visit.stop)
    bound, step = round_cover(graph, pool.table(0), np.r_[lp.duals * unit, np.zeros(len(pool) - rows)])
    visit.tighten(bound, lambda: prove_cover(graph, bound, step, visit.stop))
    visit.offer(heuristics.round_solution(graph, lp.point, visit.bound, 3_000_000, visit.next_seed(), visit.stop))


def _is_hopeless(history: list[float], cutoff: int) -> bool:
    return len(history) > 4 and history[-1] - 6 * (history[-4] - history[-1]) >= cutoff


METHOD = LinearProgram()
