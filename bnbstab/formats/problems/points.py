"""Points that conflict when they are too close."""

import math
from collections.abc import Hashable, Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np

from bnbstab.arrays import Floats, Ints
from bnbstab.errors import InputError, OptionError, TooLargeError
from bnbstab.formats.headers import coordinate_columns, degree_columns, names_labels, names_row_numbers
from bnbstab.formats.messages import Doubt, Notes, counted, warn
from bnbstab.formats.options import DEFAULT_WEIGHT, Columns, ReadOptions, listed_columns
from bnbstab.formats.problems.columns import column_at, distinct_labels, labels_in, real_array, weight_column
from bnbstab.formats.tables.whole import read_records
from bnbstab.formats.text import Text
from bnbstab.graph import Graph
from bnbstab.limits import MAX_EDGES, check_size
from bnbstab.records import Records

_NORMS = {"euclidean": 2, "manhattan": 1, "cityblock": 1, "chebyshev": math.inf, "haversine": 2}
_EARTH_RADIUS = 6371.0088  # the mean, in kilometres
_MARGIN = 1e-9  # the index looks this much further, and the distance itself then decides
_ROUNDING = 1e-12  # as on a grid of tenths, where 0.3 − 0.2 is below 0.1
_COARSE = 1e-3  # of the radius, as a step between floats; times in nanoseconds can be so
_LARGEST_COORDINATE = 1e150  # its square is still a float
_SAMPLE = 500  # points whose neighbours are counted before all pairs are listed
_BATCH = 2**18  # coordinates


def from_points(points: Any, radius: float, metric: str = "euclidean", *, columns: Columns = None) -> Graph:
    """The graph in which points strictly closer than `radius` conflict.

    - `points` has a row for each point: a list, an array, or a mapping or pandas frame, which gives the labels.
    - `metric` is "euclidean", "manhattan", "chebyshev" or "haversine". For the last, the radius is in kilometres and
      a point is its latitude and then its longitude, in degrees.
    - `columns` are a frame's coordinates. By default they are those named x, y and z, or as latitude and longitude,
      or else all that hold numbers. A column named "weight" gives the weights, and `solve(weight=)` may name another.

    >>> from_points([(0, 0), (1, 0), (2, 0)], 1.5).edges().tolist()
    [[0, 1], [1, 2]]
    """
    _check(radius, metric)
    notes = Notes()
    if hasattr(points, "iloc") and points.ndim == 2:
        options = ReadOptions(columns=listed_columns(columns, None), radius=radius, metric=metric)
        graph = _of_records(Records.of_frame(points), distinct_labels(points.index.tolist()), notes, options)
    elif isinstance(points, Mapping) and _are_columns(points):
        raise InputError("this mapping seems to hold columns, and not a point for each label; make it a pandas frame")
    elif columns is not None:
        raise OptionError("columns applies only to files and pandas frames")
    else:
        graph = _of_coordinates(points, radius, metric, notes)
    for note in notes:
        warn(note)
    return graph


def _are_columns(points: Mapping[Any, Any]) -> bool:
    """Points may be called x and y too, but hardly all of them."""
    axes = coordinate_columns(list(map(str, points)))
    return bool(axes) and (len(axes) == len(points) or any(np.size(point) > 3 for point in points.values()))


def _of_coordinates(points: Any, radius: float, metric: str, notes: Notes) -> Graph:
    labels = None
    if isinstance(points, Mapping) or hasattr(points, "iloc"):
        labels, points = distinct_labels(list(points.keys())), [point for _, point in points.items()]
    try:
        array = real_array(points if isinstance(points, np.ndarray) else list(points)).astype(float)
    except (TypeError, ValueError):
        raise InputError("each point needs the same number of coordinates, and they must be numbers") from None
    if array.ndim == 1:
        array = array.reshape(-1, 1 if len(array) else 2)
    if array.ndim != 2 or not array.shape[1]:
        raise InputError(f"the points need a row each, but have the shape {array.shape}")
    return _graph(array, radius, metric, Records([], []), labels, notes)


def read_points(text: Text, notes: Notes, options: ReadOptions) -> Graph:
    _check(options.radius, options.metric or "euclidean")
    return _of_records(read_records(text, notes, options), None, notes, options)


def _check(radius: Any, metric: Any) -> None:
    if radius is None:
        raise OptionError("a metric needs the distance below which points conflict; pass --radius")
    if not isinstance(radius, Real) or not 0 <= float(radius) < math.inf:
        raise OptionError(f"the radius must be a finite number of at least 0, not {radius!r:.40}")
    if not isinstance(metric, str) or metric not in _NORMS:
        raise OptionError(f"there is no metric {metric!r:.40}; choose from {', '.join(_NORMS)}")


def _of_records(records: Records, labels: Sequence[Hashable] | None, notes: Notes, options: ReadOptions) -> Graph:
    metric, weight = options.metric or "euclidean", weight_column(records, options.weight)
    if options.columns:
        axes = [column_at(records, column) for column in options.columns]
        named = [axes[at] for at in degree_columns([records.title(at).strip("'") for at in axes])]
        axes = named if metric == "haversine" and len(named) == len(axes) else axes
    else:
        axes = _axes(records, weight, metric, notes)
    if weight is not None and options.weight == DEFAULT_WEIGHT:
        notes.append(f"{records.title(weight)} gives the weights of the points")
    if labels is None:
        labels = _labels(records, [*axes, weight], options.labels)
    notes.reading = f"points in {', '.join(map(records.title, axes))}"
    assert options.radius is not None
    points = np.column_stack([records.floats(at) for at in axes])
    graph = _graph(points, options.radius, metric, records, labels, notes)
    graph.records = records
    return graph if weight is None else graph.reweighted(records.weights(weight))


def _axes(records: Records, weight: int | None, metric: str, notes: Notes) -> list[int]:
    names, degrees = records.names, degree_columns(records.names)
    if metric == "haversine" and degrees:
        return degrees
    if axes := coordinate_columns(names):
        if axes == degrees:
            notes.append(Doubt("the radius is taken in degrees; for kilometres pass --metric haversine"))
        elif metric == "haversine":
            x, y = map(records.title, axes[:2])
            notes.append(Doubt(f"{y} is read as the latitude, and {x} as the longitude"))
        return axes[1::-1] if metric == "haversine" else axes
    axes = [at for at in range(len(records.columns)) if at != weight and records.is_numeric(at)]
    if names:
        axes = [at for at in axes if not (names_labels(names[at]) or names_row_numbers(names[at]))]
    elif len(axes) > 2 and list(records.columns[0]) in ([str(k + at) for at in range(len(records))] for k in (0, 1)):
        notes.append(Doubt("column 1 is read as numbering the points; if it is a coordinate, pass --columns"))
        del axes[0]
    if not axes or (metric == "haversine" and len(axes) != 2):
        raise InputError("it is not clear which columns hold the coordinates; name them with --columns")
    if len({names[at].rstrip("0123456789") for at in axes if names}) > 1:
        cause = "the latitude and the longitude" if metric == "haversine" else "the coordinates"
        notes.append(f"{', '.join(map(records.title, axes))} are read as {cause}; --columns chooses others")
    return axes


def _labels(records: Records, used: list[int | None], wanted: str | None) -> Sequence[Hashable]:
    """A column that tells the points apart, or else their numbers from 1."""
    if wanted is not None:
        return distinct_labels(labels_in(records, column_at(records, wanted)))
    named = [at for at, name in enumerate(records.names) if names_labels(name)]
    for at in named + [0] * (not records.names or not records.is_numeric(0)):
        if at not in used and len(set(records.columns[at]) - {""}) == len(records):
            return labels_in(records, at)
    return range(1, len(records) + 1)


def _graph(
    points: Floats, radius: float, metric: str, records: Records, labels: Sequence[Hashable] | None, notes: Notes
) -> Graph:
    check_size(len(points))
    for row in np.flatnonzero(~np.isfinite(points).all(axis=1))[:1].tolist():
        raise records.fault(row, "a coordinate is missing or not finite")
    if (largest := np.abs(points).max(initial=0)) > _LARGEST_COORDINATE:
        raise InputError(f"the coordinate {largest:g} is too large to compute distances with")
    if radius and metric != "haversine" and np.spacing(largest) > _COARSE * radius:
        notes.append(Doubt(f"near {largest:g}, floats are too coarse for this radius; move the origin"))
    if metric == "haversine":
        if points.shape[1] != 2:
            raise InputError(f"haversine needs a latitude and a longitude, not {points.shape[1]} coordinates")
        for row in np.flatnonzero((np.abs(points) > (90, 360)).any(axis=1))[:1].tolist():
            raise records.fault(row, f"{points[row, 0]:g}, {points[row, 1]:g} is no latitude and longitude in degrees")
    graph = Graph(len(points), _close_pairs(points, float(radius), metric, notes), labels=labels)
    graph.positions = points[:, ::-1] if metric == "haversine" else points
    return graph


def _close_pairs(points: Floats, radius: float, metric: str, notes: Notes) -> Ints:
    from scipy.spatial import KDTree

    if len(points) < 2 or not radius:
        return np.empty((0, 2), np.int32)
    norm, reach = _NORMS[metric], radius * (1 + _MARGIN)
    if metric == "haversine":  # chords between points in space know of no date line and no pole
        latitude, longitude = np.radians(points).T
        points = np.column_stack(
            [np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)]
        )
        angle = radius / _EARTH_RADIUS
        radius = 2 * math.sin(angle / 2) if angle <= math.pi else 3
        reach = radius * (1 + _MARGIN)
    tree = KDTree(points, balanced_tree=False)
    if len(points) ** 2 > 2 * MAX_EDGES:
        sample = points[np.random.default_rng(0).integers(len(points), size=_SAMPLE)]
        expected = (tree.query_ball_point(sample, reach, norm, return_length=True).mean() - 1) * len(points) / 2
        if expected > MAX_EDGES:
            cause = f"about {expected:,.0f} pairs of points are within the radius, and the limit is {MAX_EDGES:,}"
            raise TooLargeError(f"{cause}; is the radius in the unit of the coordinates?")
    pairs = tree.query_pairs(reach, norm, output_type="ndarray").astype(np.int32)
    distances, step = np.empty(len(pairs)), _BATCH // points.shape[1] + 1
    for start in range(0, len(pairs), step):
        tails, heads = pairs[start : start + step].T
        distances[start : start + step] = np.linalg.norm(points.take(tails, 0) - points.take(heads, 0), norm, 1)
    is_close = distances < radius
    if ties := np.count_nonzero(is_close & (distances > radius * (1 - _ROUNDING))):
        cause = f"only rounding puts {counted(int(ties), 'pair')} of points closer than the radius"
        notes.append(Doubt(f"{cause}; to allow that distance, pass a radius that is a little smaller"))
    close: Ints = pairs if is_close.all() else pairs[is_close]
    return close
