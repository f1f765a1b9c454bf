"""Checking a certificate. Nothing here imports the solver."""

import os
from collections.abc import Callable
from typing import Any

from bnbstab.api.checking import check_options, run_checker, with_advice
from bnbstab.api.checking_colourings import graph_to_colour, verdict_on_colouring
from bnbstab.api.problem import Problem
from bnbstab.api.solution_files import is_solution_file, verdict_on_solution
from bnbstab.api.verdicts import verdict_of
from bnbstab.api.vertex_lists import Labels
from bnbstab.convert import Weight, graph_under
from bnbstab.errors import InputError, OptionError
from bnbstab.files import PathLike
from bnbstab.options import DEFAULTS
from bnbstab.proof.checker import Rejected
from bnbstab.results import CheckProgress, Verdict


def verify(
    graph: Any,
    certificate: bytes | PathLike | None,
    *,
    weight: Weight = "weight",
    complement: bool = False,
    cover: bool = False,
    colouring: bool = False,
    include: Labels = None,
    exclude: Labels = None,
    checker: str = "compiled",
    threads: int | None = None,
    progress: Callable[[CheckProgress], object] | None = None,
    **reading: Any,
) -> Verdict:
    """Check a certificate, given as bytes or a path, against this graph in exact arithmetic.

    Nothing in the certificate is trusted. It holds no graph, so give the graph and the question as `solve` had them.
    The path may also be that of a solution file. The verdict then says only whether its set is feasible and what it
    weighs, and has no bound.

    Parameters
    ----------
    graph, weight, and the keywords of `read_graph`
        As for `solve`.
    complement, cover
        For a certificate from `max_clique`, or from `min_vertex_cover`.
    colouring
        For a certificate from `colour`, or a file with a colouring. χ then lies between `lower_bound` and `value`.
    include, exclude
        The verdict is then about the solutions that hold, or avoid, these vertices.
    checker, threads
        "compiled", which uses `threads` threads (by default all cores), or "python", the slower reference. They
        accept the same files.
    progress
        Called with a `CheckProgress` up to ten times a second.

    Returns
    -------
    Verdict
        True if the certificate is `valid`. The optimum then lies between `value` and `upper_bound`, or for a cover
        between `lower_bound` and `value`, and `optimal` says whether these meet. If not, `reason` says why.

    Examples
    --------
    >>> import bnbstab, networkx as nx
    >>> graph = nx.petersen_graph()
    >>> verify(graph, bnbstab.solve(graph, certify=True).certificate)
    Verdict(valid=True, value=4, upper_bound=4)
    """
    if not isinstance(certificate, bytes | str | os.PathLike):
        raise InputError(
            f"a certificate is bytes or a path, not {certificate!r:.40}; solve gives one with certify=True"
        )
    check_options(checker, threads, progress)
    options = DEFAULTS.given("read_graph", reading | {"weight": weight}).but(complement=complement)
    if colouring:
        if cover or include is not None or exclude is not None:
            raise OptionError("cover, include and exclude do not apply to a colouring")
        converted = graph_to_colour(graph, options)
        return verdict_on_colouring(converted, certificate, checker=checker, threads=threads, progress=progress)
    converted = graph_under(graph, options)
    problem = Problem(converted, complement=complement, cover=cover, include=include, exclude=exclude, on_grid=True)
    if not isinstance(certificate, bytes) and is_solution_file(certificate):
        problem.seek_levels()  # so that the weight is reported as by `solve`
        return verdict_on_solution(problem, certificate)
    try:
        proved = run_checker(problem, certificate, checker=checker, threads=threads, progress=progress)
    except Rejected as rejection:
        return Verdict(valid=False, reason=with_advice(rejection, complement))
    return verdict_of(problem, proved.stable_set, proved.upper_bound)
