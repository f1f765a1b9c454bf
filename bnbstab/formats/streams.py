"""The bytes of a file or of standard input, decompressed and within the size limit."""

import importlib
import io
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

from bnbstab import limits
from bnbstab.errors import InputError, TooLargeError
from bnbstab.files import PathLike
from bnbstab.formats.messages import damage_as_input_error

CHUNK_BYTES = 2**18  # the arrays made from one chunk stay in the processor's cache
MAX_EXPANSION = 400  # lists of edges compress far less; one line repeated, far more
FREELY_EXPANDED_BYTES = 2**26  # the ratio says little about small files

_COMPRESSED = re.compile(rb"(?P<gzip>\x1f\x8b)|(?P<bz2>BZh[1-9][1\x17])|(?P<lzma>\xfd7zXZ)")


@contextmanager
def opened(source: PathLike) -> Iterator[Any]:
    if "\0" in os.fsdecode(source) or (source == "-" and not hasattr(sys.stdin, "buffer")):
        raise InputError("cannot be read: it is neither a valid file name nor a stream of bytes")
    try:
        with nullcontext(sys.stdin.buffer) if source == "-" else open(source, "rb") as file:
            _check_length(_size_of(file))
            yield file
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}") from None


def read_bytes(source: PathLike) -> bytes:
    with opened(source) as file:
        return all_of(file)


def all_of(file: Any) -> bytes:
    whole = io.BytesIO(file.read(_size_of(file)))  # in one piece, unless it is a pipe
    whole.seek(0, io.SEEK_END)
    while whole.write(file.read(16 * CHUNK_BYTES)):
        _check_length(whole.tell())
    if not (method := _COMPRESSED.match(whole.getvalue())):
        return whole.getvalue()
    packed, whole = io.BytesIO(whole.getvalue()), io.BytesIO()
    with damage_as_input_error("compressed"), importlib.import_module(str(method.lastgroup)).open(packed) as unpacked:
        while whole.write(unpacked.read(CHUNK_BYTES)):
            check_expansion("compressed", whole.tell(), packed.tell())
    return whole.getvalue()


def check_expansion(method: str, expanded: int, compressed: int) -> None:
    if expanded > max(FREELY_EXPANDED_BYTES, MAX_EXPANSION * compressed):
        cause = f"the {method} data expands past the limit of {MAX_EXPANSION} times its size"
        raise TooLargeError(f"{cause}; if it really is a graph, store it uncompressed")
    _check_length(expanded)


def _size_of(file: Any) -> int:
    return os.fstat(file.fileno()).st_size if isinstance(file.raw, io.FileIO) else 0


def _check_length(length: int) -> None:
    if length > limits.MAX_INPUT_BYTES:
        raise TooLargeError(f"it holds more than the limit of {limits.MAX_INPUT_BYTES:,} bytes, once decompressed")
