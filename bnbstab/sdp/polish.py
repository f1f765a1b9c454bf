"""A model without cuts, as the interior-point method takes it. That reaches the digits at which the ADMM crawls.

Y may be the method's primal matrix, with an equation for each entry that is fixed or tied. Or it may be the dual one,
with an unknown for each free variable. An iteration is cubic in their number, so the form with fewer is taken.
"""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Floats
from bnbstab.sdp.models import Model

if TYPE_CHECKING:
    import scipy.sparse as sparse

_MOST_UNKNOWNS = 6000
_USUAL_ITERATIONS, _IMPORT_WORK, _BLOCK_WORK = 25, 250_000_000, 600_000
_BYTES_AN_ENTRY = 32  # of the Newton system, with its factor and the blocks' rows


def _unknowns(model: Model) -> tuple[float, float]:
    """With Y as the primal matrix, which admits no signs, and as the dual one, which admits no equations."""
    is_free = model.lower != model.upper
    free, equations = int(is_free.sum()), len(model.equations)
    has_signs = (model.lower[is_free] == 0).any()
    return math.inf if has_signs else len(is_free) - free + equations, math.inf if equations else free


def polishing_work(model: Model, memory: float) -> float:
    """Infinite where the method is of no use."""
    unknowns, orders = min(_unknowns(model)), model.layout.orders.astype(float)
    squares = float(orders @ orders)
    if unknowns > _MOST_UNKNOWNS or _BYTES_AN_ENTRY * (unknowns**2 + 20 * squares) > memory:
        return math.inf
    system = unknowns**3 / 80 + unknowns * (5 * squares + 8 * unknowns * len(orders))
    return _IMPORT_WORK + _USUAL_ITERATIONS * (system + 2 * float((orders**3).sum()) + _BLOCK_WORK * len(orders))


def polish(model: Model, admm: native.Admm, stop: native.Stop) -> Iterator[float]:
    """Hands each iterate to the ADMM object, for its safe bound, and yields the method's own estimate of the gap."""
    import scipy.sparse as sparse

    from bnbstab.sdp.interior import InteriorPoint

    pairs, size, is_fixed = model.layout.pairs, len(model.rows), model.lower == model.upper
    entries = pairs.counts * np.where(model.rows == model.columns, 1, 2)
    lengths = model.scale[model.rows] * model.scale[model.columns] * np.sqrt(entries)  # of each variable's matrix
    orders, embedding = _embedding(model)
    unit = float(np.abs(model.objective).max())
    objective = model.objective * pairs.counts / unit
    identity = sparse.eye_array(size, format="csr")
    ties = sparse.csr_array((np.ones(len(model.leaders)), (model.followers, model.leaders)), shape=(size, size))
    constants, width = np.where(is_fixed, model.lower, 0), embedding.shape[0]

    def slack_of(vector: Floats) -> Floats:
        return np.asarray(unit * (embedding.T @ vector[:width]) * lengths / entries)

    admm.use_full_precision()
    as_primal, as_dual = _unknowns(model)
    if as_primal < as_dual:
        sizes, variables, coefficients, rhs, _ = admm.export_constraints()
        own = sparse.csr_array((coefficients, variables, np.r_[0, np.cumsum(sizes)]), shape=(len(sizes), size))
        reading = sparse.diags_array(1 / lengths) @ embedding.T
        rows = sparse.vstack([own, (identity - ties)[is_fixed]]) @ reading
        method = InteriorPoint(orders, rows.tocsr(), np.r_[rhs, constants[is_fixed]], -objective @ reading, stop)
        for point in method.iterates():
            admm.adopt(reading @ point.x, slack_of(point.z), -unit * point.y[: len(rhs)])
            yield point.gap
    else:
        spread, signed = (identity + ties)[:, ~is_fixed], model.lower[~is_fixed] == 0
        signs = sparse.eye_array(len(signed), format="csr")[signed]
        rows = -sparse.vstack([embedding @ sparse.diags_array(lengths) @ spread, signs]).T
        offset = np.r_[embedding @ (lengths * constants), np.zeros(signed.sum())]
        method = InteriorPoint(orders + [1] * int(signed.sum()), rows.tocsr(), objective[~is_fixed], offset, stop)
        for point in method.iterates():
            admm.adopt(constants + spread @ point.y, slack_of(point.x), np.zeros(0))
            yield point.gap


def _embedding(model: Model) -> tuple[list[int], "sparse.csr_array"]:
    """The blocks' orders, and the isometry from the variables, each at length 1, to all entries of the blocks."""
    import scipy.sparse as sparse

    layout, orders = model.layout, model.layout.orders
    packed, variables, coefficients = layout.block_triplets()
    places = np.empty((2, int(orders @ (orders + 1)) // 2), np.int64)  # of each packed entry, and of its mirror image
    weights = np.empty(places.shape[1])
    starts = np.cumsum(orders * (orders + 1) // 2) - orders * (orders + 1) // 2
    first = 0
    for block in np.argsort(orders, kind="stable").tolist():
        order = int(orders[block])
        row, column = np.triu_indices(order)
        part = slice(starts[block], starts[block] + len(row))
        places[:, part] = first + row * order + column, first + column * order + row
        weights[part] = math.sqrt(layout.copies[block]) * np.where(row == column, 0.5, 1)
        first += order * order
    values = coefficients * weights[packed] * np.where(model.rows == model.columns, 1, math.sqrt(0.5))[variables]
    triplets = np.tile(values, 2), (places[:, packed].ravel(), np.tile(variables, 2))
    return sorted(orders.tolist()), sparse.csr_array(triplets, shape=(first, len(model.rows)))
