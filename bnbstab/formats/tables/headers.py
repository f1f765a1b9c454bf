"""The one table of known headers. Nothing else gives a column a role by its name."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import permutations

_AFFIX = r"(_?(node|vertex|id|name|label))*"
# Each pattern must match a whole name, as `_plain` spells it.
_ROLES = {
    "source": rf"((node|vertex|id)_?)?(source|from|src|origin){_AFFIX}",
    "target": rf"((node|vertex|id)_?)?(target|to|dst|dest|destination|tgt|trg){_AFFIX}",
    "latitude": r"(decimal_?)?lat(itude)?(_?(dd|deg|degrees))?",
    "longitude": r"(decimal_?)?(lon|long|lng|longitude)(_?(dd|deg|degrees))?",
    "x": r"(x|easting)(_?coord.*)?",
    "y": r"(y|northing)(_?coord.*)?",
    "z": r"z(_?coord.*)?",
    "geometry": r"wkt|geometry|geom|the_geom",
    "start": r"(start|begin)(_?(time|date))?",
    "end": r"(end|stop|finish)(_?(time|date))?",
    "score": r"kinship|pi_hat|relatedness.*|r_?2?|rho|(un)?phased_r2|cor(r|relation)?|similarity|dist(ance)?|score|ani",
    "yes or no": r"(is_?)?(connected|adjacent|linked|edge|conflict|exists)",
    "weight": r"weight",
    "row number": r"|unnamed_0",
    "id": r"i?id|index|key|name|label|vertex|node|item|sample|person|individual|.*_(id|name)|(gbif|object)id",
    "family": r"fid",
    "member": r"iid",
    "group": r"(groups?|sets?|bids?|bundles?)(_?(id|name))?",
    "item": r"(items?|members?|elements?|goods?)(_?(id|name))?",
}
# Headers that no plain list of edges has, with the options that such a table needs.
OTHER_KINDS = {
    ("x", "y"): "radius",
    ("latitude", "longitude"): "radius",
    ("geometry",): "radius",
    ("score",): "above below",
    ("group", "item"): "format",
    ("start", "end"): "columns",
}
_MAY_BE_PART = ("latitude", "longitude", "x", "y", "z")  # as in site_lat, if no column has the bare name
_PAIRS = (("u", "v"), ("i", "j"), ("head", "tail"), ("row", "col"), ("row", "column"))
_SIDES = (("1", "2"), ("a", "b"), ("0", "1"), ("x", "y"), ("i", "j"))
# What two columns such as IID1 and IID2 may hold, the surest first, with the column within which such an id is unique.
_STEMS = {
    r"i?id": r"fid",
    r"(node|vertex|v|snp|gene|protein|genome|name|sample|person|indv?|item|user)(_?(id|name))?": None,
    r"pos|bp": r"chr(om)?",
}
_MOST_PAIRED_COLUMNS = 40  # the search for pairs is quadratic, and a wider table is no list of pairs


def _plain(name: str) -> str:
    """In lower case, with one _ between words, and without a unit in brackets."""
    name = re.sub(r"(?<=\w)\s*[(\[].*", "", unicodedata.normalize("NFKC", name).casefold())
    return re.sub(r"[\W_]+", "_", name).strip("_")


def with_role(names: Sequence[str], role: str) -> list[int]:
    plain, pattern = list(map(_plain, names)), "|".join(_ROLES[each] for each in role.split("|"))
    found = [at for at, name in enumerate(plain) if re.fullmatch(pattern, name)]
    if not found and role in _MAY_BE_PART:
        return [at for at, name in enumerate(plain) if re.fullmatch(rf"(.*_)?({pattern})(_.*)?", name)]
    return found


def columns_for(names: Sequence[str], *roles: str) -> list[int]:
    """The column of each role, or nothing unless each has exactly one."""
    found = [with_role(names, role) for role in roles]
    columns = [each[0] for each in found if len(each) == 1]
    return columns if len(set(columns)) == len(roles) else []


def coordinates(names: Sequence[str]) -> list[int]:
    in_space = columns_for(names, "x", "y", "z") or columns_for(names, "x", "y")
    return in_space or columns_for(names, "latitude", "longitude")


def ends(names: Sequence[str]) -> list[int]:
    """The two columns with the ends of the pairs, if the names leave no doubt."""
    if found := columns_for(names, "source", "target"):
        return found
    plain = list(map(_plain, names[:_MOST_PAIRED_COLUMNS]))
    pairs = list(permutations(range(len(plain)), 2))
    stems = {(u, v): _stem(plain[u], plain[v]) for u, v in pairs if plain[u][:1] == plain[v][:1]}
    for known in _STEMS:
        if sided := [pair for pair, stem in stems.items() if re.fullmatch(known, stem)]:
            return list(sided[0]) if len(sided) == 1 else []
    return next(([u, v] for u, v in pairs if (plain[u], plain[v]) in _PAIRS), [])


def is_pair(first: str, second: str) -> bool:
    """Whether two names differ only in their side, as city1 and city2 do."""
    return bool(_stem(_plain(first), _plain(second)))


def scopes(names: Sequence[str], columns: Sequence[int]) -> list[int]:
    """For each of two columns of ids, the one within which they are unique: the family, or the contig."""
    plain = list(map(_plain, names))
    for stem, scope in _STEMS.items():
        sides = [re.fullmatch(rf"(?:{stem})_?([12ab])", plain[at]) for at in columns] if plain and scope else [None]
        patterns = [rf"(?:{scope})(_?{side[1]})?" for side in sides if side]
        found = [at for pattern in patterns for at, name in enumerate(plain) if re.fullmatch(pattern, name)]
        if len(found) == len(patterns) == 2:
            return found
    return []


def are_numbered(names: Sequence[str]) -> bool:
    """Whether the names differ only in a number, as pc1, pc2 and pc3 do."""
    return len({re.sub(r"_?\d+", "0", _plain(name)) for name in names}) == 1


def _stem(first: str, second: str) -> str:
    """What is left of two names that differ only in their side, or nothing."""
    for left, right in _SIDES:
        for side in re.finditer(rf"(_|(?<=node)|(?<=id)|(?=\d)){left}(?=_|$)", first):
            if first[: side.end() - 1] + right + first[side.end() :] == second:
                return first[: side.start()] + first[side.end() :]
    return ""
