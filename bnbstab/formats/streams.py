"""The bytes of a file or of standard input, decompressed and within the size limit."""

import io
import os
import re
import sys
import zlib
from collections.abc import Generator, Iterator
from functools import partial
from itertools import chain
from typing import Any, cast

import numpy as np

from bnbstab import limits
from bnbstab.errors import InputError, TooLargeError
from bnbstab.files import PathLike

CHUNK_BYTES = 2**18  # the arrays made from one chunk stay in the processor's cache
MAX_EXPANSION = 400  # lists of edges compress far less; one line repeated, far more
FREELY_EXPANDED_BYTES = 2**26  # the ratio says little about small files

_COMPRESSED = re.compile(rb"(?P<gzip>\x1f\x8b)|(?P<bzip2>BZh[1-9][1\x17])|(?P<xz>\xfd7zXZ)")
_MAGIC_BYTES = 5
_LARGE_BLOCK_BYTES = 2**23
_SUSPECT_BYTES = 2**24
_SUSPECT_RATIO = 100


def read_chunks(source: PathLike) -> Generator[bytes, None, None]:
    """Yield bytes as they arrive, so that a pipe is never waited on for more than it has."""
    # glibc maps fresh pages for every array of a chunk's size until it has seen a larger block freed.
    np.empty(_LARGE_BLOCK_BYTES, np.uint8)
    try:
        if source == "-":
            if not hasattr(sys.stdin, "buffer"):
                raise InputError("it is closed, or does not carry bytes")
            yield from _expanded(cast(io.BufferedIOBase, sys.stdin.buffer))
        else:
            with _open(source) as file:
                yield from _screened(file)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}") from None


def take(chunks: Iterator[bytes], size: int, *, or_line: bool = False) -> bytes:
    """Join chunks until they hold `size` bytes, or a line break if `or_line`, or run out."""
    parts = []
    for chunk in chunks:
        parts.append(chunk)
        size -= len(chunk)
        if size <= 0 or (or_line and b"\n" in chunk):
            break
    return b"".join(parts)


def check_expansion(method: str, expanded: int, compressed: int) -> None:
    if expanded > max(FREELY_EXPANDED_BYTES, MAX_EXPANSION * compressed):
        raise TooLargeError(
            f"the {method} data expands past the limit of {MAX_EXPANSION} times its size; "
            "if it really is a graph, store it uncompressed"
        )
    _check_length(expanded)


def _open(path: PathLike) -> io.BufferedIOBase:
    try:
        return open(path, "rb")
    except ValueError:
        raise InputError("not a valid file name") from None


def _screened(file: io.BufferedIOBase) -> Iterator[bytes]:
    """Measure a file that expands like a bomb before parsing more of it: skimming is quick and keeps nothing."""
    if not file.seekable():
        yield from _expanded(file)
        return
    _check_length(os.fstat(file.fileno()).st_size)
    total, measured = 0, False
    for chunk in _expanded(file):
        total += len(chunk)
        if not measured and total > max(_SUSPECT_BYTES, _SUSPECT_RATIO * file.tell()):
            position, measured = file.tell(), True
            file.seek(0)
            for _ in _expanded(file):
                pass
            file.seek(position)
        yield chunk


def _expanded(file: io.BufferedIOBase) -> Iterator[bytes]:
    raw = _chunks(file)
    head = take(raw, _MAGIC_BYTES, or_line=True)
    chunks: Iterator[bytes] = chain([head], raw)
    if compressed := _COMPRESSED.match(head):
        chunks = _decompressed(chunks, str(compressed.lastgroup))
    total = 0
    for chunk in chunks:
        total += len(chunk)
        _check_length(total)
        yield chunk


def _chunks(file: io.BufferedIOBase) -> Iterator[bytes]:
    return iter(partial(file.read1, CHUNK_BYTES), b"")


def _check_length(length: int) -> None:
    if length > limits.MAX_INPUT_BYTES:
        raise TooLargeError(f"it holds more than the limit of {limits.MAX_INPUT_BYTES:,} bytes, once decompressed")


def _decompressed(chunks: Iterator[bytes], method: str) -> Iterator[bytes]:
    import bz2
    import gzip
    import lzma

    modules: dict[str, Any] = {"gzip": gzip, "bzip2": bz2, "xz": lzma}
    compressed, total = _ChunkFile(chunks), 0
    try:
        with modules[method].open(io.BufferedReader(compressed)) as file:
            for chunk in _chunks(file):
                total += len(chunk)
                check_expansion(method, total, compressed.consumed)
                yield chunk
    except EOFError:
        raise InputError(f"the {method} data is cut off") from None
    except (OSError, zlib.error, lzma.LZMAError) as error:
        raise InputError(f"the {method} data is damaged: {error}") from None


class _ChunkFile(io.RawIOBase):
    """Chunks as a file, since a pipe cannot be rewound over the bytes that named its compression."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks = chunks
        self._rest = memoryview(b"")
        self.consumed = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        rest = self._rest or memoryview(next(self._chunks, b""))
        size = min(len(buffer), len(rest))
        buffer[:size], self._rest = rest[:size], rest[size:]
        self.consumed += size
        return size
