"""Named columns, and their cells as numbers."""

import re
from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

import numpy as np

from bnbstab.arrays import Floats, Ints
from bnbstab.errors import InputError, OptionError
from bnbstab.formats.messages import quote
from bnbstab.options import flag, is_named
from bnbstab.rounding import exact_number

NUMBER = re.compile(r"[-+\u2212]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d+)?", re.ASCII)
YES_OR_NO = {"true": 1, "t": 1, "yes": 1, "x": 1, "false": 0, "f": 0, "no": 0}

_MISSING = frozenset(["", "-", ".", "na", "nan", "n/a", "<na>", "null", "none", "nat"])
_SAMPLE_ROWS = 100
_SHOWN_ROWS, _SHOWN_CHARACTERS = 3, 60
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


def is_missing(cell: Any) -> bool:
    return str(cell).strip().lower() in _MISSING


def is_number(cell: Any) -> bool:
    return bool(NUMBER.fullmatch(str(cell).strip()))


def is_value(cell: Any) -> bool:
    """Whether it could be an entry of a matrix."""
    return is_number(cell) or is_missing(cell) or str(cell).lower() in YES_OR_NO


def spelling(name: str) -> str:
    """Names of columns match whatever their capitals and the marks between their words."""
    return re.sub(r"[\s_#-]", "", name.casefold())


@dataclass(eq=False)
class Table:
    """The cells of a file are text as it was written, and None past the end of a short row. A frame's are objects."""

    names: list[str]  # empty without a header
    columns: Any
    delimiter: str = ""  # of a file of text
    line_of: Callable[[int], int] | None = None  # of a row, in that file
    open_rows: int = 0  # so many rows come from a first line that nothing shows to be data or a header
    counts: Sequence[int] = ()  # that stand above the rows
    is_bare: bool = False  # only comments and lone counts stand above them
    index: Sequence[Hashable] | None = None  # a frame's own names for its rows
    keys: Sequence[Hashable] | None = None  # and for its columns
    first_row: int = 1  # the number of the first row, as a label
    is_in_degrees: bool = False  # the geometry, as its source states

    def __len__(self) -> int:
        return len(self.columns[0]) if self.width else 0

    @property
    def width(self) -> int:
        return len(self.columns)

    @property
    def row_labels(self) -> Sequence[Hashable]:
        return self.index or range(self.first_row, self.first_row + len(self))

    def cells(self, at: int, rows: slice = slice(None)) -> list[Any]:
        column = self.columns[at][rows]
        # `tolist` would turn times into integers, and 0.1 in single precision into 0.10000000149.
        return list(column) if not isinstance(column, np.ndarray) or column.dtype.char in "fmM" else column.tolist()

    def rows(self, rows: slice = slice(None)) -> list[tuple[Any, ...]]:
        return list(zip(*(self.cells(at, rows) for at in range(self.width)), strict=True))

    def sample(self, at: int) -> list[Any]:
        return [cell for cell in self.cells(at, slice(_SAMPLE_ROWS)) if not is_missing(cell)]

    def is_numeric(self, at: int) -> bool:
        """By most of the first cells, so that a slip does not hide a column of numbers."""
        return 2 * sum(map(is_number, sample := self.sample(at))) > len(sample)

    def has_fractions(self, at: int) -> bool:
        return any(is_number(cell) and exact_number(_with_point(cell)) % 1 for cell in self.sample(at))

    def take(self, rows: Ints) -> "Table":
        """A copy of these rows."""
        columns = [
            each[rows] if hasattr(each, "dtype") else [each[at] for at in rows.tolist()] for each in self.columns
        ]
        return replace(self, columns=columns, line_of=None)

    def encoded(self, columns: Sequence[int]) -> tuple[Ints, list[Any]]:
        """Each cell's place among the distinct cells, and those in the order in which the rows bring them."""
        cells = list(chain.from_iterable(zip(*map(self.cells, columns), strict=True)))
        try:
            place = {cell: at for at, cell in enumerate(dict.fromkeys(cells))}
        except TypeError:
            raise self.refusal("a cell holds a collection, where a label or a number is expected") from None
        return np.fromiter(map(place.__getitem__, cells), np.int32, len(cells)).reshape(-1, len(columns)), list(place)

    def numbers(self, columns: Sequence[int], words: Mapping[str, float] | None = None) -> Floats:
        """A row of numbers for each row, with NaN for what is missing. `words` gives the values of other cells."""
        with suppress(ValueError):
            return self._plain_numbers(columns)
        words = {**dict.fromkeys(_MISSING, np.nan), **(words or {})}
        codes, values = self._converted(columns, lambda text: float(words.get(text.lower(), text)))
        return np.array(values, float)[codes]

    def weights(self, at: int) -> Any:
        """Exactly as they are written."""
        column = self.columns[at]
        if isinstance(column, np.ndarray) and column.dtype.kind in "iuf" and np.isfinite(column).all():
            return column
        codes, values = self._converted([at], lambda text: int(text) if text.isdecimal() else exact_number(text))
        return [values[code] for code in codes[:, 0].tolist()]

    def column(self, wanted: str | int) -> int:
        """The position of a column that the caller gave by its number from 1 or by its name."""
        if re.fullmatch(r"[0-9]{1,9}", str(wanted)) and 1 <= int(wanted) <= self.width:
            return int(wanted) - 1
        for spell in (str, spelling):
            if len(found := [at for at, name in enumerate(self.names) if spell(name) == spell(str(wanted))]) == 1:
                return found[0]
        cause = f"there {'are several columns' if found else 'is no column'} {quote(wanted)}"
        raise OptionError(str(self.refusal(cause, f"their numbers run from 1 to {self.width}")))

    def weight_column(self, name: str | None) -> int | None:
        """The default name may be absent."""
        return self.column(name) if name and (is_named(name) or name in map(spelling, self.names)) else None

    def require_cells(self, columns: Sequence[int]) -> None:
        """Without a delimiter, a missing cell moves all that follow it, so then no row may be short."""
        last = self.columns[-1 if self.delimiter == " " else max(columns)]
        if self.delimiter and isinstance(last, tuple) and None in last:
            cause = str(self.fault(last.index(None), "this row has fewer cells than others"))
            raise self.refusal(cause, f"for lists of neighbours or of items, pass {flag('format')}")

    def title(self, at: int) -> str:
        return quote(self.names[at]) if self.names and self.names[at] else f"column {at + 1}"

    def fault(self, row: int, cause: str) -> InputError:
        return InputError(f"line {self.line_of(row)}: {cause}" if self.line_of else f"row {row}: {cause}")

    def refusal(self, cause: str, advice: str = "") -> InputError:
        """For a table that could mean two problems. `advice` names the options that would settle it."""
        rows = [*[self.names] * bool(self.names), *self.rows(slice(_SHOWN_ROWS))][:_SHOWN_ROWS]
        lines = (" | ".join(str(cell) for cell in row if cell is not None)[:_SHOWN_CHARACTERS] for row in rows)
        return InputError(f"{cause}{f'; {advice}' * bool(advice)}. The table begins {' / '.join(map(repr, lines))}")

    def header_question(self) -> InputError:
        return self.refusal("the first row may be a header", f"pass {flag('header', True)} or {flag('header', False)}")

    def _plain_numbers(self, columns: Sequence[int]) -> Floats:
        """A ValueError unless the columns convert as they are. Floats keep their precision."""
        is_whole = isinstance(self.columns, np.ndarray) and list(columns) == list(range(self.width))
        cells = self.columns if is_whole else [self.columns[at] for at in columns]
        block = np.asarray(cells, float if self.delimiter else None)
        if block.dtype.kind not in "biuf" or block.ndim != 2:
            raise ValueError
        return block.T if block.dtype.kind == "f" else block.T.astype(float)

    def _converted(self, columns: Sequence[int], convert: Callable[[str], Any]) -> tuple[Ints, list[Any]]:
        """As `encoded`, with each distinct cell as a number. A comma is decimal, unless it may group thousands."""
        codes, cells = self.encoded(columns)
        texts, values = list(map(str, cells)), []
        for mark in "." if self.delimiter == ";" else ",.":  # semicolons separate the cells where commas are decimal
            marked = [text for text in texts if mark in text]
            if marked and all(map(_THOUSANDS.fullmatch, marked)) and (mark == "," or self._has_decimal_commas(texts)):
                raise InputError(f"{quote(marked[0])} could be a decimal or thousands; write numbers without grouping")
        for text in texts:
            try:
                values.append(convert(_with_point(text)))
            except ValueError:
                row, at = np.argwhere(codes == len(values))[0].tolist()
                raise self.fault(row, f"{quote(text)} in {self.title(columns[at])} is not a number") from None
        return codes, values

    def _has_decimal_commas(self, texts: list[str]) -> bool:
        """Then a point may group thousands, if it is not in all the numbers of `texts`."""
        commas = (cell for at in range(self.width) for cell in self.sample(at) if "," in str(cell) and is_number(cell))
        return any(is_number(text) and "." not in text for text in texts) and (self.delimiter == ";" or any(commas))


@dataclass(eq=False)
class LongTable(Table):
    """Regular text, whose cells become objects only when asked for. `columns` are numbers of the source's columns."""

    source: Any = None

    def __len__(self) -> int:
        return len(self.source)

    def __reduce__(self) -> tuple[Any, ...]:
        return Table, (self.names, list(map(self.cells, range(self.width))), self.delimiter)

    def cells(self, at: int, rows: slice = slice(None)) -> list[Any]:
        return list(self.source.texts(self.columns[at], *rows.indices(len(self))[:2]))

    def take(self, rows: Ints) -> Table:
        return self if np.array_equal(rows, np.arange(len(self))) else Table(*self.__reduce__()[1]).take(rows)

    def encoded(self, columns: Sequence[int]) -> tuple[Ints, list[Any]]:
        """Natural numbers come as integers, in increasing order."""
        codes, cells = self.source.encoded(np.take(self.columns, columns))
        return codes.reshape(len(self), -1), cells

    def _plain_numbers(self, columns: Sequence[int]) -> Any:
        return self.source.floats(np.take(self.columns, columns)).reshape(len(self), len(columns))


def _with_point(cell: Any) -> str:
    return str(cell).strip().replace("\u2212", "-").replace(",", ".")
