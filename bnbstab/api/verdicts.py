"""What a proof about the posed graph says of the caller's problem."""

import numpy as np

from bnbstab.api.problem import Problem
from bnbstab.arrays import Ints
from bnbstab.results import Verdict


def verdict_of(problem: Problem, stable_set: Ints, bound: int) -> Verdict:
    """For a set and a bound that a checker accepted. To a checker, a barred vertex is only one without weight."""
    if len(barred := np.intersect1d(stable_set, np.concatenate([problem.graph.excluded, problem.left_out]))):
        cause = "has a loop" if barred[0] in problem.graph.loops else "is ruled out"
        return Verdict(valid=False, reason=f"the stable set holds {problem.name_of(barred[0])}, which {cause}")
    weighting = problem.weighting
    value, above = weighting.total(problem.completed(stable_set)), problem.exact_bound(bound)
    if not problem.cover:
        upper_bound = weighting.above(above)
        return Verdict(valid=True, value=weighting.nearest(value), upper_bound=upper_bound, optimal=value == above)
    value, below = problem.total - value, problem.cover_bound(above)
    return Verdict(
        valid=True, value=weighting.nearest(value), lower_bound=weighting.below(below), optimal=value == below
    )
