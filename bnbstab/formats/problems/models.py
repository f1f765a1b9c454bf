"""Packing models as text: hMETIS, the auctions of CATS, weighted MaxSAT and QUBO."""

import re
from collections import defaultdict

import numpy as np

from bnbstab.formats.messages import Notes, counted, fault, quote
from bnbstab.formats.problems.groups import of_lists
from bnbstab.formats.text import Text
from bnbstab.formats.tokens import weight_at, whole_number
from bnbstab.graph import Graph, Objective
from bnbstab.grouped import Groups, graph_of_groups
from bnbstab.limits import check_size
from bnbstab.options import Options
from bnbstab.rounding import Exact

_LITERAL = re.compile(rb"-?[1-9]\d{0,17}")

Line = tuple[int, list[bytes]]


def read_hmetis(text: Text, notes: Notes, options: Options) -> Graph:
    """`m n [format]`, a line for each hyperedge, and perhaps one for each vertex's weight."""
    (line, header), *rows = _lines(text, b"%#")
    if len(header) not in (2, 3) or header[2:] not in ([], [b"0"], [b"1"], [b"10"], [b"11"]):
        raise fault(line, f"expected 'HYPEREDGES VERTICES [1, 10 or 11]': {_quoted(header)}")
    m, n, code = [*(whole_number(word, line) for word in header), 0][:3]
    check_size(n, what=f"line {line}: the graph")
    _check_count(line, m + n * (code >= 10), len(rows), "line")
    edges = [[_number(word, at, 1, n) - 1 for word in words[code % 2 :]] for at, words in rows[:m]]
    for at, words in rows[m:]:
        if len(words) != 1:
            raise fault(at, f"expected the weight of a vertex: {_quoted(words)}")
    members = np.array([vertex for edge in edges for vertex in edge], np.int32)
    groups = Groups(n, np.repeat(np.arange(m), list(map(len, edges))), members)
    return graph_of_groups(groups, range(1, n + 1), weights=[_weight(words[0], at) for at, words in rows[m:]] or None)


def read_cats(text: Text, notes: Notes, options: Options) -> Graph:
    """The counts `goods`, `bids` and `dummy`, and then `number price good ... #` for each bid."""
    counts: dict[bytes, int] = {}
    names: list[int] = []
    prices, bundles = [], []
    for line, words in _lines(text, b"%#"):
        if words[0].lower() in (b"goods", b"bids", b"dummy") and len(words) == 2 and not names:
            counts[words[0].lower()] = whole_number(words[1], line)
        elif len(words) < 3 or words[-1] != b"#" or not counts.keys() >= {b"goods", b"bids"}:
            raise fault(line, f"expected 'goods N', 'bids N' and then 'NUMBER PRICE GOOD ... #': {_quoted(words)}")
        else:
            goods = counts[b"goods"] + counts.get(b"dummy", 0)
            names.append(whole_number(words[0], line))
            prices.append(_weight(words[1], line))
            bundles.append([_number(word, line, 0, goods) for word in words[2:-1]])  # some count from 1
    _check_count(line, counts.get(b"bids", 1), len(names), "bid")
    return _with_objective(of_lists(bundles, names, "sets").reweighted(prices), 1, 0)


def read_wcnf(text: Text, notes: Notes, options: Options) -> Graph:
    """Hard clauses forbid a variable or a pair, and soft ones reward a variable. Since 2022 there is no header."""
    rows = _lines(text, b"cC%#")
    line, header = rows[0]
    n, top = None, None
    if header[0].lower() == b"p":
        if len(header) not in (4, 5) or header[1].lower() != b"wcnf":
            raise fault(line, f"expected 'p wcnf VARIABLES CLAUSES TOP': {_quoted(header)}")
        n, top = whole_number(header[2], line), _weight(header[4], line) if header[4:] else None
        _check_count(line, whole_number(header[3], line), len(rows := rows[1:]), "clause")
    weights: defaultdict[int, Exact] = defaultdict(int)
    pairs, excluded, highest = [], [], 0
    cost_of_none: Exact = 0  # the objective is the weight of the soft clauses that fail
    for line, words in rows:
        if len(words) < 2 or words[-1] != b"0" or not all(map(_LITERAL.fullmatch, words[1:-1])):
            raise fault(line, f"expected a weight or 'h', literals and 0: {_quoted(words)}")
        literals = set(map(int, words[1:-1]))
        highest = max([highest, *map(abs, literals)])
        if n is not None and highest > n:
            raise fault(line, f"there is no variable {highest:,}, but only {n:,}")
        weight = None if words[0].lower() == b"h" else _weight(words[0], line)
        if weight is not None and (top is None or weight < top):
            if len(literals) != 1:
                raise fault(line, f"this is no packing model: a soft clause must have one literal: {_quoted(words)}")
            weights[abs(min(literals))] += weight if min(literals) > 0 else -weight
            cost_of_none += weight * (min(literals) > 0)
        elif len(literals) not in (1, 2) or max(literals) > 0:
            raise fault(line, f"this is no packing row, which forbids one variable or a pair: {_quoted(words)}")
        elif len(literals) == 1:
            excluded.append(-min(literals) - 1)
        else:
            pairs.append([-literal - 1 for literal in literals])
    n = highest if n is None else n
    check_size(n)
    labels = range(1, n + 1)
    graph = Graph(n, pairs, weights=[weights[at] for at in labels], labels=labels, excluded=excluded)
    return _with_objective(graph, -1, cost_of_none)


def read_qubo(text: Text, notes: Notes, options: Options) -> Graph:
    """`n entries` above `i j value` from 1, or qbsolv's `p qubo 0 n diagonals couplers` above the same from 0.

    The first form lists one triangle of a symmetric matrix, so that each entry off the diagonal counts twice.
    """
    (line, header), *rows = _lines(text, b"cC%#")
    is_qbsolv = [word.lower() for word in header[:2]] == [b"p", b"qubo"]
    if len(header) != (6 if is_qbsolv else 2):
        raise fault(line, f"expected 'VARIABLES ENTRIES' or 'p qubo 0 VARIABLES DIAGONALS COUPLERS': {_quoted(header)}")
    n, *counts = (whole_number(word, line) for word in header[3 * is_qbsolv :])
    check_size(n, what=f"line {line}: the graph")
    _check_count(line, sum(counts), len(rows), "line")
    first = int(not is_qbsolv and not any(b"0" in words[:2] for _, words in rows))
    costs: defaultdict[int, Exact] = defaultdict(int)
    penalties: dict[tuple[int, int], tuple[Exact, int]] = {}
    for line, words in rows:
        if len(words) != 3:
            raise fault(line, f"expected two variables and a value: {_quoted(words)}")
        low, high = sorted(_number(word, line, first, first + n - 1) for word in words[:2])
        if low == high:
            costs[low] += _weight(words[2], line)
        else:
            earlier, at = penalties.get((low, high), (0, line))
            penalties[low, high] = earlier + _weight(words[2], line) * (1 if is_qbsolv else 2), at
    penalties = {pair: entry for pair, entry in penalties.items() if entry[0]}
    for (low, high), (penalty, line) in penalties.items():
        # Then dropping the lighter end of an edge never loses, so some optimum is a stable set.
        if penalty < max(min(-costs[low], -costs[high]), 0):
            cause = f"the pair {low}, {high} costs less than either variable gains"
            raise fault(line, f"this QUBO, which is minimised, is no stable set problem: {cause}")
    pairs, labels = np.array(list(penalties), np.int32) - first, range(first, first + n)
    graph = Graph(n, pairs, weights=[-costs[at] for at in labels], labels=labels)
    offset = re.search(rb"(?m)^[#c] *ObjectiveOffset +(\S+)", text.data[: 2**16])
    return _with_objective(graph, -1, _weight(offset[1], 1) if offset else 0)


def _with_objective(graph: Graph, sign: int, constant: Exact) -> Graph:
    graph.objective = Objective(sign, constant)
    return graph


def _lines(text: Text, comments: bytes) -> list[Line]:
    rows = [(line, data.split()) for line, data in text.lines() if data[0] not in comments]
    if not rows:
        raise fault(1, "the file holds no model")
    return rows


def _check_count(line: int, promised: int, found: int, noun: str) -> None:
    if promised != found:
        advice = "; the file seems cut off" * (found < promised)
        raise fault(line, f"the header promises {counted(promised, noun)}, but there are {found:,}{advice}")


def _number(word: bytes, line: int, lowest: int, highest: int) -> int:
    if not lowest <= (number := whole_number(word, line)) <= highest:
        raise fault(line, f"{quote(word)} is outside {lowest} to {highest:,}")
    return number


def _weight(word: bytes, line: int) -> Exact:
    return int(word) if len(word) < 100 and word.removeprefix(b"-").isdigit() else weight_at(word.decode(), line)


def _quoted(words: list[bytes]) -> str:
    return quote(b" ".join(words))
