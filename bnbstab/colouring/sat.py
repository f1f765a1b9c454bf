"""Asks CaDiCaL whether the lower bound's number of colours will do. Either answer is progress."""

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Ints
from bnbstab.colouring.certificate import with_attachment
from bnbstab.colouring.client import borrowed_child
from bnbstab.colouring.state import SLICE, Part, Turn, Turns
from bnbstab.proof.colouring.formula import MAX_CELLS, TRUE, Formula, colouring_formula, edges_among
from bnbstab.runtime.children import Child

_BYTES_A_CELL = 200
_WORK_A_CELL = 700  # to build and load the formula
_WORK_A_PROPAGATION, _WORK_A_CONFLICT = 150, 15_000
_FIRST_CONFLICTS = 1000
_SLICE_SHARE = 4  # a turn adds a quarter to the work so far, since CaDiCaL loses a little at each pause
_LONGEST_TURN = 50 * SLICE


def decide(part: Part, seed: int) -> Turns:
    while (cells := part.bounds.floor * (part.graph.n + part.graph.m)) <= min(MAX_CELLS, part.memory // _BYTES_A_CELL):
        yield Turn(ahead=_WORK_A_CELL * cells)
        if part.bounds.floor >= part.upper:
            return
        with borrowed_child() as child:
            yield from _ask(part, child, seed)


def _ask(part: Part, child: Child, seed: int) -> Turns:
    """Until it has the answer, or another method has overtaken the question."""
    graph, clique, k = part.graph, part.clique, part.bounds.floor
    clique, others = clique[:k], native.smallest_last(graph)
    order = np.concatenate([clique, others[~np.isin(others, clique)]])
    formula = colouring_formula(graph.n, edges_among(graph.edges(), graph.n, order), len(clique), k)
    child.call(part.stop, "Sat", formula.clauses.tobytes(), seed % 2**30, part.certify)
    yield Turn(_WORK_A_CELL * len(formula.clauses) // 4)
    allowance, conflicts, work = _FIRST_CONFLICTS, 0, 0
    while k == part.bounds.floor and len(clique) == min(len(part.clique), k):
        answer, all_conflicts, propagations, model = child.call(part.stop, "solve", allowance)
        all_work = _WORK_A_PROPAGATION * propagations + _WORK_A_CONFLICT * all_conflicts
        if answer:
            part.offer(_colours(formula, np.frombuffer(model, np.intc))[np.argsort(order)])
        elif answer is not None:
            step = {"step": "refutation", "vertices": part.vertices[order], "clique": len(clique), "colours": k}
            part.prove(k + 1, with_attachment(step, child.call(part.stop, "proof")) if part.certify else None)
        yield Turn(all_work - work, all_conflicts - conflicts)
        if answer is not None:
            return
        conflicts, work = all_conflicts, all_work
        allowance = max(_FIRST_CONFLICTS, min(conflicts // _SLICE_SHARE, conflicts * _LONGEST_TURN // (work + 1)))


def _colours(formula: Formula, model: Ints) -> Ints:
    is_true = np.zeros(formula.variables + 1, bool)
    is_true[model[model > 0]] = True
    literals = formula.at_least[:, 1:]
    holds = (literals == TRUE) | is_true[np.where(abs(literals) == TRUE, 0, literals)]
    colours: Ints = holds.sum(axis=1)
    return colours
