"""The semidefinite programs, all as: maximise a linear function of the upper triangle of Y ⪰ 0.

Index 0 of Y is the constant row, and vertex v has index v + 1. X is Y without that row.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Bools, Floats
from bnbstab.graph import Graph


@dataclass
class Model:
    """See bounds/sdp/model.hpp for the fields."""

    objective: Floats
    lower: Floats
    upper: Floats
    scale: Floats
    trace_constant: float
    trace_slope: float = 0.0
    tied: bool = False
    penalty: float = 1.0
    largest_entry: float = 1.0
    equations: native.Cuts = field(default_factory=native.Cuts)
    homogeneous: bool = False  # X is a sum of matrices ssᵀ, so only cuts with no constant term hold
    entry_size: float = 1.0  # of X, relative to the base model

    def fix(self, rows: int | slice | np.ndarray, columns: int | slice | np.ndarray, value: float) -> None:
        self.lower[rows, columns] = self.upper[rows, columns] = value


def memory_needed(n: int) -> int:
    """Bytes for a model on n vertices, its solver and its cuts."""
    return 260 * (n + 1) ** 2 + 40_000 * n


def iteration_work(n: int) -> int:
    return n * n * (n + 160) // 13 + 200 * n


def _blank(n: int, zero: Bools | None, nonnegative: bool) -> Model:
    shape = (n + 1, n + 1)
    lower, upper = np.full(shape, 0.0 if nonnegative else -np.inf), np.full(shape, np.inf)
    if zero is not None:
        lower[1:, 1:][zero] = upper[1:, 1:][zero] = 0
    return Model(np.zeros(shape), lower, upper, np.ones(n + 1), 0.0)


def _tie(model: Model, objective: Floats, corner_scale: float) -> None:
    """Y = [[1, xᵀ], [x, X]] with diag X = x."""
    model.tied = True
    model.fix(0, slice(None), 0)  # the diagonal carries the variable
    model.fix(0, 0, 1)
    np.fill_diagonal(model.objective[1:, 1:], objective)
    model.scale[0] = corner_scale


def stable_set_model(graph: Graph, nonnegative: bool, typical_size: float) -> Model:
    """θ, or θ⁺. `typical_size` is a guess at the number of vertices in a good stable set."""
    weights = graph.weights.astype(float)
    model, mean = _blank(graph.n, graph.adjacency(), nonnegative), weights.mean()
    # Scaling row i by √w_i makes the trace equal to the objective, which is how a safe bound pays for its shift.
    model.scale[1:] = np.sqrt(weights / mean)
    _tie(model, weights, max(1.0, math.sqrt(typical_size) / 2.5))
    model.trace_constant, model.trace_slope, model.penalty = model.scale[0] ** 2, 1 / mean, mean
    return model


def lifted_model(objective: Floats) -> Model:
    """The part of M₊ that every 0-1 program shares."""
    n = len(objective)
    model = _blank(n, None, nonnegative=True)
    _tie(model, objective, max(1.0, math.sqrt(n) / 4))
    model.trace_constant, model.penalty = model.scale[0] ** 2 + n, float(np.abs(objective).mean()) or 1.0
    return model


def trace_one_model(graph: Graph, nonnegative: bool, typical_size: float) -> Model:
    """Maximise ⟨wwᵀ, X⟩ with Σ w_i X_ii = 1; a stable set s gives X = ssᵀ / w·s."""
    weights, vertices = graph.weights.astype(float), np.arange(graph.n)
    model = _blank(graph.n, graph.adjacency(), nonnegative)
    model.fix(0, slice(None), 0)
    model.objective[1:, 1:] = np.outer(weights, weights) * (2 - np.eye(graph.n))
    model.scale[1:] = np.sqrt(weights * typical_size)
    model.equations.add_row("trace", vertices, vertices, weights, 1.0, True)
    model.trace_constant, model.penalty = typical_size, weights.mean()
    model.entry_size = 1 / (weights.mean() * typical_size)
    return model


def fixed_size_model(graph: Graph, size: float) -> Model:
    """Q(t) of Pucher and Rendl, negated: the fewest edges inside a set of t vertices."""
    model, vertices = _blank(graph.n, None, nonnegative=True), np.arange(graph.n)
    model.fix(0, slice(None), 0)
    model.objective[1:, 1:] = -graph.adjacency().astype(float)
    model.equations.add_row("trace", vertices, vertices, np.ones(graph.n), size, True)
    for vertex in vertices:
        row_sum = np.where(vertices == vertex, 1.0 - size, 1.0)
        model.equations.add_row("row-sum", np.full(graph.n, vertex), vertices, row_sum, 0.0, True)
    model.trace_constant = size
    return model


def _colouring_blank(n: int, zero: Bools | None, nonnegative: bool) -> Model:
    """Y = [[t, 1ᵀ], [1, X]] with diag X = 1, where X_ij says that i and j share a colour."""
    model, diagonal = _blank(n, zero, nonnegative), np.arange(1, n + 1)
    model.fix(0, slice(1, None), 1)
    model.fix(diagonal, diagonal, 1)
    model.homogeneous, model.largest_entry, model.trace_constant = True, float(n), float(n)
    model.scale[0] = 2
    return model


def colouring_model(graph: Graph, nonnegative: bool) -> Model:
    """θ of the complement, or Szegedy's number, negated."""
    model = _colouring_blank(graph.n, graph.adjacency(), nonnegative)
    model.objective[0, 0], model.trace_slope, model.penalty = -1, -(model.scale[0] ** 2), 1 / graph.n
    return model


def fixed_colours_model(graph: Graph, colours: float) -> Model:
    """P(t) of Pucher and Rendl, negated: the fewest edges inside the classes of t colours."""
    model = _colouring_blank(graph.n, None, nonnegative=True)
    model.fix(0, 0, colours)
    model.objective[1:, 1:] = -graph.adjacency().astype(float)
    model.trace_constant += colours * model.scale[0] ** 2
    model.largest_entry = max(1.0, colours)
    return model
