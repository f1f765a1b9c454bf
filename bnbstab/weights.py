"""Vertex weights as exact integers over one common denominator."""

import math
from collections.abc import Iterable
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from numbers import Integral
from typing import Any

import numpy as np

from bnbstab.arrays import Ints
from bnbstab.errors import InputError, TooLargeError
from bnbstab.limits import MAX_TOTAL_WEIGHT

_MAX_EXPONENT = 400  # past any float, and keeps "1e999999999" from becoming a huge integer


def exact_weight(weight: Any) -> Fraction | int:
    """The number that was meant: the float 0.1 is one tenth."""
    if isinstance(weight, Integral):
        return int(weight)
    if isinstance(weight, Fraction):
        return weight
    try:
        decimal = Decimal(str(weight))
    except InvalidOperation:
        raise InputError(f"the weight {weight!r:.40} is not a number") from None
    if not decimal.is_finite() or abs(decimal.adjusted()) > _MAX_EXPONENT:
        raise InputError(f"the weight {weight!r:.40} is not a finite number of ordinary size")
    return Fraction(decimal)


def scale_weights(weights: Iterable[Any]) -> tuple[Ints, int]:
    """Return integer weights and their denominator. A negative weight becomes 0: that vertex is never needed."""
    if isinstance(weights, np.ndarray) and weights.ndim == 1 and weights.dtype.kind in "iu":
        scaled, denominator = np.maximum(weights, 0).tolist(), 1
    else:
        exact = [max(exact_weight(weight), 0) for weight in weights]
        denominator = math.lcm(*{weight.denominator for weight in exact})
        scaled = [int(weight * denominator) for weight in exact]
    if sum(scaled) > MAX_TOTAL_WEIGHT:
        advice = "round them to fewer digits" if denominator > 1 else "use smaller weights"
        raise TooLargeError(f"the weights, as exact integers, sum to more than 2^62; {advice}")
    return np.array(scaled, np.int64), denominator
