"""Big-M weights as small integers that put all sets of vertices in the same order.

Where each weight is a multiple of M plus a remainder, and the remainders' sizes sum to less than M, that sum plus one
does as well as M. The remainders may have levels of their own. docs/certificate-format/README.md defines the integers.
"""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from bnbstab.limits import MAX_TOTAL_WEIGHT
from bnbstab.rounding import Exact

Tally = Mapping[int, int]  # how many vertices have each weight

MAX_LEVELS = 62  # each at least doubles the sum of the integers
MAX_DENOMINATOR = 2**4096  # past that of any decimals
# A quotient of a continued fraction this large is taken for the gap below a level. The smaller may come by chance.
_GAPS = (2**20, 2**6)
# Bounds are computed in doubles, so a last level that is rounded anyway leaves these bits unused if it can spare them.
_SPARE_BITS = 9
_SAMPLE = 8  # weights, on which a level is sought first; that is where most searches end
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
    codes: Mapping[int, int]
    """By the weights times `denominator`."""
    denominator: int
    upper: tuple[_Level, ...]
    step: Exact
    """Of the last level, in units of 1 / `denominator`."""
    is_rounded: bool
    """Whether the last level has rounded some weights up."""

    def weight(self, code: int) -> Exact:
        """The weight of a set with this code. It increases with the code, whether or not a set has it."""
        weight = _decoded(code, self.upper, self.step)
        return weight if self.denominator == 1 else Fraction(weight, self.denominator)

    def bound(self, code: int) -> Exact:
        """The most that a set weighs if its code is at most this, and no weight is negative.

        Negative remainders let a code stand for one more multiple of M than any set can afford with it.
        """
        if not self.upper:
            return self.weight(code)
        top, affordable = self.upper[0], code // self._least_code_a_multiple
        return self.weight(min(code, (affordable + 1) * top.base + top.least_code - 1))

    @cached_property
    def _least_code_a_multiple(self) -> Fraction:
        multiples = ((code, _nearest(weight, self.upper[0].size)) for weight, code in self.codes.items())
        return min(Fraction(code, multiple) for code, multiple in multiples if multiple)

    def least_code(self, weight: Exact) -> int:
        """The least code that stands for this weight or more."""
        code, rest = 0, weight * self.denominator
        for level in self.upper:
            multiple = -((level.most - rest) // level.size)
            code += multiple * level.base
            rest = max(rest - multiple * level.size, level.least)
        return code - (-rest // self.step)


def levels_of(tally: Tally, denominator: int = 1, tops: Sequence[int] | None = None) -> Levels | None:
    """For the weights `tally` over `denominator`. Stated `tops` are checked, and otherwise they are searched for."""
    rounded = None
    for tried in [tops] if tops is not None else (_find_tops(tally, gap) for gap in _GAPS):
        if tried and (rounded is None or tuple(tried) != rounded.tops) and (built := _build(tally, tried)):
            codes, upper, step, is_rounded = built
            levels = Levels(tuple(tried), codes, denominator, upper, step, is_rounded)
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
        multiples = {weight: _nearest(weight, size) for weight in tally}
        codes = {weight: multiple * base + below[weight - multiple * size] for weight, multiple in multiples.items()}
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
    room = MAX_TOTAL_WEIGHT  # for the sum of the codes of this level
    while any(tally):
        largest, total, factor = max(map(abs, tally)), _total(tally), math.gcd(*tally)
        if total <= room * factor:
            return [*tops, largest // factor]
        n = sum(tally.values()) - tally.get(0, 0)
        sample = {largest: 1, **dict(itertools.islice(tally.items(), 0, None, len(tally) // _SAMPLE + 1))}
        limit = room * largest // total
        if (top := _top_of_a_level(sample, 1, gap, limit)) and (top := _top_of_a_level(tally, top, gap, limit)):
            size = _nearest(largest, top)
            multiples = sum(abs(_nearest(weight, size)) * count for weight, count in tally.items())
            if (left := (room + 1) // (multiples + 1) - 1) >= 1:
                tops.append(top)
                tally, room = _remainders(tally, size), left
                continue
        steps = max(room >> _SPARE_BITS, min(room - n, n * _AMPLE_STEPS))
        return [*tops, min(largest, largest * steps // total)] if tops else []
    return []


def _top_of_a_level(tally: Tally, top: int, gap: int, limit: int) -> int | None:
    """Divides the largest weight ever more finely, until the others are nearly multiples of one part."""
    largest = max(map(abs, tally))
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
    rests: dict[int, int] = {}
    half = size // 2
    for weight, count in tally.items():
        rest = (weight + half) % size - half
        rests[rest] = rests.get(rest, 0) + count
    return rests


def _nearest(dividend: int, divisor: int) -> int:
    return (2 * dividend + divisor) // (2 * divisor)


def _total(tally: Tally) -> int:
    return sum(abs(weight) * count for weight, count in tally.items())
