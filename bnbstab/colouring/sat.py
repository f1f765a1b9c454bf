"""Asks CaDiCaL whether the lower bound's number of colours will do. Either answer is progress."""

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Ints
from bnbstab.colouring.certificate import with_attachment
from bnbstab.colouring.client import CHILDREN
from bnbstab.colouring.formula import MAX_CELLS, TRUE, Formula, colouring_formula, edges_among
from bnbstab.colouring.state import SLICE, Part, Turn, Turns
from bnbstab.runtime.children import Child

_BYTES_A_CELL = 200
_WORK_A_CELL, _WORK_A_LITERAL = 2000, 500  # to build and load the formula
_WORK_A_PROPAGATION, _WORK_A_CONFLICT = 150, 15_000
_FIRST_CONFLICTS = 1000
_SLICE_SHARE = 4  # a turn adds a quarter to the work so far, since CaDiCaL loses a little at each pause
_LONGEST_TURN = 50 * SLICE


def decide(part: Part, seed: int) -> Turns:
    while fits(part, cells := part.bounds.floor * (part.graph.n + part.graph.m)):
        yield Turn(ahead=_WORK_A_CELL * cells)
        if part.bounds.floor >= part.upper:
            return
        with CHILDREN.borrowed() as child:
            yield from _ask(part, child, seed)


def fits(part: Part, cells: int) -> bool:
    return cells <= min(MAX_CELLS, part.memory // _BYTES_A_CELL)


def _ask(part: Part, child: Child, seed: int) -> Turns:
    """Until it has the answer, or another method has overtaken the question."""
    k, others = part.bounds.floor, native.smallest_last(part.graph)
    clique = part.clique[:k]
    question = Question(part, child, np.concatenate([clique, others[~np.isin(others, clique)]]), len(clique), k, seed)
    allowance, answer = _FIRST_CONFLICTS, None
    while answer is None and k == part.bounds.floor and len(clique) == min(len(part.clique), k):
        answer, turn = question.ask(allowance)
        yield turn
        longest = question.conflicts * _LONGEST_TURN // (question.work + 1)
        allowance = max(_FIRST_CONFLICTS, min(question.conflicts // _SLICE_SHARE, longest))


class Question:
    """Can these vertices, of which the first are a clique, do with k colours? The part learns what follows."""

    def __init__(self, part: Part, child: Child, vertices: Ints, clique: int, k: int, seed: int) -> None:
        self._part, self._child, self._vertices, self._k = part, child, vertices, k
        self._step = {"step": "refutation", "vertices": part.vertices[vertices], "clique": clique, "colours": k}
        increasing = np.sort(vertices)
        edges = edges_among(part.graph.induced(increasing).edges(), len(vertices), increasing.searchsorted(vertices))
        self._formula = colouring_formula(len(vertices), edges, clique, k)
        child.call(part.stop, "Sat", self._formula.clauses.tobytes(), seed % 2**30, part.certify)
        self.conflicts = self.work = 0

    def ask(self, allowance: int) -> tuple[bool | None, Turn]:
        """None if so many further conflicts do not tell."""
        part, child = self._part, self._child
        answer, conflicts, propagations, model = child.call(part.stop, "solve", allowance)
        if answer and len(self._vertices) == part.graph.n:
            part.offer(_colours(self._formula, np.frombuffer(model, np.intc))[np.argsort(self._vertices)])
        elif answer is False:
            proof = with_attachment(self._step, child.call(part.stop, "proof")) if part.certify else None
            part.prove(self._k + 1, proof)
        work = _WORK_A_LITERAL * len(self._formula.clauses)
        work += _WORK_A_PROPAGATION * propagations + _WORK_A_CONFLICT * conflicts
        turn = Turn(work - self.work, conflicts - self.conflicts)
        self.conflicts, self.work = conflicts, work
        return answer, turn


def _colours(formula: Formula, model: Ints) -> Ints:
    is_true = np.zeros(formula.variables + 1, bool)
    is_true[model[model > 0]] = True
    literals = formula.at_least[:, 1:]
    holds = (literals == TRUE) | is_true[np.where(abs(literals) == TRUE, 0, literals)]
    colours: Ints = holds.sum(axis=1)
    return colours
