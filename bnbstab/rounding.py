"""Exact numbers from what callers give, and floats from exact numbers."""

import math
from collections.abc import Sequence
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


def as_integers(numbers: Sequence[Exact]) -> tuple[list[int], int]:
    """The numbers times their least common denominator, and that."""
    common = math.lcm(*{number.denominator for number in numbers})
    return [number.numerator * (common // number.denominator) for number in numbers], common


def nearest_float(number: Exact) -> int | float:
    """Past the range of floats it is an integer, as it is for the functions below."""
    try:
        return number.numerator / number.denominator
    except OverflowError:
        return round(number)


def float_above(number: Exact) -> int | float:
    """The least float that is not below the number."""
    near = nearest_float(number)
    above = near if isinstance(near, int) or near >= number else math.nextafter(near, math.inf)
    return above if isinstance(above, float) and above < math.inf else math.ceil(number)


def reported_above(number: Exact, *, as_printed: bool) -> int | float:
    """The float that is the number, or with `as_printed` is printed as it, as 0.3 is; or else one safely above it.

    Two steps up keep it a bound for a caller who reads it, or the weights, as binary fractions or as printed.
    """
    near = nearest_float(number)
    if isinstance(near, int):
        return math.ceil(number)
    ratio = number.as_integer_ratio()
    if ratio == near.as_integer_ratio() or (as_printed and ratio == Decimal(repr(near)).as_integer_ratio()):
        return near
    above = math.nextafter(math.nextafter(near, math.inf), math.inf)
    return above if above < math.inf else math.ceil(number)


def plainest(number: Exact) -> int | float | Fraction:
    """An int or a float where one stands for the number exactly."""
    if number.denominator == 1:
        return int(number)
    near = nearest_float(number)
    return near if exact_number(near) == number else number
