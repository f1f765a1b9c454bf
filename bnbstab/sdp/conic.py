"""One conic form of a model and its cuts, for solvers other than ours."""

import math
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sparse

from bnbstab._native import native
from bnbstab.arrays import Floats, Ints
from bnbstab.sdp.models import Model


@dataclass(frozen=True)
class ConicProgram:
    """Minimise cost·z with rhs − matrix·z in: {0} for the first rows, then ℝ₊, then the semidefinite cone.

    The cone's rows are the lower triangle by columns, with √2 on the entries off the diagonal.
    """

    cost: Floats
    matrix: sparse.csc_array
    rhs: Floats
    equations: int
    inequalities: int
    order: int
    unit: float  # of the cost, so that a solver's tolerances mean the same for weights of any size
    cut_rows: Ints  # the row of each of the ADMM solver's constraints

    def unpack(self, z: Floats, duals: Floats) -> tuple[Floats, Floats, Floats]:
        """The packed primal and slack matrices and the cuts' multipliers, as `Admm.adopt` takes them."""
        cone = slice(self.equations + self.inequalities, None)
        factors, duals = _cone_factors(self.order), duals * self.unit
        return (self.rhs - self.matrix @ z)[cone] / factors, duals[cone] / factors, duals[self.cut_rows]


def conic_program(model: Model, admm: native.Admm) -> ConicProgram:
    """For a model without symmetry."""
    order, rows, lower, upper = len(model.scale), model.rows, model.lower, model.upper
    free = np.flatnonzero(lower != upper)
    identity = sparse.eye_array(len(rows), format="csr")[:, free]

    source = np.arange(len(rows))  # the variable that each entry shows
    source[model.followers] = model.leaders
    factors = _cone_factors(order)
    cone = -sparse.diags_array(factors) @ identity[source]
    constants = factors * np.where(lower == upper, lower, 0)[source]

    sizes, variables, coefficients, cut_rhs, is_equation = admm.export_constraints()
    cuts = sparse.csr_array((coefficients, variables, np.r_[0, np.cumsum(sizes)]), shape=(len(sizes), len(rows)))
    by_kind = np.argsort(1 - is_equation, kind="stable")
    signs = -identity[free[lower[free] == 0]]
    unit = max(model.penalty, 1.0)
    return ConicProgram(
        cost=-model.objective[free] / unit,
        matrix=sparse.vstack([cuts[by_kind][:, free], signs, cone], format="csc"),
        rhs=np.r_[cut_rhs[by_kind], np.zeros(signs.shape[0]), constants],
        equations=int(is_equation.sum()),
        inequalities=int(len(sizes) - is_equation.sum() + signs.shape[0]),
        order=order,
        unit=unit,
        cut_rows=np.argsort(by_kind),
    )


def _cone_factors(order: int) -> Floats:
    rows, columns = np.triu_indices(order)
    return np.where(rows == columns, 1.0, math.sqrt(2))
