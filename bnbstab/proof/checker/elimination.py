"""The step `eliminate`: dynamic programming along an order, with a table over the stable subsets of each bag."""

from typing import NamedTuple

import numpy as np

from bnbstab.proof.checker.records import Ints, Reader, Record, array, require
from bnbstab.proof.checker.scope import Scope

BAG_LIMIT = 128
TABLE_LIMIT = 2**24
LIVE_LIMIT = 2**26
_MACHINE_BITS = 63  # larger bags are held as Python integers


class _Table(NamedTuple):
    """Bit i of a subset stands for bag[i]. The bag decreases, so its own vertex has the top bit."""

    bag: list[int]
    subsets: Ints  # increasing
    entries: Ints


def check_eliminate(scope: Scope, record: Record, reader: Reader) -> int:
    """From here on, a vertex is known by its turn."""
    order = array(record, "order", 0, len(scope) - 1, len(scope))
    require(len(np.unique(order)) == len(scope), '"order" repeats a vertex')
    later_neighbours = _later_neighbours(scope, order)
    bags = _bags(later_neighbours)
    tables: dict[int, _Table] = {}
    live = total = 0
    for turn, weight in enumerate(scope.weights[order].tolist()):
        for used in bags[turn][-2:]:  # the parent, if there is one, and the vertex itself
            if used not in tables:
                tables[used] = _empty_table(bags[used], later_neighbours, min(TABLE_LIMIT, LIVE_LIMIT - live))
                live += len(tables[used].entries)
        live -= len(tables[turn].entries)
        result = _without_own_vertex(tables.pop(turn), weight)
        if result.bag:
            _add_to_parent(result, tables[result.bag[-1]])
        else:
            total += int(result.entries[0])
    return total


def _later_neighbours(scope: Scope, order: Ints) -> list[set[int]]:
    turn_of = np.argsort(order)
    found: list[set[int]] = [set() for _ in order]
    for turns, heads in scope.arcs(order):
        later = turn_of[heads] > turns
        require(np.unique_counts(turns[later]).counts.max(initial=0) < BAG_LIMIT, "a bag is too large")
        for turn, neighbour in zip(turns[later].tolist(), turn_of[heads[later]].tolist(), strict=True):
            found[turn].add(neighbour)
    return found


def _bags(later_neighbours: list[set[int]]) -> list[list[int]]:
    separators = [set(around) for around in later_neighbours]
    for separator in separators:
        if separator:
            parent = min(separator)
            separators[parent] |= separator - {parent}
            require(len(separators[parent]) < BAG_LIMIT, "a bag is too large")
    return [[*sorted(separator, reverse=True), turn] for turn, separator in enumerate(separators)]


def _empty_table(bag: list[int], later_neighbours: list[set[int]], room: int) -> _Table:
    subsets = np.zeros(1, np.int64 if len(bag) <= _MACHINE_BITS else object)
    for bit, member in enumerate(bag):
        neighbours = sum(1 << earlier for earlier in range(bit) if bag[earlier] in later_neighbours[member])
        fits = subsets & neighbours == 0
        require(len(subsets) + np.count_nonzero(fits) <= room, "the tables are too large")
        subsets = np.concatenate([subsets, subsets[fits] | 1 << bit])
    return _Table(bag, subsets, np.zeros(len(subsets), np.int64))


def _without_own_vertex(table: _Table, weight: int) -> _Table:
    top = 1 << len(table.bag) - 1
    count = int(np.searchsorted(table.subsets, top))
    subsets, entries = table.subsets[:count], table.entries[:count]
    roomy = np.searchsorted(subsets, table.subsets[count:] ^ top)
    entries[roomy] = np.maximum(entries[roomy], weight + table.entries[count:])
    return _Table(table.bag[:-1], subsets, entries)


def _add_to_parent(child: _Table, parent: _Table) -> None:
    moves: dict[int, int] = {}  # the parent's bits, by how far down they move to become the child's
    for bit, member in enumerate(child.bag):
        place = parent.bag.index(member)
        moves[place - bit] = moves.get(place - bit, 0) | 1 << place
    shared = np.zeros_like(parent.subsets)
    for distance, bits in moves.items():
        shared |= (parent.subsets & bits) >> distance
    parent.entries[:] += child.entries[np.searchsorted(child.subsets, shared.astype(child.subsets.dtype, copy=False))]
