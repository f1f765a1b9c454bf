"""Whether other columns of an edge list look more like vertices than the two that were read."""

import re
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from bnbstab.formats.headers import paired_columns
from bnbstab.formats.messages import Notes, fault, quote
from bnbstab.formats.table import MAX_DIGITS
from bnbstab.formats.tables.columns import CLEARLY_MORE, Layout, counts_rows, is_fraction, overlap
from bnbstab.formats.tables.labels import NUMBER, whole_spelling
from bnbstab.formats.tables.sheet import Sheet

_MOST_COLUMNS = 12  # compared in pairs; the ends of an edge are never further right without a header that says so
_LEAST_ROWS = 3  # fewer show no pattern
_CONVINCING_OVERLAP = 0.15  # the two ends of a sorted list of edges share at least this part of their labels
_MUCH_WASTE = 0.15  # the part of the rows that are loops or repeats
_UNLIKELY = 0.02  # a probability
_MANY_VERTICES = 20  # more than a scale of weights or ratings usually has values
_LEAST_CELLS = 6  # that must all be vertices before that is no accident
# Unix time in seconds or milliseconds, a date, or a time of day.
_TIME = re.compile(r"1\d{9}(\d{3})?(\.\d+)?|\d{1,4}([-/.])\d\d?\3\d{1,4}([ T].*)?|\d\d?:\d\d(:\d\d.*)?")


class Ends(NamedTuple):
    """What the two chosen columns hold in the whole file."""

    overlap: float  # the part of their labels that occur in both
    is_numbering: bool  # whether the labels are 0 to n − 1 or 1 to n
    labels: set[str]  # all of them, or the first ten thousand
    n: int


def check_other_columns(sheet: Sheet, layout: Layout, ends: Ends, notes: Notes, *, strict: bool) -> None:
    """Refuse, or warn of, a table whose other columns look at least as much like vertices as the chosen ones."""
    width = len(sheet.opening[-1].fields)
    opening = [row for row in sheet.opening[bool(layout.header) :] if len(row.fields) == width]
    rows = [[whole_spelling(field) for field in row.fields[:_MOST_COLUMNS]] for row in opening]
    if len(rows) < 2 or width < 3:
        return
    line, chosen = opening[0].line, layout.columns
    reading = f"columns {chosen[0] + 1} and {chosen[1] + 1} are read as the edges"
    settle = f"pass --columns {chosen[0] + 1},{chosen[1] + 1}"
    if rival := _rival(rows, chosen, ends):
        cause = f"columns {rival[0] + 1} and {rival[1] + 1} look more like the ends of edges"
        flags = f"{settle} or --columns {rival[0] + 1},{rival[1] + 1}"
        if _is_implausible(rows, chosen, rival) and strict:
            spaces = "" if sheet.delimiter or rows[0][0][0].isdigit() else "; names with spaces need quotation marks"
            raise fault(line, f"{cause} than columns {chosen[0] + 1} and {chosen[1] + 1}; {flags}{spaces}")
        notes.doubt(line, f"{reading}, but {cause}; {flags}")
    elif (third := _third_vertex(rows, chosen, ends)) is not None:
        cause = f"column {third + 1} holds vertices too"
        notes.doubt(line, f"{reading}, but {cause}; {settle}, or --format adjlist for lists of neighbours")
    elif layout.header and (pair := _other_pair(sheet.opening[0].fields, chosen, ends)):
        left, right = (quote(sheet.opening[0].fields[column]) for column in pair)
        notes.doubt(line, f"{reading}, though the header pairs {left} with {right}; {settle} or name two others")


def _other_pair(names: list[str], chosen: tuple[int, int], ends: Ends) -> tuple[int, int] | None:
    """Two names that go together, one of them above a chosen column or where the chosen columns share nothing."""
    pairs = paired_columns(names)
    return next((pair for pair in pairs if chosen not in pairs and (ends.overlap == 0 or pair[0] in chosen)), None)


def _rival(rows: list[list[str]], chosen: tuple[int, int], ends: Ends) -> tuple[int, int] | None:
    """Two other columns that may be the ends."""
    columns = list(zip(*rows, strict=True))
    usable = [at for at, column in enumerate(columns) if all(column) and not any(map(is_fraction, column))]
    loops = {pair: sum(row[pair[0]] == row[pair[1]] for row in rows) for pair in combinations(usable, 2)}
    others = [pair for pair in loops if pair != chosen and 2 * loops[pair] < len(rows)]
    if not others:
        return None
    # Columns with few distinct pairs hold categories, however much they overlap.
    scores = {pair: overlap(rows, pair) * (1 - _wasted(rows, pair)) ** 2 for pair in others}
    best = max(reversed(scores), key=scores.__getitem__)  # a family or a group tends to stand before its member
    left, right = columns[chosen[0]], columns[chosen[1]]
    after = (chosen[1], chosen[1] + 1)
    if after in others and all(map(_TIME.fullmatch, left)) and not all(map(_TIME.fullmatch, right)):
        return best if scores[best] else after
    is_numbered = after in others and _may_number_rows(left, right, columns[after[1]])
    if is_numbered and _wasted(rows, after) <= _wasted(rows, chosen):
        return after
    wasted = _wasted(rows, chosen)
    if ends.is_numbering and not wasted:
        return None
    own = 0 if 2 * loops.get(chosen, 0) > len(rows) else ends.overlap
    is_better = scores[best] > CLEARLY_MORE * own or (
        wasted > _MUCH_WASTE and scores[best] > own and not _wasted(rows, best)
    )
    is_named = not any(map(NUMBER.fullmatch, columns[best[0]]))
    if set(best).isdisjoint(chosen) and not (is_named or wasted or len(set(left)) == len(left)):
        return None  # two attributes with the same range of values
    is_visible = scores[best] >= _CONVINCING_OVERLAP or (scores[best] > 0 and own == 0 and (is_named or wasted > 0))
    return best if is_better and is_visible else None


def _may_number_rows(first: Sequence[str], second: Sequence[str], third: Sequence[str]) -> bool:
    """The first ends of a path with weights count up as well."""
    if not counts_rows(first) or not _are_alike(second, third):
        return False
    if _is_chain(first, second):
        return _is_chain(second, third)
    return len(first) >= _LEAST_ROWS or not second[0].isdigit() or first[0] == second[0]


def _is_implausible(rows: list[list[str]], chosen: tuple[int, int], rival: tuple[int, int]) -> bool:
    """Whether the chosen columns can hardly be edges: they hold times or row numbers, or repeat themselves."""
    if all(_TIME.fullmatch(row[chosen[0]]) for row in rows):
        return True
    if counts_rows([row[chosen[0]] for row in rows]) and len(rows) >= _LEAST_ROWS:
        is_named = not any(NUMBER.fullmatch(row[column]) for row in rows for column in rival)
        return (is_named and overlap(rows, rival) > 0) or _wasted(rows, chosen) > _wasted(rows, rival)
    is_apart = overlap(rows, chosen) in (0, 1) or any(len({row[column] for row in rows}) == 1 for column in chosen)
    return is_apart and _wasted(rows, chosen) > 2 * _MUCH_WASTE and not _wasted(rows, rival)


def _third_vertex(rows: list[list[str]], chosen: tuple[int, int], ends: Ends) -> int | None:
    """A further column of vertices, as in lists of neighbours or of triangles, and not of weights that look so."""
    third = chosen[1] + 1
    values = {row[third] for row in rows if third < len(row)}
    if not values or any(row[third] in (row[chosen[0]], row[chosen[1]]) for row in rows):
        return None
    if not any(map(NUMBER.fullmatch, values)):
        return third if 2 * len(values & ends.labels) > len(values) else None
    heads = {row[chosen[0]] for row in rows}
    further = [field for row in rows for field in row[third:]]
    if (
        len(heads) == len(rows)
        and heads.issuperset(further)
        and len(further) >= _LEAST_CELLS
        and 2 * len(values) > len(rows)
    ):
        return third
    # Weights drawn from the range of the vertices would equal one of their edge's ends now and then.
    chance = max(1 - 2 / ends.n, 0) ** len(rows)
    return third if chance < _UNLIKELY and ends.n >= _MANY_VERTICES and 2 * len(values & ends.labels) > ends.n else None


def _wasted(rows: list[list[str]], pair: tuple[int, int]) -> float:
    """The part of the rows that would be loops or repeat an earlier row's edge in the same direction."""
    return 1 - len({(row[pair[0]], row[pair[1]]) for row in rows if row[pair[0]] != row[pair[1]]}) / len(rows)


def _are_alike(left: Sequence[str], right: Sequence[str]) -> bool:
    """Both are names, or both are numbers over much the same range."""
    if not all(field.isdigit() and field.isascii() and len(field) <= MAX_DIGITS for field in (*left, *right)):
        return not any(map(NUMBER.fullmatch, (*left, *right)))
    return len(set(right)) > 1 and CLEARLY_MORE * max(map(int, right)) >= max(map(int, left))


def _is_chain(left: Sequence[str], right: Sequence[str]) -> bool:
    """A path or a cycle, listed in order."""
    return left[1:] == right[:-1]
