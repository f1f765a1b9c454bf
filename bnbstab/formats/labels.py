"""Numbering the vertices of an edge list, whose labels may be integers or names."""

import re
import unicodedata
from collections.abc import Hashable, Sequence

import numpy as np

from bnbstab.arrays import Ints
from bnbstab.formats.edges import Pairs, distinct
from bnbstab.formats.messages import quote
from bnbstab.formats.table import MAX_DIGITS
from bnbstab.limits import check_size

NUMBER = re.compile(r"[-+]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d+)?", re.ASCII)

_FIRST_NAME: int = 10**MAX_DIGITS
_SEARCH_BATCH = 2**19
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
        listed = self.take().ravel()
        if highest - lowest < 4 * len(listed):  # a table over the range is affordable, and faster than sorting
            listed -= lowest
            present = np.zeros(max(highest - lowest + 1, 0), bool)
            present[listed] = True
            codes, vertices = np.flatnonzero(present) + lowest, (np.cumsum(present, dtype=np.int32) - 1)[listed]
        else:
            codes = distinct(listed.copy())
            vertices = _positions(codes, listed)
        check_size(len(codes))
        return vertices.reshape(-1, 2), self._labels(codes[codes < _FIRST_NAME].tolist(), notes)

    def _labels(self, integers: list[int], notes: list[str]) -> Sequence[Hashable]:
        if all(map(_CANONICAL_INTEGER.fullmatch, self.names)):
            return [*integers, *map(int, self.names)]
        labels = [*map(str, integers), *self.names]
        words = [name for name in self.names if not NUMBER.fullmatch(name)]
        if words and 2 * len(words) < len(labels):
            notes.append(f"line {self.line_of(words[0])}: {quote(words[0])} is read as a label among numbers")
        if marked := next((word for word in words if word.startswith(("#", "%"))), None):
            notes.append(
                f"line {self.line_of(marked)}: a line that starts with a label like {quote(marked)} is a comment"
            )
        spellings: dict[Hashable, str] = {}
        for label in labels:
            if (other := spellings.setdefault(_meaning(label), label)) != label:
                notes.append(f"line {self.line_of(label)}: {quote(label)} and {quote(other)} are read as two vertices")
                break
        return labels


def _meaning(label: str) -> Hashable:
    """Equal for 1, 01 and 1.0, and for the different ways to encode an accent."""
    label = unicodedata.normalize("NFKC", label)
    return float(label.replace(",", ".")) if len(label) < 16 and NUMBER.fullmatch(label) else label


def _positions(codes: Ints, listed: Ints) -> Ints:
    """Searching for a large batch in increasing order keeps the search in the cache."""
    positions = np.empty(len(listed), np.int32)
    for start in range(0, len(listed), _SEARCH_BATCH):
        order = start + listed[start : start + _SEARCH_BATCH].argsort()
        positions[order] = codes.searchsorted(listed[order])
    return positions
