"""The `sweep` step, which sorts the stable sets by their first vertex."""

import numpy as np

from bnbstab.proof.checker.children import Child, LastChild, Parent
from bnbstab.proof.checker.records import Ints, Reader, Record, array, require
from bnbstab.proof.checker.scope import Scope


def check_sweep(scope: Scope, record: Record, reader: Reader) -> Parent[LastChild]:
    n = len(scope)
    order = array(record, "order", 0, n - 1, n)
    require((np.sort(order) == np.arange(n)).all(), '"order" is not a permutation')
    searched, core = _increasing(record, "searched", n), _increasing(record, "core", n)
    rank = np.argsort(order)
    best = _heaviest_unsearched(scope, rank, searched, core)
    for vertex in searched.tolist():
        later = np.concatenate([heads for _, heads in scope.non_arcs(np.array([vertex]))])
        later = later[(rank[later] > rank[vertex]) & (scope.weights[later] > 0)]
        best = max(best, int(scope.weights[vertex]) + (yield Child(scope.restricted(later))))
    return LastChild(scope.restricted(core), floor=best)


def _increasing(record: Record, key: str, n: int) -> Ints:
    positions = array(record, key, 0, n - 1)
    require((np.diff(positions) > 0).all(), f'"{key}" must increase')
    return positions


def _heaviest_unsearched(scope: Scope, rank: Ints, searched: Ints, core: Ints) -> int:
    """The largest w(v) + w(L(v)) that no child stands for."""
    outside = np.ones(len(scope), bool)
    outside[core] = False
    totals, leaves_core = scope.weights.copy(), outside.copy()
    for tails, heads in scope.non_arcs(np.arange(len(scope))):
        later = (rank[heads] > rank[tails]) & (scope.weights[heads] > 0)
        np.add.at(totals, tails[later], scope.weights[heads[later]])
        leaves_core[tails[later & outside[heads]]] = True
    leaves_core[searched] = False
    return int(totals[leaves_core & (scope.weights > 0)].max(initial=0))
