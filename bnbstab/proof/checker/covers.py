"""The clique cover at one node of a `tree` step, and the refutations that lower its cost."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from bnbstab.proof.checker.records import LARGEST_ENTRY, Ints, Rejected, require
from bnbstab.proof.checker.scope import Scope

_MOST_CLIQUES = _MOST_EXCUSES = 8192


def members_of(bits: int) -> list[int]:
    """In increasing order."""
    members = []
    while bits:
        members.append((bits & -bits).bit_length() - 1)
        bits &= bits - 1
    return members


@dataclass(frozen=True, slots=True)
class Numbering:
    """Some vertices of a scope, by the numbers that they go by in a node."""

    scope: Scope
    positions: Ints
    neighbours: list[int]
    weights: list[int]
    area: int  # Σ |F|² over the orders that led here

    @classmethod
    def of(cls, scope: Scope, positions: Ints | None = None, area: int = 0) -> Numbering:
        positions = np.arange(len(scope)) if positions is None else positions
        rows = np.packbits(scope.restricted(positions).matrix(), axis=1, bitorder="little")
        neighbours = [int.from_bytes(row.tobytes(), "little") for row in rows]
        return cls(scope, positions, neighbours, scope.weights[positions].tolist(), area)

    def reordered(self, order: list[int]) -> Numbering:
        return Numbering.of(self.scope, self.positions[order], self.area + len(order) ** 2)


class Program:
    """The numbers that are still to be read, and the children that are still to be used."""

    def __init__(self, values: Iterator[int], children: Iterator[tuple[int, list[int]]]) -> None:
        self._values, self._children = values, children

    def read(self) -> int:
        for value in self._values:
            return value
        raise Rejected("the program ends inside a node")

    def use_child(self, numbering: Numbering, free: int, gain: int) -> None:
        vertices = sorted(numbering.positions[members_of(free)].tolist())
        require(next(self._children, None) == (gain, vertices), "an open subproblem is not the next child of the list")

    def finish(self) -> None:
        require(next(self._values, None) is None, "the program goes on after its root")
        require(next(self._children, None) is None, "a child of the list is not used")


@dataclass(slots=True)
class _Clique:
    members: int
    price: int
    excuses: int = 0


@dataclass(slots=True)
class _Case:
    """The state of a refutation, as three sets."""

    vertices: int
    excuses: int
    met: int = 0


class Cover:
    def __init__(self, numbering: Numbering, free: int, gain: int) -> None:
        self._numbering, self._neighbours, self._free, self._gain = numbering, numbering.neighbours, free, gain
        self._owed = {v: numbering.weights[v] for v in members_of(free)}
        self._cliques: list[_Clique] = []
        self._entered_last: dict[int, _Clique] = {}
        self._aside = self._excuses = 0
        self.unpaid = sum(1 << v for v, weight in self._owed.items() if weight)
        self.cost = 0

    def set_aside(self, v: int) -> None:
        require(self._owed.get(v, 0) > 0, "a vertex that is set aside is not unpaid")
        self._aside |= 1 << v

    def add_greedy_clique(self) -> None:
        members, candidates = [], self.unpaid & ~self._aside
        while candidates:
            members.append((candidates & -candidates).bit_length() - 1)
            candidates &= self._neighbours[members[-1]]
        self.add_clique(members)

    def add_clique(self, members: list[int]) -> int:
        """Return its number."""
        require(members, "a new clique is empty")
        require(len(self._cliques) < _MOST_CLIQUES, "a node has too many cliques")
        clique = _Clique(0, min(self._owed.get(v, 0) for v in members))
        require(clique.price > 0, "a member of a new clique is not unpaid")
        for v in members:
            self._enter(v, clique)
        self._cliques.append(clique)
        self.cost += clique.price
        require(self.cost <= LARGEST_ENTRY, "the cost of a cover is 2^62 or more")
        return len(self._cliques) - 1

    def join(self, v: int, number: int) -> None:
        require(not self._excuses, "a join comes after a conflict")
        require(v in self._owed and self._numbering.weights[v], "a vertex that joins is not free, or has no weight")
        require(number < len(self._cliques), "there is no such clique to join")
        if self._owed[v] <= 0:
            self._entered_last[v].members ^= 1 << v
            self._owed[v] += self._entered_last[v].price
            self.unpaid |= 1 << v
        self._enter(v, self._cliques[number])

    def _enter(self, v: int, clique: _Clique) -> None:
        require(not clique.members & ~self._neighbours[v], "the members of a clique are not pairwise adjacent")
        clique.members |= 1 << v
        self._entered_last[v] = clique
        self._owed[v] -= clique.price
        if self._owed[v] <= 0:
            self.unpaid ^= 1 << v

    def refute(self, program: Program, first: int | None = None) -> None:
        """Read a refutation, which names the clique `first` before its first number, and lower the cost."""
        require(self._excuses < _MOST_EXCUSES, "a node has too many excuses")
        named = [self._cliques[number] for number in self._follow_cases(program, first)]
        require(named, "a refutation names no clique")
        saving = min(clique.price for clique in named)
        for clique in named:
            if clique.price == saving:
                clique.excuses |= 1 << self._excuses
            else:
                clique.price -= saving
        self._excuses += 1
        self.cost -= saving
        require(self.cost >= 0, "the cost of a cover is negative")

    def _follow_cases(self, program: Program, first: int | None) -> set[int]:
        """Return the cliques that are named. An excuse is a candidate by its number plus that of all vertices."""
        named, n = set(), len(self._neighbours)
        cases = [_Case(self._free, 2**self._excuses - 1)]  # the last is under way, and the others wait for it
        while cases:
            case, number = cases[-1], program.read() - 1 if first is None else first
            first = None
            if number < 0:
                program.use_child(self._numbering, cases.pop().vertices, self._gain)
                continue
            require(number < len(self._cliques) and not case.met >> number & 1, "a named clique is absent, or is met")
            named.add(number)
            clique = self._cliques[number]
            candidates = members_of(clique.members & case.vertices | (clique.excuses & case.excuses) << n)
            if not candidates:
                cases.pop()
                continue
            if len(candidates) > 1:
                rank = program.read()
                require(rank < len(candidates), "there is no such candidate to pick")
                picked = candidates.pop(rank)
                cases.append(replace(case))
                self._take(cases[-1], number, picked)
                case.vertices &= ~(1 << picked)  # an excuse is no vertex, so other cliques may still use it
            if len(candidates) == 1:
                self._take(case, number, candidates[0])
        return named

    def _take(self, case: _Case, number: int, candidate: int) -> None:
        case.met |= 1 << number
        if candidate < len(self._neighbours):
            case.vertices &= ~self._neighbours[candidate]
        else:
            case.excuses ^= 1 << candidate - len(self._neighbours)
