"""The steps `linear` and `fix`: duals over rows that follow from cliques by rounding."""

from collections import Counter
from collections.abc import Iterator
from itertools import accumulate, chain

import numpy as np

from bnbstab.proof.checker.children import LastChild
from bnbstab.proof.checker.records import LARGEST_ENTRY, Ints, Reader, Record, array, integer, numbers, require
from bnbstab.proof.checker.scope import CHUNK, Scope, spans

DENOMINATOR_LIMIT = 2**24


def check_linear(scope: Scope, record: Record, reader: Reader) -> int:
    denominator = integer(record, "denominator", 1, DENOMINATOR_LIMIT)
    return _dual(scope, record, denominator)[0] // denominator


def check_fix(scope: Scope, record: Record, reader: Reader) -> LastChild:
    denominator = integer(record, "denominator", 1, DENOMINATOR_LIMIT)
    removed = array(record, "removed", 0, len(scope) - 1)
    require((np.diff(removed) > 0).all(), '"removed" does not increase')
    total, unpaid = _dual(scope, record, denominator)
    floor = max([0, *((total + min(0, unpaid[v])) // denominator for v in removed.tolist())])
    return LastChild(scope.restricted(np.delete(np.arange(len(scope)), removed)), floor)


def _dual(scope: Scope, record: Record, denominator: int) -> tuple[int, list[int]]:
    """U, and r for each position."""
    unpaid = [denominator * weight for weight in scope.weights.tolist()]
    total = 0
    for multiplier, divisor, cliques in _rows(scope, numbers(record), denominator):
        total += multiplier * (len(cliques) // divisor)
        for vertex, count in Counter(chain.from_iterable(cliques)).items():
            unpaid[vertex] -= multiplier * (count // divisor)
    total += sum(rest for rest in unpaid if rest > 0)
    require(total // denominator <= LARGEST_ENTRY, "the bound is 2^62 or more")
    return total, unpaid


def _rows(scope: Scope, values: Ints, denominator: int) -> Iterator[tuple[int, int, list[list[int]]]]:
    """The multiplier, the divisor and the cliques of each row. Cliques are checked many at once, and all by the end."""
    at = checked_until = 0
    unchecked: list[list[int]] = []

    def read(count: int) -> list[int]:
        nonlocal at
        at += count
        require(at <= len(values), "the payload ends inside a row")
        return list(values[at - count : at].tolist())

    while at < len(values):
        whole, part, divisor, count = read(4)
        require(part < denominator, "a multiplier's part is not below the denominator")
        require(divisor >= 1, "a divisor is 0")
        cliques = [_positions(read(read(1)[0]), len(scope)) for _ in range(count)]
        unchecked += cliques
        if at - checked_until > CHUNK or at == len(values):
            _check_cliques(scope, unchecked)
            unchecked, checked_until = [], at
        yield whole * denominator + part, divisor, cliques


def _positions(gaps: list[int], limit: int) -> list[int]:
    positions = [total + place for place, total in enumerate(accumulate(gaps))]
    require(not positions or positions[-1] < limit, "a clique has a vertex outside the scope")
    return positions


def _check_cliques(scope: Scope, cliques: list[list[int]]) -> None:
    members = np.array([vertex for clique in cliques for vertex in clique], np.int64)
    earlier = np.array([place for clique in cliques for place in range(len(clique))], np.int64)
    for tails, heads in spans(np.arange(len(members)) - earlier, earlier):
        require(scope.joined(members[tails], members[heads]).all(), "two vertices of a clique are not adjacent")
