"""Feeding a certificate to the compiled checker, whose source is in the top-level folder checker/."""

import gzip
import io
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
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
    with _rejections():
        value, bound, stable_set = _compiled.check(
            indptr, indices, weights, complement, _reader(stream), report, threads
        )
    return Proved(value, bound, np.frombuffer(stable_set, np.int64))


def check_colouring(
    indptr: Ints,
    indices: Ints,
    stream: IO[bytes],
    threads: int = 1,
    report: Callable[[int], None] = lambda records: None,
) -> tuple[int, int]:
    """The same as `bnbstab.proof.checker.colouring.check`."""
    with _rejections():
        return _compiled.check_colouring(
            indptr, indices, _reader(stream), report, lambda packed: _reader(io.BytesIO(packed)), threads
        )


def _reader(stream: IO[bytes]) -> Callable[[], bytes]:
    content = gzip.GzipFile(fileobj=stream, mode="rb")

    def read() -> bytes:
        try:
            return content.read1(_CHUNK_BYTES)
        except (EOFError, gzip.BadGzipFile, zlib.error) as error:
            raise EOFError(f"the file is not gzip, or is damaged ({error})") from None

    return read


@contextmanager
def _rejections() -> Iterator[None]:
    try:
        yield
    except _compiled.Rejected as rejection:
        raise Rejected(str(rejection)) from None
