"""The steps of a proof.

A step with children is a generator: it yields the scope of each child and is sent the child's bound. The open
steps lie on a list, so the depth of a proof never reaches Python's stack.
"""

from collections.abc import Generator
from typing import NamedTuple, TypeVar

import numpy as np

from bnbstab.proof.checker.inequalities import Locals, Table, largest, widened
from bnbstab.proof.checker.quadratic import DUAL_LIMIT, Quadratic
from bnbstab.proof.checker.records import (
    LARGEST_INTEGER,
    Bools,
    Ints,
    Reader,
    Record,
    Rejected,
    array,
    integer,
    require,
    text,
)
from bnbstab.proof.checker.scope import Scope
from bnbstab.proof.checker.search import SEARCH_LIMIT, exceeds

_Result = TypeVar("_Result")
# With each child goes an estimate of the bytes that the step holds while it waits.
_Step = Generator[tuple[Scope, int], int, _Result]


class _LastChild(NamedTuple):
    """The step yields max(floor, offset + the bound of `scope`). It need not stay open, so chains cost no memory."""

    scope: Scope
    floor: int = 0
    offset: int = 0


def proven_bound(scope: Scope, reader: Reader) -> int:
    """Read one whole proof about `scope`, and return the bound that it yields."""
    allowance = 384 * 2**20 + 1024 * len(scope) + 8 * min(len(scope), DUAL_LIMIT) ** 2
    stack = [(_proof(scope, reader), 0)]  # each with the bytes held by the steps above it
    bound: int | None = None
    while True:
        proof, above = stack[-1]
        try:
            child, held = next(proof) if bound is None else proof.send(bound)
        except StopIteration as finished:
            stack.pop()
            bound = int(finished.value)
            if not stack:
                return bound
        else:
            require(above + held <= allowance, "the proof is nested too deeply to check within the memory cap")
            stack.append((_proof(child, reader), above + held))
            bound = None


def _proof(scope: Scope, reader: Reader) -> _Step[int]:
    floor = offset = 0
    while isinstance(outcome := (yield from _step(scope, reader)), _LastChild):
        scope, floor, offset = outcome.scope, max(floor, offset + outcome.floor), offset + outcome.offset
    return max(floor, offset + outcome)


def _step(scope: Scope, reader: Reader) -> _Step[int | _LastChild]:
    record = reader.read()
    held = 4096 + 24 * len(scope) + 16 * reader.size
    match text(record, "step"):
        case "total":
            return scope.total()
        case "search":
            return _search(scope, integer(record, "bound"))
        case "dominated":
            return _dominated(scope, record)
        case "partition":
            return (yield from _partition(scope, record, held))
        case "branch":
            return (yield from _branch(scope, record, held))
        case "cover":
            return (yield from _cover(scope, record, reader, held))
        case "dual":
            return (yield from _dual(scope, record, reader, held))
        case other:
            raise Rejected(f"a step of the proof must come here, not {other[:40]!r}")


def _search(scope: Scope, bound: int) -> int:
    require(len(scope) <= SEARCH_LIMIT, f"a search step has {len(scope)} vertices; the limit is {SEARCH_LIMIT}")
    require(not exceeds(scope.matrix(), scope.weights, bound), f"a stable set weighs more than {bound}")
    return bound


def _dominated(scope: Scope, record: Record) -> _LastChild:
    removed = array(record, "removed", 0, len(scope) - 1)
    by = array(record, "by", 0, len(scope) - 1, len(removed))
    turns = np.arange(len(removed))
    leaves = np.full(len(scope), len(removed))  # the turn in which each vertex goes
    leaves[removed] = turns
    require((leaves[removed] == turns).all(), "a vertex is removed twice")
    require((leaves[by] > turns).all(), "a dominating vertex is not present")
    require(scope.joined(removed, by).all(), "a dominating vertex is not adjacent to the removed one")
    require((scope.weights[by] >= scope.weights[removed]).all(), "a dominating vertex is lighter than the removed one")
    for turn, neighbour in scope.arcs(by):
        shared = scope.joined(removed[turn], neighbour) | (leaves[neighbour] <= turn)
        require(shared.all(), "a dominating vertex has a neighbour that the removed one lacks")
    return _LastChild(scope.restricted(leaves == len(removed)))


def _partition(scope: Scope, record: Record, held: int) -> _Step[int | _LastChild]:
    labels = array(record, "part", -1, len(scope) - 1, len(scope))
    counts = np.bincount(labels + 1, minlength=1)
    require(counts[1:].all(), "a part is empty")
    order, ends = np.argsort(labels, kind="stable"), np.cumsum(counts)
    total = scope.restricted(order[: ends[0]]).total()
    if len(ends) == 1:
        return total
    for part in range(len(ends) - 2):
        total += yield scope.restricted(order[ends[part] : ends[part + 1]]), held
    return _LastChild(scope.restricted(order[ends[-2] :]), offset=total)


def _branch(scope: Scope, record: Record, held: int) -> _Step[_LastChild]:
    vertices = array(record, "vertices", 0, len(scope) - 1)
    require(len(vertices), "a branch step needs a vertex")
    images = array(record, "automorphisms", 0, len(scope) - 1)
    require(len(images) % len(scope) == 0, f'"automorphisms" is not made of rows of {len(scope)}')
    permutations, everyone = images.reshape(-1, len(scope)), np.arange(len(scope))
    require((np.sort(permutations, axis=1) == everyone).all(), "an automorphism is not a permutation")
    require((scope.weights[permutations] == scope.weights).all(), "an automorphism changes a weight")
    if len(permutations):
        for tails, heads in scope.arcs(everyone):
            kept = all(scope.joined(image[tails], image[heads]).all() for image in permutations)
            require(kept, "an automorphism maps an edge to a non-edge")
    best = 0
    for vertex in vertices:
        available = ~scope.joined(vertex, everyone)
        available[vertex] = False
        best = max(best, int(scope.weights[vertex]) + (yield scope.restricted(available), held))
    return _LastChild(scope.restricted(~_orbits(vertices, permutations)), floor=best)


def _orbits(vertices: Ints, permutations: Ints) -> Bools:
    reached = np.zeros(permutations.shape[1], bool)
    while len(vertices):
        reached[vertices] = True
        images = permutations[:, vertices]
        vertices = np.unique(images[~reached[images]])
    return reached


def _valid_table(scope: Scope, record: Record, reader: Reader, held: int) -> _Step[Table]:
    table, number = Table(record, len(scope)), reader.number
    nested = array(record, "nested", 0, len(table.rhs) - 1)
    require((np.diff(nested) > 0).all(), '"nested" must increase')
    table.confirm(scope, nested)
    for row in nested:
        bound, rhs = (yield table.scope_of(row, scope), held), int(table.rhs[row])
        require(bound <= rhs, f"the nested proof of inequality {row} of record {number} yields {bound}, above {rhs}")
    return table


def _cover(scope: Scope, record: Record, reader: Reader, held: int) -> _Step[int]:
    denominator = integer(record, "denominator", 1)
    multipliers = array(record, "multipliers", 0, LARGEST_INTEGER, len(array(record, "rhs")))
    table = yield from _valid_table(scope, record, reader, held)
    # A vertex is in an inequality at most once, so no number below is larger than this.
    reach = denominator * (largest(scope.weights) + 1) + multipliers.sum() * (largest(table.coefficients) + 1)
    unpaid = widened(scope.weights, reach) * denominator
    payments = widened(multipliers, reach)[table.owners] * widened(table.coefficients, reach)
    np.subtract.at(unpaid, table.vertices, payments)
    return int(((multipliers * table.rhs.astype(object)).sum() + sum(unpaid[unpaid > 0].tolist())) // denominator)


def _dual(scope: Scope, record: Record, reader: Reader, held: int) -> _Step[int]:
    quadratic = Quadratic(len(scope), record)
    for _ in range(integer(record, "terms")):
        term = reader.read()
        quadratic.add(term)
        if term["term"] == "products":
            yield from _valid_table(scope, term, reader, held + 16 * reader.size + 8 * len(scope) ** 2)
        elif term["term"] == "locals":
            Locals(term, len(scope)).confirm(scope)
    return quadratic.bound(scope.matrix(), scope.weights)
