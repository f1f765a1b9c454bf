"""The labels and the weights in a user's table."""

from collections import Counter
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from bnbstab.errors import InputError, OptionError
from bnbstab.formats.edges import attribute_named
from bnbstab.formats.headers import find_column
from bnbstab.formats.options import is_named
from bnbstab.formats.tables.labels import typed_labels
from bnbstab.records import Records


def column_at(records: Records, wanted: str | int) -> int:
    if not records.names and not str(wanted).isdigit():
        raise OptionError(f"no column is named {wanted!r:.40}, since the table has no header; give its number from 1")
    return find_column(wanted, records.names, len(records.columns))


def weight_column(records: Records, weight: str) -> int | None:
    """The default name may be absent."""
    is_present = attribute_named(weight, records.names) in records.names
    return column_at(records, weight) if is_present or is_named(weight) else None


def labels_in(records: Records, *columns: int) -> Sequence[Hashable]:
    """The cells of the columns, one column after the other. A file's are integers if all are written so."""
    cells: list[Any] = []
    for at in columns:
        own = records.columns[at].tolist() if isinstance(records.columns[at], np.ndarray) else records.columns[at]
        for label in set(own):
            if label is None or (str(label) in ("", "<NA>")) or label != label:
                row = next(row for row, cell in enumerate(own) if str(cell) == str(label))
                raise records.fault(row, f"the label in {records.title(at)} is missing")
        cells += own
    return cells if records.lines is None else typed_labels(cells)


def real_array(given: Any) -> Any:
    """Real numbers in their own type, with NaN for what is masked or missing. Anything else is a TypeError."""
    array = np.asarray(given)
    if array.dtype.kind in "cmM":
        raise TypeError
    if np.ma.isMaskedArray(given):
        return np.ma.filled(given.astype(float), np.nan)
    if array.dtype.kind in "iuf":
        return array
    return given.to_numpy(float, na_value=np.nan) if hasattr(given, "iloc") else array.astype(float)


def distinct_labels(labels: Sequence[Hashable]) -> Sequence[Hashable]:
    if not isinstance(labels, range) and len(set(labels)) < len(labels):
        raise InputError(f"two vertices have the label {Counter(labels).most_common(1)[0][0]!r:.40}")
    return labels
