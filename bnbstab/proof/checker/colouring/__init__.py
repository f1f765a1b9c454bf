"""The checker of colouring certificates.

docs/certificate-format/colouring.md gives the format and the reason why each step is sound.
"""

import gzip
from typing import IO

import numpy as np

from bnbstab.proof.checker.colouring.steps import STEPS, Claim, edges_among
from bnbstab.proof.checker.records import Ints, Reader, Record, Rejected, array, integer, located, require, text
from bnbstab.proof.checker.scope import Adjacency

FORMAT = "bnbstab-colouring"
VERSION = 2
_RECORDS_WITH_PAYLOADS = 2  # the version of the stable set format whose records these are


def check(indptr: Ints, indices: Ints, stream: IO[bytes]) -> tuple[int, int]:
    """The number of colours and the lower bound that the certificate proves. Raises `Rejected` if it does not."""
    graph, claim = Adjacency(indptr, indices), Claim(np.empty(0, np.int64), 0)
    with gzip.GzipFile(fileobj=stream, mode="rb") as lines, located(reader := Reader(lines, graph.n, graph.m)):
        version, value, claimed = _check_header(graph, reader.read())
        reader.version = _RECORDS_WITH_PAYLOADS
        while (step := text(record := reader.read(), "step")) != "end":
            require(step in STEPS and STEPS[step][0] <= version, f"the step {step!r:.40} cannot come here")
            claim = STEPS[step][1](graph, record, reader, claim)
        require(claim.bound >= claimed, f"the proof yields {claim.bound}, below the header's bound {claimed}")
        require(not reader.line(), "data follows the end")
    return value, claimed


def _check_header(graph: Adjacency, header: Record) -> tuple[int, int, int]:
    require(text(header, "format") == FORMAT, f'the format is not "{FORMAT}"')
    version, n = integer(header, "version"), integer(header, "n")
    require(1 <= version <= VERSION, f"the file has version {version}; this checker reads versions 1 to {VERSION}")
    require(n == graph.n, f"the certificate is for {n} vertices, and the graph has {graph.n}")
    value, edges = integer(header, "value", 0, n), edges_among(graph, np.arange(n))
    colours = array(header, "colours", 0, value - 1, n)
    for u, v in edges[colours[edges[:, 0]] == colours[edges[:, 1]]][:1].tolist():
        raise Rejected(f"the vertices {u} and {v}, counted from 0, are adjacent and have the same colour")
    return version, value, integer(header, "lower_bound")
