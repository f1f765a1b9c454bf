"""Which of the two built-in SDP solvers takes a graph: the ADMM on dense matrices, or the low-rank one."""

import math

import numpy as np

from bnbstab._native import native
from bnbstab.graph import Graph
from bnbstab.oracles.protocol import Request, steered
from bnbstab.sdp.layout import memory_needed
from bnbstab.sdp.models import iteration_work
from bnbstab.structure.symmetry import find_symmetry, may_have_few_orbits, may_have_large_orbits

DENSE_ORDER = 1500  # up to here the ADMM takes minutes at most
_LEAST_ORDER = 100  # below it, both are over at once
_MOST_DENSITY = 0.15  # on denser graphs of that order the ADMM measured faster
_SINGLE_PRECISION = 3e-6  # the tolerance that the low-rank solver can reach
_RANK_A_ROOT = 0.8  # the optimum's rank is about this times the root of the edges, on a graph without small separators
_WORK_AN_ARC, _WORK_A_COORDINATE = 2, 0.05
_SWEEPS_AN_ITERATION = 6  # that bring as much progress, with their proofs
_SYMMETRIC_HANDICAP = 10  # symmetric programs are degenerate, and in low rank their last digits come slowly


def choose(request: Request, *, is_plain_theta: bool) -> tuple[bool, Request]:
    """Whether to start in low rank, and the request with the group, if that had to be found."""
    graph, controls = request.graph, request.controls
    if controls.sdp_solver != "auto":
        return controls.sdp_solver == "low-rank", request
    if graph.n <= DENSE_ORDER and memory_needed(graph.n) <= controls.memory:
        suits = is_plain_theta and request.cutoff is None and controls.tolerance >= _SINGLE_PRECISION
        is_sparse = 2 * graph.m <= _MOST_DENSITY * graph.n**2 and _likely_rank(graph) <= native.LARGEST_RANK
        if not (suits and is_sparse and graph.n >= _LEAST_ORDER):
            return False, request
    group = controls.group
    may_have_group = group is None and controls.symmetry and may_have_few_orbits(graph)
    # Degrees tell nothing about a regular graph, and igraph takes seconds to find that a large one has no group.
    if may_have_group and (graph.n <= DENSE_ORDER or np.ptp(graph.degrees) or may_have_large_orbits(graph)):
        group = find_symmetry(graph, request.stop)
    request = steered(request, group=group)
    work = admm_work(request)
    is_dense_enough = work < iteration_work(min(graph.n, DENSE_ORDER)) and not is_plain_theta
    handicap = _SYMMETRIC_HANDICAP if work < iteration_work(graph.n) else 1
    return not is_dense_enough and handicap * low_rank_work(graph) < work, request


def admm_work(request: Request) -> float:
    """Of an iteration, under the request's group."""
    n, group = request.graph.n, request.controls.group
    orbits = 1 if group is None else len(group.representatives) / n
    return iteration_work(round(n * orbits)) / orbits


def low_rank_work(graph: Graph) -> float:
    """For as much progress as one iteration of the ADMM makes."""
    rank = min(_likely_rank(graph), native.LARGEST_RANK)
    return _SWEEPS_AN_ITERATION * len(graph.indices) * (_WORK_AN_ARC + _WORK_A_COORDINATE * rank)


def _likely_rank(graph: Graph) -> float:
    return _RANK_A_ROOT * math.sqrt(graph.m)
