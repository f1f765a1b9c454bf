"""What the readers say: errors, warnings, and how a file was read."""

import logging
import os
import warnings

from bnbstab.errors import InputError
from bnbstab.files import PathLike
from bnbstab.text import printable

READING_LOG = "bnbstab.reading"

_LONGEST_QUOTE = 40


class Doubt(str):
    """A note that the input may mean another graph than the one that was read."""


class Notes(list[str]):
    """Warnings that wait for their graph, and what the file was taken for, as in "an edge list"."""

    reading = ""
    hint = ""

    @property
    def has_doubt(self) -> bool:
        return any(isinstance(note, Doubt) for note in self)

    def once(self, note: str) -> None:
        if note not in self:
            self.append(note)

    def doubt(self, line: int, cause: str) -> None:
        self.append(Doubt(f"line {line}: {cause}"))


def quote(text: bytes | str) -> str:
    """A short excerpt of the user's text."""
    if isinstance(text, bytes):
        text = text[: 8 * _LONGEST_QUOTE].decode(errors="replace")
    text = text.strip()
    return f"'{printable(text[:_LONGEST_QUOTE])}{'...' * (len(text) > _LONGEST_QUOTE)}'"


def source_name(source: PathLike) -> str:
    return "standard input" if source == "-" else printable(os.fsdecode(source))


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def fault(line: int, cause: str) -> InputError:
    """An error at a line. `read_graphs` puts the file's name in front."""
    return InputError(f"line {line}: {cause}")


def warn(note: str, source: str | None = None) -> None:
    """Log a note. A doubt must reach somebody, so it becomes a Python warning if nobody listens to the log."""
    message = printable(f"{source}: {note}" if source else note)
    logger = logging.getLogger("bnbstab")
    logger.warning("%s", message)
    handlers = [*logger.handlers, *logging.getLogger().handlers]
    if isinstance(note, Doubt) and all(isinstance(handler, logging.NullHandler) for handler in handlers):
        warnings.warn(message, stacklevel=2)
