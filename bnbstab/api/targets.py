"""A caller's target as what a stable set must weigh: exactly, and in the integers of the search."""

import math
from fractions import Fraction
from typing import Any

from bnbstab.api.problem import Problem
from bnbstab.errors import InputError, OptionError
from bnbstab.rounding import Exact, exact_number
from bnbstab.search.settings import Gap

_JUST_UNDER_HALF = Fraction(2**200 - 1, 2**201)  # of the way to the next float; a tie might round to either


def goal_of(problem: Problem, target: Any) -> Exact:
    """What a stable set must weigh, in the given weights, for the answer to reach the target."""
    if isinstance(target, bool):
        raise OptionError(f"the target must be a number, not {target}")
    try:
        exact = exact_number(target, "the target")
    except InputError as error:
        raise OptionError(error) from None
    if isinstance(target, float) and problem.weighting.given_as is float and problem.weighting.denominator != 1:
        exact = _farthest_that_rounds_to(target, math.inf if problem.cover else -math.inf)
    return problem.total - exact if problem.cover else exact


def integer_target(problem: Problem, goal: Exact) -> int:
    """In the posed graph, a set that reaches the goal reaches this; the converse needs unrounded weights."""
    needed = math.ceil(problem.in_posed_weights(goal - problem.weighting.total(problem.taken)))
    needed += int(problem.weights[problem.taken].sum()) // problem.unit
    return min(max(needed, 0), int(problem.weights.sum()) // problem.unit + 1)


def posed_gap(problem: Problem, gap: Gap) -> Gap:
    """Levels keep the order of weights and not their ratios, so with them a gap is judged in the given weights."""
    origin = problem.total if problem.cover else 0
    if problem.weighting.levels is not None:
        return gap._replace(origin=origin, as_given=problem.exact_bound)
    return gap._replace(origin=problem.in_posed_weights(origin - problem.exact_bound(0)))


def _farthest_that_rounds_to(target: float, towards: float) -> Exact:
    """A sum of floats is reported as the nearest float, and a set must reach a target that is its own `value`."""
    neighbour = math.nextafter(target, towards)
    if not math.isfinite(neighbour):
        return Fraction(target)
    return Fraction(target) + (Fraction(neighbour) - Fraction(target)) * _JUST_UNDER_HALF
