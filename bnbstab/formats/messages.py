"""What the readers say: errors, warnings, and how a file was read."""

import logging
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from bnbstab.errors import BnbstabError, InputError
from bnbstab.files import PathLike
from bnbstab.options import ON_COMMAND_LINE
from bnbstab.text import printable

READING_LOG = "bnbstab.reading"

_LONGEST_QUOTE = 40


class Notes(list[str]):
    """Warnings that wait for their graph, so that refused input gets one message only.

    A warning reports what a documented rule did, such as dropping a loop. Doubt about the reading is an error instead.
    """

    reading = ""  # what the input was taken for, as in "an edge list"
    hint = ""
    has_no_names = False  # a matrix whose rows a table of vertices may name in order


def quote(text: object) -> str:
    """A short excerpt of the user's text."""
    text = (text[: 8 * _LONGEST_QUOTE].decode(errors="replace") if isinstance(text, bytes) else str(text)).strip()
    return f"'{printable(text[:_LONGEST_QUOTE])}{'...' * (len(text) > _LONGEST_QUOTE)}'"


def listed(names: list[str]) -> str:
    return ", ".join(map(quote, names[:12])) or "none"


def source_name(source: PathLike) -> str:
    return "standard input" if source == "-" else printable(os.fsdecode(source))


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def fault(line: int, cause: str) -> InputError:
    """An error at a line. `read_graphs` puts the file's name in front."""
    return InputError(f"line {line}: {cause}")


@contextmanager
def damage_as_input_error(format: str) -> Iterator[None]:
    """Loaders of binary files answer damage with whatever exception their parsing happens to raise."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (BnbstabError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"the {format} data is damaged or cut off: {error!s:.100}") from None


def warn(note: str, source: str | None = None) -> None:
    """Python shows no log by default, so there the note is also a `UserWarning`."""
    message = printable(f"{source}: {note}" if source else note)
    logging.getLogger("bnbstab").warning("%s", message)
    if not ON_COMMAND_LINE.get():
        warnings.warn(message, stacklevel=2)
