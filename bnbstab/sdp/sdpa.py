"""A relaxation in SDPA's sparse format, which CSDP, MOSEK and SDPA read."""

from dataclasses import dataclass, field
from typing import BinaryIO

import numpy as np
from numpy.typing import ArrayLike

from bnbstab._native import native
from bnbstab.arrays import Floats, Ints
from bnbstab.graph import Graph
from bnbstab.sdp.models import Model

_LINES_A_WRITE = 100_000


@dataclass
class Program:
    """Maximise a linear function of the upper triangle of Y ⪰ 0, under linear equations and inequalities."""

    order: int
    objective: tuple[Ints, Ints, Floats]  # rows, columns and coefficients
    _terms: list[list[np.ndarray]] = field(default_factory=list)
    _rhs: list[Floats] = field(default_factory=list)
    _has_slack: list[np.ndarray] = field(default_factory=list)

    def add(self, sizes: Ints, entries: tuple[Ints, Ints, Floats], rhs: ArrayLike, is_inequality: ArrayLike) -> None:
        """Constraint t has the next sizes[t] entries, which are distinct, and is at most rhs[t] or equal to it."""
        first = 1 + sum(map(len, self._rhs))
        self._terms.append([first + np.repeat(np.arange(len(sizes)), sizes), *entries])
        self._rhs.append(np.broadcast_to(np.asarray(rhs, float), len(sizes)))
        self._has_slack.append(np.broadcast_to(is_inequality, len(sizes)))

    def fix(self, rows: Ints, columns: Ints, values: ArrayLike) -> None:
        self.add(np.ones(len(rows), int), (rows, columns, np.ones(len(rows))), values, False)

    def equate(self, these: tuple[Ints, Ints], those: tuple[Ints, Ints]) -> None:
        rows, columns = (np.column_stack(ends).ravel() for ends in zip(these, those, strict=True))
        count = len(rows) // 2
        self.add(np.full(count, 2), (rows, columns, np.tile([1.0, -1.0], count)), 0, False)

    def write(self, file: BinaryIO, unit: float, comment: str) -> None:
        """The objective is multiplied by `unit`. Each inequality gets a slack variable in a second, diagonal block."""
        rhs, slacks = np.concatenate(self._rhs), 1 + np.flatnonzero(np.concatenate(self._has_slack))
        blocks = [self.order, -len(slacks)] if len(slacks) else [self.order]
        head = [f'"{comment}', len(rhs), len(blocks), " ".join(map(str, blocks)), " ".join(map(repr, rhs.tolist()))]
        file.write("".join(f"{line}\n" for line in head).encode())
        rows, columns, gains = self.objective
        for numbers, firsts, seconds, values in [[0 * rows, rows, columns, gains * unit], *self._terms]:
            # An entry off the diagonal counts twice in a product of matrices.
            _write_entries(file, 1, numbers, firsts + 1, seconds + 1, np.where(firsts == seconds, values, values / 2))
        places = 1 + np.arange(len(slacks))
        _write_entries(file, 2, slacks, places, places, np.ones(len(slacks)))


def _write_entries(file: BinaryIO, block: int, *fields: np.ndarray) -> None:
    for first in range(0, len(fields[0]), _LINES_A_WRITE):
        lines = zip(*(numbers[first : first + _LINES_A_WRITE].tolist() for numbers in fields), strict=True)
        file.write("".join(f"{number} {block} {i} {j} {value!r}\n" for number, i, j, value in lines).encode())


def model_program(model: Model, admm: native.Admm) -> Program:
    """Under a group, a cut is stated once for its orbit, and equations keep the entries of each variable equal."""
    order = len(model.scale)
    rows, columns = np.triu_indices(order)
    variable = model.layout.whole(np.arange(len(model.rows)))[rows, columns]
    source = np.arange(len(model.rows))
    source[model.followers] = model.leaders
    is_fixed = (model.lower == model.upper)[source[variable]]
    sizes, variables, coefficients, rhs, is_equation = admm.export_constraints()
    if len(sizes) or model.sets is not None:
        shown = model.rows[source[variable]], model.columns[source[variable]]
    else:  # nothing rests on the group, so only the border follows the diagonal
        shown = np.where(source[variable] == variable, rows, columns), columns
    is_copy = ~is_fixed & ((shown[0] != rows) | (shown[1] != columns))
    is_signed, counts = ~is_fixed & ~is_copy & (model.lower[variable] == 0), model.objective[variable] != 0

    program = Program(order, (rows[counts], columns[counts], model.objective[variable[counts]] * model.unit))
    program.fix(rows[is_fixed], columns[is_fixed], model.lower[variable[is_fixed]])
    program.equate((rows[is_copy], columns[is_copy]), (shown[0][is_copy], shown[1][is_copy]))
    ones = np.ones(is_signed.sum(), int)
    program.add(ones, (rows[is_signed], columns[is_signed], -1.0 * ones), 0, True)
    program.add(sizes, (model.rows[variables], model.columns[variables], coefficients), rhs, is_equation == 0)
    return program


def theta_program(graph: Graph) -> Program:
    """In time and memory that are linear in the edges."""
    vertices, edges = 1 + np.arange(graph.n), graph.edges() + 1
    program = Program(graph.n + 1, (vertices, vertices, graph.weights.astype(float)))
    program.fix(np.zeros(1, int), np.zeros(1, int), 1)
    program.equate((0 * vertices, vertices), (vertices, vertices))
    program.fix(edges[:, 0], edges[:, 1], 0)
    return program
