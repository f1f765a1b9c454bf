"""The semidefinite programs, all as: maximise a linear function of the upper triangle of Y ⪰ 0.

Index 0 of Y is the constant row, and vertex v has index v + 1. X is Y without that row. A model is written entry by
entry, for one entry of each variable of its layout. Without a layout, every entry is a variable.
"""

import math
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import NO_VERTICES, Bools, Floats, Ints
from bnbstab.graph import Graph
from bnbstab.sdp.layout import Layout, plain_layout

QuadraticForm = Literal["plain", "prime", "star"]


@dataclass
class Model:
    """See bounds/sdp/model.hpp for the fields. Here `objective` is the coefficient of each single entry."""

    layout: Layout
    rows: Ints
    columns: Ints
    objective: Floats
    lower: Floats
    upper: Floats
    scale: Floats
    trace_constant: float = 0.0
    trace_slope: float = 0.0
    followers: Ints = field(default_factory=lambda: NO_VERTICES)
    leaders: Ints = field(default_factory=lambda: NO_VERTICES)
    penalty: float = 1.0
    largest_entry: float = 1.0
    equations: native.Cuts = field(default_factory=native.Cuts)
    homogeneous: bool = False  # X is a sum of matrices ssᵀ, so only cuts with no constant term hold
    entry_size: float = 1.0  # of X, relative to the base model
    unit: float = 1.0  # the objective is counted in these
    form: Literal["stable-set", "trace-one", "colouring", "moments"] | None = None  # for feasible.py
    sets: Ints | None = None  # that the rows stand for, if they are not just the constant and the vertices

    @property
    def corner(self) -> Bools:
        return np.asarray(self.columns == 0)

    @property
    def border(self) -> Bools:
        """The rest of the constant row."""
        return np.asarray((self.rows == 0) & (self.columns > 0))

    @property
    def diagonal(self) -> Bools:
        """Of X."""
        return np.asarray((self.rows == self.columns) & (self.rows > 0))

    def edges(self, graph: Graph) -> Bools:
        return self.layout.pairs.on_edges(graph).astype(bool)

    def fix(self, entries: Bools, value: float) -> None:
        self.lower[entries] = self.upper[entries] = value


def iteration_work(n: int) -> int:
    """Without symmetry: the projection onto the cone, and the passes over the variables."""
    return n * n * (n + 160) // 13 + 200 * n + 4 * n * n


def blank_model(layout: Layout, nonnegative: bool) -> Model:
    pairs = layout.pairs
    return Model(
        layout=layout,
        rows=pairs.rows,
        columns=pairs.columns,
        objective=np.zeros(len(pairs)),
        lower=np.full(len(pairs), 0.0 if nonnegative else -np.inf),
        upper=np.full(len(pairs), np.inf),
        scale=np.ones(pairs.order),
    )


def _tie(model: Model, objective: Floats, corner_scale: float) -> None:
    """Y = [[1, xᵀ], [x, X]] with diag X = x."""
    model.followers, model.leaders = np.flatnonzero(model.border), np.flatnonzero(model.diagonal)
    model.fix(model.border, 0)  # the diagonal carries the variable
    model.fix(model.corner, 1)
    diagonal = model.diagonal
    model.objective[diagonal] = objective[model.rows[diagonal] - 1]
    model.scale[0] = corner_scale


def stable_set_model(graph: Graph, nonnegative: bool, typical_size: float, layout: Layout | None = None) -> Model:
    """θ, or θ⁺. `typical_size` is a guess at the number of vertices in a good stable set."""
    model = blank_model(layout or plain_layout(graph.n), nonnegative)
    model.form = "stable-set"
    model.fix(model.edges(graph), 0)
    weights = graph.weights.astype(float)
    mean = weights.mean()
    # Scaling row i by √w_i makes the trace equal to the objective, which is how a safe bound pays for its shift.
    model.scale[1:] = np.sqrt(weights / mean)
    _tie(model, weights, max(1.0, math.sqrt(typical_size) / 2.5))
    model.trace_constant, model.trace_slope, model.penalty = model.scale[0] ** 2, 1 / mean, mean
    return model


def lifted_model(objective: Floats) -> Model:
    """The part of M₊ that every 0-1 program shares."""
    n = len(objective)
    model = blank_model(plain_layout(n), nonnegative=True)
    _tie(model, objective, max(1.0, math.sqrt(n) / 4))
    model.trace_constant, model.penalty = model.scale[0] ** 2 + n, float(np.abs(objective).mean()) or 1.0
    return model


def trace_one_model(graph: Graph, nonnegative: bool, typical_size: float, layout: Layout | None = None) -> Model:
    """Maximise ⟨wwᵀ, X⟩ with Σ w_i X_ii = 1; a stable set s gives X = ssᵀ / w·s.

    The lightest vertex is the unit of weight. So the cuts hold, and their strength does not depend on the scale.
    """
    model = blank_model(layout or plain_layout(graph.n), nonnegative)
    model.form = "trace-one"
    model.fix(model.edges(graph) | (model.rows == 0), 0)
    model.unit = float(graph.weights.min())
    weights, vertices = graph.weights / model.unit, np.arange(graph.n)
    padded = np.append(0.0, weights)
    model.objective = padded[model.rows] * padded[model.columns] * (2 - model.diagonal)
    model.scale[1:] = np.sqrt(weights * typical_size)
    model.equations.add_row("trace", vertices, vertices, weights, 1.0, True)
    model.trace_constant, model.penalty = typical_size, weights.mean()
    model.largest_entry = 1 / weights.max()  # for the best set, which is all that a bound must cover
    model.entry_size = 1 / (weights.mean() * typical_size)
    return model


def _count_edges(model: Model, graph: Graph, form: QuadraticForm) -> None:
    """Q′ and P′ ask for X ≥ 0 on the edges only. Q* and P* ask for 0 there, and have no objective."""
    edges = model.edges(graph)
    if form == "star":
        model.fix(edges, 0)
    else:
        model.lower[edges], model.objective[edges] = 0, -1


def fixed_size_model(graph: Graph, size: float, layout: Layout | None = None, form: QuadraticForm = "plain") -> Model:
    """Q(t) of Pucher and Rendl, negated: the fewest edges inside a set of t vertices."""
    model, vertices = blank_model(layout or plain_layout(graph.n), form == "plain"), np.arange(graph.n)
    model.fix(model.rows == 0, 0)
    _count_edges(model, graph, form)
    model.equations.add_row("trace", vertices, vertices, np.ones(graph.n), size, True)
    for vertex in model.layout.anchors:
        row_sum = np.where(vertices == vertex, 1.0 - size, 1.0)
        model.equations.add_row("row-sum", np.full(graph.n, vertex), vertices, row_sum, 0.0, True)
    model.trace_constant = size
    return model


def _colouring_blank(layout: Layout, nonnegative: bool) -> Model:
    """Y = [[t, 1ᵀ], [1, X]] with diag X = 1, where X_ij says that i and j share a colour."""
    model = blank_model(layout, nonnegative)
    model.fix(model.border | model.diagonal, 1)
    model.homogeneous, model.largest_entry, model.trace_constant = True, float(layout.n), float(layout.n)
    model.scale[0] = 2
    return model


def colouring_model(graph: Graph, nonnegative: bool, layout: Layout | None = None) -> Model:
    """θ of the complement, or Szegedy's number, negated."""
    model = _colouring_blank(layout or plain_layout(graph.n), nonnegative)
    model.form = "colouring"
    model.fix(model.edges(graph), 0)
    model.objective[model.corner], model.trace_slope, model.penalty = -1, -(model.scale[0] ** 2), 1 / graph.n
    return model


def fixed_colours_model(
    graph: Graph, colours: float, layout: Layout | None = None, form: QuadraticForm = "plain"
) -> Model:
    """P(t) of Pucher and Rendl, negated: the fewest edges inside the classes of t colours."""
    model = _colouring_blank(layout or plain_layout(graph.n), form == "plain")
    model.fix(model.corner, colours)
    _count_edges(model, graph, form)
    model.trace_constant += colours * model.scale[0] ** 2
    model.largest_entry = max(1.0, colours)
    return model
