"""Which two columns of an edge list hold the edges."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from bnbstab.errors import OptionError
from bnbstab.formats.headers import find_column, is_pair, named_ends, names_row_numbers, paired_columns
from bnbstab.formats.options import ReadOptions
from bnbstab.formats.tables.labels import NUMBER
from bnbstab.formats.tables.sheet import Sheet

FIRST_TWO = (0, 1)
CLEARLY_MORE = 3  # the factor by which other columns must share more labels than the first two


class Layout(NamedTuple):
    columns: tuple[int, int]
    header: bool | None  # None if only the whole file can tell
    is_stated: bool  # by the caller or by the names in a header, so that the data need not bear it out


def choose_layout(sheet: Sheet, options: ReadOptions) -> Layout:
    first = sheet.opening[0].fields
    body = [row.fields for row in sheet.opening[1:]]
    if options.columns:
        return _given_layout(sheet, options.columns, options.header)
    if options.header is False:
        return Layout(FIRST_TWO, False, False)
    names = ["", *first] if _lacks_corner(sheet) else first
    if ends := named_ends(names):
        # A header that is one name short may have lost its first name or its last.
        return Layout(ends, True, names is not first or not body or len(body[0]) != len(first) + 1)
    if len(names) > 2 and not any(names[:2]):  # pandas has no names for the two indices of a stacked matrix
        return Layout(FIRST_TWO, True, True)
    if len(names) > 2 and body and (options.header or _is_header(names, body)):
        return _layout_under(names, body, header=True)
    commented = sheet.commented_header()
    if len(commented) > 2 and not options.header:
        return _layout_under(commented, [first, *body], header=None)
    return Layout(FIRST_TWO, options.header, False)


def _given_layout(sheet: Sheet, wanted: tuple[str | int, str | int], header: bool | None) -> Layout:
    first = sheet.opening[0].fields
    width = max(len(row.fields) for row in sheet.opening)
    by_name = [str(column).casefold() for column in wanted if not str(column).isdigit()]
    commented = sheet.commented_header()
    in_comment = bool(by_name) and set(by_name) <= {name.casefold() for name in commented}
    if by_name and header is False and not in_comment:
        raise OptionError("columns cannot be given by name in a table without a header")
    names = commented if in_comment else ["", *first] if _lacks_corner(sheet) else first
    left, right = (find_column(column, names, width) for column in wanted)
    if left == right:
        raise OptionError(f"both ends of the edges are given as column {left + 1}")
    if header is None and by_name:
        header = not in_comment
    elif header is None and (named_ends(first) or len(names) > len(first)):
        header = True
    return Layout((left, right), header, True)


def _lacks_corner(sheet: Sheet) -> bool:
    """R and pandas leave the column of row names out of the header."""
    first, *body = (row.fields for row in sheet.opening)
    if not body or len(first) < 2 or any(len(fields) != len(first) + 1 for fields in body):
        return False
    names, left, right = ([fields[column] for fields in body] for column in range(3))
    if not _are_row_numbers(names) or not (named_ends(first) or set(first).isdisjoint(left + right)):
        return False
    is_quoted = re.search(rb'^"%b"' % names[0].encode(), sheet.sample, re.MULTILINE)
    return bool(is_quoted) or not any(map(NUMBER.fullmatch, left + right))


def _is_header(names: list[str], body: list[list[str]]) -> bool:
    """Whether a row of three or more fields titles the others: by an empty corner, or words above numbers."""
    if not names[0]:
        return _are_row_numbers([fields[0] for fields in body])
    if any(NUMBER.fullmatch(name) for name in names) or any(not set(names).isdisjoint(fields[:2]) for fields in body):
        return False
    columns = zip(*(fields for fields in body if len(fields) == len(names)), strict=True)
    if any(all(map(NUMBER.fullmatch, column)) for column in columns):
        return True
    return any(
        not is_pair(*(body[0] + names)[left : right + 1 : right - left]) for left, right in paired_columns(names)
    )


def _layout_under(names: list[str], body: list[list[str]], header: bool | None) -> Layout:
    """Names that only suggest two columns are followed if the data agree."""
    rows = [fields for fields in body if len(fields) == len(names)]
    pairs = [ends] if (ends := named_ends(names)) else paired_columns(names)
    firsts = [fields[0] for fields in body]
    is_numbered = names_row_numbers(names[0]) and (counts_rows(firsts) if names[0] else _are_row_numbers(firsts))
    if is_numbered and len(pairs) == 1 and 0 not in pairs[0]:
        return Layout(pairs[0], header, True)
    if is_numbered and not names[0]:
        return Layout((1, 2), header, len(names) == 3)
    if pairs[:1] == [FIRST_TWO]:
        return Layout(FIRST_TWO, header, header is True)
    has_labels = len(pairs) == 1 and rows and not any(is_fraction(row[at]) for row in rows for at in pairs[0])
    if has_labels and overlap(rows, pairs[0]) > CLEARLY_MORE * overlap(rows, FIRST_TWO):
        return Layout(pairs[0], header, True)
    return Layout(FIRST_TWO, header, False)


def overlap(rows: Sequence[Sequence[str]], pair: tuple[int, int]) -> float:
    left, right = ({row[column] for row in rows} for column in pair)
    return len(left & right) / len(left | right)


def is_fraction(field: str) -> bool:
    return not field.isdigit() and bool(NUMBER.fullmatch(field)) and not float(field.replace(",", ".")).is_integer()


def _are_row_numbers(column: Sequence[str]) -> bool:
    """Perhaps with gaps and out of order, as filtering, sorting and joining tables leave them."""
    return all(field.isdigit() for field in column)


def counts_rows(column: Sequence[str]) -> bool:
    return any(all(field == str(number) for number, field in enumerate(column, start)) for start in (0, 1))
