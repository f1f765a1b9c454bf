"""Vertex weights as the integers that the search works in, and the way back to the caller's numbers."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, Context, Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from bnbstab.arrays import Bools, Floats, Ints
from bnbstab.errors import InputError
from bnbstab.levels import MAX_DENOMINATOR, Levels, levels_of
from bnbstab.limits import MAX_TOTAL_WEIGHT
from bnbstab.optional import load_native
from bnbstab.rounding import Exact, as_integers, exact_number, nearest_float, reported_above

Ratio = tuple[int, int]

_NATIVE_DIGITS = Context(prec=19, rounding=ROUND_CEILING)  # what 64 bits hold
_EXACT_IN_FLOAT = 10**15  # a smaller integer, as a float, still prints as itself
_SAMPLE = 12  # distinct floats; unless these have levels, the others are not converted


@dataclass(slots=True, eq=False)
class Weighting:
    """`integers` are the given weights times `denominator`: 0 for a negative one, and rounded up if `is_rounded`.

    With `levels` they are the codes of the weights instead, and only `exact` and `scaled` lead from one to the other.
    """

    integers: Ints
    denominator: int | Fraction = 1
    is_rounded: bool = False
    given: Floats | Sequence[Exact] | None = None
    """Kept only where the integers have lost something."""
    given_as: type = object
    """`int` or `float` if the weights were of that type, which decides the type of the results."""
    levels: Levels | None = None

    @property
    def is_trivial(self) -> bool:
        """Whether every weight is 1."""
        return self.given is None and self.denominator == 1 and bool((self.integers == 1).all())

    def numbers(self) -> list[Exact]:
        """The weights as they were given, exactly."""
        if self.given is None:
            return [self.exact(integer) for integer in self.integers.tolist()]
        return [exact_number(weight) for weight in self.given]

    def total(self, vertices: Ints) -> Exact:
        """The exact sum of the given weights of these vertices."""
        if self.given is None:
            return self.exact(int(self.integers[vertices].sum()))
        if not isinstance(self.given, np.ndarray):
            return sum(self.given[vertex] for vertex in vertices.tolist())
        return Fraction(*_ratio(*load_native().sum_floats(self.given, vertices)))

    def exact(self, integer: int) -> Exact:
        """An integer weight on the scale of the given ones."""
        if self.levels is not None:
            return self.levels.bound(integer)
        return integer if self.denominator == 1 else Fraction(integer, self.denominator)

    def scaled(self, weight: Exact) -> Exact:
        """What the integers of a set sum to at least, if it weighs this or more."""
        return weight * self.denominator if self.levels is None else self.levels.least_code(weight)

    @property
    def step(self) -> Exact:
        """The most by which rounding may have raised a weight."""
        return Fraction(1 if self.levels is None else self.levels.step, self.denominator)

    def by_levels(self, is_used: Bools, tops: Sequence[int] | None = None) -> "Weighting | None":
        """Rounded weights by their levels, with 0 for those not used; None if the stated or any levels do not hold."""
        assert self.given is not None
        if isinstance(self.given, np.ndarray):
            floats, places = np.unique(self.given[is_used], return_inverse=True)
            if tops is None and len(floats) > _SAMPLE:
                sample = floats[np.linspace(0, len(floats) - 1, _SAMPLE).astype(np.int64)]
                if _coded([exact_number(number) for number in sample], [1] * _SAMPLE, None) is None:
                    return None
            coded = _coded([exact_number(number) for number in floats], np.bincount(places).tolist(), tops)
        else:
            numbers = [self.given[vertex] for vertex in np.flatnonzero(is_used).tolist()]
            places, coded = np.arange(len(numbers)), _coded(numbers, [1] * len(numbers), tops)
        if coded is None:
            return None
        integers, (levels, codes) = np.zeros_like(self.integers), coded
        integers[is_used] = np.array(codes, np.int64)[places]
        return replace(
            self, integers=integers, denominator=levels.denominator, is_rounded=levels.is_rounded, levels=levels
        )

    def nearest(self, number: Exact) -> int | float:
        """How the weight of a set is reported."""
        return int(number) if self._is_whole(number) else nearest_float(number)

    def above(self, number: Exact) -> int | float:
        """How an upper bound is reported."""
        return int(number) if self._is_whole(number) else reported_above(number, as_printed=not self.is_rounded)

    def below(self, number: Exact) -> int | float:
        """How a lower bound is reported."""
        return 0 - self.above(-number)

    def bound(self, integer: int) -> int | float:
        """An upper bound on integer weights, as one on the given weights."""
        return self.above(self.exact(integer))

    def _is_whole(self, number: Exact) -> bool:
        return (self.given_as is int or (not self.is_rounded and self.denominator == 1)) and number.denominator == 1


def weighting_of(weights: Iterable[Any]) -> Weighting:
    """Scale any finite numbers: exactly where the integers fit, if need be without their common factor."""
    listed = weights if isinstance(weights, np.ndarray) else _as_array(list(weights))
    if type(listed) is np.ndarray and listed.ndim == 1:
        if listed.dtype.char in "df" and listed.dtype.isnative:
            return _from_floats(listed)
        if listed.dtype.kind in "iub":
            if listed.min(initial=0) >= 0 and int(listed.max(initial=0)) * len(listed) <= MAX_TOTAL_WEIGHT:
                return Weighting(listed.astype(np.int64), given_as=int)
            listed = listed.tolist()
    return _from_exact([exact_number(weight) for weight in listed])


def _coded(numbers: list[Exact], counts: list[int], tops: Sequence[int] | None) -> tuple[Levels, list[int]] | None:
    """The levels of numbers that occur so many times each, and their codes."""
    if _common_denominator(numbers, MAX_DENOMINATOR - 1) is None:
        return None
    integers, denominator = as_integers(numbers)
    tally: dict[int, int] = {}
    for integer, count in zip(integers, counts, strict=True):
        tally[integer] = tally.get(integer, 0) + count
    levels = levels_of(tally, denominator, tops)
    return None if levels is None else (levels, [levels.codes[integer] for integer in integers])


def _common_denominator(numbers: list[Exact], limit: int) -> int | None:
    """The least, or None if it is above the limit; it could grow to millions of digits."""
    common = 1
    for denominator in {number.denominator for number in numbers}:
        if (common := math.lcm(common, denominator)) > limit:
            return None
    return common


def _as_array(weights: list[Any]) -> Any:
    """The list itself unless an array holds the same numbers."""
    types = set(map(type, weights))
    if types == {int} and min(weights) >= -MAX_TOTAL_WEIGHT and max(weights) <= MAX_TOTAL_WEIGHT:
        return np.array(weights, np.int64)
    if types == {np.float32}:
        return np.array(weights, np.float32)
    holds_floats = bool(types - {int}) and types <= {int, float, np.float64}
    integers = (weight for weight in weights if type(weight) is int) if int in types else ()
    if holds_floats and all(abs(integer) < _EXACT_IN_FLOAT for integer in integers):
        return np.array(weights, np.float64)
    return weights


def _from_floats(floats: Floats) -> Weighting:
    try:
        multiples, digits, exponent, is_rounded, has_negative = load_native().scale_floats(floats)
    except ValueError:
        raise InputError(f"the weight {floats[~np.isfinite(floats)][0]} is not a finite number") from None
    given = floats.copy() if is_rounded or has_negative else None
    return _from_multiples(multiples, _ratio(digits, exponent), is_rounded, given, float)


def _from_exact(numbers: list[Exact]) -> Weighting:
    given_as = int if all(type(number) is int for number in numbers) else object
    useful = [max(number, 0) for number in numbers]
    if (scaled := _exact_multiples(useful)) is not None:
        return _from_multiples(*scaled, False, None if useful == numbers else numbers, given_as)
    decimals = [_NATIVE_DIGITS.divide(Decimal(number.numerator), Decimal(number.denominator)) for number in useful]
    exponents = [decimal.adjusted() + 1 - _NATIVE_DIGITS.prec for decimal in decimals]
    mantissas = [int(_NATIVE_DIGITS.scaleb(*pair)) for pair in zip(decimals, (-k for k in exponents), strict=True)]
    multiples, digits, exponent, *_ = load_native().round_decimals(
        np.array(mantissas, np.uint64), np.array(exponents, np.int32)
    )
    return _from_multiples(multiples, _ratio(digits, exponent), True, numbers, given_as)


def _exact_multiples(numbers: list[Exact]) -> tuple[Ints, Ratio] | None:
    """The numbers as multiples of their greatest common factor, and that factor; None if the multiples do not fit."""
    least = min((number.denominator for number in numbers if number), default=1)
    if (common := _common_denominator(numbers, MAX_TOTAL_WEIGHT * least)) is None:  # one multiple is too large already
        return None
    factor = math.gcd(*{number.numerator for number in numbers}) or 1
    multiples = [number.numerator // factor * (common // number.denominator) for number in numbers]
    return (np.array(multiples, np.int64), (factor, common)) if sum(multiples) <= MAX_TOTAL_WEIGHT else None


def _from_multiples(
    multiples: Ints, unit: Ratio, is_rounded: bool, given: Floats | Sequence[Exact] | None, given_as: type
) -> Weighting:
    """The common factor stays in the integers where it fits, so that `denominator` is the least common one."""
    shared = math.gcd(*unit)
    factor, denominator = unit[0] // shared, unit[1] // shared
    if factor == 1:
        return Weighting(multiples, denominator, is_rounded, given, given_as)
    if not is_rounded and int(multiples.sum()) * factor <= MAX_TOTAL_WEIGHT:
        return Weighting(multiples * factor, denominator, False, given, given_as)
    return Weighting(multiples, Fraction(denominator, factor), is_rounded, given, given_as)


def _ratio(digits: int, exponent: int) -> Ratio:
    return (digits * 10**exponent, 1) if exponent >= 0 else (digits, 10**-exponent)
