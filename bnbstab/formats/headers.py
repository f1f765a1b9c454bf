"""What the names in a table's header say about its columns."""

import re
from collections.abc import Sequence
from itertools import combinations

from bnbstab.errors import OptionError
from bnbstab.formats.messages import quote

_ENDS = (("source", "target"), ("from", "to"), ("src", "dst"), ("src", "dest"), ("source", "destination"))
_END_NOISE = re.compile(r"[\W_]|node|vertex|id|name")
_PAIR = re.compile(
    r"u\nv|i\nj|start\nend|head\ntail|tail\nhead|row\ncol(umn)?|src\n(tgt|trg)|origin\ndest(ination)?"
    r"|(?P<stem>\D+)[0a1](?P<ending>\D*)\n(?P=stem)[1b2](?P=ending)"  # node1 and node2, or gene_a_id and gene_b_id
    r"|(?P<joined>\D+[._ ])[xiu]\n(?P=joined)[yjv]"  # id_x and id_y, as a join leaves them
    r"|(?P<twice>\D{2,})\n(?P=twice)[._]?[12]"
)
_ROW_NUMBERS = re.compile(r"|#|unnamed: 0|(edge|row|link)?[ _]?(id|index|idx|n[or]?\.?|num|number)|edge|row|link")
_SCORE = re.compile(
    r"kinship|pi_hat|relatedness.*|r2?|rho|(phased_|unphased_)r2|cor(r|relation)?|similarity|dist(ance)?|score"
)
_ID = re.compile(r"|#?i?id|unnamed: 0|index|key|name|label|vertex|node|item|sample|person|individual|.*[ _.](id|name)")
_LATITUDE = re.compile(r"(decimal|.*[ _.])?lat(itude)?([ _.(].*)?")
_LONGITUDE = re.compile(r"(decimal|.*[ _.])?(lon|long|lng|longitude)([ _.(].*)?")
_AXES = [re.compile(rf"(.*[ _.])?({axis})([ _.(].*|coord.*)?") for axis in ("x|easting", "y|northing", "z")]
_MOST_PAIRED_COLUMNS = 40  # the search for pairs is quadratic, and a wider table is no list of edges


def named_ends(names: Sequence[str]) -> tuple[int, int] | None:
    """Where a header such as `source,target` puts the two ends. No vertex is called that."""
    bare = [_END_NOISE.sub("", name.lower()) for name in names]
    for source, target in _ENDS:
        if source in bare and target in bare:
            return bare.index(source), bare.index(target)
    return None


def is_pair(first: str, second: str) -> bool:
    """Whether two names go together, as `u` and `v` or `gene1` and `gene2` do. Two vertices might as well."""
    return first != second and bool(_PAIR.fullmatch(f"{first}\n{second}".lower()))


def paired_columns(names: Sequence[str]) -> list[tuple[int, int]]:
    columns = range(min(len(names), _MOST_PAIRED_COLUMNS))
    return [(left, right) for left, right in combinations(columns, 2) if is_pair(names[left], names[right])]


def names_row_numbers(name: str) -> bool:
    return bool(_ROW_NUMBERS.fullmatch(name.lower()))


def names_score(name: str) -> bool:
    return bool(_SCORE.fullmatch(name.lower()))


def names_labels(name: str) -> bool:
    return bool(_ID.fullmatch(name.lower()))


def degree_columns(names: Sequence[str]) -> list[int]:
    """Where the latitude and the longitude are, if one column is named as each."""
    return _only_matches(names, [_LATITUDE, _LONGITUDE])


def coordinate_columns(names: Sequence[str]) -> list[int]:
    """Where x, y and perhaps z are, or else the latitude and the longitude."""
    return _only_matches(names, _AXES) or _only_matches(names, _AXES[:2]) or degree_columns(names)


def _only_matches(names: Sequence[str], patterns: list[re.Pattern[str]]) -> list[int]:
    found = [[at for at, name in enumerate(names) if pattern.fullmatch(name.lower())] for pattern in patterns]
    return [columns[0] for columns in found] if all(len(columns) == 1 for columns in found) else []


def find_ends(wanted: Sequence[str | int], names: Sequence[str], width: int) -> tuple[int, int]:
    left, right = (find_column(column, names, width) for column in wanted)
    if left == right:
        raise OptionError(f"both ends of the edges are given as column {left + 1}")
    return left, right


def find_column(wanted: str | int, names: Sequence[str], width: int) -> int:
    """The position of a column that the caller gave by its number from 1 or by its name."""
    if isinstance(wanted, int) or (wanted.isascii() and wanted.isdigit() and len(wanted) < 10):
        if not 1 <= int(wanted) <= width:
            raise OptionError(f"there is no column {wanted}; they are numbered from 1 to {width}")
        return int(wanted) - 1
    for spell in (str, lambda name: name.lstrip("#").casefold()):
        found = [column for column, name in enumerate(names) if spell(name) == spell(wanted)]
        if len(found) > 1:
            raise OptionError(f"several columns are named {quote(wanted)}; give their numbers from 1")
        if found:
            return found[0]
    raise OptionError(f"no column is named {quote(wanted)}; the header is {quote(', '.join(names))}")
