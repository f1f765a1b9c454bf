"""Numbering the vertices of an edge list, whose labels may be integers or names."""

import re
from collections.abc import Hashable, Sequence

import numpy as np

from bnbstab.arrays import Ints
from bnbstab.formats.edges import Pairs, distinct
from bnbstab.formats.messages import quote
from bnbstab.formats.table import MAX_DIGITS
from bnbstab.limits import check_size

NUMBER = re.compile(r"[-+]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d+)?", re.ASCII)

_FIRST_NAME: int = 10**MAX_DIGITS
_CANONICAL_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")


class LabelledPairs(Pairs):
    """Pairs of codes: an integer of up to 18 digits stands for itself, and other labels are numbered after those."""

    def __init__(self) -> None:
        super().__init__()
        self.names: dict[str, int] = {}
        self._name_lines: list[int] = []

    def code(self, label: str, line: int) -> int:
        if (code := self.names.get(label)) is not None:
            return code
        if _CANONICAL_INTEGER.fullmatch(label) and abs(int(label)) < _FIRST_NAME:
            return int(label)
        self._name_lines.append(line)
        return self.names.setdefault(label, _FIRST_NAME + len(self.names))

    def line_of(self, name: str) -> int:
        return self._name_lines[self.names[name] - _FIRST_NAME]

    def extremes(self) -> tuple[int, int]:
        """The lowest and the highest code."""
        lowest = min((int(part.min()) for part in self.parts), default=1)
        return lowest, max((int(part.max()) for part in self.parts), default=0)

    def numbered(self, notes: list[str]) -> tuple[Ints, Sequence[Hashable]]:
        """Pairs of vertices and their labels: integers in increasing order, then names as they came."""
        lowest, highest = self.extremes()
        if highest - lowest < 8 * self.count:  # a table over the range is affordable, and faster than sorting
            present = np.zeros(max(highest - lowest + 1, 0), bool)
            for part in self.parts:
                present[part - lowest] = True
            codes, vertex_of = np.flatnonzero(present) + lowest, np.cumsum(present, dtype=np.int32) - 1
            for index, part in enumerate(self.parts):
                self.parts[index] = vertex_of[part - lowest]
        else:
            codes = distinct(np.concatenate(self.parts).ravel())
            for index, part in enumerate(self.parts):
                self.parts[index] = _positions(codes, part)
        check_size(len(codes))
        return self.take(), self._labels(codes[codes < _FIRST_NAME].tolist(), notes)

    def _labels(self, integers: list[int], notes: list[str]) -> Sequence[Hashable]:
        if all(map(_CANONICAL_INTEGER.fullmatch, self.names)):
            return [*integers, *map(int, self.names)]
        labels = [*map(str, integers), *self.names]
        words = [name for name in self.names if not NUMBER.fullmatch(name)]
        if words and 2 * len(words) < len(labels):
            notes.append(f"line {self.line_of(words[0])}: {quote(words[0])} is read as a label among numbers")
        spellings: dict[Hashable, str] = {}
        for label in labels:
            if (other := spellings.setdefault(_meaning(label), label)) != label:
                notes.append(f"line {self.line_of(label)}: {quote(label)} and {quote(other)} are read as two vertices")
                break
        return labels


def _meaning(label: str) -> Hashable:
    """Equal for 1, 01 and 1.0."""
    return float(label.replace(",", ".")) if len(label) < 16 and NUMBER.fullmatch(label) else label


def _positions(codes: Ints, part: Ints) -> Ints:
    """Searching in increasing order keeps the search in the cache."""
    order = part.argsort(axis=None)
    positions = np.empty(part.size, np.int32)
    positions[order] = codes.searchsorted(part.ravel()[order])
    return positions.reshape(-1, 2)
