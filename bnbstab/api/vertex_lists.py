"""The vertices that a caller names by their labels."""

import operator
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from bnbstab.arrays import NO_VERTICES, Ints
from bnbstab.errors import OptionError
from bnbstab.graph import Graph

Labels = Iterable[Hashable] | None


def numbers_of(graph: Graph, labels: Labels, keyword: str) -> Ints:
    """In increasing order, each once. A single label, such as a string, stands for itself."""
    if labels is None:
        return NO_VERTICES
    known = graph.labels
    table = {} if isinstance(known, range) else {label: number for number, label in enumerate(known)}

    def number_of(label: Any) -> int:
        try:
            number = known.index(operator.index(label)) if isinstance(known, range) else table[label]
        except (TypeError, ValueError, KeyError):
            number = None
        # True equals 1, so a mask would pass for the vertices 0 and 1.
        if number is None or (isinstance(label, bool | np.bool_) and not isinstance(known[number], bool)):
            raise OptionError(f"{keyword} names {label!r:.40}, which is not a vertex")
        return number

    listed = labels if isinstance(labels, Iterable) and not isinstance(labels, str | bytes) else [labels]
    return np.array(sorted(set(map(number_of, listed))), np.int32)
