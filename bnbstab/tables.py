"""Results as tables for a paper: CSV, and LaTeX that needs only the package booktabs."""

import csv
import io
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from typing import Any

from bnbstab.results import BoundResult, Run, Status
from bnbstab.text import latex_text, spreadsheet_text

_COLUMNS = ("value", "attained", "gap", "integer", "converged", "seconds")
_DIGITS = Decimal("0.0001")
_PLAIN_RANGE = 0.1, 1e7  # outside it, a bound gets significant digits in place of decimals

Cell = tuple[str, str, Sequence[str]]  # a graph, a bound, and the figures for the two


@dataclass
class BoundTable:
    """An iterable of (graph's name, bound's name, `BoundResult`), graph by graph."""

    rows: list[tuple[str, str, BoundResult]] = field(default_factory=list)
    upper: bool = True

    def __iter__(self) -> Iterator[tuple[str, str, BoundResult]]:
        return iter(self.rows)

    def csv(self) -> str:
        """A line for each graph and bound, with all digits."""
        lines = ([graph, bound, *(getattr(result, key) for key in _COLUMNS)] for graph, bound, result in self.rows)
        return csv_text(("graph", "bound", *_COLUMNS), lines)

    def latex(self) -> str:
        """A line for each graph. Bounds are rounded to the safe side, and * marks a run that a limit stopped."""
        cells = [
            (graph, bound, [_figure(result.value, self.upper) + "^*" * (not result.converged), f"{result.seconds:.2f}"])
            for graph, bound, result in self.rows
        ]
        return _tabular(("bound", "seconds"), cells)


def comparison_latex(runs: Iterable[Run]) -> str:
    cells = []
    for run in runs:
        more = "{>}" * (run.status != Status.OPTIMAL)
        figures = [_figure(run.root_bound, True), f"{more}{run.nodes}", f"{more}{run.seconds:.2f}"]
        cells.append((run.graph, run.bound, figures))
    return _tabular(("root", "nodes", "seconds"), cells)


def csv_text(header: Sequence[str], lines: Iterable[Iterable[Any]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(header)
    writer.writerows([spreadsheet_text(cell) if isinstance(cell, str) else cell for cell in line] for line in lines)
    return text.getvalue()


def _figure(bound: float, upper: bool) -> str:
    if isinstance(bound, float) and not math.isfinite(bound):
        return r"\infty"
    rounding = ROUND_CEILING if upper else ROUND_FLOOR
    if bound == 0 or _PLAIN_RANGE[0] <= bound < _PLAIN_RANGE[1]:
        return str(Decimal(bound).quantize(_DIGITS, rounding))
    mantissa, exponent = f"{Context(prec=6, rounding=rounding).plus(Decimal(bound)):.5e}".split("e")
    return rf"{{{mantissa} \cdot 10^{{{int(exponent)}}}}}"


def _tabular(headings: Sequence[str], cells: Sequence[Cell]) -> str:
    """Each bound has a group of columns with these headings. The figures are set as mathematics."""
    figures = {(graph, bound): [f"${figure}$" for figure in row] for graph, bound, row in cells}
    graphs, bounds = (list(dict.fromkeys(key[part] for key in figures)) for part in (0, 1))
    width = len(headings)
    firsts = range(2, 2 + width * len(bounds), width)

    def line(parts: Iterable[str]) -> str:
        return " & ".join(parts) + r" \\"

    lines = [
        rf"\begin{{tabular}}{{l{'r' * width * len(bounds)}}}",
        r"\toprule",
        line(["", *(rf"\multicolumn{{{width}}}{{c}}{{{latex_text(bound)}}}" for bound in bounds)]),
        " ".join(rf"\cmidrule(lr){{{first}-{first + width - 1}}}" for first in firsts),
        line(["graph", *list(headings) * len(bounds)]),
        r"\midrule",
    ]
    for graph in graphs:
        own = (figure for bound in bounds for figure in figures.get((graph, bound), ["--"] * width))
        lines.append(line([latex_text(graph), *own]))
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}", ""])
