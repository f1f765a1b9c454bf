"""Wording shared by the readers' errors and warnings."""

import logging

from bnbstab.errors import InputError
from bnbstab.text import printable

_LONGEST_QUOTE = 40


def quote(text: bytes | str) -> str:
    """A short excerpt of the user's text."""
    if isinstance(text, bytes):
        text = text[: 8 * _LONGEST_QUOTE].decode(errors="replace")
    text = text.strip()
    return f"'{printable(text[:_LONGEST_QUOTE])}{'...' * (len(text) > _LONGEST_QUOTE)}'"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def fault(line: int, cause: str) -> InputError:
    """An error at a line. `read_graphs` puts the file's name in front."""
    return InputError(f"line {line}: {cause}")


def warn(message: str) -> None:
    logging.getLogger("bnbstab").warning("%s", printable(message))
