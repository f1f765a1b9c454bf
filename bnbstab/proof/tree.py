"""The proof of a search so far, spooled to disk in the order in which nodes finish."""

import math
import os
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, fields
from operator import attrgetter
from typing import IO

import numpy as np

from bnbstab.arrays import Ints
from bnbstab.errors import BackendError

_ABSENT = -1


@dataclass(frozen=True)
class Simplified:
    """Steps that shrink a node's graph, and settle `gain` of its weight, before any bound."""

    node: int
    packed: bytes
    gain: int


@dataclass(frozen=True)
class Bounded:
    """A whole proof for a node's simplified graph."""

    node: int
    packed: bytes
    bound: int


@dataclass(frozen=True)
class Branched:
    """The step that splits a node into `take`, which has a vertex of this weight, and `drop`."""

    node: int
    packed: bytes
    weight: int
    take: int
    drop: int


Contribution = Simplified | Bounded | Branched


@dataclass(slots=True)
class _Entry:
    """Checkpoints store these fields in this order. Each `*_start` and `*_size` is a span of the spool."""

    prefix_start: int = 0
    prefix_size: int = 0
    gain: int = 0
    leaf_start: int = 0
    leaf_size: int = 0
    bound: int = _ABSENT
    branch_start: int = 0
    branch_size: int = 0
    weight: int = 0
    take: int = _ABSENT
    drop: int = _ABSENT


class ProofTree:
    """An inner node keeps its own proof too, which stands in for its subtree while that is unfinished."""

    def __init__(self) -> None:
        self.spool: IO[bytes] = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115  # lives until `close`
        self._entries: dict[int, _Entry] = {}

    def close(self) -> None:
        self.spool.close()

    def add(self, *contributions: Contribution) -> None:
        """All or none, so that a full disk leaves a tree that still fits the open nodes."""
        spans = [self._store(contribution.packed) for contribution in contributions]
        for contribution, span in zip(contributions, spans, strict=True):
            self._enter(contribution, span)

    def _enter(self, contribution: Contribution, span: tuple[int, int]) -> None:
        entry = self._entries.setdefault(contribution.node, _Entry())
        match contribution:
            case Simplified(_, _, gain):
                (entry.prefix_start, entry.prefix_size), entry.gain = span, gain
            case Bounded(_, _, bound) if entry.bound == _ABSENT or bound < entry.bound:
                (entry.leaf_start, entry.leaf_size), entry.bound = span, bound
            case Branched(_, _, weight, take, drop):
                entry.branch_start, entry.branch_size = span
                entry.weight, entry.take, entry.drop = weight, take, drop

    def index(self) -> Ints:
        row = attrgetter(*(field.name for field in fields(_Entry)))
        return np.array([(node, *row(entry)) for node, entry in self._entries.items()], np.int64)

    def load_index(self, index: Ints) -> None:
        self._entries = {node: _Entry(*row) for node, *row in index.reshape(-1, 1 + len(fields(_Entry))).tolist()}

    def bounds(self) -> dict[int, float]:
        """For each node, the best bound proved for its graph. Children have larger numbers than their parents."""
        bounds: dict[int, float] = {}
        for node in sorted(self._entries, reverse=True):
            entry = self._entries[node]
            own = math.inf if entry.bound == _ABSENT else entry.bound
            bounds[node] = entry.gain + min(own, self._by_branching(entry, bounds))
        return bounds

    def prefix(self, node: int) -> bytes:
        return self._read(self._entries[node].prefix_start, self._entries[node].prefix_size)

    def chunks(self, root: int, bounds: dict[int, float]) -> Iterator[bytes]:
        """The proof of bounds[root], in the certificate's order."""
        stack = [root]
        while stack:
            node = stack.pop()
            entry = self._entries[node]
            yield self.prefix(node)
            if entry.bound != _ABSENT and entry.bound <= self._by_branching(entry, bounds):
                yield self._read(entry.leaf_start, entry.leaf_size)
            else:
                yield self._read(entry.branch_start, entry.branch_size)
                stack += [entry.drop, entry.take]

    @staticmethod
    def _by_branching(entry: _Entry, bounds: dict[int, float]) -> float:
        return max(entry.weight + bounds.get(entry.take, math.inf), bounds.get(entry.drop, math.inf))

    def _store(self, packed: bytes) -> tuple[int, int]:
        try:
            start, rest = self.spool.seek(0, os.SEEK_END), memoryview(packed)
            while rest:
                rest = rest[self.spool.write(rest) :]
        except OSError as error:
            raise BackendError(f"cannot keep the proof in {tempfile.gettempdir()}: {error.strerror}") from error
        return start, len(packed)

    def _read(self, start: int, size: int) -> bytes:
        return os.pread(self.spool.fileno(), size, start)
