"""Big-M weights as small integers that put all sets of vertices in the same order.

Where each weight is a multiple of M plus a remainder, and the remainders' sizes sum to less than M, that sum plus one
does as well as M. The remainders may have levels of their own. docs/certificate-format/README.md defines the integers.
"""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from bnbstab.limits import MAX_TOTAL_WEIGHT
from bnbstab.rounding import Exact

Tally = Mapping[int, int]  # how many vertices have each weight

MAX_LEVELS = 62  # each at least doubles the sum of the integers
_MAX_DENOMINATOR = 2**4096  # past that of any decimals; unrelated fractions could reach millions of digits
# A quotient of a continued fraction this large is taken for the gap below a level. The smaller may come by chance.
_GAPS = (2**20, 2**6)
# Bounds are computed in doubles, so a last level that is rounded anyway leaves these bits unused if it can spare them.
_SPARE_BITS = 9
_AMPLE_STEPS = 2**32  # for each vertex


class _Level(NamedTuple):
    size: int  # M
    base: int  # what stands for M
    least_code: int  # of any set of remainders
    least: Exact  # the weights of the lightest and of the heaviest such set
    most: Exact


@dataclass(frozen=True)
class Levels:
    """Each weight has an integer *code*. Sums of codes compare as the sums of the weights do."""

    tops: tuple[int, ...]
    """For each level, the multiple that its largest weight has. With the weights, these decide everything else."""
    codes: Mapping[Exact, int]
    denominator: int
    upper: tuple[_Level, ...]
    step: Exact
    """Of the last level, in units of 1 / `denominator`."""
    is_rounded: bool
    """Whether the last level has rounded some weights up."""

    def weight(self, code: int) -> Exact:
        """The weight of a set with this code. It increases with the code, so it also maps a bound to a bound."""
        weight = _decoded(code, self.upper, self.step)
        return weight if self.denominator == 1 else Fraction(weight, self.denominator)

    def least_code(self, weight: Exact) -> int:
        """The least code that stands for this weight or more."""
        code, rest = 0, weight * self.denominator
        for level in self.upper:
            multiple = -((level.most - rest) // level.size)
            code += multiple * level.base
            rest = max(rest - multiple * level.size, level.least)
        return code - (-rest // self.step)


def levels_of(weights: Mapping[Exact, int], tops: Sequence[int] | None = None) -> Levels | None:
    """For weights that occur so many times each. Stated `tops` are checked, and otherwise they are searched for."""
    denominator = 1
    for each in {weight.denominator for weight in weights}:
        if (denominator := math.lcm(denominator, each)) >= _MAX_DENOMINATOR:
            return None
    integers = {weight: weight.numerator * (denominator // weight.denominator) for weight in weights}
    tally = {integers[weight]: count for weight, count in weights.items()}
    rounded = None
    for tried in [tops] if tops is not None else (_find_tops(tally, gap) for gap in _GAPS):
        if tried and (built := _build(tally, tried)):
            codes, upper, step, is_rounded = built
            by_weight = {weight: codes[integer] for weight, integer in integers.items()}
            levels = Levels(tuple(tried), by_weight, denominator, upper, step, is_rounded)
            if not is_rounded:
                return levels
            rounded = rounded or levels
    return rounded


def _build(tally: Tally, tops: Sequence[int]) -> tuple[dict[int, int], tuple[_Level, ...], Exact, bool] | None:
    """The codes, the upper levels, the last step and whether it rounds; or None if these are no levels."""
    largest = max(map(abs, tally), default=0)
    if not 1 <= tops[0] <= largest:
        return None
    upper: tuple[_Level, ...] = ()
    if len(tops) == 1:
        step = Fraction(largest, tops[0]) if largest % tops[0] else largest // tops[0]
        codes = {weight: -(-weight * tops[0] // largest) for weight in tally}
        is_rounded = any(weight * tops[0] % largest for weight in tally)
    else:
        size = _nearest(largest, tops[0])
        rests = _remainders(tally, size)
        if (built := _build(rests, tops[1:])) is None:
            return None
        below, upper, step, is_rounded = built
        least_code = sum(min(below[rest], 0) * count for rest, count in rests.items())
        most_code = sum(max(below[rest], 0) * count for rest, count in rests.items())
        least, most = _decoded(least_code, upper, step), _decoded(most_code, upper, step)
        if most - least >= size:
            return None
        base = most_code - least_code + 1
        upper = (_Level(size, base, least_code, least, most), *upper)
        codes = {weight: _nearest(weight, size) * base + below[_remainder(weight, size)] for weight in tally}
    fits = sum(abs(codes[weight]) * count for weight, count in tally.items()) <= MAX_TOTAL_WEIGHT
    return (codes, upper, step, is_rounded) if fits else None


def _decoded(code: int, upper: Sequence[_Level], step: Exact) -> Exact:
    weight = 0
    for level in upper:
        multiple = (code - level.least_code) // level.base
        weight += multiple * level.size
        code -= multiple * level.base
    return weight + code * step


def _find_tops(tally: Tally, gap: int) -> list[int]:
    """Takes levels off from above until the rest fits exactly, or has no level and is rounded."""
    tops: list[int] = []
    room, n = MAX_TOTAL_WEIGHT, sum(tally.values())
    while any(tally):
        largest, total, factor = max(map(abs, tally)), _total(tally), math.gcd(*tally)
        if total <= room * factor:
            return [*tops, largest // factor]
        top = _top_of_a_level(tally, gap, room * largest // total)
        size = _nearest(largest, top or 1)
        left = (room + 1) // (1 + sum(abs(_nearest(weight, size)) * count for weight, count in tally.items())) - 1
        if top is None or left < n * (n + 1):
            steps = max(room >> _SPARE_BITS, min(room - n, n * _AMPLE_STEPS))
            return [*tops, min(largest, largest * steps // total)] if tops else []
        tops.append(top)
        tally, room = _remainders(tally, size), left
    return []


def _top_of_a_level(tally: Tally, gap: int, limit: int) -> int | None:
    """Divides the largest weight ever more finely, until the others are nearly multiples of one part."""
    largest, top = max(map(abs, tally)), 1
    while top <= min(limit, largest):
        size = _nearest(largest, top)
        rests = _remainders(tally, size)
        if _total(rests) < size:
            return top
        top *= _denominator_before_gap(max(map(abs, rests)), size, gap)
    return None


def _denominator_before_gap(part: int, whole: int, gap: int) -> int:
    """That of the first convergent of part / whole, after 0, which is followed by a large quotient or by none."""
    before, denominator = 0, 1
    while part and (denominator == 1 or whole // part < gap):
        before, denominator = denominator, whole // part * denominator + before
        whole, part = part, whole % part
    return denominator


def _remainders(tally: Tally, size: int) -> Tally:
    rests: Counter[int] = Counter()
    for weight, count in tally.items():
        rests[_remainder(weight, size)] += count
    return rests


def _remainder(weight: int, size: int) -> int:
    return weight - size * _nearest(weight, size)


def _nearest(dividend: int, divisor: int) -> int:
    return (2 * dividend + divisor) // (2 * divisor)


def _total(tally: Tally) -> int:
    return sum(abs(weight) * count for weight, count in tally.items())
