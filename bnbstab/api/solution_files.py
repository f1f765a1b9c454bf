"""Checking a solution file, which shows that a set is feasible and says nothing of the optimum."""

import os

import numpy as np

from bnbstab.api.problem import Problem
from bnbstab.api.vertex_lists import numbers_of
from bnbstab.arrays import Ints
from bnbstab.errors import InputError
from bnbstab.files import PathLike
from bnbstab.formats import read_solution
from bnbstab.options import flag
from bnbstab.results import Verdict

_GZIP_START = b"\x1f"


def is_solution_file(source: PathLike) -> bool:
    """Whether it is a file of text. An empty one is far more often a certificate that was never written."""
    if not os.path.isfile(source) or not os.access(source, os.R_OK):
        return False
    with open(source, "rb") as file:
        return file.read(1) not in (b"", _GZIP_START)


def verdict_on_solution(problem: Problem, path: PathLike) -> Verdict:
    try:
        listed = numbers_of(problem.graph, read_solution(path, problem.graph, cover=problem.cover), "the file")
    except InputError as error:
        return Verdict(valid=False, reason=f"neither a certificate, which is gzip, nor a solution: {error}")
    stable_set = np.setdiff1d(np.arange(problem.graph.n), listed) if problem.cover else listed
    reason = _fault(problem, stable_set)
    value = problem.weighting.nearest(problem.weighting.total(listed))
    return Verdict(valid=reason is None, value=value, reason=reason)


def _fault(problem: Problem, stable_set: Ints) -> str | None:
    if fault := problem.fault_of(stable_set, "left out" if problem.cover else "in it"):
        kind = "a vertex cover" if problem.cover else "a clique" if problem.complement else "stable"
        return f"the set is not {kind}: {fault}{_hint(problem, stable_set)}"
    for stray in (np.setdiff1d(problem.taken, stable_set), np.intersect1d(problem.left_out, stable_set)):
        if len(stray):
            is_listed = (stray[0] in stable_set) != problem.cover
            return f"the set {'holds the excluded' if is_listed else 'lacks the included'} {problem.name_of(stray[0])}"
    return None


def _hint(problem: Problem, stable_set: Ints) -> str:
    """A plain list does not say which problem it solves."""
    among = problem.graph.induced(stable_set)
    if problem.cover or among.n < 2:
        return ""
    if problem.complement:
        return "" if among.m else f"; it is stable, so verify it without {flag('complement', True)}"
    if 2 * among.m == among.n * (among.n - 1):
        return f"; it is a clique, so verify it with {flag('complement', True)}"
    is_cover = problem.graph.is_stable_by_number(np.setdiff1d(np.arange(problem.graph.n), stable_set))
    return f"; it is a vertex cover, so verify it with {flag('cover', True)}" if is_cover else ""
