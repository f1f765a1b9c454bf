"""Both checkers behind one call, so that every test of a certificate is also a test of their agreement."""

import io
import zlib

import numpy as np

from bnbstab.proof import checker, compiled
from bnbstab.proof.checker import Rejected


def payload_of(numbers):
    """Numbers from 0 to 2⁶² − 1, in unsigned LEB128."""
    values = np.asarray(numbers, np.int64).ravel()
    lengths = 1 + np.searchsorted(1 << np.arange(7, 63, 7), values, side="right")
    starts = np.cumsum(lengths) - lengths
    data = np.empty(lengths.sum(), np.uint8)
    for place in range(lengths.max(initial=0)):
        longer = np.flatnonzero(lengths > place)
        data[starts[longer] + place] = values[longer] >> 7 * place & 127 | (lengths[longer] > place + 1) << 7
    return data.tobytes()


def outcome_of(check, graph, certificate, **options):
    """(value, upper bound), or the exception `Rejected`."""
    try:
        return check(graph.indptr, graph.indices, graph.weights, io.BytesIO(certificate), **options)[:2]
    except Rejected as rejection:
        return rejection


def check_both(graph, certificate, **options):
    """The (value, upper bound) that both checkers find, or the reference checker's `Rejected` if both reject."""
    reference = outcome_of(checker.check, graph, certificate, **options)
    threads = 1 + zlib.crc32(certificate[10:]) % 3  # varied, but the same in each run: the first bytes hold a date
    other = outcome_of(compiled.check, graph, certificate, threads=threads, **options)
    both_reject = isinstance(reference, Rejected) and isinstance(other, Rejected)
    assert both_reject or reference == other, f"the Python checker gives {reference!r}, the compiled one {other!r}"
    if both_reject:
        raise reference
    return reference
