"""Column generation for the linear program that covers the vertices with stable sets.

No bound rests on the LP solver. Under any integer weights, a colouring needs at least the whole weight divided by that
of a heaviest stable set, and the duals only suggest the weights. See Held, Cook and Sewell, "Maximum-weight stable sets
and safe lower bounds for graph coloring".
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Bools, Floats, Ints
from bnbstab.colouring.stable_sets import PRICING_NODES, solver_for, work_of
from bnbstab.graph import Graph
from bnbstab.runtime.children import Child

EPSILON = 1e-6
_SCALE = 2**36  # of the integer weights
_POOL = 40
_SMOOTHING = 0.8  # the share of the best weights so far in those that are priced, against the swings of the duals
_MOST_COLUMNS, _KEPT_COLUMNS = 8, 4  # for each row
_WORK_A_SOLVE, _WORK_AN_ENTRY, _WORK_A_ROW = 1_000_000, 100, 200
_FILL = 20  # entries in a column of the basis's factors, for each one in a column of the program
_WORK_A_SET = 20_000


class Weighing(NamedTuple):
    weights: Ints
    heaviest: int  # no stable set weighs more

    @property
    def bound(self) -> Fraction:
        return Fraction(int(self.weights.sum()), self.heaviest)


class Master:
    """The program over the stable sets that have been met."""

    def __init__(self, child: Child, n: int, stop: native.Stop) -> None:
        self._child, self.stop = child, stop
        self.columns: Bools = np.zeros((0, n), bool)
        self._is_allowed: Bools = np.zeros(0, bool)
        self.values: Floats = np.zeros(0)
        self.duals: Floats = np.zeros(n)
        self.objective = math.inf
        child.call(stop, "Covering", n)

    def add(self, columns: Bools) -> None:
        sizes = columns.sum(axis=1)
        self._child.call(self.stop, "add", (sizes.cumsum() - sizes).tolist(), np.nonzero(columns)[1].tolist())
        self.columns = np.vstack([self.columns, columns])
        self._is_allowed = np.concatenate([self._is_allowed, np.ones(len(columns), bool)])

    def allow(self, is_allowed: Bools) -> None:
        changed = np.flatnonzero(is_allowed != self._is_allowed)
        self._child.call(self.stop, "limit", changed.tolist(), np.where(is_allowed[changed], math.inf, 0).tolist())
        self._is_allowed = is_allowed

    def solve(self) -> int:
        """Returns the work."""
        values, duals, pivots = self._child.call(self.stop, "solve")
        self.values, self.duals = np.frombuffer(values), np.nan_to_num(np.frombuffer(duals)).clip(0, 1)
        self.objective = float(self.values.sum())
        count, n = map(int, self.columns.shape)
        entries = int(np.count_nonzero(self.columns))
        if count > _MOST_COLUMNS * n:
            self._forget()
        work_a_pivot = entries + _WORK_A_ROW * n + n * min(n, entries // count * _FILL)
        return _WORK_A_SOLVE + _WORK_AN_ENTRY * entries + int(pivots) * work_a_pivot

    def _forget(self) -> None:
        slack = abs(1 - self.columns @ self.duals)
        worst = np.argsort(slack, kind="stable")[_KEPT_COLUMNS * self.columns.shape[1] :]
        gone = np.sort(worst[(slack[worst] > EPSILON) & (self.values[worst] == 0)])
        self._child.call(self.stop, "delete", gone.tolist())
        self.columns, self.values = np.delete(self.columns, gone, axis=0), np.delete(self.values, gone)
        self._is_allowed = np.delete(self._is_allowed, gone)


class Generation:
    """For a graph whose vertices stand for groups of the master's rows. The allowed columns must cover every row."""

    def __init__(self, master: Master, graph: Graph, groups: Ints, seed: int) -> None:
        self._master, self._graph, self._groups = master, graph, groups
        self._adjacency = graph.adjacency()
        self._solver = solver_for(graph, master.stop, seed=seed, pool=_POOL)
        self._node_limit = PRICING_NODES
        self.best = Weighing(np.ones(graph.n, np.int64), graph.n)

    def weigh_evenly(self) -> int:
        """Equal weights are the best ones for many a regular graph, and a good centre for the others."""
        sets, work, _ = self._price(np.ones(self._graph.n, np.int64))
        self._master.add(sets[:, self._groups])
        return work

    def rounds(self) -> Iterator[int]:
        """Yields the work of each step, until the program is solved."""
        master = self._master
        while True:
            yield master.solve()
            duals = np.bincount(self._groups, master.duals)
            smoothing = _SMOOTHING
            while True:
                point = smoothing * self.best.weights / self.best.heaviest + (1 - smoothing) * duals
                sets, work, is_exact = self._price((point * _SCALE).astype(np.int64))
                sets = sets[sets @ duals > 1 + EPSILON]
                yield work
                if len(sets):
                    break
                if not is_exact:
                    self._node_limit *= 2
                elif not smoothing:
                    return
                smoothing = max(0, smoothing - 2 * (1 - _SMOOTHING))
            master.add(sets[:, self._groups])

    def _price(self, weights: Ints) -> tuple[Bools, int, bool]:
        """Heavy maximal sets, the work, and whether the first is a heaviest."""
        result = self._solver.solve(weight=weights, node_limit=self._node_limit)
        if result.upper_bound and (weighing := Weighing(weights, int(result.upper_bound))).bound > self.best.bound:
            self.best = weighing
        self._master.stop.check()
        sets = np.zeros((len(result.pool), self._graph.n), bool)
        for chosen, listed in zip(sets, result.pool, strict=True):
            members = np.array(listed, int)
            chosen[members] = True
            is_free = ~(self._adjacency[members].any(axis=0) | chosen)
            while is_free.any():
                v = int(is_free.argmax())
                chosen[v], is_free[v] = True, False
                is_free &= ~self._adjacency[v]
        return sets, work_of(result) + _WORK_A_SET * len(sets), result.value == result.upper_bound


def classes_of(colours: Ints) -> Bools:
    is_member: Bools = np.arange(colours.max() + 1)[:, None] == colours
    return is_member
