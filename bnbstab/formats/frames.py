"""pandas frames: an adjacency matrix with its labels, or a table of edges."""

from typing import Any

import numpy as np

from bnbstab.errors import InputError
from bnbstab.formats.edges import graph_of_labels
from bnbstab.formats.headers import find_ends, named_ends, paired_columns
from bnbstab.formats.matrices import from_array, from_dense
from bnbstab.formats.messages import Notes
from bnbstab.graph import Graph


def from_frame(frame: Any, notes: Notes, columns: tuple[str | int, ...] | None) -> Graph:
    names = list(map(str, frame.columns))
    if columns:
        return _from_columns(frame, *find_ends(columns, names, len(names)), notes)
    rows = list(map(str, frame.index))
    numbering = list(map(str, range(len(names))))
    if rows == names == numbering and len(names) == 2:
        return from_array(frame.to_numpy(str if frame.to_numpy().dtype == object else None), notes)
    if len(rows) == len(names) == len(set(rows)) and set(rows) == set(names):  # read_csv leaves the names as text
        position = {name: at for at, name in enumerate(names)}
        return _from_adjacency(frame.iloc[:, [position[name] for name in rows]], frame.index.tolist(), notes)
    pairs = [ends] if (ends := named_ends(names)) else paired_columns(names)
    if rows == numbering and len(rows) > 2 and not ends and frame.isin([0, 1]).to_numpy().all():
        return _from_adjacency(frame, frame.columns.tolist(), notes)
    if len(names) == 2 or (len(pairs) == 1 and (ends or pairs[0] == (0, 1))):
        return _from_columns(frame, *(pairs[0] if pairs else (0, 1)), notes)
    raise InputError(
        "this frame has neither the same labels on its rows and columns, as an adjacency matrix has, nor columns named "
        "source and target; for a table of edges, pass columns=(A, B); from_points and from_scores take others"
    )


def _from_adjacency(frame: Any, labels: list[Any], notes: Notes) -> Graph:
    try:
        matrix = frame.to_numpy(float, na_value=np.nan)
    except (TypeError, ValueError):
        raise InputError("an adjacency frame holds only numbers") from None
    return from_dense(matrix, notes, labels=labels)


def _from_columns(frame: Any, left: int, right: int, notes: Notes) -> Graph:
    ends = frame.iloc[:, [left, right]]
    if len(missing := np.flatnonzero(ends.isna().to_numpy().any(axis=1))):
        raise InputError(f"the edge at the index {frame.index[missing[0]]!r:.40} lacks one of its ends")
    tails, heads = (ends.iloc[:, side].tolist() for side in (0, 1))
    if any(isinstance(label, float) and not label.is_integer() for label in (*tails, *heads)):
        raise InputError(
            "the columns hold decimals, like coordinates or weights; pass other columns, or convert to str"
        )
    if len({str(label) for label in {*tails, *heads}}) < len({*tails, *heads}):
        raise InputError("some vertex is a number in one place and text in another; give both columns the same type")
    return graph_of_labels((), zip(tails, heads, strict=True), notes)
