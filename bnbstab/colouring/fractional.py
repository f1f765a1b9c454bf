"""The fractional chromatic number: the least total weight on stable sets that covers every vertex."""

import math
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Ints
from bnbstab.colouring.certificate import with_attachment
from bnbstab.colouring.client import CHILDREN
from bnbstab.colouring.columns import EPSILON, Generation, Master, Weighing, classes_of
from bnbstab.colouring.stable_sets import solver_for, work_of
from bnbstab.colouring.state import SLICE, Part, Steps, Turn, Turns
from bnbstab.errors import BackendError
from bnbstab.graph import Graph
from bnbstab.oracles.chromatic import ChromaticOracle
from bnbstab.oracles.protocol import Bound, Request
from bnbstab.rounding import float_above

BYTES_A_PAIR = 40
_START_WORK = 200_000_000  # to load HiGHS


def fractional_bound(part: Part, seed: int) -> Turns:
    """It stops once the bound, rounded up, can rise no more. It leaves its weights and columns to other methods."""
    yield Turn(ahead=_START_WORK)
    with CHILDREN.borrowed() as child:
        master = Master(child, part.graph.n, part.stop)
        generation = _generation(master, part.graph, part.colours, seed)
        work, known = _START_WORK + generation.weigh_evenly(), part.upper
        yield Turn(work + prove_by_weights(part, generation.best))
        for work in generation.rounds():
            yield Turn(work + prove_by_weights(part, generation.best))
            if math.ceil(master.objective - EPSILON) <= math.ceil(generation.best.bound):
                break
            if part.upper < known:
                known = part.upper
                master.add(classes_of(part.colours))
        part.weights, part.columns = generation.best.weights, master.columns


def prove_by_weights(part: Part, weighing: Weighing) -> int:
    """Returns the work of the certificate."""
    bound, steps, work = math.ceil(weighing.bound), None, 0
    if part.certify and bound > part.bounds.lower:
        steps, work = fractional_step(part.graph, part.vertices, weighing.weights, bound, part.stop)
    part.prove(bound, steps)
    return work


def fractional_step(graph: Graph, vertices: Ints, weights: Ints, bound: int, stop: native.Stop) -> tuple[Steps, int]:
    """The proof that the graph, whose vertices have these numbers, needs so many colours; and its work."""
    too_heavy = -(-int(weights.sum()) // (bound - 1))
    result = solver_for(graph, stop).solve(weight=weights, target=too_heavy, certify=True)
    stop.check()
    if result.upper_bound >= too_heavy:
        raise BackendError(f"the proof of a bound has met the {result.status.replace('_', ' ')}")
    assert isinstance(result.certificate, bytes)
    step = {"step": "fractional", "vertices": vertices, "weights": weights}
    return with_attachment(step, result.certificate), work_of(result)


def _generation(master: Master, graph: Graph, colours: Ints, seed: int) -> Generation:
    master.add(classes_of(colours))
    return Generation(master, graph, np.arange(graph.n), seed)


@dataclass(frozen=True)
class Fractional(ChromaticOracle):
    def memory_needed(self, n: int) -> int:
        return BYTES_A_PAIR * n * n

    def bound(self, request: Request) -> Bound:
        graph, controls = request.graph.relabelled(range(request.graph.n)).without_loops(), request.controls
        value, converged = float(len(native.greedy_clique(graph, SLICE))), False
        with suppress(native.Stopped), CHILDREN.borrowed() as child:
            master = Master(child, graph.n, request.stop)
            generation = _generation(master, graph, native.dsatur(graph, request.stop), request.seed)
            for _ in chain([generation.weigh_evenly()], generation.rounds()):
                value = max(value, -float_above(-generation.best.bound))
                controls.report(value)
                if value >= (1 - controls.tolerance) * master.objective:
                    break
            converged = True
        return Bound(value, converged=converged)
