"""Set packing and vertex cover models in the LP and MPS formats."""

import re
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Bools, Floats, Ints
from bnbstab.errors import BackendError, InputError
from bnbstab.formats.edges import refuse_long_integers
from bnbstab.formats.messages import Notes, quote
from bnbstab.formats.problems import highs_model
from bnbstab.formats.text import Text
from bnbstab.graph import Graph, Objective
from bnbstab.grouped import Groups, graph_of_groups
from bnbstab.options import Options
from bnbstab.rounding import exact_number
from bnbstab.runtime.children import Children
from bnbstab.runtime.supervisor import Supervisor

_CHILDREN = Children(Path(highs_model.__file__))
_TOLERANCE = 1e-12  # relative, for rows with fractions; 0.1 x + 0.2 y <= 0.3 allows both
_CONTINUOUS, _INTEGER = 0, 1  # HiGHS's kinds of variable
# Gurobi writes names such as x[a,-1], which HiGHS cannot read. The same signs in full width are letters to it.
_WIDENED = {ord(sign): ord(sign) + 0xFEE0 for sign in "[]+-*/^<>=:"}
_NARROWED = {wide: narrow for narrow, wide in _WIDENED.items()}
_SENSE = re.compile(r"(?i)(?:^|\n)(\*\s*sense:|objsense\s+)(max|min)\w*")


class _Rows(NamedTuple):
    """Inequalities a·x <= b, by their entries."""

    rows: Ints
    columns: Ints
    values: Floats
    limits: Floats

    def sums(self, terms: Any) -> Any:
        return np.bincount(self.rows, terms, len(self.limits))

    def where(self, is_kept: Bools) -> "_Rows":
        return _Rows(self.rows[is_kept], self.columns[is_kept], self.values[is_kept], self.limits)


def read_lp(text: Text, notes: Notes, options: Options) -> Graph:
    source = text.whole("LP")
    if not re.search(r"(?im)(^|\s)end[ \t]*(\\.*)?$", source.rstrip()[-(2**16) :]):
        raise InputError("there is no 'End' line; the file seems cut off")
    source = re.sub(r"(?i)\n[ \t]*lazy constraints([ \t]+\d)?[ \t]*(?=\n)", "\n", source)  # they bind as any others do
    source = re.sub(r"\[(?<=[\w\]]\[)[^\s\[\]]*\]", lambda index: index[0].translate(_WIDENED), source)
    return _graph(_model(source, "lp"), source, is_sense_stated=True)


def read_mps(text: Text, notes: Notes, options: Options) -> Graph:
    source = text.whole("MPS")
    if not re.search(r"(?im)^[ \t]*endata\b", source.rstrip()[-(2**16) :]):
        raise InputError("there is no 'ENDATA' line; the file seems cut off")
    # PuLP states the sense only in a comment, and HiGHS misses some other spellings. A section outranks a comment.
    senses = sorted(_SENSE.findall(source[: 2**16]), key=lambda found: found[0][0] != "*")
    model = _model(re.sub(r"\nLAZYCONS[ \t]*(?=\n)", "\n", source), "mps")
    if senses:
        model["is_maximised"] = senses[-1][1].lower() == "max"
    return _graph(model, source, is_sense_stated=bool(senses))


def _model(source: str, format: str) -> dict[str, Any]:
    """HiGHS reads only from a path, and tells the format by its extension."""
    try:
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, f"model.{format}")).write_text(source, "utf-8")
            supervisor = Supervisor[None](None, None)  # highspy would turn a Ctrl-C into an error of its own
            lists = supervisor.run(lambda: _lists_of(str(path), supervisor.stop))
    except OSError as error:
        raise BackendError(f"HiGHS, which reads {format.upper()} files, could not be run: {error}") from None
    except UnicodeDecodeError:
        raise InputError(f"HiGHS finds no model in the {format.upper()} format here") from None
    if supervisor.interrupted:
        raise KeyboardInterrupt
    model = {key: np.array(value, np.int64 if key in ("starts", "rows") else None) for key, value in lists.items()}
    for said, line in re.findall(r"(?m)^(?:WARNING|ERROR): *(.*)(?:\n *--> .*?:(\d+):\d+$)?", str(model["log"])):
        if "appears more than once in this" not in said:  # such terms are summed
            verb = "would ignore or change a part of" if model["is_read"] else "cannot read"
            raise InputError(f"{f'line {line}: ' * bool(line)}HiGHS {verb} the model: {said.replace(folder, ''):.200}")
    if not model["is_read"] or not len(model["col_cost"]):
        raise InputError(f"HiGHS finds no model in the {format.upper()} format here")
    return model


def _lists_of(path: str, stop: native.Stop) -> Any:
    try:
        return highs_model.lists_of(path)
    except ImportError:  # as after OR-Tools has loaded a HiGHS of its own
        with suppress(native.Stopped), _CHILDREN.borrowed() as child:
            return child.call(stop, "lists_of", path)


def _graph(model: dict[str, Any], source: str, *, is_sense_stated: bool) -> Graph:
    n, count, kinds = len(model["col_cost"]), len(model["row_lower"]), model["kinds"]
    names = [name.translate(_NARROWED) for name in model["col_names"].tolist()] or list(range(n))
    if model["is_quadratic"] or not np.isfinite(model["col_cost"]).all():
        raise InputError("the objective is quadratic or not finite, so this is no packing model")
    # Each row is two inequalities: first all the upper sides, then the lower ones.
    columns, values = np.repeat(np.arange(n), np.diff(model["starts"])), np.append(model["values"], -model["values"])
    rows, limits = model["rows"], np.append(model["row_upper"], -model["row_lower"])
    system = _Rows(np.append(rows, rows + count), np.tile(columns, 2), values, limits)
    # Modelling tools write a constant as a variable that is fixed, by its bounds or by an equation of its own.
    lower, upper = model["col_lower"].copy(), model["col_upper"].copy()
    is_own = ((np.bincount(rows, minlength=count) == 1) & (model["row_lower"] == model["row_upper"]))[rows]
    fixed = model["row_upper"][rows[is_own]] / model["values"][is_own]
    np.maximum.at(lower, columns[is_own], fixed)
    np.minimum.at(upper, columns[is_own], fixed)
    is_constant = (lower == upper) & (kinds == _CONTINUOUS)
    limits = limits - system.sums(values * np.where(is_constant, lower, 0)[system.columns])
    system = system._replace(limits=limits).where(~is_constant[system.columns])
    sign = 1 if model["is_maximised"] else -1
    gains, most = model["col_cost"] * sign + 0.0, np.floor(upper + _TOLERANCE)
    terms = (exact_number(model["col_cost"][at]) * exact_number(lower[at]) for at in np.flatnonzero(is_constant))
    constant = exact_number(model["offset"]) + sum(terms)
    packing, misfits = _packing(system, most)
    is_cover = False
    if misfits.any() and gains[~is_constant].max(initial=0) <= 0:  # a cover is a packing of the variables that are 0
        most = np.where((lower >= 1) & (upper == 1), 0.0, 1.0)
        mirrored = system._replace(values=-system.values, limits=system.limits - system.sums(system.values))
        packing, unfit = _packing(mirrored, most)
        is_cover = not unfit.any() and bool((upper[~is_constant] >= 1).all())
    for row in np.flatnonzero(misfits.reshape(2, -1).any(axis=0))[: 1 - is_cover].tolist():
        name = quote(str(model["row_names"][row]).translate(_NARROWED)) if len(model["row_names"]) else row + 1
        raise InputError(f"the row {name} is no packing row, which lets at most one of its variables be 1")
    may_be_zero = (np.ceil(lower) == 0) | (is_cover & (most == 0))
    is_binary = (kinds == _INTEGER) & may_be_zero & (most >= 0) & (most <= 1) & (not is_cover or upper < 2)
    for column in np.flatnonzero(~is_binary & ~is_constant)[:1].tolist():
        raise InputError(f"the variable {quote(names[column])} is not free to be 0 or 1, as in a packing model")
    kept = np.flatnonzero(~is_constant)
    weights = -gains[kept] + 0.0 if is_cover else gains[kept]
    if not is_sense_stated and not is_cover and weights.any() and weights.max() <= 0:
        raise InputError("no variable improves the objective if it is minimised; state the sense with 'OBJSENSE'")
    if np.abs(weights).max(initial=0) < 2**53 and not (weights % 1).any():
        weights = weights.astype(np.int64)
    groups = Groups(len(kept), packing.rows, np.searchsorted(kept, packing.columns))
    labels, excluded = [names[at] for at in kept], np.flatnonzero(most[kept] < 1)
    graph = graph_of_groups(groups, labels, weights=weights, excluded=excluded)
    refuse_long_integers(graph, source)
    graph.objective = Objective(sign, constant - sign * is_cover * graph.weighting.total(np.arange(graph.n)), is_cover)
    return graph


def _packing(system: _Rows, most: Floats) -> tuple[_Rows, Bools]:
    """The rows that can bind, and those that are no packing rows. It lowers `most`, the variables' upper bounds."""
    system = system.where(most[system.columns] >= 1)
    has_fractions = (system.sums(system.values % 1 != 0) > 0) & np.isfinite(system.limits)
    limits = system.limits + _TOLERANCE * np.where(has_fractions, np.abs(system.limits), 0)
    can_bind = system.sums(np.where(system.values > 0, system.values * most[system.columns], 0)) > limits
    rows, columns, values, _ = system = system.where(can_bind[system.rows])
    misfits = can_bind & (limits < 0)
    misfits[rows[values < 0]] = True
    np.minimum.at(most, columns, np.floor(limits[rows] / values))
    rows, _, values, _ = system = system.where(values <= limits[rows])
    order = np.lexsort((values, rows))
    rows, values = rows[order], values[order]
    misfits[rows[1:][(rows[1:] == rows[:-1]) & (values[1:] + values[:-1] <= limits[rows[1:]])]] = True  # two fit
    return system, misfits
