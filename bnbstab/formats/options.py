"""What a caller may say about how to read a file."""

from collections.abc import Iterable
from numbers import Integral
from typing import Any, NamedTuple

from bnbstab.errors import OptionError

DEFAULT_WEIGHT = "weight"

Columns = str | Iterable[str | int] | None


class ReadOptions(NamedTuple):
    """The keywords of `read_graph`. None leaves the matter to detection."""

    format: str | None = None
    weight: str = DEFAULT_WEIGHT
    columns: tuple[str | int, str | int] | None = None
    header: bool | None = None


def two_columns(columns: Any) -> tuple[str | int, str | int] | None:
    """From "A,B" or a pair. A column is a name or a number from 1; digits in a string may be either."""
    if columns is None:
        return None
    listed = columns.split(",") if isinstance(columns, str) else list(columns) if isinstance(columns, Iterable) else []
    names = [
        int(item) if isinstance(item, Integral) else item.strip() if isinstance(item, str) else "" for item in listed
    ]
    if len(names) != 2 or "" in names or names[0] == names[1]:
        raise OptionError(f"columns must be two different names or numbers from 1, such as 2,3; not {columns!r:.40}")
    return names[0], names[1]
