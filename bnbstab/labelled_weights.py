"""Weights that are given by label."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from bnbstab.errors import OptionError


def in_vertex_order(weights: Any, labels: Sequence[Hashable]) -> Iterable[Any]:
    """A mapping or a pandas Series is matched by label, and must weigh every vertex."""
    if hasattr(weights, "iloc") and weights.ndim == 1:
        weights = _of_series(weights, labels)
    if not hasattr(weights, "keys") or not isinstance(weights, Mapping):  # the first test is the quicker
        listed: Iterable[Any] = weights
        return listed
    known = set(labels)
    for label in weights:
        if label not in known:
            raise OptionError(f"there is a weight for {label!r:.40}, which is not a vertex")
    for label in labels if len(weights) < len(known) else ():
        if label not in weights:
            raise OptionError(f"there is no weight for the vertex {label!r:.40}, though others have one")
    return [weights[label] for label in labels]


def _of_series(series: Any, labels: Sequence[Hashable]) -> Any:
    """The index that pandas makes up, 0 to n − 1, counts positions where it cannot be the labels."""
    index, values = series.index.tolist(), series.to_numpy()
    if index == list(range(len(labels))) and set(index) != set(labels):
        return values
    if len(set(index)) < len(index):
        raise OptionError(f"the weights have the label {series.index[series.index.duplicated()][0]!r:.40} twice")
    return dict(zip(index, values, strict=True))
