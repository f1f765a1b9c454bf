"""Points that conflict when they are too close."""

import math
import re
import sys
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from bnbstab.arrays import Floats, Ints
from bnbstab.errors import InputError, TooLargeError
from bnbstab.formats.messages import Notes, counted, quote
from bnbstab.formats.tables import headers
from bnbstab.formats.tables.labels import own_labels
from bnbstab.formats.tables.table import Table, is_missing
from bnbstab.graph import Graph
from bnbstab.grouped import graph_of_twins
from bnbstab.limits import MAX_EDGES, check_size
from bnbstab.options import Options, flag

_NORMS = {"euclidean": 2, "manhattan": 1, "cityblock": 1, "chebyshev": math.inf, "haversine": 2}
_EARTH_RADIUS = 6371.0088  # the mean, in kilometres
_ROUNDING = 2 * sys.float_info.epsilon  # of the coordinates; on a grid of tenths, 0.3 − 0.2 is below 0.1
_COARSE = 1e-3  # of the radius, as a step between floats; times in nanoseconds can be so
_LARGEST_COORDINATE = 1e150  # its square is still a float
_SAMPLE = 500  # points whose neighbours are counted before all pairs are listed
_BATCH = 2**18  # coordinates
_NO_COORDINATES = "id|row number|weight"
_POINT = re.compile(r"(?i)^(?:SRID=\d+;)?POINT\s*Z?M?\s*\(\s*(\S+)\s+([^\s)]+).*\)")


def of_object(points: Any, notes: Notes, options: Options) -> Graph:
    """From an array, a list of points, or a mapping from labels."""
    labels = None
    if isinstance(points, Mapping) or hasattr(points, "iloc"):
        axes = headers.coordinates(list(map(str, points.keys()))) if isinstance(points, Mapping) else []
        if axes and (len(axes) == len(points) or any(np.size(point) > 3 for point in points.values())):
            raise InputError("this mapping seems to hold columns, and not a point for each label; make it a frame")
        labels, points = list(points.keys()), [point for _, point in points.items()]
    try:
        array = real_array(points if isinstance(points, np.ndarray) else list(points))
    except (TypeError, ValueError):
        raise InputError("each point needs the same number of coordinates, and they must be numbers") from None
    array = array.reshape(-1, 1 if len(array) else 2) if array.ndim == 1 else array
    if array.ndim != 2 or not array.shape[1]:
        raise InputError(f"the points need a row each, but have the shape {array.shape}")
    notes.reading = "points"
    return _graph(array, Table([], []), range(len(array)) if labels is None else labels, notes, options)[0]


def real_array(given: Any) -> Any:
    """Real numbers in their own type, with NaN for what is masked or missing. Anything else is a TypeError."""
    array = np.asarray(given)
    if array.dtype.kind in "cmM":
        raise TypeError
    if np.ma.isMaskedArray(given):
        return np.ma.filled(given.astype(float), np.nan)
    return array if array.dtype.kind in "iuf" else array.astype(float)


def of_table(table: Table, notes: Notes, options: Options) -> Graph:
    weight = table.weight_column(options.weight_name)
    axes, is_in_degrees = _axes(table, weight, options)
    if is_in_degrees and options.metric is None:
        advice = f"pass {flag('metric', 'haversine')} for a radius in km, or {flag('metric', 'euclidean')} for degrees"
        raise table.refusal("the points are latitudes and longitudes", advice)
    table.require_cells(axes)
    notes.reading = f"points in {', '.join(map(table.title, axes[:12]))}"
    if len(axes) == 1 and axes == headers.with_role(table.names, "geometry"):
        points = np.array([_point(table, row, cell) for row, cell in enumerate(table.cells(axes[0]))]).reshape(-1, 2)
        points = points[:, ::-1] if options.metric == "haversine" else points
    else:
        points = table.numbers(axes)
    if table.open_rows and table.delimiter == "," and points[0].tolist() == list(range(max(table.width, 2))):
        raise table.header_question()
    graph, rows = _graph(points, table, _labels(table, [*axes, weight], options), notes, options)
    graph.records = table.take(rows)
    if weight is None:
        return graph
    notes.reading += f", weighed by {table.title(weight)}"
    return graph.reweighted((table if len(rows) == len(table) else graph.records).weights(weight))


def _axes(table: Table, weight: int | None, options: Options) -> tuple[list[int], bool]:
    """The columns with the coordinates, any latitude first, and whether the table says that they are degrees."""
    chosen = list(map(table.column, options.columns or range(1, table.width + 1)))
    names = [table.names[at] for at in chosen if table.names]
    known, degrees = headers.coordinates(names), headers.columns_for(names, "latitude", "longitude")
    if (geometry := headers.columns_for(names, "geometry")) and not (table.delimiter and known):
        return [chosen[geometry[0]]], table.is_in_degrees
    known = degrees or headers.columns_for(names, "y", "x") if options.metric == "haversine" else known
    if known and (not options.columns or len(known) == len(chosen)):
        return [chosen[at] for at in known], known == degrees
    if options.columns:
        return chosen, bool(degrees)
    # Without known names, the numbers must be all that the table has, or be named as pc1 and pc2 are.
    others = {weight, options.labels and table.column(options.labels), *headers.with_role(names, _NO_COORDINATES)}
    axes = list(filter(table.is_numeric, candidates := [at for at in chosen if at not in others]))
    is_counted = len(axes) > 2 and (np.diff(table.numbers(axes[:1])[:, 0]) == 1).all()
    is_clear = len(axes) > 1 and headers.are_numbered([names[at] for at in axes]) if names else axes and not is_counted
    if len(candidates) != 1 and not is_clear:
        raise table.refusal("it is not clear which columns hold the coordinates", f"name them with {flag('columns')}")
    return axes or candidates, False


def _point(table: Table, row: int, cell: Any) -> Sequence[float]:
    """x and y of a point from Shapely, GeoJSON or well-known text. A height is no part of a map."""
    if getattr(cell, "geom_type", None) == "Point":
        return (math.nan, math.nan) if cell.is_empty else (cell.x, cell.y)
    if is_missing(cell) or cell == "POINT EMPTY":
        return math.nan, math.nan
    try:
        x, y, *_ = {"Point": cell["coordinates"]}[cell["type"]] if isinstance(cell, dict) else _POINT.findall(cell)[0]
        return float(x), float(y)
    except (LookupError, TypeError, ValueError):
        raise table.fault(row, f"the geometry {quote(cell)} is no point") from None


def _labels(table: Table, used: list[int | None], options: Options) -> Sequence[Hashable]:
    """A frame's index, or a file's column that tells the points apart, or else the numbers of the rows."""
    if options.labels is not None:
        return own_labels(table, table.column(options.labels), options)
    candidates = headers.with_role(table.names, "id|row number") + [0] * (not table.names or not table.is_numeric(0))
    for at in candidates if table.first_row and table.index is None else ():
        if at not in used and len({*table.encoded([at])[1]} - {"", None}) == len(table):
            return own_labels(table, at, options.but(as_written=True))
    return table.row_labels


def _graph(points: Any, table: Table, labels: Sequence[Hashable], notes: Notes, options: Options) -> tuple[Graph, Ints]:
    """Also gives the rows that have coordinates, which are the vertices."""
    check_size(len(points))
    if not isinstance(labels, range) and len(set(labels)) < len(labels):
        raise InputError("two points have the same label; give the frame an index without repeats")
    # A float means the decimal that is printed for it.
    points = points.astype(str).astype(float) if points.dtype.char in "ef" else points.astype(float, copy=False)
    radius, metric, size = float(options.radius or 0), options.metric or "euclidean", np.abs(points)
    if metric == "haversine" and points.shape[1] != 2:
        raise InputError(f"haversine needs a latitude and a longitude, not {points.shape[1]} coordinates")
    largest = (90, 360) if metric == "haversine" else _LARGEST_COORDINATE
    for row in np.flatnonzero((size > largest).any(axis=1))[:1].tolist():
        what = "no latitude and longitude" if metric == "haversine" else "too large"
        raise table.fault(row, f"{quote(points[row].tolist())} is {what}")
    rows = np.flatnonzero(~np.isnan(size.sum(axis=1)))
    if len(rows) < len(points):
        if not len(rows):
            raise InputError("no record has all its coordinates")
        notes.append(f"left out {counted(len(points) - len(rows), 'record')} without coordinates")
        points, labels = points[rows], [labels[row] for row in rows.tolist()]
    sample = points[:: len(points) // _SAMPLE + 1]
    if radius and 2 * len(np.unique(sample, axis=0)) < len(sample):  # the pairs among equal points need no list
        places, kinds = np.unique(points, axis=0, return_inverse=True)
        graph = graph_of_twins(kinds.ravel(), _close_pairs(places, radius, metric), labels)
    else:
        graph = Graph(len(points), _close_pairs(np.ascontiguousarray(points), radius, metric), labels=labels)
    graph.positions = (points[:, ::-1] if metric == "haversine" else points).copy()
    return graph, rows


def _close_pairs(points: Floats, radius: float, metric: str) -> Ints:
    from scipy.spatial import KDTree

    if len(points) < 2 or not radius:
        return np.empty((0, 2), np.int32)
    norm, largest = _NORMS[metric], np.abs(points).max()
    rounding = 0 if metric != "haversine" and largest < 2**53 and (points == np.floor(points)).all() else _ROUNDING
    if metric == "haversine":  # chords between points in space know of no date line and no pole
        latitude, longitude = np.radians(points).T
        points = np.column_stack([np.cos(longitude), np.sin(longitude), np.tan(latitude)]) * np.cos(latitude)[:, None]
        radius = 2 * math.sin(radius / _EARTH_RADIUS / 2) if radius <= math.pi * _EARTH_RADIUS else 3
        largest = 1
    if rounding * largest > _COARSE * radius:
        raise InputError(f"near {largest:g}, floats are too coarse for this radius; move the origin to the points")
    tree, reach = KDTree(points, balanced_tree=False), radius * (1 + _ROUNDING)
    if len(points) ** 2 > 2 * MAX_EDGES:
        sample = points[np.random.default_rng(0).integers(len(points), size=_SAMPLE)]
        expected = (tree.query_ball_point(sample, reach, norm, return_length=True).mean() - 1) * len(points) / 2
        if expected > MAX_EDGES:
            cause = f"about {expected:,.0f} pairs of points are within the radius, and the limit is {MAX_EDGES:,}"
            raise TooLargeError(f"{cause}; is the radius in the unit of the coordinates?")
    pairs = tree.query_pairs(reach, norm, output_type="ndarray").astype(np.int32)
    # A distance that equals the radius but for rounding is no conflict.
    limits = radius * (1 - _ROUNDING) - rounding * np.linalg.norm(points, norm, 1)
    is_close, step = np.empty(len(pairs), bool), _BATCH // points.shape[1] + 1
    for start in range(0, len(pairs), step):
        tails, heads = pairs[start : start + step].T
        distances = np.linalg.norm(points.take(tails, 0) - points.take(heads, 0), norm, 1)
        is_close[start : start + step] = distances < limits.take(tails)
    return pairs if is_close.all() else np.compress(is_close, pairs, 0)
