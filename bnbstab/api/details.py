"""The solution behind a bound, in the caller's vertices and weights."""

from dataclasses import replace
from typing import Any

import numpy as np

from bnbstab.arrays import Bools, Ints
from bnbstab.errors import OptionError
from bnbstab.files import PathLike, atomic_write
from bnbstab.formats.messages import warn
from bnbstab.options import Options
from bnbstab.oracles.protocol import BoundOracle, Findings
from bnbstab.results import BoundResult, Cut
from bnbstab.sdp.solution import DENSE_LIMIT, Solution

_UNSOLVED = "there was no semidefinite program to solve, or the run ended before it had an iterate"
_ENTRY_TYPE = [("row", int), ("column", int), ("value", float)]


def wants_solution(options: Options) -> bool:
    return options.details or options.solution is not None or options.export is not None


def check_has_solution(oracle: BoundOracle, name: str, options: Options) -> None:
    if wants_solution(options) and not getattr(oracle, "has_solution", False):
        raise OptionError(f"the bound {name} is not one semidefinite program, so it has no solution to give or export")


def with_details(
    result: BoundResult, findings: Findings, options: Options, name: str, is_used: Bools, unit: float
) -> BoundResult:
    """Also writes the files. The relaxation had only the vertices that are used, and weights in multiples of `unit`."""
    solution = findings.solution
    if options.export is not None:
        _export(options.export, solution, name, unit)
    if not options.details and options.solution is None:
        return result
    detailed = result if solution is None else _detailed(result, findings, is_used, unit)
    if options.solution is not None:
        _write_solution(options.solution, detailed)
    return detailed if options.details else result


def _export(path: PathLike, solution: Solution | None, name: str, unit: float) -> None:
    if solution is None:
        warn(f"{path} is not written: {_UNSOLVED}")
        return
    program = solution.program()
    with atomic_write(path) as file:
        program.write(file, unit, f"bnbstab, {name!a}: row 1 is the constant's, and the vertices follow")


def _detailed(result: BoundResult, findings: Findings, is_used: Bools, unit: float) -> BoundResult:
    solution, dual = findings.solution, findings.dual
    assert solution is not None
    n, vertices = len(is_used), np.flatnonzero(is_used)
    if n > DENSE_LIMIT:
        warn(f"no dense matrix is made for over {DENSE_LIMIT:,} vertices; only low rank gives sparse details")
    basis = None
    if solution.sets is not None:
        larger = [tuple(vertices[row[row < len(vertices)]].tolist()) for row in solution.sets[len(vertices) + 1 :]]
        basis = [(), *((vertex,) for vertex in range(n)), *larger]
    slack = dual.matrix() if dual else None
    if slack is not None:
        order = n + 1 if basis is None else len(basis)
        rows = np.r_[0, 1 + vertices, n + 1 : order][: slack.shape[0]]  # θ's dual serves a moment matrix too
        slack = _spread(slack * unit, rows, order, is_square=True)
    return replace(
        result,
        matrix=_spread(solution.matrix(), vertices, n, is_square=True) if n <= DENSE_LIMIT else None,
        vectors=_spread(solution.vectors(), vertices, n, is_square=False),
        dual=slack,
        inequalities=[_renumbered(cut, vertices, unit) for cut in dual.cuts()] if dual else None,
        basis=basis,
    )


def _spread(matrix: Any, rows: Ints, order: int, *, is_square: bool) -> Any:
    """With rows of zeros for the vertices that were left out. Only a large one stays sparse."""
    if matrix is None or (isinstance(matrix, np.ndarray) and len(rows) == order):
        return matrix
    import scipy.sparse as sparse

    placing = sparse.csr_array((np.ones(len(rows)), (rows, np.arange(len(rows)))), shape=(order, len(rows)))
    spread = placing @ sparse.csr_array(matrix)
    spread = spread @ placing.T if is_square else spread
    return spread.toarray() if order <= DENSE_LIMIT + 1 else spread


def _renumbered(cut: Cut, vertices: Ints, unit: float) -> Cut:
    terms = cut.coefficients
    if vertices[-1] != len(vertices) - 1:
        terms = {(int(vertices[i]), int(vertices[j])): value for (i, j), value in terms.items()}
    return Cut(cut.family, terms, cut.rhs, cut.multiplier * unit)


def _write_solution(path: PathLike, result: BoundResult) -> None:
    """Plain arrays only, so that reading needs no pickle."""
    if result.vectors is None and result.dual is None:
        warn(f"{path} is not written: {_UNSOLVED}, or its matrices have over {DENSE_LIMIT:,} rows")
        return
    cuts = result.inequalities or []
    terms = [(number, *ends, value) for number, cut in enumerate(cuts) for ends, value in cut.coefficients.items()]
    arrays: dict[str, Any] = {
        "value": float(result.value),
        "attained": np.nan if result.attained is None else result.attained,
        "inequalities": np.array([(cut.family, cut.rhs, cut.multiplier) for cut in cuts], _cut_type(cuts)),
        "terms": np.array(terms, [("inequality", int), ("i", int), ("j", int), ("coefficient", float)]),
    }
    for key in ("matrix", "vectors", "dual"):
        if isinstance(array := getattr(result, key), np.ndarray):
            arrays[key] = array
        elif array is not None:
            entries = array.tocoo()
            arrays[key] = np.rec.fromarrays([entries.row, entries.col, entries.data], dtype=_ENTRY_TYPE)
    if result.basis is not None:
        width = max(map(len, result.basis))
        arrays["basis"] = np.array([members + (-1,) * (width - len(members)) for members in result.basis])
    with atomic_write(path) as file:
        np.savez(file, **arrays)


def _cut_type(cuts: list[Cut]) -> list[tuple[str, Any]]:
    return [("family", f"U{max((len(cut.family) for cut in cuts), default=1)}"), ("rhs", float), ("multiplier", float)]
