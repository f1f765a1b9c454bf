"""A file's text, as UTF-8 with line feeds, and the ways to walk through its lines."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from charset_normalizer import from_bytes

from bnbstab.errors import TooLargeError
from bnbstab.formats.messages import fault
from bnbstab.formats.streams import CHUNK_BYTES

MAX_DOCUMENT_BYTES = 2**28  # for a parser that holds many times as much in objects

_ENCODINGS = ["utf_8", "utf_16", "utf_32", "cp1252", "latin_1"]
_DOS_END_OF_FILE = b"\x1a"


class Block(NamedTuple):
    """Whole lines, each ending in a line feed, and the number of the first."""

    data: bytes
    line: int


class Text:
    def __init__(self, raw: bytes) -> None:
        # Tables are no prose, so the library gets no sample to judge by, and takes the first encoding that fits.
        data = from_bytes(raw, steps=1, chunk_size=0, cp_isolation=_ENCODINGS, preemptive_behaviour=False)[0].output()
        if b"\r" in data:
            data = data.replace(b"\r\n", b"\n")  # and pasting columns from Windows leaves a return after each
            are_strays = data.count(b"\n") > 1 and not re.search(rb"\r[^ \t,;|]", data)
            data = data.replace(b"\r", b"" if are_strays else b"\n")
        if (zero := data.find(0)) >= 0:
            cause = "a zero byte: the file is damaged, or not text, or UTF-16 without a byte-order mark"
            raise fault(1 + data.count(b"\n", 0, zero), cause)
        self.data = data if data.endswith(b"\n") else data.rstrip(_DOS_END_OF_FILE) + b"\n"
        self.position, self._line = 0, 1

    def blocks(self) -> Iterator[Block]:
        """What has not been taken yet, in pieces whose arrays stay in the processor's cache."""
        start, line = self.position, self._line
        while start < len(self.data):
            end = self.data.find(b"\n", start + CHUNK_BYTES) + 1 or len(self.data)
            yield (block := Block(plainly_spaced(self.data[start:end]), line))
            start, line = end, line + block.data.count(b"\n")

    def lines(self) -> Iterator[tuple[int, bytes]]:
        """Numbered and stripped lines that are not blank."""
        for block in self.blocks():
            yield from (line for line in enumerate(map(bytes.strip, block.data.split(b"\n")), block.line) if line[1])

    def take_line(self, comments: bytes) -> tuple[int, bytes]:
        """Consume the text through its first line that is neither blank nor a comment. It is empty if there is none."""
        found = re.compile(rb"^[ \t\f\v]*([^\s%b].*)\n" % comments, re.MULTILINE).search(self.data, self.position)
        if not found:
            return 1, b""
        self._line += self.data.count(b"\n", self.position, found.end())
        self.position = found.end()
        return self._line - 1, plainly_spaced(found[1]).strip()

    def whole(self, format: str) -> str:
        if len(self.data) > MAX_DOCUMENT_BYTES:
            raise TooLargeError(f"{format} is limited to {MAX_DOCUMENT_BYTES:,} bytes; use another format")
        return self.data.decode()


def plainly_spaced(data: bytes) -> bytes:
    """Pasted text brings no-break and zero-width spaces, which would become parts of labels."""
    if data.isascii():
        return data
    return data.replace("\u00a0".encode(), b" ").replace("\u200b".encode(), b"").replace("\ufeff".encode(), b"")
