"""Elimination on integer weights of any length: counts by weight, and a set of the greatest."""

from collections.abc import Sequence

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import NO_VERTICES, Ints
from bnbstab.enumeration.effort import check_time
from bnbstab.enumeration.series import Series, as_limbs, from_limbs
from bnbstab.graph import Graph

SLICE = 50_000_000  # counted work between chances for Ctrl-C
TERM_COST = 10  # a pass over one term of a series, in passes over one of the plain numbers that plans reckon with

_MAX_MEAN_DEGREE = 80  # bags are seldom under twice the degree, and may have 128 vertices
_MAX_TRIAL_WORK = 20_000  # for each vertex and edge; an order that takes longer has bags that are far too large
_TRIALS = 60
_HOPELESS = ((3, 1e17), (9, 1e14))  # after so many trials, a forecast above this will not come within reach
_MAX_NAMING_WORK = 2e10
_NAMING_MEMORY = 2**29


def plan_for(graph: Graph, memory: int, stop: native.Stop, order: Ints = NO_VERTICES) -> native.EliminationPlan:
    """Tries orders for as long as that is cheap beside the tables; or takes `order`, if it is one."""
    plan, spent = native.assess_elimination_order(graph, order, memory)
    most = _MAX_TRIAL_WORK * (graph.n + graph.m)
    for trial in range(0 if len(plan.order) or 2 * graph.m > _MAX_MEAN_DEGREE * graph.n else _TRIALS):
        if spent > plan.forecast or any(trial >= trials and plan.forecast > work for trials, work in _HOPELESS):
            break
        plan, work = native.try_elimination_order(graph, plan, trial, memory, most, stop)
        spent += work
        check_time(stop)
    return plan


def eliminate(
    graph: Graph, weights: Sequence[int], order: Ints, levels: int, memory: int, stop: native.Stop
) -> Series | None:
    """None if the tables do not fit in `memory` bytes."""
    limbs = as_limbs(weights)
    tables = native.CountingElimination(graph, order, limbs, levels, memory)
    while not (tables.is_finished or tables.is_too_large):
        tables.advance(SLICE, stop)
        check_time(stop)
    return from_limbs(*tables.terms(), limbs.shape[1]) if tables.is_finished else None


def heaviest_set(graph: Graph, weights: Sequence[int], stop: native.Stop) -> Ints | None:
    """None unless the graph is narrow. Each vertex adds a low bit of its own, so the greatest weight names its set."""
    length = (graph.n + max(weights).bit_length()) / 32
    if graph.n * length > _NAMING_MEMORY / 32:
        return None
    plan = plan_for(graph, _NAMING_MEMORY, stop)
    if plan.forecast * (TERM_COST + length) > _MAX_NAMING_WORK:
        return None
    named = [weight << graph.n | 1 << vertex for vertex, weight in enumerate(weights)]
    if (series := eliminate(graph, named, plan.order, 1, _NAMING_MEMORY, stop)) is None:
        return None
    (greatest,) = series
    return np.array([vertex for vertex in range(graph.n) if greatest >> vertex & 1], np.int64)
