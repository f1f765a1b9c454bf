"""Standard output: results as text, JSON and CSV."""

import csv
import io
import json
from collections.abc import Hashable, Iterable, Mapping, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from typing import Any

from bnbstab.results import RUN_COLUMNS, BoundResult, Result, Run, Status, Verdict
from bnbstab.text import printable, spreadsheet_text

_SOLVE_KEYS = ("status", "value", "upper_bound", "vertices", "nodes", "seconds", "n", "m")
_BOUND_KEYS = ("value", "integer", "converged", "seconds", "cuts")
_MOST_VERTICES = 1000


def solve_report(result: Result, as_json: bool) -> str:
    if as_json:
        return json.dumps(_picked(result, _SOLVE_KEYS), default=str)
    vertices = " ".join(map(_label, result.vertices[:_MOST_VERTICES]))
    if len(result.vertices) > _MOST_VERTICES:
        vertices += f" ... ({len(result.vertices):,} in all; --output or --json gives every one)"
    return _block(
        {
            "status": result.status,
            "value": result.value,
            "upper bound": result.upper_bound,
            "nodes": f"{result.nodes:,}",
            "seconds": f"{result.seconds:.2f}",
            "vertices": vertices,
        }
    )


def bound_report(result: BoundResult, as_json: bool, *, upper: bool) -> str:
    if as_json:
        return json.dumps(_picked(result, _BOUND_KEYS))
    return _block(
        {
            "upper bound" if upper else "lower bound": _rounded_safely(result.value, upper),
            "integer": result.integer,
            "converged": "yes" if result.converged else "no",
            "seconds": f"{result.seconds:.2f}",
            "cuts": ", ".join(f"{count:,} {family}" for family, count in result.cuts.items()) or "none",
        }
    )


def verdict_report(verdict: Verdict, as_json: bool) -> str:
    if as_json:
        return json.dumps(_picked(verdict, ("valid", "value", "upper_bound", *(() if verdict else ("reason",)))))
    if not verdict:
        return f"rejected: {printable(verdict.reason or '')}"
    if verdict.value == verdict.upper_bound:
        return f"valid: the optimum is {verdict.value}"
    return f"valid: the optimum is at least {verdict.value} and at most {verdict.upper_bound}"


def comparison_report(runs: Sequence[Run], as_json: bool) -> str:
    if as_json:
        return json.dumps({"runs": [_picked(run, RUN_COLUMNS) for run in runs]})
    rows = [("graph", "bound", "root bound", "nodes", "seconds", "value", "status")]
    for run in runs:
        stopped = run.status != Status.OPTIMAL
        at_least, value = (">", f"{run.value}..{run.upper_bound}") if stopped else ("", str(run.value))
        figures = f"{run.root_bound:.4f}", f"{at_least}{run.nodes:,}", f"{at_least}{run.seconds:.2f}", value
        rows.append((printable(run.graph), printable(run.bound), *figures, run.status))
    return table(rows, right=range(2, 6))


def comparison_csv(runs: Sequence[Run]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(RUN_COLUMNS)
    for run in runs:
        cells = _picked(run, RUN_COLUMNS).values()
        writer.writerow(spreadsheet_text(cell) if isinstance(cell, str) else cell for cell in cells)
    return text.getvalue().encode(errors="backslashreplace")


def table(rows: Sequence[Sequence[str]], right: Iterable[int] = ()) -> str:
    widths, right = [max(map(len, column)) for column in zip(*rows, strict=True)], set(right)
    return "\n".join(
        "  ".join(
            cell.rjust(width) if column in right else cell.ljust(width)
            for column, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    )


def _picked(result: object, keys: Iterable[str]) -> dict[str, Any]:
    return {key: getattr(result, key) for key in keys}


def _block(lines: Mapping[str, object]) -> str:
    return table([(name, str(value)) for name, value in lines.items()])


def _label(label: Hashable) -> str:
    text = printable(str(label))
    return f'"{text}"' if " " in text else text


def _rounded_safely(value: float, upwards: bool) -> str:
    """Even the printed digits are a valid bound."""
    return f"{Context(prec=10, rounding=ROUND_CEILING if upwards else ROUND_FLOOR).plus(Decimal(value)):f}"
