"""The ways in which a file lists groups or sets: a line each, JSON, a row for each member, or 0s and 1s."""

import json
import re
from collections.abc import Sequence
from itertools import chain, compress
from typing import Any, NamedTuple

from bnbstab.errors import InputError
from bnbstab.formats.messages import Notes, fault, quote
from bnbstab.formats.tables.dialect import split_fields
from bnbstab.formats.text import Text, decode

_NAMED_LINE = re.compile(r"([^:,;\t]+):(?:\s+|$)(.*)")
_JSON = re.compile(r'\[\s*\[|\{\s*"[^"]*"\s*:\s*\[')
_LIST_TITLE = re.compile(r"(groups?|sets?|bids?|bundles?)([ _]?(id|name))?", re.IGNORECASE)
_ITEM_TITLE = re.compile(r"(items?|members?|elements?|goods?)([ _]?(id|name))?", re.IGNORECASE)
_DECIMAL = re.compile(r"\d+\.\d+")
_BITS = {"0", "1"}

Line = tuple[int, str]


class Lists(NamedTuple):
    names: list[str] | None
    rows: list[list[str]]
    items: Sequence[str] = ()  # those that the file names, even if no row holds them


def read_lists(text: Text, header: bool | None, notes: Notes) -> Lists:
    lines = [(line, decode(data)) for line, data in text.lines() if not data.startswith((b"#", b"%", b"sep="))]
    if len(lines) <= bool(header):
        raise fault(1, "the file lists nothing")
    if _JSON.match("".join(row for _, row in lines[:3])):
        return _of_json(" ".join(row for _, row in lines))
    lists = _of_lines(lines, doubts := Notes())
    if lists.names is None and (table := _of_members(lists.rows, header) or _of_bits(lists.rows, header)):
        notes.reading += " in a table"
        return table
    if header:
        return _of_lines(lines[1:], notes)
    notes += doubts
    if header is None and _may_be_header(lists.rows):
        cause = "each line is read as a list of items, but this one may be a header; pass --header or --no-header"
        notes.doubt(lines[0][0], cause)
    return lists


def _of_lines(lines: list[Line], notes: Notes) -> Lists:
    """They have names if all are written as `name: items`."""
    numbers, rows = zip(*lines, strict=True)
    named = list(filter(None, map(_NAMED_LINE.fullmatch, rows)))
    names = [found[1].strip() for found in named] if len(named) == len(rows) else None
    bare = [row.partition(" # ")[0].strip("{}[] ") for row in ([found[2] for found in named] if names else rows)]
    whole = "\n".join(bare)
    if not re.search(r"[^\d\s;,|]", whole):  # a number holds no space
        return Lists(names, [re.findall(r"\d+", row) for row in bare])
    unquoted = re.sub(r'"[^"\n]*"', "_", whole).split("\n")
    holding = {mark: sum(mark in row for row in unquoted) for mark in ";,|\t"}
    delimiter = max(holding, key=holding.__getitem__) if any(holding.values()) else None
    spaced = [at for at, row in enumerate(unquoted) if delimiter and delimiter not in row and " " in row]
    if delimiter and len(spaced) >= holding[delimiter]:
        cause = f"{quote(bare[spaced[0]])} is read as one item, since other lines separate theirs by {delimiter!r}"
        notes.doubt(numbers[spaced[0]], cause)
    items = [list(filter(None, split_fields(row, delimiter, line))) for line, row in zip(numbers, bare, strict=True)]
    decimals = [list(filter(_DECIMAL.fullmatch, row)) for row in items] if "." in whole else []
    if 2 * sum(len(found) == 1 for found in decimals) > len(items):
        line, found = next((line, found) for line, found in zip(numbers, decimals, strict=True) if found)
        notes.doubt(line, f"{quote(found[0])} is read as an item; weights belong in a second table, for --vertices")
    return Lists(names, items)


def _may_be_header(rows: list[list[str]]) -> bool:
    """Titles, or the number of the other lines and that of the items."""
    first, rest = rows[0], rows[1:]
    if len(first) in (1, 2) and str(len(rest)) in first and first[-1].isdigit() and len(rest) > 2:
        return sorted(first) in ([str(len(rest))], sorted([str(len(rest)), str(len(set(chain(*rest))))]))
    return any(_LIST_TITLE.fullmatch(cell) or _ITEM_TITLE.fullmatch(cell) for cell in first)


def _of_json(text: str) -> Lists:
    try:
        given: Any = json.loads(text, parse_int=str, parse_float=str, object_pairs_hook=tuple)
    except (ValueError, RecursionError) as error:
        raise InputError(f"this looks like JSON, but is not valid: {error}") from None
    names, rows = map(list, zip(*given, strict=True)) if isinstance(given, tuple) else (None, given)
    for row in rows:
        if not isinstance(row, list) or not all(isinstance(item, str) for item in row):
            raise InputError(f"each entry must be a list of names or numbers, not {row!r:.40}")
    return Lists(names, rows)


def _of_members(rows: list[list[str]], header: bool | None) -> Lists | None:
    """As a database holds them: under a header such as `group,item`, one row for each item of each group."""
    if header is False or any(len(row) != 2 for row in rows):
        return None
    for name, item in ((0, 1), (1, 0)):
        if _LIST_TITLE.fullmatch(rows[0][name]) and _ITEM_TITLE.fullmatch(rows[0][item]):
            members: dict[str, list[str]] = {}
            for row in rows[1:]:
                members.setdefault(row[name], []).append(row[item])
            return Lists(list(members), list(members.values())) if members else None
    return None


def _of_bits(rows: list[list[str]], header: bool | None) -> Lists | None:
    """An incidence matrix, perhaps with names. As items, 0 and 1 could not fill a row without a repeat."""
    has_header = not _BITS.issuperset(rows[0][1:]) if header is None else header
    body = rows[has_header:]
    if not body or any(len(row) != len(body[0]) or not row or not _BITS.issuperset(row[1:]) for row in body):
        return None
    names = [row[0] for row in body]
    has_names = not _BITS.issuperset(names) or (has_header and len(rows[0]) < len(body[0]))
    cells = [row[has_names:] for row in body]
    width = len(cells[0])
    if all(len(set(row)) == width for row in cells) or (has_header and len(rows[0]) not in (width, len(body[0]))):
        return None
    items = rows[0][-width:] if has_header else [str(column + 1) for column in range(width)]
    if len(set(items)) < width:
        raise InputError("two columns of the table of 0s and 1s have the same name")
    return Lists(names if has_names else None, [list(compress(items, map(int, row))) for row in cells], items)
