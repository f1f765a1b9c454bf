"""A graph turned into smaller ones that are solved apart."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Ints
from bnbstab.graph import Graph


@dataclass(frozen=True, kw_only=True)
class Decomposition:
    """α of a graph on `order` vertices is `gain` plus that of each part. A checkpoint stores every field."""

    order: int
    parts: list[Graph]
    """With positive weights."""
    origins: list[Ints]
    """For each part, the numbers that `undo` knows its vertices by."""
    settled: Ints
    """Vertices that are taken already, in the same numbers."""
    undo: Ints
    """Triples (vertex, witness, action), as in exact/reduce/undo.hpp. Those of version 1 checkpoints are valid too."""
    gain: int
    proof: bytes = b""
    """Packed steps whose remaining children are the parts, in order. They yield `gain` plus the children's sum."""
    work: int = 0

    def lift(self, sets: Sequence[Ints]) -> Ints:
        """From a stable set of each part, one of the graph that weighs at least `gain` more than they do."""
        chosen = [origin[vertices] for origin, vertices in zip(self.origins, sets, strict=True)]
        return native.lift(self.order, np.concatenate([self.settled, *chosen]) if chosen else self.settled, self.undo)
