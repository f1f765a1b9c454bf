"""Exact numbers from what callers give, and floats from exact numbers."""

import math
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from numbers import Integral
from typing import Any

import numpy as np

from bnbstab.errors import InputError

Exact = int | Fraction

_MAX_EXPONENT = 400  # past any float, and keeps "1e999999999" from becoming a huge integer


def exact_number(number: Any, name: str = "the weight") -> Exact:
    """The number that was meant: the float 0.1 is one tenth."""
    if isinstance(number, int | Integral | np.bool_):
        return int(number)
    if isinstance(number, Fraction):
        return number
    try:
        decimal = Decimal(str(number))
    except InvalidOperation:
        raise InputError(f"{name} {number!r:.40} is not a number") from None
    if not decimal.is_finite() or abs(decimal.adjusted()) > _MAX_EXPONENT:
        raise InputError(f"{name} {number!r:.40} is not a finite number of ordinary size")
    return Fraction(decimal)


def nearest_float(number: Exact) -> int | float:
    """Past the range of floats it is an integer, as it is for the functions below."""
    try:
        return float(number)
    except OverflowError:
        return round(number)


def float_above(number: Exact) -> int | float:
    """The least float that is not below the number."""
    near = nearest_float(number)
    above = near if isinstance(near, int) or near >= number else math.nextafter(near, math.inf)
    return above if isinstance(above, float) and above < math.inf else math.ceil(number)


def reported_above(number: Exact) -> int | float:
    """The float that stands for the number exactly, as 0.3 does for three tenths, or else one safely above it.

    The second step up keeps it a bound for a caller who reads it, or the weights, as binary fractions or as printed.
    """
    near = nearest_float(number)
    if isinstance(near, int):
        return math.ceil(number)
    ratio = number.as_integer_ratio()
    if ratio in (near.as_integer_ratio(), Decimal(repr(near)).as_integer_ratio()):
        return near
    numerator, denominator = near.as_integer_ratio()
    if numerator * ratio[1] < ratio[0] * denominator:
        near = math.nextafter(near, math.inf)
    above = math.nextafter(near, math.inf)
    return above if above < math.inf else math.ceil(number)


def plainest(number: Exact) -> int | float | Fraction:
    """An int or a float where one stands for the number exactly."""
    if number.denominator == 1:
        return int(number)
    near = nearest_float(number)
    return near if exact_number(near) == number else number
