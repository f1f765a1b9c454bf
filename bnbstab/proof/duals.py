"""From a floating-point dual solution to an identity in integers."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Bools, Floats, Ints
from bnbstab.graph import Graph
from bnbstab.proof.branching import prove_by_branching
from bnbstab.proof.limits import DUAL_LIMIT, GUARD_LIMIT, SEARCH_LIMIT
from bnbstab.proof.quadratic_forms import add_squares, exact_product, maximum, moment_maximum
from bnbstab.proof.steps import Entry, Proof, Record, table
from bnbstab.structure.sets import action_on, set_numbers, stable_pairs

MAX_RECORD_ENTRIES = 200_000  # at most 20 bytes each, which keeps a record under the format's limit
_TRIANGLE_STEP = 32  # rows of a triangular factor that share their leading zeros
_SHORT_SCALE, _LONG_SCALE = 2.0**40, 2.0**57  # of the largest entry of Q, and of its guard


@dataclass(frozen=True)
class Squares:
    """Σ (row·y)² for y = (1, s). With `columns`, the rows are those of a `folded` term."""

    rows: Floats
    is_triangular: bool = False
    columns: Ints | None = None


@dataclass(frozen=True)
class SdpDual:
    """share·(w·s) + the squares + Σ multiplier·cut(s) is at most a constant, up to rounding.

    With a `group`, its generators and its orbits of pairs, that holds in the mean over the images of s.
    """

    squares: list[Squares]
    share: float
    cuts: native.Cuts
    multipliers: Floats
    group: tuple[Ints, native.PairOrbits] | None = None
    sets: Ints | None = None
    """For a moment matrix: the set of vertices behind each coordinate of y. The group then permutes the sets."""


class NestedProver:
    """Proves the inequalities of one graph that are too large for a checker's own search, each once."""

    def __init__(self) -> None:
        self._known: dict[bytes, Proof] = {}

    def learn(self, vertices: Ints, coefficients: Ints, proof: Proof) -> None:
        """`proof` is about the subgraph on `vertices`, with the positive coefficients as weights."""
        self._known[_key(vertices, coefficients)] = proof

    def attach(self, graph: Graph, record: Record, stop: native.Stop) -> list[Entry]:
        """The record, then the nested proofs of its table."""
        ends, nested = np.cumsum(record["sizes"]), []
        entries: list[Entry] = [record]
        for index, size in enumerate(record["sizes"].tolist()):
            if size <= SEARCH_LIMIT and not self._known:
                continue
            terms, rhs = slice(ends[index] - size, ends[index]), int(record["rhs"][index])
            vertices, coefficients = record["vertices"][terms], record["coefficients"][terms]
            proof = self._known.get(_key(vertices, coefficients))
            if proof is None or proof.bound > rhs:
                if size <= SEARCH_LIMIT:
                    continue
                support = graph.induced(vertices)
                support.weights = np.maximum(coefficients, 0)
                proof = prove_by_branching(support, rhs, stop)
                assert proof is not None
                self.learn(vertices, coefficients, proof)
            nested.append(index)
            entries += proof.records
        record["nested"] = nested
        return entries


def _key(vertices: Ints, coefficients: Ints) -> bytes:
    return np.array([vertices, coefficients], np.int64).tobytes()


def prove_sdp_dual(graph: Graph, dual: SdpDual, wanted: int, stop: native.Stop, nested: NestedProver) -> Proof | None:
    """The proof's bound is what a checker will find. Short numbers are tried first, then long ones."""
    if graph.n > DUAL_LIMIT:
        return None
    adjacency, best = graph.adjacency(), None
    for unit in _units(dual):
        terms = [*(term for squares in dual.squares for term in _square_terms(squares, unit)), *_cut_terms(dual, unit)]
        if (form := _form(graph.n, dual, unit, terms, stop)) is None:
            break
        step, ratio = _step("dual", dual, unit, terms), _ratio(dual, unit)
        if dual.sets is not None:
            step |= _moment_keys(graph.n, dual.sets, dual.group)
            monomials = _monomials(dual.sets, adjacency, step["automorphisms"].reshape(-1, graph.n), stop)
            bound = math.floor(moment_maximum(form, ratio, graph.weights, *monomials))
        elif dual.group is None:
            bound = math.floor(maximum(form, ratio, graph.weights, adjacency))
        else:
            step |= {"step": "orbit-dual", "automorphisms": dual.group[0]}
            orbits = dual.group[1].table().reshape(graph.n + 1, -1)[1:, 1:]
            bound = math.floor(maximum(form, ratio, graph.weights, adjacency, orbits))
        best = bound, step, terms
        if bound <= wanted:
            break
    return None if best is None else Proof(best[0], _entries(graph, *best[1:], stop, nested))


def _monomials(sets: Ints, adjacency: Bools, generators: Ints, stop: native.Stop) -> tuple[Ints, Ints, Ints]:
    """The pairs of sets that may be 1 together, and the orbit of each one's union."""
    firsts, seconds, unions = stable_pairs(sets, adjacency, stop)
    _, distinct, numbers = np.unique(set_numbers(unions), return_index=True, return_inverse=True)
    return firsts, seconds, native.orbits(len(distinct), action_on(unions[distinct], generators))[numbers]


def _moment_keys(n: int, sets: Ints, group: tuple[Ints, native.PairOrbits] | None) -> Record:
    is_member = sets[n + 1 :] < n
    generators = np.zeros(0, int) if group is None else group[0][:, :n].ravel()
    listed = {"sizes": is_member.sum(axis=1), "members": sets[n + 1 :][is_member]}
    return {"step": "moment-dual", "automorphisms": generators} | listed


def prove_fixing(
    graph: Graph, dual: SdpDual, vertices: Ints, cutoff: float, stop: native.Stop, nested: NestedProver
) -> tuple[Ints, Proof] | None:
    """Those of the vertices that a `dual-fix` step shows to be in no set of weight `cutoff`, and that step.

    The proof lacks its last child, and its bound holds for the sets that meet those vertices.
    """
    if graph.n > DUAL_LIMIT:
        return None
    (squares,), tangents = dual.squares, _tangents(dual.squares[0].rows, vertices)
    unit, adjacency = _units(dual, float(np.square(tangents).max(axis=1).sum()))[0], graph.adjacency()
    while len(vertices):
        terms = [*_square_terms(squares, unit, tangents), *_cut_terms(dual, unit)]
        step = _step("dual-fix", dual, unit, terms) | {"vertices": vertices}
        if (form := _form(graph.n, dual, unit, terms, stop)) is None:
            break
        # Each square is at least its tangent, and with a vertex in the set the tangents' sum is at least `lows`.
        touching, ratio = _rounded(tangents, unit), _ratio(dual, unit)
        slopes = exact_product(touching, _rounded(squares.rows, unit)).astype(object)
        lows = slopes[:, 0] + slopes[np.arange(len(vertices)), vertices + 1]
        is_free = ~adjacency[vertices] & (vertices[:, None] != np.arange(graph.n))
        lows = 2 * (lows + (np.minimum(slopes[:, 1:], 0) * is_free).sum(axis=1)) - np.square(touching).sum(axis=0)
        total = maximum(form, ratio, graph.weights, adjacency)
        bounds = [math.floor(total - ratio * low) for low in lows]
        holds = np.array([bound < cutoff for bound in bounds])
        if holds.all():
            return vertices, Proof(max(0, *bounds), _entries(graph, step, terms, stop, nested))
        vertices, tangents = vertices[holds], tangents[:, holds]
    return None


def _tangents(factor: Floats, vertices: Ints) -> Floats:
    """For each vertex v, the shortest vector factor·y with y₀ = y_v = 1, as a column."""
    picked = np.zeros((len(factor), len(vertices) + 1))
    picked[np.append(0, vertices + 1), np.arange(len(vertices) + 1)] = 1
    normals: Floats = np.linalg.solve(factor.T, picked)
    corner, own = normals[:, :1], normals[:, 1:]
    on_corner = corner / np.square(corner).sum()
    slopes = on_corner.T @ own
    across = own - corner * slopes
    return np.asarray(on_corner + across * (1 - slopes) / np.square(across).sum(axis=0))


def _units(dual: SdpDual, further_guard: float = 0.0) -> list[float]:
    """Factors that make the dual's numbers short integers, and the longest that cannot overflow."""
    peak = max(max(float(np.square(squares.rows).sum(axis=0).max()) for squares in dual.squares), 1e-30)
    rows = dual.cuts.linearised()
    reach = np.abs(rows.rhs) + np.bincount(_owners(rows.sizes), np.abs(rows.coefficients), len(rows.rhs))
    guard = sum(float(np.square(squares.rows).max(axis=1).sum()) for squares in dual.squares)
    guard += float(dual.multipliers @ reach) + peak + further_guard
    return sorted({min(_SHORT_SCALE / peak, _LONG_SCALE / guard), _LONG_SCALE / guard})


def _ratio(dual: SdpDual, unit: float) -> Fraction:
    return 1 / Fraction(unit * dual.share)


def _step(name: str, dual: SdpDual, unit: float, terms: list[Record]) -> Record:
    ratio = _ratio(dual, unit)
    return {"step": name, "numerator": ratio.numerator, "denominator": ratio.denominator, "terms": len(terms)}


def _rounded(rows: Floats, unit: float) -> Ints:
    return np.round(rows * math.sqrt(unit)).astype(np.int64)


def _form(n: int, dual: SdpDual, unit: float, terms: list[Record], stop: native.Stop) -> Ints | None:
    """The sum of the terms, or None if a checker would find that it may overflow."""
    if not _LONG_SCALE + sum(map(_guard_of_products, terms)) < GUARD_LIMIT / 2:
        return None
    form = np.zeros((n + 1 if dual.sets is None else len(dual.sets),) * 2, np.int64)
    for squares in dual.squares:
        add_squares(form, _rounded(squares.rows, unit), squares.columns, stop)
    cuts, multipliers = dual.cuts.linearised(), np.round(dual.multipliers * unit).astype(np.int64)
    form[0, 0] += multipliers @ cuts.rhs.astype(np.int64)
    entries = multipliers.repeat(cuts.sizes) * cuts.coefficients.astype(np.int64)
    np.subtract.at(form, (cuts.rows + 1, cuts.columns + 1), entries)
    return form


def _guard_of_products(term: Record) -> float:
    """The unit allows for the other terms, and for what is left of a product once its parts have cancelled."""
    if term["term"] not in ("products", "splits"):
        return 0
    peaks = np.abs(term["rhs"]) + 1.0
    np.maximum.at(peaks, _owners(term["sizes"]), np.abs(term["coefficients"]))
    return float(term["multipliers"] @ (peaks[term.get("left", slice(None))] * peaks[term.get("right", slice(None))]))


def _entries(graph: Graph, step: Record, terms: list[Record], stop: native.Stop, nested: NestedProver) -> list[Entry]:
    entries: list[Entry] = [step]
    for term in terms:
        entries += nested.attach(graph, term, stop) if term["term"] == "products" else [term]
    return entries


def _square_terms(squares: Squares, unit: float, tangents: Floats | None = None) -> Iterator[Record]:
    rounded = _rounded(squares.rows, unit)
    count, width = rounded.shape
    height = max(1, MAX_RECORD_ENTRIES // (width if tangents is None else width + tangents.shape[1]))
    if squares.is_triangular and squares.columns is None:  # a folded record costs a pass over Q, so those are few
        height = min(height, _TRIANGLE_STEP)
    for top in range(0, count, height):
        first = top if squares.is_triangular else 0
        term: Record = {"term": "squares", "first": first}
        if squares.columns is not None:
            columns = np.sign(squares.columns) * np.maximum(np.abs(squares.columns) - first, 0)
            term = {"term": "folded", "width": width - first, "columns": columns}
        if tangents is not None:
            term["tangents"] = _rounded(tangents[top : top + height], unit).ravel()
        yield term | {"entries": rounded[top : top + height, first:].ravel()}


def _cut_terms(dual: SdpDual, unit: float) -> Iterator[Record]:
    multipliers = np.round(dual.multipliers * unit).astype(np.int64)
    positions, inequalities, pairs = dual.cuts.products()
    factors, pairs = _table(inequalities), pairs.reshape(-1, 2)
    for chunk in _chunks(len(positions), factors["sizes"]):
        used, renumbered = np.unique(pairs[chunk], return_inverse=True)
        left, right = renumbered.reshape(-1, 2).T
        products = {"term": "products", "left": left, "right": right, "multipliers": multipliers[positions[chunk]]}
        yield products | _select(factors, used)
    positions, forms, _ = dual.cuts.splits()
    for chunk in _chunks(len(positions), forms.sizes):
        yield {"term": "splits", "multipliers": multipliers[positions[chunk]]} | _select(_table(forms), chunk)
    positions, rows, _ = dual.cuts.locals()
    for chunk in _chunks(len(positions), rows.sizes):
        term = _select(_table(rows) | {"columns": rows.columns}, chunk)
        term["rows"] = term.pop("vertices")
        yield {"term": "locals", "multipliers": multipliers[positions[chunk]]} | term


def _chunks(count: int, sizes: Ints) -> list[Ints]:
    if not count:
        return []
    whole = int(sizes.sum()) + 4 * count <= MAX_RECORD_ENTRIES
    step = count if whole else max(1, MAX_RECORD_ENTRIES // (2 * int(sizes.max()) + 4))
    return [np.arange(first, min(count, first + step)) for first in range(0, count, step)]


def _table(inequalities: native.Table) -> Record:
    return table(inequalities.sizes, inequalities.rows, inequalities.coefficients, inequalities.rhs)


def _owners(sizes: Ints) -> Ints:
    return np.repeat(np.arange(len(sizes)), sizes)


def _select(inequalities: Record, chosen: Ints) -> Record:
    """`chosen` must increase."""
    kept = np.isin(_owners(inequalities["sizes"]), chosen)
    return {key: values[chosen if key in ("sizes", "rhs") else kept] for key, values in inequalities.items()}
