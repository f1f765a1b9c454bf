"""Numbering the vertices of an edge list, whose labels may be integers or names."""

import re
import unicodedata
from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from bnbstab.arrays import Ints
from bnbstab.formats.edges import Pairs, distinct
from bnbstab.formats.messages import Notes, quote
from bnbstab.formats.table import MAX_DIGITS
from bnbstab.limits import check_size

NUMBER = re.compile(r"[-+]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d+)?", re.ASCII)

_FIRST_NAME: int = 10**MAX_DIGITS
_SEARCH_BATCH = 2**19
_CANONICAL_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")
_WHOLE_DECIMAL = re.compile(r"(-?\d{1,15})[.,](?!000$)0+|-?\d\.\d{1,30}[eE]\+?(0?\d|1[0-4])", re.ASCII)
_MISSING = ("NA", "nan", "NaN", "NULL", "null", "None", "<NA>", "N/A", "#N/A")
_SEPARATORS = re.compile(r"""[\s,;|\[\](){}'"]+""")


def whole_spelling(field: str) -> str:
    """7 for 7.0 and 7.000e+00, as NumPy and pandas write integers that they hold as floats. 7.000 may be thousands."""
    found = _WHOLE_DECIMAL.fullmatch(field)
    if not found:
        return field
    value = float(found[1] or field)
    return str(int(value)) if value.is_integer() else field


def typed_labels(names: list[str]) -> Sequence[Hashable]:
    """Integers if all names are written as plain integers."""
    return list(map(int, names)) if all(map(_CANONICAL_INTEGER.fullmatch, names)) else names


class LabelledPairs(Pairs):
    """Pairs of codes: an integer of up to 18 digits stands for itself, and other labels are numbered after those."""

    def __init__(self, per_edge: int = 1) -> None:
        super().__init__(per_edge)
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

    def has_only_words(self) -> bool:
        return self.extremes()[0] >= _FIRST_NAME and not any(map(NUMBER.fullmatch, self.names))

    def respell_whole_numbers(self) -> None:
        """Turn 7.0 into 7, if each column is written throughout in the one way or in the other."""
        if not self.names or not all(whole_spelling(name) != name for name in self.names):
            return
        values = np.array([int(whole_spelling(name)) for name in self.names])
        self.parts = [pairs := self.take()]
        is_name = pairs >= _FIRST_NAME
        if (is_name.all(axis=0) | ~is_name.any(axis=0)).all():
            pairs[is_name] = values[pairs[is_name] - _FIRST_NAME]
            self.names, self._name_lines = {}, []

    def numbered(self, notes: Notes) -> tuple[Ints, Sequence[Hashable]]:
        """Pairs of vertices and their labels: integers in increasing order, then names as they came."""
        lowest, highest = self.extremes()
        listed = self.take().ravel()
        if highest - lowest < 4 * len(listed):  # a table over the range is affordable, and faster than sorting
            listed -= lowest
            present = np.zeros(max(highest - lowest + 1, 0), bool)
            present[listed] = True
            codes, vertices = np.flatnonzero(present) + lowest, (np.cumsum(present, dtype=np.int32) - 1).take(listed)
        else:
            codes = distinct(listed.copy())
            vertices = _positions(codes, listed)
        check_size(len(codes))
        return vertices.reshape(-1, 2), self._labels(codes[codes < _FIRST_NAME].tolist(), notes)

    def _labels(self, integers: list[int], notes: Notes) -> Sequence[Hashable]:
        if all(map(_CANONICAL_INTEGER.fullmatch, self.names)):
            return [*integers, *map(int, self.names)]
        labels = [*map(str, integers), *self.names]
        for name, cause in self._oddities(labels):
            notes.doubt(self.line_of(name), cause)
        return labels

    def _oddities(self, labels: list[str]) -> Iterator[tuple[str, str]]:
        """Names that are unlikely to be vertices of their own, each with the reason."""
        words = [name for name in self.names if not NUMBER.fullmatch(name)]
        if listing := _listing(words, labels):
            yield listing, f"{quote(listing)} is read as one vertex; for lists of neighbours pass --format adjlist"
        elif words and 2 * len(words) < len(labels):
            yield words[0], f"{quote(words[0])} is read as a label among numbers"
        elif missing := next((word for word in _MISSING if word in self.names), None):
            yield missing, f"{quote(missing)} is read as a vertex, not as a missing value"
        if torn := next((word for word in words if not word.isalnum() and _is_torn(word)), None):
            yield torn, f"{quote(torn)} is read as a vertex; if it is part of one, put names in quotation marks"
        if marked := next((word for word in words if word.startswith(("#", "%"))), None):
            yield marked, f"a line that starts with a label like {quote(marked)} is a comment"
        spellings: dict[Hashable, str] = {}
        for label in labels:
            if (other := spellings.setdefault(_meaning(label), label)) != label:
                yield label, f"{quote(label)} and {quote(other)} are read as two vertices"
                break


def _is_torn(label: str) -> bool:
    return any(label.count(opening) != label.count(closing) for opening, closing in ("()", "[]"))


def _listing(words: list[str], labels: list[str]) -> str | None:
    """A label that is a list of other labels."""
    compound = [word for word in words if not word.isalnum() and _SEPARATORS.search(word)]
    known = set(labels) if compound else set()
    return next((word for word in compound if known.issuperset(filter(None, _SEPARATORS.split(word)))), None)


def _meaning(label: str) -> Hashable:
    """Equal for 1, 01 and 1.0, for the different ways to encode an accent, and for Bern, BERN and 'Bern.'."""
    label = unicodedata.normalize("NFKC", label)
    if len(label) < 16 and NUMBER.fullmatch(label):
        return float(label.replace(",", "."))
    return label.casefold().rstrip(".") if len(label) > 2 else label  # a and A are often meant to differ


def _positions(codes: Ints, listed: Ints) -> Ints:
    """Searching for a large batch in increasing order keeps the search in the cache."""
    positions = np.empty(len(listed), np.int32)
    for start in range(0, len(listed), _SEARCH_BATCH):
        order = start + listed[start : start + _SEARCH_BATCH].argsort()
        positions[order] = codes.searchsorted(listed.take(order))
    return positions
