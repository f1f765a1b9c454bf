"""Text in any usual encoding and line ending, as blocks of whole lines."""

import codecs
import re
from collections import deque
from collections.abc import Callable, Iterator
from itertools import chain
from typing import NamedTuple

from bnbstab.errors import BnbstabError, TooLargeError
from bnbstab.formats.messages import Notes, fault
from bnbstab.formats.streams import CHUNK_BYTES, take

MAX_LINE_BYTES = 2**27
MAX_DOCUMENT_BYTES = 2**28  # for a parser that holds the whole text, and many times as much in objects

# By byte-order mark, or by the zero bytes of two leading ASCII characters.
_WIDE_ENCODINGS = {
    "utf-32-le": rb"\xff\xfe\0\0",
    "utf-32-be": rb"\0\0\xfe\xff",
    "utf-16-le": rb"\xff\xfe|[^\0]\0[^\0]\0",
    "utf-16-be": rb"\xfe\xff|\0[^\0]\0[^\0]",
}
_INVISIBLE = {"\ufeff": b"", "\u200b": b"", "\u00a0": b" "}
_DOS_END_OF_FILE = b"\x1a"
_STRAY_RETURN = re.compile(rb"\r(?=[ \t,;])")
_OPEN_CELL = re.compile(rb'(?:^|[,;|\t])"(?:[^"]|"")*+$')
_MOST_CELL_LINES = 100  # a quotation mark that stays open for longer is a slip


class Block(NamedTuple):
    """Whole lines, each ending in a line feed, and the number of the first."""

    data: bytes
    line: int


class Text:
    """A stream of blocks that can be looked into before it is read."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._coming = _blocks(_with_line_feeds(_narrowed(chunks)))
        self._ahead: deque[Block] = deque()
        self._since_mark: list[Block] | None = None
        self._shown: Callable[[bytes], bytes] = _visible

    def keep_spaces(self) -> None:
        """From here on, leave no-break and zero-width spaces as they are: within quotation marks they are meant."""
        self._shown = lambda data: data.removeprefix(codecs.BOM_UTF8)

    def peek(self, size: int) -> bytes:
        """The next lines: at least `size` bytes, unless the text ends first."""
        held = sum(len(block.data) for block in self._ahead)
        while held < size and (block := self._fetch()):
            self._ahead.append(block)
            held += len(block.data)
        return self._shown(b"".join(block.data for block in self._ahead))

    def arrivals(self) -> Iterator[Block]:
        """Blocks as soon as they are there."""
        while block := (self._ahead.popleft() if self._ahead else self._fetch()):
            yield Block(self._shown(block.data), block.line)

    def blocks(self) -> Iterator[Block]:
        """Blocks long enough for array operations to pay."""
        arrivals = self.arrivals()
        for first in arrivals:
            yield Block(take((block.data for block in chain([first], arrivals)), CHUNK_BYTES // 2), first.line)

    def whole(self, format: str) -> bytes:
        data = take((block.data for block in self.blocks()), MAX_DOCUMENT_BYTES + 1)
        if len(data) > MAX_DOCUMENT_BYTES:
            raise TooLargeError(f"{format} is limited to {MAX_DOCUMENT_BYTES:,} bytes; use another format")
        return data

    def mark(self) -> None:
        """Keep the text from here on for `rewind`, since a pipe cannot be read twice."""
        self._since_mark = list(self._ahead)

    def rewind(self) -> bool:
        """Go back to the mark. That is impossible once the stream itself has failed."""
        kept, self._since_mark = self._since_mark, None
        self._ahead = deque(kept or ())
        return kept is not None

    def lines(self) -> Iterator[tuple[int, bytes]]:
        """Numbered and stripped lines that are not blank. Leaving early loses the rest of a block."""
        for block in self.arrivals():
            for number, line in enumerate(block.data.split(b"\n"), block.line):
                if stripped := line.strip():
                    yield number, stripped

    def take_line(self, comments: bytes) -> tuple[int, bytes] | None:
        """Consume the text through its first line that is neither blank nor a comment."""
        pattern = re.compile(rb"^[ \t\f\v]*([^\s%b].*)\n" % comments, re.MULTILINE)
        for block in self.arrivals():
            if found := pattern.search(block.data):
                number = block.line + block.data.count(b"\n", 0, found.start())
                if rest := block.data[found.end() :]:
                    self._ahead.appendleft(Block(rest, number + 1))
                return number, found[1].strip()
        return None

    def _fetch(self) -> Block | None:
        try:
            block = next(self._coming, None)
        except BnbstabError:
            self._since_mark = None
            raise
        if block and self._since_mark is not None:
            self._since_mark.append(block)
        return block


def with_joined_cells(text: Text, notes: Notes) -> Iterator[bytes]:
    """Line breaks within quoted cells become spaces. Blank lines after the row keep the later ones' numbers."""
    held: list[bytes] = []
    for block in text.blocks():
        if not held and b'"' not in block.data:
            yield block.data
            continue
        rows = []
        for line, data in enumerate(block.data.split(b"\n")[:-1], block.line):
            row = b" ".join([*held, data])
            if row.count(b'"') % 2 and _OPEN_CELL.search(row) and not row.startswith((b"#", b"%")):
                held.append(data)
                if len(held) > _MOST_CELL_LINES:
                    raise fault(line - _MOST_CELL_LINES, "a quotation mark opens a cell, and none closes it")
                continue
            if held:
                notes.once("line breaks within quoted cells are read as spaces")
            rows.append(row + b"\n" * (1 + len(held)))
            held = []
        yield b"".join(rows)
    yield b"\n".join(held)


def decode(data: bytes) -> str:
    """UTF-8 where that is valid, else the Western code page that such files nearly always have."""
    for encoding in ("utf-8", "cp1252"):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            continue
    return data.decode("latin-1")


def _narrowed(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Turn UTF-16 and UTF-32 into UTF-8."""
    head = take(chunks, 4, or_line=True)
    chunks = chain([head], chunks)
    encoding = next((name for name, start in _WIDE_ENCODINGS.items() if re.match(start, head)), None)
    if encoding is None:
        yield from chunks
        return
    line = 1
    try:
        for text in codecs.iterdecode(chunks, encoding):
            line += text.count("\n")
            yield text.encode()
    except UnicodeDecodeError as error:
        line += error.object[: error.start].decode(encoding, "replace").count("\n")
        raise fault(line, f"the {encoding.upper()} text is damaged or cut off") from None


def _with_line_feeds(chunks: Iterator[bytes]) -> Iterator[bytes]:
    held, has_strays = b"", None
    for chunk in filter(None, chunks):
        text = held + chunk
        held = b"\r" * text.endswith(b"\r")  # its meaning depends on the next byte
        text = text.removesuffix(held)
        if b"\r" in text:
            text = text.replace(b"\r\n", b"\n")
            if has_strays is None and b"\r" in text:
                has_strays = _has_stray_returns(text)
            text = (_STRAY_RETURN.sub(b"", text) if has_strays else text).replace(b"\r", b"\n")
        yield text
    yield b"\n" * len(held)


def _has_stray_returns(text: bytes) -> bool:
    """Pasting columns from Windows side by side leaves a return after each, in the middle of the lines."""
    return text.count(b"\n") > 1 and len(_STRAY_RETURN.findall(text)) == text.count(b"\r")


def _blocks(chunks: Iterator[bytes]) -> Iterator[Block]:
    line, unfinished = 1, bytearray()
    for chunk in chunks:
        if b"\0" in chunk:
            raise fault(line + chunk.count(b"\n", 0, chunk.index(0)), "a zero byte: the file is damaged, or not text")
        if end := chunk.rfind(b"\n") + 1:
            yield Block(bytes(unfinished) + chunk[:end], line)
            line += chunk.count(b"\n")
            unfinished.clear()
        unfinished += chunk[end:]
        if len(unfinished) > MAX_LINE_BYTES:
            raise TooLargeError(f"line {line}: longer than the limit of {MAX_LINE_BYTES:,} bytes")
    if last := bytes(unfinished).rstrip(_DOS_END_OF_FILE):
        yield Block(last + b"\n", line)


def _visible(data: bytes) -> bytes:
    """Byte-order marks and pasted spaces would otherwise become parts of labels."""
    if not data.isascii():
        for character, replacement in _INVISIBLE.items():
            data = data.replace(character.encode(), replacement)
    return data
