"""The cells of some columns as labels. Text that is unlikely to be meant as a label is refused."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from bnbstab.arrays import Ints
from bnbstab.formats.edges import PLAIN_INTEGER, typed_labels
from bnbstab.formats.messages import quote
from bnbstab.formats.tables import headers
from bnbstab.formats.tables.table import NUMBER, Table, is_number
from bnbstab.limits import check_size
from bnbstab.options import Options, flag

_WHOLE_DECIMAL = re.compile(r"(-?\d{1,15})[.,](?!000$)0+|-?\d\.\d{1,30}[eE]\+?(0?\d|1[0-4])", re.ASCII)
_TOTAL = re.compile(r"(?i)((grand )?totals?|sum|all):?")
_UNLIKELY = {
    "a missing value": r"NA|nan|NaN|NULL|null|None|<NA>|#?N/A|n/a|#[A-Z/0]+[!?]|[-.]",
    "a comment or an arrow": r"# .*|[-<=>]{2,}",
    "a list": r"\d+(?:[ ,;|]+\d+)+|\[.*,.*\]",
    "part of a name": r"[^()\n]*+\)|[^(\n]*+\([^)\n]*+",
}
_SHORT_LABEL = 2  # characters; a and A are often meant to differ


def labelled(
    table: Table, columns: Sequence[int], options: Options, *, integers_first: bool = False
) -> tuple[Ints, list[Any]]:
    """Each cell's vertex, and the labels: integers in increasing order, and others as they come."""
    codes, cells = table.encoded(columns)
    check_size(len(cells))
    if table.delimiter and cells and isinstance(cells[0], int):
        _check_first_row(table, codes, cells)
        return codes, cells
    if integers_first and table.is_bare:  # the first row counts last; certificates depend on the order of the vertices
        places = np.empty(len(cells), np.intp)
        places[np.roll(codes, -1, 0).ravel()[::-1]] = np.arange(codes.size)[::-1]
        codes, cells = places.argsort().argsort()[codes], [cells[at] for at in places.argsort().tolist()]
    cells = _respelt(cells) if table.delimiter else cells
    kinds, labels = set(map(type, cells)), list(dict.fromkeys(cells))
    for code, cell in enumerate(cells if kinds != {int} and (kinds != {str} or "" in cells) else ()):
        if cell is None or str(cell) in ("", "<NA>") or cell != cell:
            row, at = np.argwhere(codes == code)[0].tolist()
            raise table.fault(row, f"a label is missing in {table.title(columns[at])}")
    if len(kinds) > 1 and len(set(map(str, labels))) < len(labels):
        raise table.refusal("some label is a number in one place and text in another", "give both columns one type")
    if all(issubclass(kind, int | np.integer) for kind in kinds):
        labels.sort()
    elif integers_first and table.delimiter and any(map(str.isdigit, labels)):
        labels = list(dict.fromkeys([*sorted(filter(PLAIN_INTEGER.fullmatch, labels), key=int), *labels]))
    if labels != cells:
        place = {label: at for at, label in enumerate(labels)}
        codes = np.fromiter(map(place.__getitem__, cells), np.int32, len(cells))[codes]
    _check_first_row(table, codes, labels)
    for label, looks in () if options.as_written or kinds == {int} else _doubts(table, codes, labels, columns, options):
        cause = table.fault(int(np.argwhere(codes == labels.index(label))[0, 0]), f"{quote(label)} looks like {looks}")
        raise table.refusal(str(cause), f"mend it, choose other {flag('columns')}, or pass {flag('as_written', True)}")
    return codes, labels


def labelled_pairs(
    table: Table, columns: Sequence[int], options: Options, *, integers_first: bool
) -> tuple[Ints, list[Any], Any]:
    """An id that recurs in several families, or on several contigs, is named FAMILY:ID. Also gives `Graph.members`."""
    codes, labels = labelled(table, columns, options, integers_first=integers_first)
    if not (outer := headers.scopes(table.names, columns)) or not labels:
        return codes, labels, None
    (scope_codes, scopes), n = table.encoded(outer), len(labels)
    keys, first, places = np.unique(scope_codes.astype(np.int64) * n + codes, return_index=True, return_inverse=True)
    order = (keys % n if len(keys) == n else first).argsort()
    members = [(str(scopes[key // n]).strip(), str(labels[key % n])) for key in keys[order].tolist()]
    if len(keys) > n:
        codes, labels = order.argsort()[places].reshape(-1, 2), list(map(":".join, members))
    return codes, labels, members if "fid" in table.names[outer[0]].lower() else None


def own_labels(table: Table, at: int, options: Options) -> list[Any]:
    """A label for each row."""
    table.open_rows = 0
    codes, labels = labelled(table, [at], options.but(columns=(at + 1,)))
    if len(labels) < len(table):
        twice = int(np.bincount(codes[:, 0]).argmax())
        raise table.fault(int(np.flatnonzero(codes == twice)[1]), f"{quote(labels[twice])} has a second row")
    return [labels[code] for code in codes[:, 0].tolist()]


def refuse_total(table: Table, options: Options) -> None:
    last = [str(cell) for row in table.rows(slice(-1, None)) for cell in (*(table.index or ())[-1:], *row)]
    if any(map(is_number, last)) and not options.as_written and (totals := list(filter(_TOTAL.fullmatch, last[:2]))):
        advice = f"remove it, or pass {flag('as_written', True)}"
        raise table.fault(len(table) - 1, f"{quote(totals[0])} looks like a sum; {advice}")


def whole_spelling(cell: str) -> str:
    """7 for 7.0 and 7.000e+00, as NumPy and pandas write integers that they hold as floats. 7.000 may be thousands."""
    found = _WHOLE_DECIMAL.fullmatch(cell)
    return str(int(float(found[1] or cell))) if found and float(found[1] or cell).is_integer() else cell


def shape_of(label: Any) -> str:
    """What labels such as v1 and v25, or a and b, have in common with each other and not with a header."""
    return re.sub(r"^[^\W\d]$", "a", re.sub(r"\d+", "0", str(label)))


def _respelt(cells: list[Any]) -> list[Any]:
    """Without padding and with accents composed; as integers if all are whole numbers. Some may now be equal."""
    texts = [unicodedata.normalize("NFC", cell.strip()) if cell else "" for cell in cells]
    is_whole = all(PLAIN_INTEGER.fullmatch(whole_spelling(text)) for text in texts)
    return typed_labels(list(map(whole_spelling, texts))) if is_whole else texts


def _check_first_row(table: Table, codes: Ints, labels: list[Any]) -> None:
    """Words that occur nowhere else may be a header, and so may the 0,1 that pandas writes."""
    first, rest = codes[: table.open_rows].ravel(), codes[table.open_rows :]
    cells, shapes = [str(labels[code]) for code in first], {shape_of(labels[code]) for code in rest[:100].ravel()}
    is_unlike = shapes.isdisjoint(map(shape_of, cells)) or headers.is_pair(*[*cells, "", ""][:2])
    suspects = first if is_unlike and not any(map(is_number, cells)) else first[:0]
    suspects = first[:1] if table.delimiter == "," and cells == ["0", "1"] else suspects
    if len(suspects) and rest.size and not any((rest == code).any() for code in suspects):
        raise table.header_question()


def _doubts(
    table: Table, codes: Ints, labels: list[Any], columns: Sequence[int], options: Options
) -> Iterator[tuple[Any, str]]:
    """Labels that are unlikely to be meant, each with what it looks like."""
    text = "\n" + "\n".join(str(label).replace("\n", " ") for label in labels) + "\n"
    numbers = {found[1] for found in re.finditer(rf"\n({NUMBER.pattern})(?=\n)", text, re.ASCII)}
    for label in labels if numbers and options.columns is None else ():
        is_written_number = str(label) in numbers and (table.delimiter or not isinstance(label, str))
        if is_written_number and not whole_spelling(str(label)).lstrip("-").isdigit():
            yield label, "a coordinate, a score or a price"
    if not table.delimiter:  # the labels of a frame are the caller's own objects
        return
    known = set(labels)
    for looks, pattern in _UNLIKELY.items():
        yield from ((label, looks) for label in re.findall(rf"\n({pattern})(?=\n)", text) if label in known)
    names = [name for at in columns for name in table.names[at : at + 1]]
    if known.issuperset(names) and len(",".join(names)) > _SHORT_LABEL:
        yield names[0], "a second header"
    for label in labels if any(mark in text for mark in ",;|") else ():
        if len(parts := re.split(r"\s*[,;|]\s*", label)) > 1 and known.issuperset(parts):
            yield label, "a list"
    for column in codes.T if numbers else ():
        present = [labels[code] for code in np.flatnonzero(np.bincount(column)).tolist()]
        if (words := [label for label in present if label not in numbers]) and 3 * len(words) <= 2 * len(present):
            yield words[0], "a slip among numbers"
    folded = unicodedata.normalize("NFKC", text).casefold().replace(".\n", "\n")
    keys = re.sub(r"\n0*(\d+)(?:\.0+)?(?=\n)", r"\n\1", folded) if numbers else folded
    spellings: dict[str, str] = {}
    for label, key in zip(labels, keys.split("\n")[1:], strict=False):
        if (other := spellings.setdefault(key, label)) != label and (len(key) > _SHORT_LABEL or key.isdigit()):
            yield label, f"another spelling of {quote(other)}"
