"""The proof of a search so far, spooled to disk in the order in which nodes finish."""

import math
import os
import tempfile
from collections.abc import Iterator, Mapping
from typing import IO, NamedTuple

from bnbstab.errors import BackendError


class Step(NamedTuple):
    """One argument about a node's graph. A node may have several, and the one that proves most is written."""

    node: int
    packed: bytes  # records whose remaining children are `children`, in order
    bound: int  # what the records show by themselves
    children: tuple[tuple[int, int], ...] = ()  # (weight taken, node); each has a larger number than this node
    adds: bool = False  # the step yields its bound plus the children's; otherwise the largest of them all
    held: int = 0  # at least the bytes that a checker counts while it waits for a child other than the last


class Entry(NamedTuple):
    """A step whose records lie in the spool."""

    node: int
    start: int
    size: int
    bound: int
    children: tuple[tuple[int, int], ...] = ()
    adds: bool = False
    held: int = 0

    def yields(self, bounds: Mapping[int, float]) -> float:
        terms = [self.bound, *(weight + bounds.get(child, math.inf) for weight, child in self.children)]
        return sum(terms) if self.adds else max(terms)


class ProofTree:
    """A node's own bound stands in for its subtree while that is unfinished."""

    def __init__(self) -> None:
        self.spool: IO[bytes] = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115  # lives until `close`
        self.entries: list[Entry] = []

    def close(self) -> None:
        self.spool.close()

    def add(self, steps: list[Step]) -> None:
        """All or none, so that a full disk leaves a tree that still fits the open nodes."""
        if not steps:
            return
        start = self._store(b"".join(step.packed for step in steps))
        for step in steps:
            self.entries.append(Entry(step.node, start, len(step.packed), *step[2:]))
            start += len(step.packed)

    def best_proof(self, root: int, allowance: int) -> tuple[int, Iterator[bytes]]:
        """The least bound that is proved for the root, and its proof in the certificate's order.

        Steps that are nested too deeply for a checker's `allowance` of memory are left out.
        """
        bounds: dict[int, float] = {}
        chosen: dict[int, Entry] = {}
        # Children first; and among equal bounds, the proof without children, which is the shorter.
        for entry in sorted(self._within(allowance), key=lambda entry: (-entry.node, len(entry.children))):
            bound = entry.yields(bounds)
            if bound < bounds.get(entry.node, math.inf):
                bounds[entry.node] = bound
                chosen[entry.node] = entry
        return int(bounds[root]), self._chunks(root, chosen)

    def _within(self, allowance: int) -> Iterator[Entry]:
        held: dict[int, int] = {}
        for entry in sorted(self.entries):
            outer = held.get(entry.node, 0)
            for place, (_, child) in enumerate(entry.children, 1):
                held[child] = outer + (entry.held if place < len(entry.children) else 0)
            if outer <= allowance:
                yield entry

    def _chunks(self, root: int, chosen: Mapping[int, Entry]) -> Iterator[bytes]:
        stack = [root]
        while stack:
            entry = chosen[stack.pop()]
            self.spool.seek(entry.start)
            yield self.spool.read(entry.size)
            stack += [child for _, child in reversed(entry.children)]

    def _store(self, packed: bytes) -> int:
        try:
            start = self.spool.seek(0, os.SEEK_END)
            rest = memoryview(packed)
            while rest:
                rest = rest[self.spool.write(rest) :]
        except OSError as error:
            raise BackendError(f"cannot keep the proof in {tempfile.gettempdir()}: {error.strerror}") from error
        return start
