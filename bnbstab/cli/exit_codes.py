"""Exit codes other than 0, and the line that goes with an error."""

from bnbstab.text import printable

REJECTED = 1
BAD_INPUT = 2
INTERRUPTED = 130
BROKEN_PIPE = 141


def error_line(message: str) -> str:
    return f"bnbstab: error: {printable(message)}"
