"""A linear program that gains and loses rows, solved warm by HiGHS."""

import highspy
import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Floats, Ints


class GrowingLp:
    """Maximise objective·z over a box and rows a·z ≤ rhs. Nothing here is safe: callers round the duals themselves."""

    def __init__(self, objective: Floats, lower: Floats, upper: Floats) -> None:
        self._highs = highspy.Highs()
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("presolve", "off")
        self._highs.addVars(len(objective), lower, upper)
        self._highs.changeColsCost(len(objective), np.arange(len(objective), dtype=np.int32), -objective)
        self.point: Floats = np.array(upper)
        self.duals: Floats = np.zeros(0)
        self.pivots = 0

    def add_rows(self, sizes: Ints, columns: Ints, coefficients: Floats, rhs: Floats) -> None:
        starts = (np.cumsum(sizes) - sizes).astype(np.int32)
        lower = np.full(len(rhs), -np.inf)
        self._highs.addRows(len(rhs), lower, rhs, len(columns), starts, columns.astype(np.int32), coefficients)
        self.duals = np.r_[self.duals, np.zeros(len(rhs))]

    def add_dense_rows(self, matrix: Floats, rhs: Floats) -> None:
        rows, columns = np.nonzero(matrix)
        self.add_rows(np.bincount(rows, minlength=len(rhs)), columns, matrix[rows, columns], rhs)

    def delete_rows(self, rows: Ints) -> None:
        self._highs.deleteRows(len(rows), rows.astype(np.int32))
        self.duals = np.delete(self.duals, rows)

    def solve(self, stop: native.Stop, max_pivots: int = 10**8) -> bool:
        """Whether an optimum was reached. The pivots come in batches so that a stop is seen in time."""
        last = self.pivots + max_pivots
        while self.pivots < last:
            stop.check()
            self._highs.setOptionValue("simplex_iteration_limit", min(500, last - self.pivots))
            self._highs.run()
            self.pivots += max(self._highs.getInfo().simplex_iteration_count, 0)
            if self._highs.getModelStatus() != highspy.HighsModelStatus.kIterationLimit:
                break
        solution = self._highs.getSolution()
        if len(solution.row_dual) == len(self.duals) and len(solution.col_value) == len(self.point):
            self.point = np.nan_to_num(np.array(solution.col_value))
            self.duals = np.maximum(-np.nan_to_num(np.array(solution.row_dual)), 0)
        return bool(self._highs.getModelStatus() == highspy.HighsModelStatus.kOptimal)
