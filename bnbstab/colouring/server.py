"""The questions that a child process puts to CaDiCaL and HiGHS."""

import sys
from array import array

_PRIMAL, _DUAL = 4, 1  # HiGHS's simplex strategies


class Sat:
    def __init__(self, clauses: bytes, seed: int, with_proof: bool) -> None:
        from pysat.solvers import Cadical195

        self._solver = Cadical195(with_proof=with_proof)
        self._solver.configure({"seed": seed})
        numbers, first = array("i", clauses), 0
        while first < len(numbers):
            end = numbers.index(0, first)
            self._solver.add_clause(numbers[first:end])
            first = end + 1

    def solve(self, conflicts: int) -> tuple[bool | None, int, int, bytes]:
        """The answer if there is one, the conflicts and propagations so far, and a solution."""
        self._solver.conf_budget(conflicts)
        answer, counts = self._solver.solve_limited(), self._solver.accum_stats()
        model = array("i", self._solver.get_model() if answer else ())
        return answer, counts["conflicts"], counts["propagations"], model.tobytes()

    def proof(self) -> bytes:
        """As CaDiCaL wrote it. `get_proof` would turn it into text, slowly."""
        import pysolvers

        pysolvers.flushpr(self._solver.prfp)
        if _has_failed(self._solver.prfp):
            raise OSError("the proof could not be written; is the temporary folder full?")
        self._solver.prfile.seek(0)
        return bytes(self._solver.prfile.read())


def _has_failed(capsule: object) -> bool:
    """Whether a write to the C stream in the capsule has failed, which CaDiCaL does not report."""
    import ctypes

    unwrap = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    stream = unwrap(("PyCapsule_GetPointer", ctypes.pythonapi))(capsule, None)
    return bool(ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None).ferror(ctypes.c_void_p(stream)))


class Covering:
    """The least total of columns that covers each row once or more."""

    def __init__(self, rows: int) -> None:
        import highspy

        self._highs = highspy.Highs()
        for name, value in {"output_flag": False, "threads": 1, "presolve": "off", "simplex_scale_strategy": 0}.items():
            self._highs.setOptionValue(name, value)
        self._highs.addRows(rows, [1.0] * rows, [highspy.kHighsInf] * rows, 0, [], [], [])
        self._strategy = _DUAL

    def add(self, starts: list[int], rows: list[int]) -> None:
        count = len(starts)
        bounds = [0.0] * count, [float("inf")] * count
        self._highs.addCols(count, [1.0] * count, *bounds, len(rows), starts, rows, [1.0] * len(rows))

    def delete(self, columns: list[int]) -> None:
        self._highs.deleteCols(len(columns), columns)

    def limit(self, columns: list[int], uppers: list[float]) -> None:
        self._highs.changeColsBounds(len(columns), columns, [0.0] * len(columns), uppers)
        self._strategy = _DUAL

    def solve(self) -> tuple[bytes, bytes, int]:
        """The columns' values, the duals and the number of pivots."""
        self._highs.setOptionValue("simplex_strategy", self._strategy)
        self._strategy = _PRIMAL  # new columns leave the basis feasible
        self._highs.run()
        solution, pivots = self._highs.getSolution(), self._highs.getInfo().simplex_iteration_count
        return array("d", solution.col_value).tobytes(), array("d", solution.row_dual).tobytes(), max(pivots, 0)
