"""Which two columns of an edge list hold the edges."""

from typing import NamedTuple

from bnbstab.errors import OptionError
from bnbstab.formats.headers import find_ends, named_ends, names_row_numbers, paired_columns
from bnbstab.formats.options import ReadOptions
from bnbstab.formats.tables.facts import Body, Column, Facts, Pair

FIRST_TWO = (0, 1)
CLEARLY_MORE = 3  # the factor by which other columns must share more labels than the first two


class Layout(NamedTuple):
    columns: Pair
    header: bool | None  # None if only the whole file can tell
    is_stated: bool  # by the caller or by the names in a header, so that the data need not bear it out


def choose_layout(facts: Facts, options: ReadOptions) -> Layout:
    names, commented = facts.names, facts.sheet.commented_header()
    if options.columns:
        return _given_layout(facts, commented, options)
    if options.header is False:
        return Layout(FIRST_TWO, False, False)
    if ends := named_ends(names):  # a header that is one name short may have lost its first name or its last
        return Layout(ends, True, len(facts.rows[:2][-1]) != len(names) + 1)
    if len(names) > 2 and not any(names[:2]):  # pandas has no names for the two indices of a stacked matrix
        return Layout(FIRST_TWO, True, True)
    if len(names) > 2 and len(facts.rows) > 1 and (options.header or facts.shows_header):
        return _layout_under(names, facts.heads, facts.below, header=True)
    if len(commented) > 2 and not options.header:
        heads = Column([fields[0] for fields in facts.rows])
        return _layout_under(commented, heads, Body(facts.rows, len(commented)), header=None)
    return Layout(FIRST_TWO, options.header, False)


def _given_layout(facts: Facts, commented: list[str], options: ReadOptions) -> Layout:
    wanted, header = options.columns or (), options.header
    by_name = {str(column).casefold() for column in wanted if not str(column).isdigit()}
    in_comment = bool(by_name) and by_name <= {name.casefold() for name in commented}
    if by_name and header is False and not in_comment:
        raise OptionError("columns cannot be given by name in a table without a header")
    names = commented if in_comment else facts.names
    if header is None and by_name:
        header = not in_comment
    elif header is None and (named_ends(facts.first) or len(names) > len(facts.first)):
        header = True
    return Layout(find_ends(wanted, names, max(map(len, facts.rows))), header, True)


def _layout_under(names: list[str], heads: Column, body: Body, header: bool | None) -> Layout:
    """Names that only suggest two columns are followed if the data agree."""
    pairs = [ends] if (ends := named_ends(names)) else paired_columns(names)
    is_numbered = names_row_numbers(names[0]) and (heads.counts_rows if names[0] else heads.is_digits)
    if is_numbered and len(pairs) == 1 and 0 not in pairs[0]:
        return Layout(pairs[0], header, True)
    if is_numbered and not names[0]:
        return Layout((1, 2), header, len(names) == 3)
    if pairs[:1] == [FIRST_TWO]:
        return Layout(FIRST_TWO, header, header is True)
    has_labels = len(pairs) == 1 and not any(body[at].fractions for at in pairs[0])
    if has_labels and body.overlap(pairs[0]) > CLEARLY_MORE * body.overlap(FIRST_TWO):
        return Layout(pairs[0], header, True)
    return Layout(FIRST_TWO, header, False)
