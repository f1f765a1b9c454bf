"""A picture of a set on its graph."""

import math
from typing import Any

import numpy as np

from bnbstab.arrays import Bools, Floats
from bnbstab.cli.plots import literal, new_figure, save
from bnbstab.errors import TooLargeError
from bnbstab.graph import Graph

_MOST_PLACED = 5000  # vertices without coordinates; more take long to lay out, and show nothing
_MOST_EDGES = 100_000  # more are left out, since they would only darken the picture
_MOST_NAMED = 60
_MOST_AS_VECTORS = 20_000


def check_drawable(graph: Graph) -> None:
    if graph.positions is None and (graph.n > _MOST_PLACED or graph.m > 10 * _MOST_EDGES):
        limit = f"{_MOST_PLACED:,} vertices and {10 * _MOST_EDGES:,} edges"
        raise TooLargeError(f"--draw is limited to {limit}, except for points; this has {graph.n:,} and {graph.m:,}")


def draw_set(path: str, title: str, graph: Graph, chosen: Bools) -> None:
    from matplotlib.collections import LineCollection

    figure, places = new_figure(7, 7), _places(graph)
    axes, is_large = figure.subplots(), graph.n + graph.m > _MOST_AS_VECTORS
    if graph.m <= _MOST_EDGES:
        axes.add_collection(
            LineCollection(list(places[graph.edges()]), colors="0.8", linewidths=0.6, rasterized=is_large)
        )
    size = min(160, max(12_000 / max(graph.n, 1), 0.5))
    for is_shown, colour, name in ((~chosen, "0.65", "left out"), (chosen, "C3", "chosen")):
        style: dict[str, Any] = {"s": size, "color": colour, "linewidths": 0, "zorder": 2, "rasterized": is_large}
        axes.scatter(*places[is_shown].T, label=f"{name} ({np.count_nonzero(is_shown):,})", **style)
    for label, place in zip(graph.labels, places, strict=True) if graph.n <= _MOST_NAMED else ():
        axes.annotate(literal(f"{label!s:.20}"), place, (6, 6), textcoords="offset points", fontsize=8)
    axes.set_title(literal(title))
    axes.set_aspect("equal", "datalim")
    if graph.positions is None:
        axes.set_axis_off()
    figure.legend(loc="outside lower center", ncols=2, markerscale=math.sqrt(60 / size), frameon=False)
    save(figure, path)


def _places(graph: Graph) -> Floats:
    """Points lie at their first two coordinates."""
    if graph.positions is not None:
        return np.pad(graph.positions[:, :2], ((0, 0), (0, max(2 - graph.positions.shape[1], 0))))
    import igraph

    start = np.random.default_rng(0).normal(size=(graph.n, 2)) * math.sqrt(graph.n)
    layout = igraph.Graph(graph.n, graph.edges().tolist()).layout_fruchterman_reingold(seed=start.tolist() or None)
    return np.array(layout.coords).reshape(-1, 2)
