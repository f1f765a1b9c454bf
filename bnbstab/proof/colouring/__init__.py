"""The checker of colouring certificates. It imports nothing of the solver or its libraries, and trusts no file.

docs/certificate-format/colouring.md gives the format and the reason why each step is sound.
"""

import gzip
from typing import IO

import numpy as np

from bnbstab.graph import Graph
from bnbstab.proof.checker.records import Ints, Reader, Record, Rejected, array, integer, require, text
from bnbstab.proof.colouring.steps import STEPS, Claim, Context

FORMAT = "bnbstab-colouring"
VERSION = 1
_RECORDS_WITH_PAYLOADS = 2  # the version of the stable set format whose records these are


def check(graph: Graph, stream: IO[bytes], *, is_compiled: bool, threads: int) -> tuple[int, int]:
    """The number of colours and the lower bound that the certificate proves. Raises `Rejected` if it does not."""
    with gzip.GzipFile(fileobj=stream, mode="rb") as lines:
        reader = Reader(lines, graph.n, graph.m)
        reader.version = _RECORDS_WITH_PAYLOADS
        try:
            value, claimed = _check_header(graph, reader.read())
            context, claim = Context(graph, reader, is_compiled, threads), Claim(np.empty(0, np.int64), 0)
            while (step := text(record := reader.read(), "step")) != "end":
                require(step in STEPS, f"there is no step {step!r:.40}")
                claim = STEPS[step](context, record, claim)
            require(claim.bound >= claimed, f"the proof yields {claim.bound}, below the header's bound {claimed}")
            require(not reader.line(), "data follows the end")
        except Rejected as error:
            raise Rejected(f"record {reader.number}: {error}") from None
        except MemoryError:
            raise Rejected(f"record {reader.number}: there is not enough memory to check it") from None
    return value, claimed


def fault_of(graph: Graph, colours: Ints) -> str | None:
    """Why this is not a proper colouring."""
    arcs = np.flatnonzero(colours.repeat(graph.degrees) == colours[graph.indices])
    if not len(arcs):
        return None
    u, v = int(np.searchsorted(graph.indptr, arcs[0], side="right")) - 1, int(graph.indices[arcs[0]])
    return f"{graph.labels[u]!r:.40} and {graph.labels[v]!r:.40} are adjacent and have the same colour"


def _check_header(graph: Graph, header: Record) -> tuple[int, int]:
    require(text(header, "format") == FORMAT, f'the format is not "{FORMAT}"')
    version, n = integer(header, "version"), integer(header, "n")
    require(version == VERSION, f"the file has version {version}; this checker reads version {VERSION}")
    require(n == graph.n, f"the certificate is for {n} vertices, and the graph has {graph.n}")
    value = integer(header, "value", 0, n)
    if fault := fault_of(graph, array(header, "colours", 0, value - 1, n)):
        raise Rejected(fault)
    return value, integer(header, "lower_bound")
