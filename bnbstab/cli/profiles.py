"""Performance profiles, after Dolan and Moré, "Benchmarking optimization software with performance profiles"."""

import math
from collections.abc import Callable, Sequence

from bnbstab.cli.plots import literal, new_figure, save
from bnbstab.results import Run, Status

_LEAST_SECONDS = 1e-3  # shorter times are noise
_MEASURES: dict[str, Callable[[Run], float]] = {
    "time": lambda run: max(run.seconds, _LEAST_SECONDS),
    "nodes": lambda run: max(run.nodes, 1),
}
_LINES = ("-", "--", "-.", ":")  # so that print in grey tells them apart


def ratios(runs: Sequence[Run], cost: Callable[[Run], float]) -> dict[str, list[float]]:
    """For each bound, its costs over the least on each graph, in increasing order; infinite where it did not finish."""
    solved = {(run.graph, run.bound): cost(run) for run in runs if run.status == Status.OPTIMAL}
    bounds = list(dict.fromkeys(run.bound for run in runs))
    least = {run.graph: min(solved.get((run.graph, bound), math.inf) for bound in bounds) for run in runs}
    return {
        bound: sorted(solved[graph, bound] / least[graph] if (graph, bound) in solved else math.inf for graph in least)
        for bound in bounds
    }


def plot_profile(path: str, runs: Sequence[Run]) -> None:
    figure = new_figure(9, 3.8)
    for axes, (measure, cost) in zip(figure.subplots(1, 2, sharey=True), _MEASURES.items(), strict=True):
        by_bound = ratios(runs, cost)
        end = 2 * max((ratio for own in by_bound.values() for ratio in own if ratio < math.inf), default=1)
        for number, (bound, own) in enumerate(by_bound.items()):
            steps = sorted({1.0, end, *own} - {math.inf})
            shares = [sum(ratio <= step for ratio in own) / len(own) for step in steps]
            axes.step(steps, shares, _LINES[number % len(_LINES)], where="post", label=literal(bound))
        axes.set_xscale("log", base=2)
        axes.set(xlim=(1, end), ylim=(0, 1.03), xlabel=f"{measure}, as a multiple of the least")
    figure.axes[0].set_ylabel("share of the graphs solved")
    figure.axes[-1].legend(loc="lower right")
    save(figure, path)
