"""Checking a certificate. Nothing here imports the solver."""

import os
from collections.abc import Callable
from typing import Any

from bnbstab.api.checking import check_options, run_checker, with_advice
from bnbstab.convert import Weight, as_graph
from bnbstab.errors import InputError
from bnbstab.files import PathLike
from bnbstab.proof.checker import Rejected
from bnbstab.results import CheckProgress, Verdict


def verify(
    graph: Any,
    certificate: bytes | PathLike | None,
    *,
    weight: Weight = "weight",
    complement: bool = False,
    format: str | None = None,
    checker: str = "compiled",
    threads: int | None = None,
    progress: Callable[[CheckProgress], object] | None = None,
) -> Verdict:
    """Check a certificate, given as bytes or a path, against this graph in exact arithmetic.

    `checker` is "compiled", which uses `threads` threads (by default all cores), or "python", the slower reference
    that loads none of bnbstab's compiled code. They accept the same files. `progress` is called with a
    `CheckProgress` up to ten times a second.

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
    converted = as_graph(graph, weight=weight, complement=complement, format=format)
    try:
        value, upper_bound, _ = run_checker(converted, certificate, checker=checker, threads=threads, progress=progress)
    except Rejected as rejection:
        return Verdict(valid=False, reason=with_advice(rejection, complement))
    return Verdict(valid=True, value=converted._in_units(value), upper_bound=converted._in_units(upper_bound))
