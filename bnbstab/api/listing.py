"""The sets of a `Problem`, judged by the caller's exact weights. Each comes sorted, with the vertices it must hold."""

import math

import numpy as np

from bnbstab.api.problem import Problem
from bnbstab.api.targets import integer_target
from bnbstab.arrays import NO_VERTICES, Ints
from bnbstab.enumeration.cliques import maximal_cliques
from bnbstab.enumeration.effort import Effort
from bnbstab.enumeration.maximum import Unrounded, maximum_stable_sets
from bnbstab.enumeration.tree import Sets, heaviest, maximal_sets
from bnbstab.rounding import Exact


def heaviest_sets(problem: Problem, best: Ints, effort: Effort) -> Sets:
    """Every maximum set. `best` is one for the integer weights."""
    if (finer := problem.unrounded()) is not None:
        problem, best = finer, effort.best_set(finer.posed(), complement=finer.complement)
    weighting, open_vertices = problem.weighting, _open_vertices(problem)
    positive = open_vertices[problem.weights[open_vertices] > 0]
    nonpositive = open_vertices[problem.weights[open_vertices] == 0]
    weightless = np.array([v for v in nonpositive if weighting.total(np.array([v])) == 0], np.int64)
    graph, best = problem.posed().induced(positive), np.flatnonzero(np.isin(positive, best))

    def weigh(vertices: Ints) -> Exact:
        return weighting.total(positive[vertices])

    def target_for(weight: Exact) -> int:
        return math.ceil(problem.in_posed_weights(weight))

    if problem.complement and effort.thresholds.is_large_and_sparse(graph):
        target = target_for(weigh(best))
        sets = maximal_cliques(graph, target, effort)
        if weighting.is_rounded:
            sets = heaviest(lambda: maximal_cliques(graph, target, effort), weigh)
    else:
        graph = graph.complement() if problem.complement else graph
        sets = maximum_stable_sets(graph, best, Unrounded(weigh, target_for) if weighting.is_rounded else None, effort)
    for found in sets:
        yield from _extensions(problem, np.concatenate([problem.taken, positive[found]]), weightless)


def exact_optimum(problem: Problem, effort: Effort) -> Ints:
    """A set that no other outweighs, however the weights were rounded."""
    best = effort.best_set(problem.posed(), complement=problem.complement)
    return next(heaviest_sets(problem, best, effort))


def sets_reaching(problem: Problem, goal: Exact, witness: Ints, effort: Effort) -> Sets:
    """Every set that weighs at least `goal`, and that no allowed vertex can join."""
    problem = problem.unrounded() or problem
    if problem.weighting.total(witness) < goal:  # only rounding has made it reach, and perhaps countless others
        witness = exact_optimum(problem, effort)
        if problem.weighting.total(witness) < goal:
            return
    open_vertices = _open_vertices(problem)
    posed = problem.posed()
    graph, target = posed.induced(open_vertices), integer_target(problem, goal) - posed.weight_of(problem.taken)
    if problem.complement and effort.thresholds.is_large_and_sparse(graph):
        sets = maximal_cliques(graph, target, effort)
    else:
        graph = graph.complement() if problem.complement else graph
        sets = maximal_sets(graph, target, effort, np.flatnonzero(np.isin(open_vertices, witness)))
    for found in sets:
        whole = np.sort(np.concatenate([problem.taken, open_vertices[found]]))
        if problem.weighting.total(whole) >= goal:  # the integers hide negative weights and rounding
            yield whole


def _open_vertices(problem: Problem) -> Ints:
    return np.flatnonzero(problem.allowed_beside(problem.taken))


def _extensions(problem: Problem, core: Ints, weightless: Ints) -> Sets:
    """The set with each choice of the vertices of weight 0 that fit, since all of those weigh the same."""
    yield np.sort(core)
    stack = [(core, weightless[problem.allowed_beside(core)[weightless]] if len(weightless) else NO_VERTICES)]
    while stack:
        chosen, candidates = stack.pop()
        if len(candidates):
            vertex, rest = candidates[:1], candidates[1:]
            larger = np.append(chosen, vertex)
            yield np.sort(larger)
            stack += [(chosen, rest), (larger, rest[problem.allowed_beside(vertex)[rest]])]
