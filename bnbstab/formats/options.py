"""What a caller may say about how to read a file."""

from collections.abc import Iterable
from numbers import Integral
from typing import Any, NamedTuple

from bnbstab.errors import OptionError

DEFAULT_WEIGHT = "weight"

Columns = str | Iterable[str | int] | None


class NamedWeight(str):
    """An attribute that the user asked for, even if its name is the default."""


def is_named(weight: str) -> bool:
    return weight != DEFAULT_WEIGHT or isinstance(weight, NamedWeight)


class ReadOptions(NamedTuple):
    """The keywords of `read_graph`. None leaves the matter to detection."""

    format: str | None = None
    weight: str = DEFAULT_WEIGHT
    columns: tuple[str | int, ...] | None = None
    header: bool | None = None
    labels: str | None = None
    vertices: Any = None
    radius: float | None = None
    metric: str | None = None
    above: float | None = None
    below: float | None = None
    absolute: bool = False
    score: str | int | None = None

    @property
    def has_points(self) -> bool:
        return self.radius is not None or self.metric is not None

    @property
    def has_scores(self) -> bool:
        return self.absolute or any(given is not None for given in (self.above, self.below, self.score))


def listed_columns(columns: Any, count: int | None = 2) -> tuple[str | int, ...] | None:
    """From "A,B" or a sequence. A column is a name or a number from 1; digits in a string may be either."""
    if columns is None:
        return None
    listed = columns.split(",") if isinstance(columns, str) else list(columns) if isinstance(columns, Iterable) else []
    names = tuple(
        int(item) if isinstance(item, Integral) else item.strip() if isinstance(item, str) else "" for item in listed
    )
    if not names or "" in names or len(set(names)) != len(names) or count not in (None, len(names)):
        kind = "two different" if count else "different"
        raise OptionError(f"columns must be {kind} names or numbers from 1, such as 2,3; not {columns!r:.40}")
    return names
