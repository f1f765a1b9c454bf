"""From a floating-point dual solution to an identity in integers."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Floats, Ints
from bnbstab.graph import Graph
from bnbstab.proof.branching import prove_by_branching
from bnbstab.proof.checker import SEARCH_LIMIT, Rejected
from bnbstab.proof.checker.quadratic import dual_value
from bnbstab.proof.steps import Proof, Record, cover_step, table

_ENTRIES_A_RECORD = 200_000  # at most 20 bytes each, which keeps a record under the format's limit


@dataclass(frozen=True)
class SdpDual:
    """share·(w·s) + |factor·(1, s)|² + Σ multiplier·cut(s) is at most a constant, up to rounding."""

    factor: Floats
    share: float
    cuts: native.Cuts
    multipliers: Floats


def prove_sdp_dual(graph: Graph, dual: SdpDual, wanted: int, stop: native.Stop) -> Proof | None:
    """The proof's bound is what the checker will find. Short numbers are tried first, then long ones."""
    adjacency, best = graph.adjacency(), None
    peak = max(float(np.square(dual.factor).sum(axis=0).max()), 1e-30)
    rows = dual.cuts.linearised()
    reach = np.abs(rows.rhs) + np.bincount(_owners(rows.sizes), np.abs(rows.coefficients), len(rows.rhs))
    guard = float(np.square(np.abs(dual.factor).max(axis=1)).sum() + dual.multipliers @ reach) + peak
    for unit in (min(2.0**40 / peak, 2.0**57 / guard), 2.0**57 / guard):
        stop.check()
        terms = [*_squares(dual.factor, unit), *_cut_terms(dual, unit)]
        ratio = 1 / Fraction(unit * dual.share)
        try:
            bound = dual_value(adjacency, graph.weights, ratio.numerator, ratio.denominator, terms)
        except Rejected:
            break
        best = bound, ratio, terms
        if bound <= wanted:
            break
    if best is None:
        return None
    bound, ratio, terms = best
    records = [{"step": "dual", "numerator": ratio.numerator, "denominator": ratio.denominator, "terms": len(terms)}]
    for term in terms:
        records += _with_nested_proofs(graph, term, stop) if term["term"] == "products" else [term]
    return Proof(bound, records)


def round_cover(graph: Graph, inequalities: native.Table, duals: Floats) -> tuple[int, Record]:
    """The exact bound that near-optimal multipliers of an LP give, and its `cover` step."""
    denominator = max(1, 2**36 // int(graph.weights.max()))
    multipliers = np.round(np.clip(duals, 0, float(graph.weights.max())) * denominator).astype(np.int64)
    used = _select(_table(inequalities), np.flatnonzero(multipliers))
    prices = multipliers[multipliers > 0].astype(object)
    unpaid = graph.weights.astype(object) * denominator
    np.subtract.at(unpaid, used["vertices"], prices[_owners(used["sizes"])] * used["coefficients"].astype(object))
    total = (prices * used["rhs"].astype(object)).sum() + np.maximum(unpaid, 0).sum()
    return int(total) // denominator, cover_step(used, multipliers[multipliers > 0], denominator)


def prove_cover(graph: Graph, bound: int, step: Record, stop: native.Stop) -> Proof:
    return Proof(bound, _with_nested_proofs(graph, step, stop))


def _squares(factor: Floats, unit: float) -> Iterator[Record]:
    rounded = np.round(factor * math.sqrt(unit)).astype(np.int64)
    height = max(1, min(32, _ENTRIES_A_RECORD // len(rounded)))
    for first in range(0, len(rounded), height):
        yield {"term": "squares", "first": first, "entries": rounded[first : first + height, first:].ravel()}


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
    whole = int(sizes.sum()) + 4 * count <= _ENTRIES_A_RECORD
    step = count if whole else max(1, _ENTRIES_A_RECORD // (2 * int(sizes.max()) + 4))
    return [np.arange(first, min(count, first + step)) for first in range(0, count, step)]


def _table(inequalities: native.Table) -> Record:
    return table(inequalities.sizes, inequalities.rows, inequalities.coefficients, inequalities.rhs)


def _owners(sizes: Ints) -> Ints:
    return np.repeat(np.arange(len(sizes)), sizes)


def _select(inequalities: Record, chosen: Ints) -> Record:
    """`chosen` must increase."""
    kept = np.isin(_owners(inequalities["sizes"]), chosen)
    return {key: values[chosen if key in ("sizes", "rhs") else kept] for key, values in inequalities.items()}


def _with_nested_proofs(graph: Graph, record: Record, stop: native.Stop) -> list[Record]:
    """The record, then a proof of each of its inequalities that is too large for the checker's search."""
    ends, nested = np.cumsum(record["sizes"]), []
    records = [record]
    for index in np.flatnonzero(record["sizes"] > SEARCH_LIMIT).tolist():
        terms = slice(ends[index] - record["sizes"][index], ends[index])
        support = graph.induced(record["vertices"][terms])
        support.weights = np.maximum(record["coefficients"][terms], 0)
        proof = prove_by_branching(support, int(record["rhs"][index]), stop)
        assert proof is not None
        nested.append(index)
        records += proof.records
    record["nested"] = nested
    return records
