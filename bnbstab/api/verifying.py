"""Checking a certificate. Nothing here imports the solver."""

import io
import os
from typing import Any

from bnbstab.convert import Weight, as_graph
from bnbstab.errors import InputError
from bnbstab.files import PathLike
from bnbstab.proof.checker import Rejected, check
from bnbstab.results import Verdict


def verify(
    graph: Any,
    certificate: bytes | PathLike | None,
    *,
    weight: Weight = "weight",
    complement: bool = False,
    format: str | None = None,
) -> Verdict:
    """Check a certificate, given as bytes or a path, against this graph in exact arithmetic.

    >>> import bnbstab, networkx as nx
    >>> graph = nx.petersen_graph()
    >>> verify(graph, bnbstab.solve(graph, certify=True).certificate)
    Verdict(valid=True, value=4, upper_bound=4)
    """
    if not isinstance(certificate, bytes | str | os.PathLike):
        raise InputError(
            f"a certificate is bytes or a path, not {certificate!r:.40}; solve gives one with certify=True"
        )
    converted = as_graph(graph, weight=weight, complement=complement, format=format)
    try:
        with io.BytesIO(certificate) if isinstance(certificate, bytes) else open(certificate, "rb") as stream:
            value, upper_bound, _ = check(converted.indptr, converted.indices, converted.weights, stream)
    except OSError as error:
        raise InputError(f"{certificate!s:.200}: {error.strerror}") from error
    except Rejected as rejection:
        return Verdict(valid=False, reason=str(rejection))
    return Verdict(valid=True, value=converted._in_units(value), upper_bound=converted._in_units(upper_bound))
