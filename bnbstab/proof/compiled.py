"""Feeding a certificate to the compiled checker, whose source is in the top-level folder checker/."""

import gzip
import zlib
from collections.abc import Callable
from typing import IO

import numpy as np

from bnbstab.arrays import Ints
from bnbstab.proof import _compiled
from bnbstab.proof.checker import Proved, Rejected

_CHUNK_BYTES = 2**18  # enough that the calls cost nothing beside the decompression


def check(
    indptr: Ints,
    indices: Ints,
    weights: Ints,
    stream: IO[bytes],
    *,
    complement: bool = False,
    threads: int = 1,
    report: Callable[[int], None] = lambda records: None,
) -> Proved:
    """The same as `bnbstab.proof.checker.check`. `report` gets the number of records checked, ten times a second."""
    with gzip.GzipFile(fileobj=stream, mode="rb") as content:

        def read() -> bytes:
            try:
                return content.read1(_CHUNK_BYTES)
            except (EOFError, gzip.BadGzipFile, zlib.error) as error:
                raise EOFError(f"the file is not gzip, or is damaged ({error})") from None

        try:
            value, upper_bound, stable_set = _compiled.check(
                indptr, indices, weights, complement, read, report, threads
            )
        except _compiled.Rejected as rejection:
            raise Rejected(str(rejection)) from None
    return Proved(value, upper_bound, np.frombuffer(stable_set, np.int64))
