"""The steps of version 1."""

import numpy as np

from bnbstab.proof.checker.children import Child, LastChild, Parent
from bnbstab.proof.checker.inequalities import Locals, Table, largest, widened
from bnbstab.proof.checker.quadratic import Quadratic
from bnbstab.proof.checker.records import LARGEST_INTEGER, Bools, Ints, Reader, Record, array, integer, require
from bnbstab.proof.checker.scope import Scope
from bnbstab.proof.checker.search import SEARCH_LIMIT, exceeds


def check_total(scope: Scope, record: Record, reader: Reader) -> int:
    return scope.total()


def check_search(scope: Scope, record: Record, reader: Reader) -> int:
    bound = integer(record, "bound")
    require(len(scope) <= SEARCH_LIMIT, f"a search step has {len(scope)} vertices; the limit is {SEARCH_LIMIT}")
    require(not exceeds(scope.matrix(), scope.weights, bound), f"a stable set weighs more than {bound}")
    return bound


def check_dominated(scope: Scope, record: Record, reader: Reader) -> LastChild:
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
    return LastChild(scope.restricted(leaves == len(removed)))


def check_partition(scope: Scope, record: Record, reader: Reader) -> Parent[int | LastChild]:
    labels = array(record, "part", -1, len(scope) - 1, len(scope))
    counts = np.bincount(labels + 1, minlength=1)
    require(counts[1:].all(), "a part is empty")
    order, ends = np.argsort(labels, kind="stable"), np.cumsum(counts)
    total = scope.restricted(order[: ends[0]]).total()
    if len(ends) == 1:
        return total
    for part in range(len(ends) - 2):
        total += yield Child(scope.restricted(order[ends[part] : ends[part + 1]]))
    return LastChild(scope.restricted(order[ends[-2] :]), offset=total)


def check_branch(scope: Scope, record: Record, reader: Reader) -> Parent[LastChild]:
    vertices = array(record, "vertices", 0, len(scope) - 1)
    require(len(vertices), "a branch step needs a vertex")
    permutations, everyone = automorphisms(scope, record), np.arange(len(scope))
    best = 0
    for vertex in vertices:
        available = ~scope.joined(vertex, everyone)
        available[vertex] = False
        best = max(best, int(scope.weights[vertex]) + (yield Child(scope.restricted(available))))
    return LastChild(scope.restricted(~_orbits(vertices, permutations)), floor=best)


def automorphisms(scope: Scope, record: Record) -> Ints:
    """The checked rows of the key `automorphisms`. The scope may not be empty."""
    images = array(record, "automorphisms", 0, len(scope) - 1)
    require(len(images) % len(scope) == 0, f'"automorphisms" is not made of rows of {len(scope)}')
    permutations, everyone = images.reshape(-1, len(scope)), np.arange(len(scope))
    require((np.sort(permutations, axis=1) == everyone).all(), "an automorphism is not a permutation")
    require((scope.weights[permutations] == scope.weights).all(), "an automorphism changes a weight")
    if len(permutations):
        for tails, heads in scope.arcs(everyone):
            kept = all(scope.joined(image[tails], image[heads]).all() for image in permutations)
            require(kept, "an automorphism maps an edge to a non-edge")
    return permutations


def _orbits(vertices: Ints, permutations: Ints) -> Bools:
    reached = np.zeros(permutations.shape[1], bool)
    while len(vertices):
        reached[vertices] = True
        images = permutations[:, vertices]
        vertices = np.unique(images[~reached[images]])
    return reached


def valid_table(scope: Scope, record: Record, reader: Reader, held: int = 0) -> Parent[Table]:
    table, number = Table(record, len(scope)), reader.number
    nested = array(record, "nested", 0, len(table.rhs) - 1)
    require((np.diff(nested) > 0).all(), '"nested" must increase')
    table.confirm(scope, nested)
    for row in nested:
        bound, rhs = (yield Child(table.scope_of(row, scope), held)), int(table.rhs[row])
        require(bound <= rhs, f"the nested proof of inequality {row} of record {number} yields {bound}, above {rhs}")
    return table


def check_cover(scope: Scope, record: Record, reader: Reader) -> Parent[int]:
    denominator = integer(record, "denominator", 1)
    multipliers = array(record, "multipliers", 0, LARGEST_INTEGER, len(array(record, "rhs")))
    table = yield from valid_table(scope, record, reader)
    # A vertex is in an inequality at most once, so no number below is larger than this.
    reach = denominator * (largest(scope.weights) + 1) + multipliers.sum() * (largest(table.coefficients) + 1)
    unpaid = widened(scope.weights, reach) * denominator
    payments = widened(multipliers, reach)[table.owners] * widened(table.coefficients, reach)
    np.subtract.at(unpaid, table.vertices, payments)
    return int(((multipliers * table.rhs.astype(object)).sum() + sum(unpaid[unpaid > 0].tolist())) // denominator)


def check_dual(scope: Scope, record: Record, reader: Reader) -> Parent[int]:
    quadratic = Quadratic(len(scope), record)
    yield from read_terms(quadratic, scope, record, reader)
    return quadratic.bound(scope.matrix(), scope.weights)


def read_terms(quadratic: Quadratic, scope: Scope, record: Record, reader: Reader, held: int = 0) -> Parent[None]:
    for _ in range(integer(record, "terms")):
        term = reader.read_term()
        quadratic.add(term)
        if term["term"] == "products":
            yield from valid_table(scope, term, reader, held + 16 * reader.size + 8 * len(scope) ** 2)
        elif term["term"] == "locals":
            Locals(term, len(scope)).confirm(scope)
