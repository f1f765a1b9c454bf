"""Tables for a paper: LaTeX that needs only the package booktabs."""

import math
from collections.abc import Iterable, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

from bnbstab.text import latex_text

_DIGITS = Decimal("0.0001")
_PLAIN_RANGE = 0.1, 1e7  # outside it, a bound gets significant digits in place of decimals

Cell = tuple[str, str, Sequence[str]]  # a graph, a bound, and the figures for the two


def latex_figure(bound: float, upper: bool) -> str:
    if isinstance(bound, float) and not math.isfinite(bound):
        return r"\infty"
    rounding = ROUND_CEILING if upper else ROUND_FLOOR
    if bound == 0 or _PLAIN_RANGE[0] <= bound < _PLAIN_RANGE[1]:
        return str(Decimal(bound).quantize(_DIGITS, rounding))
    mantissa, exponent = f"{Context(prec=6, rounding=rounding).plus(Decimal(bound)):.5e}".split("e")
    return rf"{{{mantissa} \cdot 10^{{{int(exponent)}}}}}"


def latex_table(headings: Sequence[str], cells: Sequence[Cell]) -> str:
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
