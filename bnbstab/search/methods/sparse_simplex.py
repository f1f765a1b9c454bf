"""HiGHS's dual simplex method, for the programs of branch and cut that are too large for a dense inverse."""

import importlib
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Floats, Ints

_AT_LOWER, _BASIC, _AT_UPPER = range(3)  # as in exact/linear/sparse.hpp
_DEVEX = 1
_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "presolve": "off",
    "solver": "simplex",
    "simplex_scale_strategy": 0,  # the coefficients are nearly all 1
    "simplex_dual_edge_weight_strategy": _DEVEX,  # steepest edge would solve a system for each row of each new basis
    "dual_simplex_cost_perturbation_multiplier": 0.0,  # the costs come with noise
}
_SCALED_NOISE = 1e-4  # far above HiGHS's tolerance
_MAX_SCALED_COST = 1e6  # beyond which its rounding errors pass that tolerance


class SparseSimplex:
    """It keeps the latest model and basis, so a question that goes on from the last answer needs no new factors."""

    def __init__(self) -> None:
        self._highspy: Any = None
        self._highs: Any = None
        self._model: tuple[Ints | Floats, ...] = ()
        self._basis: Ints | None = None
        # HiGHS fixes its number of threads for the thread that first runs it, so that must not be the caller's.
        self._thread = ThreadPoolExecutor(1, "HiGHS")

    def solve(self, question: native.SparseQuestion) -> native.SparseAnswer | None:
        """None if HiGHS cannot be loaded, as beside some releases of OR-Tools, which bring a HiGHS of their own."""
        if self._highs is None and not self._start():
            return None
        highs, costs = self._highs, question.costs
        scale = -min(_SCALED_NOISE / question.noise, _MAX_SCALED_COST / float(costs.max()))  # HiGHS minimises
        self._pass_model(question, scale * costs)
        self._pass_basis(question.basis, len(costs))
        highs.setOptionValue("objective_bound", scale * question.cutoff)
        highs.setOptionValue("simplex_iteration_limit", question.max_pivots)
        self._thread.submit(highs.run).result()
        return self._answer(scale)

    def _start(self) -> bool:
        try:
            self._highspy = importlib.import_module("highspy")
        except ImportError:
            return False
        self._highs = self._highspy.Highs()
        for name, value in _OPTIONS.items():
            self._highs.setOptionValue(name, value)
        return True

    def _pass_model(self, question: native.SparseQuestion, costs: Floats) -> None:
        model = starts, rows, coefficients, uppers, rooms, _ = (
            question.starts,
            question.rows,
            question.coefficients,
            question.uppers,
            question.rooms,
            costs,
        )
        if self._model and all(map(np.array_equal, model, self._model)):
            return
        n, m, highspy = len(costs), len(rooms), self._highspy
        form = int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize), 0.0
        bounds = np.zeros(n), uppers, np.full(m, -np.inf), rooms
        continuous = np.zeros(n, np.int32)
        self._highs.passModel(n, m, len(rows), *form, costs, *bounds, starts, rows, coefficients, continuous)
        self._model, self._basis = model, None

    def _pass_basis(self, statuses: Ints, columns: int) -> None:
        if self._basis is not None and np.array_equal(statuses == _BASIC, self._basis == _BASIC):
            return
        kinds, basis = self._highspy.HighsBasisStatus, self._highspy.HighsBasis()
        named = np.array([kinds.kLower, kinds.kBasic, kinds.kUpper], object)[statuses].tolist()
        basis.col_status, basis.row_status = named[:columns], named[columns:]
        basis.valid, basis.alien = True, False
        self._highs.setBasis(basis)

    def _answer(self, scale: float) -> native.SparseAnswer:
        highs, kinds = self._highs, self._highspy.HighsModelStatus
        status, solution = highs.getModelStatus(), highs.getSolution()
        pivots = max(highs.getInfo().simplex_iteration_count, 0)
        values, duals = np.array(solution.col_value), np.array(solution.row_dual) / scale
        self._basis = np.full(len(values) + len(duals), _AT_LOWER, np.int8)
        if status in (kinds.kOptimal, kinds.kObjectiveBound, kinds.kIterationLimit, kinds.kUnknown):
            basic = highs.getBasicVariables()[1]  # row r is −1 − r
            self._basis[np.where(basic < 0, len(values) - 1 - basic, basic)] = _BASIC
        is_optimal = status in (kinds.kOptimal, kinds.kUnknown)  # the latter: optimal, but for its tolerances
        return native.SparseAnswer(values, duals, self._basis, pivots, is_optimal, status == kinds.kObjectiveBound)
