"""Set packing: each vertex claims some items, and two that claim the same item are joined."""

import numpy as np

from bnbstab.arrays import Ints
from bnbstab.generate._cliques import pairs_sharing_a_label
from bnbstab.generate._draws import distinct_draws, random_pairs, seeded
from bnbstab.generate._parameters import check_buildable, probability, whole
from bnbstab.graph import Graph
from bnbstab.limits import MAX_VERTICES

_ITEM_WORTH = (500, 1500)  # the range of what one item is worth to a set or a bidder
_BID_SPREAD = 0.2  # a bid strays by up to this share from the worth of its bundle
# Exchanges are ranked by transplants first, and the donors' scores only break ties. So the weights are huge and close.
_TRANSPLANT_WORTH = 2**36
_MAX_SCORE = 2**24


def packing(sets: int, items: int, largest: int = 5, *, seed: int = 0) -> Graph:
    """Weighted set packing, with random sets of 2 to `largest` items and a random price an item."""
    sets, items, generator = whole("sets", sets, 1), whole("items", items, 2, MAX_VERTICES), seeded(seed)
    largest = whole("largest", largest, 2, items)
    check_buildable(sets, sets * largest)
    sizes = generator.randint(2, largest + 1, size=sets)
    claimed = distinct_draws(items, sizes, generator)
    return _conflicts(sizes, claimed, np.round(sizes * generator.uniform(*_ITEM_WORTH, sets)).astype(np.int64))


def auction(bids: int, items: int, largest: int = 30, *, seed: int = 0) -> Graph:
    """A combinatorial auction, whose bids for 1 to `largest` items are near the sum of the items' common values."""
    bids, items, generator = whole("bids", bids, 1), whole("items", items, 1, MAX_VERTICES), seeded(seed)
    largest = whole("largest", largest, 1, items)
    check_buildable(bids, bids * largest)
    sizes = generator.randint(1, largest + 1, size=bids)
    claimed = distinct_draws(items, sizes, generator)
    worth = np.add.reduceat(generator.uniform(*_ITEM_WORTH, items)[claimed], np.cumsum(sizes) - sizes)
    prices = worth * generator.uniform(1 - _BID_SPREAD, 1 + _BID_SPREAD, bids)
    return _conflicts(sizes, claimed, np.round(prices).astype(np.int64))


def kidney(pairs: int, compatibility: float = 0.25, *, seed: int = 0) -> Graph:
    """A kidney exchange, whose vertices are the cycles of two or three donor-patient pairs.

    A donor suits another pair's patient with probability `compatibility`. A cycle weighs 2³⁶ for each transplant, plus
    a random score below 2²⁴ for each.
    """
    pairs, generator = whole("pairs", pairs, 2), seeded(seed)
    compatibility = probability("compatibility", compatibility)
    check_buildable(pairs, 0)
    check_buildable(pairs, round(pairs**2 * compatibility + pairs**3 * compatibility**2))
    forward, backward = (random_pairs(pairs, compatibility, generator) for _ in range(2))
    arcs = np.sort(np.concatenate([forward @ (pairs, 1), backward @ (1, pairs)]))  # as donor · pairs + patient
    scores = generator.randint(_MAX_SCORE, size=len(arcs), dtype=np.int64)
    cycles = _short_cycles(pairs, arcs)
    weights = [
        (_TRANSPLANT_WORTH + scores[np.searchsorted(arcs, members * pairs + np.roll(members, -1, axis=1))]).sum(axis=1)
        for members in cycles
    ]
    sizes = np.concatenate([np.full(len(members), members.shape[1]) for members in cycles])
    return _conflicts(sizes, np.concatenate([members.ravel() for members in cycles]), np.concatenate(weights))


def _short_cycles(n: int, arcs: Ints) -> tuple[Ints, Ints]:
    """The directed cycles of two and of three vertices, each from its least vertex. `arcs` are sorted tail·n + head."""
    tails, heads = np.divmod(arcs, n)
    first, second = tails[tails < heads], heads[tails < heads]
    two = np.column_stack([first, second])[np.isin(second * n + first, arcs)]
    starts = np.searchsorted(tails, np.arange(n + 1))
    counts = np.diff(starts)[second]
    third = heads[np.repeat(starts[second] - (np.cumsum(counts) - counts), counts) + np.arange(counts.sum())]
    paths = np.column_stack([first.repeat(counts), second.repeat(counts), third])
    return two, paths[(third > paths[:, 0]) & np.isin(third * n + paths[:, 0], arcs)]


def _conflicts(sizes: Ints, claimed: Ints, weights: Ints) -> Graph:
    """Vertex v claims the next sizes[v] items of `claimed`."""
    n, claims = len(sizes), np.unique_counts(claimed).counts
    check_buildable(n, int((claims * (claims - 1) // 2).sum()))
    return Graph(n, pairs_sharing_a_label(n, np.repeat(np.arange(n), sizes), claimed), weights=weights)
