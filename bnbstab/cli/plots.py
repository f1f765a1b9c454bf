"""Pictures of searches."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from bnbstab.errors import OptionError
from bnbstab.files import atomic_write
from bnbstab.optional import require
from bnbstab.results import Progress, Run, Status
from bnbstab.text import printable

_FORMATS = ("png", "svg", "pdf")
_MOST_PANELS = 12


def check_plot(path: str, flag: str = "--plot") -> None:
    if _format_of(path) not in _FORMATS:
        raise OptionError(f"cannot draw {path}: the name must end in .png, .svg or .pdf")
    require("matplotlib.figure", "plot", flag)


def plot_search(path: str, title: str, history: Sequence[Progress], *, cover: bool = False) -> None:
    """For a cover, each moment's bound lies below its value."""
    figure = new_figure(7, 4)
    axes, seconds = figure.subplots(), [moment.seconds for moment in history]
    bounds = [float(moment.upper_bound) for moment in history]  # Matplotlib takes no integer past 64 bits
    values = [float(moment.value) for moment in history]
    axes.fill_between(seconds, values, bounds, step="post", color="0.92")
    axes.step(
        seconds, bounds, where="post", label="lower bound" if cover else "upper bound", marker="o", markevery=[-1]
    )
    axes.step(seconds, values, where="post", label="best cover" if cover else "best set", marker="o", markevery=[-1])
    _finish_timeline(axes, title, [history], min(values + bounds))
    axes.legend()
    save(figure, path)


def plot_comparison(path: str, runs: Sequence[Run]) -> None:
    """Tree sizes on top, and below them a panel for each of the first graphs."""
    graphs, bounds = (list(dict.fromkeys(names)) for names in ([r.graph for r in runs], [r.bound for r in runs]))
    columns = min(len(graphs), 3)
    rows = -(-min(len(graphs), _MOST_PANELS) // columns)
    figure = new_figure(max(8, 4 * columns), 3.4 * (rows + 1))
    grid = figure.add_gridspec(rows + 1, columns)
    _tree_sizes(figure.add_subplot(grid[0, :]), runs, graphs, bounds)
    for number, graph in enumerate(graphs[:_MOST_PANELS]):
        axes = figure.add_subplot(grid[1 + number // columns, number % columns])
        own = [run for run in runs if run.graph == graph]
        for run in own:
            points = [moment.seconds for moment in run.history], [float(moment.upper_bound) for moment in run.history]
            marker = "o" if run.status == Status.OPTIMAL else "x"
            axes.step(*points, where="post", color=f"C{bounds.index(run.bound)}", marker=marker, markevery=[-1])
        axes.axhline(max(float(run.value) for run in own), color="0.5", linestyle=":", linewidth=1)
        _finish_timeline(axes, Path(graph).name, [run.history for run in own], min(float(run.value) for run in own))
        axes.set_ylabel("upper bound (dotted: best set)")
    save(figure, path)


def _tree_sizes(axes: Any, runs: Sequence[Run], graphs: list[str], bounds: list[str]) -> None:
    from matplotlib.patches import Patch

    width = 0.8 / len(bounds)
    for run in runs:
        number, stopped = bounds.index(run.bound), run.status != Status.OPTIMAL
        place = graphs.index(run.graph) + (number + 0.5) * width - 0.4
        bar = axes.bar(place, max(run.nodes, 1), width, color=f"C{number}", hatch="//" * stopped, edgecolor="white")
        axes.bar_label(bar, [f"{'>' * stopped}{run.nodes:,}"], fontsize=8)
    keys = [Patch(color=f"C{number}", label=literal(bound)) for number, bound in enumerate(bounds)]
    if any(run.status != Status.OPTIMAL for run in runs):
        keys.append(Patch(facecolor="0.6", hatch="//", edgecolor="white", label="stopped by a limit"))
    axes.legend(handles=keys, loc="upper left", bbox_to_anchor=(1, 1))
    axes.set_xticks(
        range(len(graphs)), [literal(Path(graph).name) for graph in graphs], rotation=30 * (len(graphs) > 5)
    )
    axes.set(yscale="log", ylabel="nodes", ylim=(0.7, 4 * max(run.nodes + 1 for run in runs)), title="Tree sizes")


def _finish_timeline(axes: Any, title: str, histories: Sequence[Sequence[Progress]], low: float) -> None:
    """A search starts from the total weight, which would flatten everything that follows."""
    high = max(
        next((moment for moment in history if moment.upper_bound < history[0].upper_bound), history[0]).upper_bound
        for history in histories
    )
    values = (moment.value for history in histories for moment in history)
    high = float(max(high, *values))  # as covers lie above their bound
    margin = 0.08 * (high - low) or max(1, 1e-9 * high)
    axes.set(xlabel="seconds", ylabel="weight", title=literal(title), ylim=(low - margin, high + margin))
    axes.set_xlim(left=0)
    axes.yaxis.get_major_locator().set_params(integer=True)


def literal(text: str) -> str:
    """Matplotlib would read the text between two dollar signs as TeX."""
    return printable(text).replace("$", r"\$")


def new_figure(width: float, height: float) -> Any:
    return require("matplotlib.figure", "plot", "--plot").Figure(figsize=(width, height), layout="constrained")


def _format_of(path: str) -> str:
    return Path(path).suffix[1:].lower()


def save(figure: Any, path: str) -> None:
    with atomic_write(path) as file:
        figure.savefig(file, format=_format_of(path), dpi=130)
