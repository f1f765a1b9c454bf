"""From an iterate that is nearly feasible to a point that is, whose value bounds the relaxation from the other side.

A shift of the diagonal makes the matrix semidefinite, and scaling its rows and columns then restores the equations.
Whatever is still violated is mended by moving part of the way to a point in the interior.
"""

import math
from functools import cached_property

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Bools, Floats
from bnbstab.graph import Graph
from bnbstab.sdp.models import Model

_SAMPLES, _SAMPLES_A_SET, _MOST_SAMPLES = 64, 4, 4096
_LEAST_KEPT = 0.3  # of a sampled set's vertices; cuts are often tight on all the large sets
_PAIR_SHARE = 0.02  # of the inner point, for the sets of one and two vertices
_ROUNDING = 1e-13  # a violation below this share of a cut's size is none


class Repair:
    """For one model. A point is an entry of each variable, the followers included."""

    def __init__(self, model: Model, admm: native.Admm, graph: Graph) -> None:
        self._model, self._admm, self._graph = model, admm, graph

    def value(self, point: Floats) -> float:
        return float((self._model.objective * self._model.layout.pairs.counts) @ point) * self._model.unit

    def point(self, stop: native.Stop) -> Floats | None:
        """Near the present iterate. None if that is of no use."""
        model = self._model
        point = np.clip(self._admm.variables(), model.lower, model.upper)
        point[model.followers] = point[model.leaders]
        if not np.isfinite(point).all():
            return None
        if model.form == "moments":
            share = self._share_for_the_cone(point, stop)
        else:
            shift = self._admm.shift_for(point, stop)
            if math.isinf(shift):
                return None
            point = self._rescaled(point + shift * (model.rows == model.columns) / model.scale[model.rows] ** 2)
            share = self._share_for_the_cuts(point)
        if not share <= 1:
            return None
        return point + share * (self._inner - point) if share else point

    def _rescaled(self, point: Floats) -> Floats:
        model = self._model
        if model.form == "trace-one":
            weights = model.layout.pairs.counts * np.append(0, self._graph.weights / model.unit)[model.rows]
            return np.asarray(point * (model.rows > 0) / (weights * point)[model.diagonal].sum())
        lengths = point[model.rows == model.columns]  # squared, for each orbit of rows
        if model.form == "colouring":
            factors = np.append(math.sqrt(lengths[1]), lengths[1:] ** -0.5)
        else:
            factors = point[model.rows == 0] / lengths / math.sqrt(lengths[0])
        orbit = model.layout.pairs.orbit_of
        point = point * factors[orbit[model.rows]] * factors[orbit[model.columns]]
        point = np.clip(point, model.lower, model.upper)
        point[model.followers] = point[model.leaders]
        return np.asarray(point)

    def _share_for_the_cuts(self, point: Floats) -> float:
        sizes, variables, coefficients, rhs, is_equation = self._admm.export_constraints()
        owners = np.repeat(np.arange(len(sizes)), sizes)
        excess = np.bincount(owners, coefficients * point[variables], len(sizes)) - rhs
        violated = (excess > _ROUNDING * np.bincount(owners, np.abs(coefficients), len(sizes))) & (is_equation == 0)
        if not violated.any():
            return 0.0
        room = (rhs - np.bincount(owners, coefficients * self._inner[variables], len(sizes)))[violated]
        return float((excess[violated] / (excess[violated] + room.clip(0))).max())

    def _share_for_the_cone(self, point: Floats, stop: native.Stop) -> float:
        least = 0.0
        for block, root in zip(self._model.layout.blocks_of(point), self._inner_roots, strict=True):
            stop.check()
            least = min(least, float(np.linalg.eigvalsh(root @ block @ root.T)[0]))
        return -least / (1 - least)

    @cached_property
    def _inner_roots(self) -> list[Floats]:
        return [np.linalg.inv(np.linalg.cholesky(block)) for block in self._model.layout.blocks_of(self._inner)]

    @cached_property
    def _inner(self) -> Floats:
        """A mean of many true solutions, so that it meets every valid cut, and nearly all of them with room."""
        model, n = self._model, self._graph.n
        is_free_pair = (model.rows > 0) & (model.rows != model.columns) & (model.lower != model.upper)
        if model.form == "colouring":  # each vertex has a colour of its own, or nearly
            return np.asarray(model.border + model.diagonal + 2.0 * n * model.corner + is_free_pair / (2 * n + 50))
        if model.sets is not None:
            in_set = np.zeros((len(model.sets), n + 1), bool)
            in_set[np.arange(len(model.sets))[:, None], model.sets] = True
            sampled = _stable_sets(self._graph, min(_SAMPLES_A_SET * len(model.sets), _MOST_SAMPLES))
            samples = np.vstack([sampled, in_set])  # the basis itself makes the mean definite
            samples[:, n] = True
            return self._moments(np.asarray(samples[:, model.sets].all(axis=2)))
        mean = self._moments(np.roll(_stable_sets(self._graph, _SAMPLES), 1, axis=1))
        small = 3 * model.corner + (model.border + model.diagonal) * 2 / n
        inner = (1 - 3 * _PAIR_SHARE) * mean + _PAIR_SHARE * (small + is_free_pair / n**2)
        return self._rescaled(inner) if model.form == "trace-one" else inner

    def _moments(self, samples: Bools) -> Floats:
        """A row of `samples` has a column for each row of Y."""
        columns = samples.astype(np.float32)  # the counts stay exact
        return self._model.layout.means(columns.T @ columns) / len(samples)


def _stable_sets(graph: Graph, count: int) -> Bools:
    """Parts of random maximal ones, as rows, with a last column of ones."""
    random, adjacent, runs = np.random.default_rng(0), graph.adjacency(), np.arange(count)
    ranks = 1 + random.random((count, graph.n), np.float32)  # 0 once a vertex is taken or blocked
    sets = np.zeros((count, graph.n), bool)
    while (is_open := ranks[runs, (chosen := ranks.argmax(axis=1))] > 0).any():
        sets[runs, chosen] |= is_open
        ranks[runs, chosen] = 0
        ranks *= ~adjacent[chosen]
    sets &= random.random(sets.shape) < random.uniform(_LEAST_KEPT, 1, (count, 1))
    return np.column_stack([sets, np.ones(count, bool)])
