"""How large a tree of branchings on single vertices will be, from how the gap has fallen on the way to a node."""

import math
from collections.abc import Sequence

FIRST_FALLS = (1.0, 0.4)  # of the gap in a random graph, when a vertex is taken and when it is dropped
_STEP = 0.3  # the weight of the latest fall in the running means
_LEAST_FALL = 0.01  # a floor against noise
_NEWTON_STEPS = 8
_MAX_EXPONENT = 60


def updated_falls(falls: Sequence[float], parent: Sequence[float] | None, gap: float, taken: int) -> list[float]:
    """`parent` is the gap and the number of taken vertices at the last branching. Gaps are in mean weights."""
    falls = list(falls)
    if parent:
        side = int(taken == parent[1])
        falls[side] += _STEP * (max(parent[0] - gap, _LEAST_FALL) - falls[side])
    return falls


def tree_size(gap: float, falls: Sequence[float] = FIRST_FALLS) -> float:
    """If the two children close a and b of the gap, it is exp(r·gap) nodes, where exp(−ra) + exp(−rb) = 1."""
    rate = 0.0
    for _ in range(_NEWTON_STEPS):
        terms = [math.exp(-rate * fall) for fall in falls]
        rate += (sum(terms) - 1) / sum(term * fall for term, fall in zip(terms, falls, strict=True))
    return math.exp(min(rate * gap, _MAX_EXPONENT))
