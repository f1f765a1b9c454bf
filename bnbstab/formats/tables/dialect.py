"""How a table separates its fields."""

import csv
import re
from itertools import islice

from bnbstab.formats.messages import fault, quote
from bnbstab.formats.text import decode

COMMENTS = b"#%"
REMARKS = b"#%{"  # what ends the fields after the labels; NetworkX writes an edge's attributes in braces

_SAMPLE_ROWS = 50
_ROW = re.compile(rb"^[ \t]*([^\s#%].*)", re.MULTILINE)
_QUOTED_OR_REMARK = re.compile(r'"[^"]*"|\s#.*|\{.*')
_SPACED_INTEGERS = re.compile(r"-?\d+ +-?\d+(\s|$)")
_PADDING = re.compile(r"\t\s|[,;]\t")
_SPACED_FIELD = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)')
_TRAILING_COMMENT = re.compile(r"\s#\s.*")
_ATTRIBUTES = re.compile(r"(?<=[,;|\t])\{'.*\}\s*$")


def find_delimiter(sample: bytes) -> str | None:
    """The character between fields, or None for any white space."""
    rows = [_masked(decode(row[1])) for row in islice(_ROW.finditer(sample), _SAMPLE_ROWS)]
    tabs = [row.count("\t") for row in rows]
    is_full_table = len(rows) > 1 and tabs[0] == max(tabs) > 1 and not _PADDING.search(rows[0])  # so gaps are cells
    rows = rows[1:] or rows  # a header may be written otherwise
    if 2 * sum(bool(_SPACED_INTEGERS.match(row)) for row in rows) >= len(rows):
        return None
    for delimiter in "\t;,|":
        holding = sum(delimiter in row for row in rows)
        if delimiter == "\t":  # tabs may also stand for spaces, or pad the fields after another delimiter
            if holding == len(rows) and (is_full_table or not any(map(_PADDING.search, rows))):
                return delimiter
        elif 2 * holding >= len(rows):
            return delimiter
    return None


def _masked(row: str) -> str:
    """Without the parts in which any character may occur. Braces that open a row are a label."""
    return _QUOTED_OR_REMARK.sub("_", row.replace("{", "(") if row.startswith("{") else row).strip()


def split_fields(row: str, delimiter: str | None, line: int) -> list[str]:
    if delimiter is None:
        fields = row.split()
        if '"' in row:
            fields = [bare or quoted.replace('""', '"') for quoted, bare in _SPACED_FIELD.findall(row)]
        if len(fields) > 2 and ("#" in row or "%" in row or "{" in row):
            for column in range(2, len(fields)):
                if fields[column].startswith(("#", "%", "{")):
                    return fields[:column]
        return fields
    if "{" in row:
        row = _ATTRIBUTES.sub("{}", row)
    if '"' not in row:
        return [field.strip() for field in (_TRAILING_COMMENT.sub("", row) if "#" in row else row).split(delimiter)]
    try:
        row = re.sub(f'" +(?=[{delimiter}]|$)', '"', row)
        return list(map(str.strip, next(csv.reader([row], delimiter=delimiter, skipinitialspace=True, strict=True))))
    except csv.Error:
        raise fault(line, f"the quotation marks do not pair up within the line: {quote(row)}") from None
