"""A user's table, whether from a file or from pandas."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from bnbstab.arrays import Floats
from bnbstab.errors import InputError
from bnbstab.rounding import Exact, exact_number

MISSING = frozenset(["", "-", ".", "na", "nan", "n/a", "<na>", "null", "none", "nat"])


@dataclass(eq=False)
class Records:
    names: list[str]  # empty without a header
    columns: list[Any]  # lists of text from a file, or else arrays
    lines: Sequence[int] | None = None  # of the rows, in a file
    has_decimal_commas: bool = False

    @classmethod
    def of_frame(cls, frame: Any) -> "Records":
        columns = [frame.iloc[:, at].to_numpy(copy=True) for at in range(frame.shape[1])]
        return cls(list(map(str, frame.columns)), columns)

    def __len__(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    def title(self, at: int) -> str:
        return f"{self.names[at]!r:.40}" if self.names and self.names[at] else f"column {at + 1}"

    def fault(self, row: int, cause: str) -> InputError:
        return InputError(f"{f'row {row}' if self.lines is None else f'line {self.lines[row]}'}: {cause}")

    def is_numeric(self, at: int) -> bool:
        """Whether most of the first cells that are filled hold numbers, so that a slip does not hide the column."""
        if getattr(self.columns[at], "dtype", np.dtype(object)).kind in "bmM":
            return False
        floats = [self._float(cell) for cell in self.columns[at][:100] if not is_missing(cell)]
        return 2 * floats.count(None) < len(floats)

    def floats(self, at: int) -> Floats:
        """NaN where a cell is missing."""
        try:
            return np.array(self.columns[at], float)
        except (TypeError, ValueError):
            floats = [np.nan if is_missing(cell) else self._float(cell) for cell in self.columns[at]]
        if None in floats:
            row = floats.index(None)
            raise self.fault(row, f"{self.columns[at][row]!r:.40} in {self.title(at)} is not a number")
        return np.array(floats, float)

    def weights(self, at: int) -> Sequence[Exact] | Any:
        """Exactly as they are written."""
        cells = self.columns[at]
        if isinstance(cells, np.ndarray) and cells.dtype.kind in "iuf" and np.isfinite(cells).all():
            return cells
        weights: list[Exact] = []
        for row, cell in enumerate(cells):
            if is_missing(cell):
                raise self.fault(row, f"the weight in {self.title(at)} is missing")
            is_whole = isinstance(cell, str) and cell.isdecimal() and len(cell) < 100
            try:
                weights.append(int(cell) if is_whole else exact_number(self._with_point(cell)))
            except InputError as error:
                raise self.fault(row, str(error)) from None
        return weights

    def _with_point(self, cell: Any) -> Any:
        if not isinstance(cell, str):
            return cell
        return (cell.replace(",", ".") if self.has_decimal_commas else cell).replace("\N{MINUS SIGN}", "-")

    def _float(self, cell: Any) -> float | None:
        try:
            return float(self._with_point(cell))
        except (TypeError, ValueError):
            return None


def is_missing(cell: Any) -> bool:
    return str(cell).lower() in MISSING
