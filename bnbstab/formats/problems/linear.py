"""Set packing models in the LP and MPS formats."""

import re
import subprocess
import sys
import tempfile
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np

from bnbstab.arrays import Bools, Floats, Ints
from bnbstab.errors import BackendError, InputError
from bnbstab.formats.messages import Doubt, Notes, quote
from bnbstab.formats.problems import highs_model
from bnbstab.formats.text import Text, decode
from bnbstab.graph import Graph
from bnbstab.grouped import Groups, graph_of_groups

_TOLERANCE = 1e-12  # relative, for rows with fractions; 0.1 x + 0.2 y <= 0.3 allows both
_LONG_NUMBER = re.compile(r"(?<![\w.])\d{16,300}")
_ENDS = {"lp": re.compile(r"(?im)(^|\s)end\s*(\\.*)?$"), "mps": re.compile(r"(?im)^\s*endata\b")}


def read_lp(text: Text, notes: Notes) -> Graph:
    return _packing(_model(text, "lp", notes), notes)


def read_mps(text: Text, notes: Notes) -> Graph:
    return _packing(_model(text, "mps", notes), notes)


def _model(text: Text, format: str, notes: Notes) -> dict[str, Any]:
    """HiGHS reads only from a path, and tells the format by its extension."""
    content = decode(text.whole(format.upper()))
    if not _ENDS[format].search(content[-(2**16) :]):
        raise InputError(f"there is no '{'End' if format == 'lp' else 'ENDATA'}' line; the file seems cut off")
    try:
        with tempfile.TemporaryDirectory() as folder:
            path, copy = Path(folder, f"model.{format}"), Path(folder, "arrays.npz")
            path.write_text(content, "utf-8")
            try:
                model = highs_model.arrays_of(str(path))
            except ImportError:  # as after OR-Tools has loaded a HiGHS of its own
                subprocess.run(
                    [sys.executable, "-P", highs_model.__file__, path, copy], capture_output=True, check=True
                )
                with np.load(copy) as arrays:
                    model = dict(arrays)
    except (OSError, subprocess.CalledProcessError) as error:
        raise BackendError(f"HiGHS, which reads {format.upper()} files, could not be run: {error}") from None
    except UnicodeDecodeError:
        model = {}
    if not model or not len(model["col_cost"]):
        raise InputError(f"HiGHS finds no model in the {format.upper()} format here")
    if np.abs(model["col_cost"]).max() >= 2**53:
        for number in _LONG_NUMBER.findall(content):
            if Decimal(repr(float(number))) != Decimal(number):
                notes.append(Doubt(f"HiGHS reads {quote(number)} as {float(number)!r}; DIMACS keeps every digit"))
                break
    return model


def _packing(model: dict[str, Any], notes: Notes) -> Graph:
    n, count = len(model["col_cost"]), len(model["row_lower"])
    names = model["col_names"].tolist() or list(range(n))
    rows, columns = model["rows"], np.repeat(np.arange(n), np.diff(model["starts"]))
    # Each row is two inequalities a·x <= b: first all the upper sides, then the lower ones.
    rows, columns = np.concatenate([rows, rows + count]), np.tile(columns, 2)
    values, limits = np.append(model["values"], -model["values"]), np.append(model["row_upper"], -model["row_lower"])
    has_fractions = np.bincount(rows, values % 1 != 0, 2 * count) > 0
    limits[has_fractions] += _TOLERANCE * np.abs(limits[has_fractions])
    most = np.floor(model["col_upper"] + _TOLERANCE)
    is_used = most[columns] >= 1
    rows, columns, values = rows[is_used], columns[is_used], values[is_used]
    can_bind = np.bincount(rows, np.where(values > 0, values * most[columns], 0), 2 * count) > limits
    rows, columns, values = (array[can_bind[rows]] for array in (rows, columns, values))
    is_barred = values > limits[rows]
    misfits = can_bind & ((limits < 0) | _allows_two(rows[~is_barred], values[~is_barred], limits))
    misfits[rows[values < 0]] = True
    for row in np.flatnonzero(misfits.reshape(2, -1).any(axis=0))[:1].tolist():
        name = quote(str(model["row_names"][row])) if len(model["row_names"]) else row + 1
        raise InputError(f"the row {name} is no packing row, which lets at most one of its variables be 1")
    np.minimum.at(most, columns, np.floor(limits[rows] / values))
    is_binary = model["is_integer"] & (most >= 0) & (most <= 1) & (np.ceil(model["col_lower"]) == 0)
    for column in np.flatnonzero(~is_binary)[:1].tolist():
        raise InputError(f"the variable {quote(str(names[column]))} is not free to be 0 or 1, as in a packing model")
    if model["is_quadratic"]:
        raise InputError("the objective is quadratic, so this is no packing model")
    weights = model["col_cost"] * (1 if model["is_maximised"] else -1) + 0.0
    if weights.max() <= 0 and weights.any():
        notes.append(Doubt("no variable improves the objective, so the best set is empty; is its sense the right one?"))
    if model["offset"]:
        notes.append(f"the constant {float(model['offset']):g} in the objective is no part of a set's weight")
    if np.abs(weights).max() < 2**53 and not (weights % 1).any():
        weights = weights.astype(np.int64)
    groups = Groups(n, rows[~is_barred], columns[~is_barred])
    return graph_of_groups(groups, names, weights=weights, excluded=np.flatnonzero(most < 1))


def _allows_two(rows: Ints, values: Floats, limits: Floats) -> Bools:
    """For each row, whether its two least coefficients fit together."""
    order = np.lexsort((values, rows))
    rows, values = rows[order], values[order]
    fits = (rows[1:] == rows[:-1]) & (values[1:] + values[:-1] <= limits[rows[1:]])
    return np.bincount(rows[1:][fits], minlength=len(limits)) > 0
