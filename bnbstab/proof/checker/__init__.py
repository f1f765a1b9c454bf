"""The certificate checker. It uses integers only, imports nothing of the solver, and trusts nothing in the file.

docs/certificate-format/ gives the format and the reason why each step is sound.
"""

import gzip
from typing import IO, NamedTuple

import numpy as np

from bnbstab.proof.checker.records import (
    Ints,
    Reader,
    Record,
    Rejected,
    array,
    integer,
    located,
    payload_limit,
    record_limit,
    require,
    text,
)
from bnbstab.proof.checker.scope import Adjacency, Complement, Scope
from bnbstab.proof.checker.search import SEARCH_LIMIT
from bnbstab.proof.checker.walk import proven_bound

__all__ = ["FORMAT", "SEARCH_LIMIT", "VERSION", "Proved", "Rejected", "check", "payload_limit", "record_limit"]

FORMAT = "bnbstab-certificate"
VERSION = 3


class Proved(NamedTuple):
    """The two weights are on the scale of the weights that were handed to the checker."""

    value: int
    upper_bound: int
    stable_set: Ints


def check(indptr: Ints, indices: Ints, weights: Ints, stream: IO[bytes], *, complement: bool = False) -> Proved:
    """Return what the certificate in `stream` proves, or raise `Rejected`.

    The neighbours of v are `indices[indptr[v]:indptr[v + 1]]`, in increasing order. Weights are non-negative,
    and sum to less than 2⁶². With `complement`, the certificate is about the complement of that graph.
    """
    adjacency = (Complement if complement else Adjacency)(indptr, indices)
    with gzip.GzipFile(fileobj=stream, mode="rb") as lines, located(reader := Reader(lines, adjacency.n, adjacency.m)):
        header = reader.read()
        unit = _check_header(header, reader)
        graph = Scope(adjacency, np.arange(len(weights)), _divided(weights, unit))
        value, claimed = _check_stable_set(graph, header), integer(header, "upper_bound")
        bound = proven_bound(graph, reader)
        require(text(reader.read(), "step") == "end", 'the proof is complete, so the step must be "end"')
        require(bound <= claimed, f"the proof yields {bound}, above the header's upper bound {claimed}")
        require(not reader.line(), "data follows the end")
    return Proved(value * unit, claimed * unit, array(header, "stable_set"))


def _check_header(header: Record, reader: Reader) -> int:
    """Tell the reader the version, and return the unit of the weights."""
    require(text(header, "format") == FORMAT, f'the format is not "{FORMAT}"')
    version, n = integer(header, "version"), integer(header, "n")
    require(1 <= version <= VERSION, f"the file has version {version}; this checker reads versions 1 to {VERSION}")
    require(n == reader.n, f"the certificate is for {n} vertices, and the graph has {reader.n}")
    reader.version = version
    return 1 if version == 1 else integer(header, "unit", 1)


def _divided(weights: Ints, unit: int) -> Ints:
    """`weights` in the certificate's unit."""
    if not weights.any():
        return weights.astype(np.int64)
    require(unit <= int(weights.max()) and not (weights % unit).any(), f"the unit {unit} does not divide every weight")
    return weights.astype(np.int64) // unit


def _check_stable_set(graph: Scope, header: Record) -> int:
    value = integer(header, "value")
    members = np.sort(array(header, "stable_set", 0, len(graph) - 1))
    require(np.diff(members).all(), "the stable set repeats a vertex")
    chosen = graph.restricted(members)
    require(not any(len(heads) for _, heads in chosen.arcs(np.arange(len(chosen)))), "the stable set holds an edge")
    require(chosen.total() == value, f"the stable set weighs {chosen.total()}, not {value}")
    return value
