"""The certificate checker. It uses integers only, imports nothing of the solver, and trusts nothing in the file.

docs/certificates.md gives the format and the reason why each step is sound.
"""

import gzip
from typing import IO

import numpy as np

from bnbstab.proof.checker.records import Ints, Reader, Rejected, array, integer, record_limit, require, text
from bnbstab.proof.checker.scope import Adjacency, Scope
from bnbstab.proof.checker.search import SEARCH_LIMIT
from bnbstab.proof.checker.steps import proven_bound

__all__ = ["FORMAT", "SEARCH_LIMIT", "VERSION", "Rejected", "check", "record_limit"]

FORMAT = "bnbstab-certificate"
VERSION = 1


def check(indptr: Ints, indices: Ints, weights: Ints, stream: IO[bytes]) -> tuple[int, int]:
    """Return the (value, upper bound) that the certificate in `stream` proves, or raise `Rejected`.

    The neighbours of v are `indices[indptr[v]:indptr[v + 1]]`, in increasing order. Weights are non-negative.
    """
    graph = Scope(Adjacency(indptr, indices), np.arange(len(weights)), weights.astype(np.int64))
    with gzip.GzipFile(fileobj=stream, mode="rb") as lines:
        reader = Reader(lines, record_limit(len(graph)))
        try:
            value, claimed = _check_header(graph, reader)
            bound = proven_bound(graph, reader)
            require(text(reader.read(), "step") == "end", 'the proof is complete, so the step must be "end"')
            require(bound <= claimed, f"the proof yields {bound}, above the header's upper bound {claimed}")
            require(not reader.line(), "data follows the end")
        except Rejected as error:
            raise Rejected(f"record {reader.number}: {error}") from None
        except MemoryError:
            raise Rejected(f"record {reader.number}: there is not enough memory to check it") from None
    return value, claimed


def _check_header(graph: Scope, reader: Reader) -> tuple[int, int]:
    header = reader.read()
    require(text(header, "format") == FORMAT, f'the format is not "{FORMAT}"')
    version, n, value = integer(header, "version"), integer(header, "n"), integer(header, "value")
    require(version == VERSION, f"the file has version {version}; this checker reads version {VERSION}")
    require(n == len(graph), f"the certificate is for {n} vertices, and the graph has {len(graph)}")
    members = np.sort(array(header, "stable_set", 0, n - 1))
    require(np.diff(members).all(), "the stable set repeats a vertex")
    chosen = graph.restricted(members)
    require(not any(len(heads) for _, heads in chosen.arcs(np.arange(len(chosen)))), "the stable set holds an edge")
    require(chosen.total() == value, f"the stable set weighs {chosen.total()}, not {value}")
    return value, integer(header, "upper_bound")
