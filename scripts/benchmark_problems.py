"""Time the builders, and solve auctions whose conflicts are too many to list. Each case has a process of its own."""

import multiprocessing
import resource
import time
from collections.abc import Callable
from functools import partial

import numpy as np

import bnbstab

BIDS, ITEMS, SECONDS = 100_000, 20_000, 5


def timed(build: Callable[[], bnbstab.Graph]) -> str:
    started = time.perf_counter()
    return f"{build().m:,} edges in {time.perf_counter() - started:.2f} s"


def points() -> str:
    places = np.random.default_rng(0).random((10**6, 2))
    return timed(partial(bnbstab.from_points, places, (10 / np.pi / len(places)) ** 0.5))


def correlations() -> str:
    matrix = np.corrcoef(np.random.default_rng(0).normal(size=(5000, 30)))
    return timed(partial(bnbstab.from_scores, matrix, above=0.5, absolute=True))


def auction(skew: float) -> str:
    """A bid draws 2 to 8 items, the kth in proportion to k^-skew, and offers their worth give or take a fifth."""
    generator = np.random.default_rng(0)
    worths, demand = generator.uniform(100, 1000, ITEMS), np.cumsum(np.arange(1.0, ITEMS + 1) ** -skew)
    draws = (generator.random(size) * demand[-1] for size in generator.integers(2, 9, BIDS))
    bundles = [list(set(demand.searchsorted(draw).tolist())) for draw in draws]
    prices = [int(worths[bundle].sum() * generator.uniform(0.8, 1.2)) for bundle in bundles]
    result = bnbstab.solve(bnbstab.from_sets(bundles), weight=prices, time_limit=SECONDS, threads=1)
    return f"{result.m:,} edges, a gap of {result.upper_bound / result.value - 1:.1%} in {result.seconds:.1f} s"


def report(name: str, case: Callable[[], str]) -> None:
    print(f"{name}: {case()}, {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000:.0f} MB")


if __name__ == "__main__":
    cases: dict[str, Callable[[], str]] = {"a million points": points, "5,000 by 5,000 correlations": correlations}
    cases |= {"an auction with even demand": partial(auction, 0), "one with popular items": partial(auction, 0.9)}
    for item in cases.items():
        process = multiprocessing.Process(target=report, args=item)
        process.start()
        process.join()
