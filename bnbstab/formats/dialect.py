"""How an edge list separates its fields and names its columns."""

import csv
import re
from itertools import islice

from bnbstab.formats.labels import NUMBER
from bnbstab.formats.messages import fault, quote
from bnbstab.formats.text import decode

COMMENTS = b"#%"
REMARKS = b"#%{"  # what ends the fields after the labels; NetworkX writes an edge's attributes in braces

_SAMPLE_ROWS = 50
_MOST_TITLES = 4
_ROW = re.compile(rb"^[ \t]*([^\s#%].*)", re.MULTILINE)
_QUOTED_OR_REMARK = re.compile(r'"[^"]*"|\s[{#].*')
_SPACED_INTEGERS = re.compile(r"-?\d+ +-?\d+(\s|$)")
_SPACED_FIELD = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)')
_TRAILING_COMMENT = re.compile(r"\s#\s.*")
_ENDS = (("source", "target"), ("from", "to"), ("src", "dst"), ("src", "dest"), ("source", "destination"))
_END_NOISE = re.compile(r"[\W_]|node|vertex|id|name")
_COLUMN_PAIR = re.compile(r"u v|i j|x y|start end|head tail|tail head|(\D+)[0a1] \1[1b2]")


def find_delimiter(sample: bytes) -> str | None:
    """The character between fields, or None for any white space."""
    rows = [_QUOTED_OR_REMARK.sub("_", decode(row[1])).strip() for row in islice(_ROW.finditer(sample), _SAMPLE_ROWS)]
    rows = rows[1:] or rows  # a header may be written otherwise
    if 2 * sum(bool(_SPACED_INTEGERS.match(row)) for row in rows) >= len(rows):
        return None
    for delimiter in "\t;,|":
        holding = sum(delimiter in row for row in rows)
        if delimiter == "\t":  # tabs may also stand for spaces, or pad the fields after another delimiter
            if holding == len(rows) and not any(re.search(r"\t\s|[,;]\t", row) for row in rows):
                return delimiter
        elif 2 * holding >= len(rows):
            return delimiter
    return None


def split_fields(row: str, delimiter: str | None, line: int) -> list[str]:
    if delimiter is None:
        fields = row.split()
        if '"' in row:
            fields = [bare or quoted.replace('""', '"') for quoted, bare in _SPACED_FIELD.findall(row)]
        for column in range(2, len(fields)):
            if fields[column].startswith(("#", "%", "{")):
                return fields[:column]
        return fields
    if '"' not in row:
        return [field.strip() for field in (_TRAILING_COMMENT.sub("", row) if "#" in row else row).split(delimiter)]
    try:
        row = re.sub(f'" +(?=[{delimiter}]|$)', '"', row)
        return [
            field.strip() for field in next(csv.reader([row], delimiter=delimiter, skipinitialspace=True, strict=True))
        ]
    except csv.Error:
        raise fault(line, f"the quotation marks do not pair up: {quote(row)}") from None


def named_columns(fields: list[str]) -> tuple[int, int] | None:
    """Where a header such as `source,target` puts the two ends."""
    names = [_END_NOISE.sub("", field.lower()) for field in fields]
    for source, target in _ENDS:
        if source in names and target in names:
            return names.index(source), names.index(target)
    return None


def count_titles(sample: bytes, delimiter: str | None) -> int:
    """How many rows stand above a header that names its columns, as in a spreadsheet."""
    above: set[str] = set()
    for count, row in enumerate(islice(_ROW.finditer(sample), _MOST_TITLES + 1)):
        fields = [field.strip('" ') for field in decode(row[1]).split(delimiter)]
        if columns := named_columns(fields):
            return 0 if any(fields[column] in above for column in columns) else count
        above.update(fields)
    return 0


def resembles_header(first: list[str], second: list[str]) -> bool:
    """Whether a row of names titles the next: `person1,person2`, or a word above a column of numbers."""
    if any(not NUMBER.fullmatch(a) and NUMBER.fullmatch(b) for a, b in zip(first[2:], second[2:], strict=False)):
        return True
    pair = _COLUMN_PAIR.fullmatch(" ".join(first[:2]).lower())
    if not pair:
        return False
    return not second[0].lower().startswith(pair[1]) if pair[1] else len(second[0]) > 1
