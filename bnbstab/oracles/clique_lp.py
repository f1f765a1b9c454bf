"""The linear program over clique inequalities, by a first-order method, for graphs of any size."""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Ints
from bnbstab.graph import Graph
from bnbstab.oracles.protocol import Bound, BuiltinOracle, Findings, Request
from bnbstab.proof.steps import Proof, clique_partition_proof, total_proof
from bnbstab.structure.blocks import Blocks
from bnbstab.structure.exact import greedy_set

_CLEAR_VIOLATION = 1e-3  # while the point still moves, a smaller one is mostly noise
_QUICK_STEPS, _THOROUGH_STEPS = 5, 200  # of the search for a violated clique around one vertex
_LEAST_THOROUGH_TOTAL = 10**6  # over all vertices, which makes the search exhaustive on a small graph
_FRUITFUL_SHARE = 1e-3  # of the cliques so far; a search that finds more is repeated after the next round
_ITERATING_A_SEARCH = 2  # otherwise the iteration first gets this multiple of the search's work
_RESOLUTION_A_VERTEX = 2**-23  # the multipliers are rounded, so the bound may come no nearer than this
_BYTES_AN_ARC, _BYTES_A_VERTEX = 20, 300
_NEARLY_COMPLETE = 0.95  # a density
_WHOLE_BUDGET = 2**62
_EXACT_FLOATS = 2**53  # from here on, the float above a bound may be whole units above it
_NODE_GAP_SHARE = 0.1  # a closer solution would not close the node either


class Accuracy(NamedTuple):
    """How near its optimum the bound must be: within a share of itself, or of its gap to a cutoff."""

    tolerance: float
    gap_share: float = 0
    cutoff: float = 0
    is_thorough: bool = False  # whether a long search must find no violated clique

    def slack(self, bound: float) -> float:
        return max(self.tolerance * bound, self.gap_share * (bound - self.cutoff))


class CliqueRelaxation:
    """Rounds of iterations, with searches for violated cliques between them. `program.bound` is safe at all times."""

    def __init__(self, graph: Graph, seed: int, stop: native.Stop, cliques: native.CliqueTable | None = None) -> None:
        """It starts from `cliques`, which must be cliques of the graph, or else finds some that cover the edges."""
        self._finder = native.CliqueFinder(graph, seed, stop)
        cliques = self._finder.cover(stop) if cliques is None else cliques
        self._search_due = 0
        self._thorough_steps = max(_THOROUGH_STEPS, _LEAST_THOROUGH_TOTAL // max(graph.n, 1))
        self._resolution = _RESOLUTION_A_VERTEX * graph.n
        self.program = native.CliqueProgram(graph.weights, cliques)
        self.clique_count = len(cliques)
        self.rounds = 0
        self.is_solved = False

    @property
    def work(self) -> int:
        return self._finder.work + self.program.work

    @property
    def nbytes(self) -> int:
        return self._finder.nbytes + self.program.nbytes

    def advance(self, accuracy: Accuracy, budget: float, stop: native.Stop) -> None:
        """One round, or as much as the budget allows."""
        program = self.program
        if not program.advance(int(min(budget, _WHOLE_BUDGET)), stop):
            return
        self.rounds += 1
        slack = max(accuracy.slack(program.value), self._resolution)
        if program.value - program.point_weight > slack:
            if program.work >= self._search_due:
                self._add_violated(_CLEAR_VIOLATION, _QUICK_STEPS, stop)
            return
        # A large graph always has a few more violated cliques. What counts is how much they take from the point.
        violation = min(slack / max(program.value, 1), _CLEAR_VIOLATION)
        while not self.is_solved and program.value - program.point_weight <= slack:
            has_more = self._add_violated(violation, _QUICK_STEPS, stop)
            if accuracy.is_thorough and not has_more:
                has_more = self._add_violated(violation, self._thorough_steps, stop)
            if stop.reached():
                return
            is_close = program.value - program.point_weight <= slack
            self.is_solved = is_close and not (has_more and accuracy.is_thorough)

    def _add_violated(self, violation: float, steps: int, stop: native.Stop) -> bool:
        program, work = self.program, self._finder.work
        found = self._finder.violated(program.point(), program.reduced_costs(), 1 + violation, steps, stop)
        program.add(found)
        self.clique_count += len(found)
        is_fruitful = len(found) > _FRUITFUL_SHARE * self.clique_count
        self._search_due = 0 if is_fruitful else program.work + _ITERATING_A_SEARCH * (self._finder.work - work)
        return len(found) > 0


def memory_needed(graph: Graph) -> int:
    return _BYTES_AN_ARC * len(graph.indices) + _BYTES_A_VERTEX * graph.n


def linear_proof(dual: native.CliqueDual) -> Proof | None:
    """None if the dual is too long for a certificate."""
    record = dual.linear_record()
    return Proof(dual.bound, [record]) if record else None


def fixing_proof(dual: native.CliqueDual, useless: Ints, target: int) -> Proof | None:
    """The step that removes `dual.useless(target)`, without its child."""
    record = dual.fix_record(useless)
    return Proof(target, [record]) if record else None


def _bound_if_integral(request: Request) -> Bound | None:
    """The optimum lies between any stable set and any partition into cliques, here a colouring of the complement.

    On a nearly complete graph the two often meet, and each search for a violated clique would take cubic time.
    """
    graph = request.graph
    if 2 * graph.m < _NEARLY_COMPLETE * graph.n**2:
        return None
    complement = graph.complement()
    part = native.dsatur(complement, request.stop)
    cliques = Blocks(part, np.zeros(part.max() + 1, np.int64))
    np.maximum.at(cliques.bounds, part, graph.weights)
    best = max(greedy_set(graph), native.greedy_clique(complement, graph.m), key=graph.weight_of)
    if cliques.total > graph.weight_of(best):
        return None
    findings = Findings(proof=clique_partition_proof(cliques) if request.controls.certify else None)
    return Bound(cliques.total, x=np.bincount(best, minlength=graph.n) * 1.0, findings=findings)


class CliqueLP(BuiltinOracle):
    """max w·x with x ≥ 0 and a sum of at most 1 on every clique."""

    def bound(self, request: Request) -> Bound:
        graph, controls, stop = request.graph, request.controls, request.stop
        if request.cutoff is None:
            with suppress(native.Stopped):
                if (settled := _bound_if_integral(request)) is not None:
                    return settled
            accuracy = Accuracy(controls.tolerance, is_thorough=True)
        else:
            accuracy = Accuracy(controls.tolerance, _NODE_GAP_SHARE, request.cutoff)
        relaxation = CliqueRelaxation(graph, request.seed, stop)
        program = relaxation.program
        while not (relaxation.is_solved or program.bound < accuracy.cutoff or stop.reached()):
            relaxation.advance(accuracy, math.inf, stop)
            controls.report(program.value)
            if relaxation.nbytes > controls.memory:
                break
        value = program.value if program.value < _EXACT_FLOATS else program.bound
        proof = (linear_proof(program.dual()) or total_proof(graph)) if controls.certify else None
        return Bound(
            max(value, proof.bound) if proof else value,
            x=program.point(),
            converged=relaxation.is_solved,
            cuts={"clique": relaxation.clique_count},
            findings=Findings(proof=proof, work=relaxation.work),
        )
