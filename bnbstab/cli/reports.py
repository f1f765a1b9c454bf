"""Standard output: results as text, JSON and CSV."""

import json
import shutil
import sys
from collections.abc import Hashable, Iterable, Mapping, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from itertools import groupby
from typing import Any

from bnbstab.results import RUN_COLUMNS, BoundResult, CheckProgress, Run, Status, Verdict
from bnbstab.text import csv_text, printable

_BOUND_KEYS = ("value", "integer", "converged", "seconds", "cuts", "attained", "gap")
_MOST_VERTICES = 1000


def solve_report(fields: Mapping[str, Any], as_json: bool) -> str:
    """`fields` are the keys and values of the JSON."""
    if as_json:
        return json.dumps(fields, default=str)
    lines = {key.replace("_", " "): value for key, value in fields.items() if key not in ("n", "m", "statistics")}
    if "graph" in lines:
        lines["graph"] = printable(fields["graph"]) + (f" (index {index})" if (index := lines.pop("index")) else "")
    lines |= {"nodes": f"{fields['nodes']:,}", "seconds": f"{fields['seconds']:.2f}"}
    if "counts" in lines:
        lines["counts"] = "; ".join(f"{n:,} of weight {weight}" for weight, n in fields["counts"] or ()) or "unknown"
    for number, members in enumerate(lines.pop("pool", ()), 1):
        lines[f"pool {number}"] = " ".join(map(_label, members[:_MOST_VERTICES]))
    if (classes := lines.pop("classes", None)) is not None:
        if fields["n"] > _MOST_VERTICES:
            lines["classes"] = "--output or --json gives them"
        else:
            lines |= {f"colour {number}": " ".join(map(_label, members)) for number, members in enumerate(classes, 1)}
    if (vertices := lines.pop("vertices", None)) is not None:
        lines["vertices"] = " ".join(map(_label, vertices[:_MOST_VERTICES]))
        if len(vertices) > _MOST_VERTICES:
            lines["vertices"] += f" ... ({len(vertices):,} in all; --output or --json gives every one)"
    statistics = f"\n\n{_statistics_table(fields['statistics'])}" if "statistics" in fields else ""
    return _block(lines) + statistics


class SetListing:
    """Prints each set as it comes, so that no list is held, and then the result."""

    def __init__(self, origin: Mapping[str, Any], as_json: bool) -> None:
        self.count = 0
        self._origin, self._as_json = origin, as_json
        self._opening = json.dumps({**origin, "sets": []}).removesuffix("]}")

    def add(self, vertices: list[Hashable]) -> None:
        if self._as_json:
            text = (", " if self.count else self._opening) + json.dumps(vertices, default=str)
        else:
            text = " ".join(map(_label, vertices)) + "\n"
        self.count += 1
        sys.stdout.write(text)
        sys.stdout.flush()  # the next set may be a long time in coming

    def end(self, fields: Mapping[str, Any], is_complete: bool) -> None:
        if self._as_json:
            rest = solve_report({"complete": is_complete, **fields}, as_json=True).removeprefix("{")
            print(f"{'' if self.count else self._opening}], {rest}", flush=True)
            return
        sets = f"{self.count:,}, {'which is all' if is_complete else 'and there may be more'}"
        summary = {**self._origin, **fields, "vertices": None, "sets": sets}
        print("\n" * bool(self.count) + solve_report(summary, as_json=False), flush=True)


def _statistics_table(statistics: Mapping[str, Mapping[str, int | float]]) -> str:
    """The method that worked most comes first."""
    counted = ("calls", "work", "nodes", "closed", "sets")
    total = {key: sum(counts.get(key, 0) for counts in statistics.values()) for key in (*counted, "seconds")}
    rows: list[tuple[str, ...]] = [("method", "calls", "work", "share", "nodes", "closed", "sets", "seconds")]
    for method, counts in [*sorted(statistics.items(), key=lambda item: -item[1]["work"]), ("total", total)]:
        calls, work, *others = (f"{counts.get(key, 0):,}" for key in counted)
        share = f"{counts['work'] / total['work']:.1%}" if total["work"] else "-"
        rows.append((printable(method), calls, work, share, *others, f"{counts.get('seconds', 0):.2f}"))
    return table(rows, right=range(1, len(rows[0])))


def bound_fields(result: BoundResult) -> dict[str, Any]:
    return _picked(result, _BOUND_KEYS)


def bound_cells(result: BoundResult, *, upper: bool) -> dict[str, str]:
    return {
        "upper bound" if upper else "lower bound": _rounded_safely(result.value, upper),
        "attained": "unknown" if result.attained is None else _rounded_safely(result.attained, not upper),
        "gap": "unknown" if result.gap is None else f"{result.gap:.1e}",
        "integer": str(result.integer),
        "converged": "yes" if result.converged else "no",
        "seconds": f"{result.seconds:.2f}",
    }


def bound_report(result: BoundResult, as_json: bool, *, upper: bool) -> str:
    if as_json:
        return json.dumps(bound_fields(result))
    cuts = ", ".join(f"{count:,} {family}" for family, count in result.cuts.items()) or "none"
    return _block(bound_cells(result, upper=upper) | {"cuts": cuts})


def verdict_report(verdict: Verdict, as_json: bool, kind: str, *, is_restricted: bool) -> str:
    """`kind` is what a solution is called."""
    bound = "lower_bound" if kind in ("vertex cover", "colouring") else "upper_bound"
    if as_json:
        return json.dumps(_picked(verdict, ("valid", "value", bound, *(() if verdict else ("reason",)))))
    if not verdict:
        return f"rejected: {printable(verdict.reason or '')}"
    if getattr(verdict, bound) is None:
        size = f"with {verdict.value} colours" if kind == "colouring" else f"of weight {verdict.value}"
        return f"valid: a {kind} {size}; only a certificate can show that it is optimal"
    optimum = "with these included and excluded vertices, the optimum" if is_restricted else "the optimum"
    if verdict.optimal:
        return f"valid: {optimum} is {verdict.value}"
    low, high = (verdict.lower_bound, verdict.value) if bound == "lower_bound" else (verdict.value, verdict.upper_bound)
    return f"valid: {optimum} is at least {low} and at most {high}"


def checked(progress: CheckProgress) -> str:
    records = "" if progress.records is None else f"{progress.records:,} records checked, "
    share = f" ({progress.bytes_read / progress.bytes_total:.0%})" if progress.bytes_total else ""
    return f"{records}{progress.bytes_read / 1e6:.1f} MB read{share}"


def comparison_report(runs: Sequence[Run], as_json: bool) -> str:
    """In a narrow terminal each graph's name has a line of its own."""
    if as_json:
        return json.dumps({"runs": [_picked(run, RUN_COLUMNS) for run in runs]})
    rows = [("graph", "bound", "root bound", "nodes", "seconds", "value", "status")]
    for run in runs:
        stopped = run.status != Status.OPTIMAL
        at_least, value = (">", f"{run.value}..{run.upper_bound}") if stopped else ("", str(run.value))
        root_bound = f"{run.root_bound:.4f}" if 0.1 <= run.root_bound < 1e6 else f"{run.root_bound:.6g}"
        figures = root_bound, f"{at_least}{run.nodes:,}", f"{at_least}{run.seconds:.2f}", value
        rows.append((printable(run.graph), printable(run.bound), *figures, run.status))
    wide = table(rows, right=range(2, 6))
    if max(map(len, wide.splitlines())) <= shutil.get_terminal_size().columns:
        return wide
    header, *lines = table([("", *row[1:]) for row in rows], right=range(2, 6)).splitlines()
    groups = groupby(zip(rows[1:], lines, strict=True), key=lambda pair: pair[0][0])
    return "\n".join([header, *(line for graph, group in groups for line in [graph, *(line for _, line in group)])])


def comparison_csv(runs: Sequence[Run]) -> str:
    return csv_text([RUN_COLUMNS, *(_picked(run, RUN_COLUMNS).values() for run in runs)])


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
    return f'"{text}"' if " " in text or not text else text


def _rounded_safely(value: float, upwards: bool) -> str:
    """Even the printed digits are a valid bound."""
    return f"{Context(prec=10, rounding=ROUND_CEILING if upwards else ROUND_FLOOR).plus(Decimal(value)):f}"
