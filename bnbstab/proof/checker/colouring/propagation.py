"""The reference for checker/colouring/refutation.hpp: each clause of a proof must follow by unit propagation."""

from collections import defaultdict
from collections.abc import Iterable

_ADD, _DELETE = b"ad"
_LONGEST_SHIFT = 28


class Refutation:
    """Variable v is the literal 2v, and its negation 2v + 1."""

    def __init__(self, variables: int, clauses: Iterable[list[int]]) -> None:
        self._literals = 2 * variables + 2
        self._true: set[int] = set()
        self._watches: defaultdict[int, list[list[int]]] = defaultdict(list)
        self._stored: defaultdict[frozenset[int], list[list[int]]] = defaultdict(list)
        self._is_refuted = False
        self._clause: list[int] = []
        self._action = self._number = self._shift = 0
        for clause in clauses:
            self._add(frozenset(2 * abs(number) + (number < 0) for number in clause))

    def follow(self, proof: bytes) -> bool:
        for byte in proof:
            if self._is_refuted:
                break
            if not self._action:
                self._action = byte
                if byte not in (_ADD, _DELETE):
                    return False
                continue
            self._number |= (byte & 127) << self._shift
            self._shift += 7
            if not (self._take_number() if byte < 128 else self._shift <= _LONGEST_SHIFT):
                return False
        return True

    def is_refuted(self) -> bool:
        return self._is_refuted

    def _take_number(self) -> bool:
        number, self._number, self._shift = self._number, 0, 0
        if number:
            self._clause.append(number)
            return 2 <= number < self._literals and len(self._clause) <= self._literals
        clause, action = frozenset(self._clause), self._action
        self._clause, self._action = [], 0
        if action == _DELETE:
            if self._stored.get(clause):
                self._stored[clause].pop().clear()
            return True
        if not self._is_implied(clause):
            return False
        self._add(clause)
        return True

    def _add(self, clause: frozenset[int]) -> None:
        if self._is_refuted or not clause.isdisjoint(self._true):
            return
        literals = [literal for literal in clause if literal ^ 1 not in self._true]
        if len(literals) < 2:
            self._is_refuted = not literals or not self._propagate(literals)
            return
        self._stored[clause].append(literals)
        for literal in literals[:2]:
            self._watches[literal].append(literals)

    def _is_implied(self, clause: frozenset[int]) -> bool:
        if any(literal in self._true or literal ^ 1 in clause for literal in clause):
            return True
        trail = [literal ^ 1 for literal in clause if literal ^ 1 not in self._true]
        has_conflict = not self._propagate(trail)
        self._true.difference_update(trail)
        return has_conflict

    def _propagate(self, trail: list[int]) -> bool:
        """Makes these literals true, and appends those that follow. False at a conflict."""
        true = self._true
        true.update(trail)
        for literal in trail:
            watching = self._watches[literal ^ 1]
            for place in reversed(range(len(watching))):
                if not (clause := watching[place]) or self._moves_watch(clause, literal ^ 1):
                    watching[place] = watching[-1]
                    watching.pop()
                elif clause[0] ^ 1 in true:
                    return False
                elif clause[0] not in true:
                    true.add(clause[0])
                    trail.append(clause[0])
        return True

    def _moves_watch(self, clause: list[int], falsified: int) -> bool:
        """The first two literals are watched. If it returns False, the clause rests on the first alone."""
        if clause[0] == falsified:
            clause[0], clause[1] = clause[1], clause[0]
        if clause[0] not in self._true:
            for place in range(2, len(clause)):
                if clause[place] ^ 1 not in self._true:
                    clause[1], clause[place] = clause[place], clause[1]
                    self._watches[clause[1]].append(clause)
                    return True
        return False
