"""The commands `bound` and `chromatic`: one bound, or a table of graphs by bounds."""

import json
from argparse import Namespace
from collections.abc import Iterator
from itertools import chain, islice

from bnbstab.api import bounding
from bnbstab.api.tabulating import BoundTable
from bnbstab.cli import inputs, reports
from bnbstab.cli.console import Console
from bnbstab.cli.exit_codes import BAD_INPUT, INTERRUPTED
from bnbstab.errors import BnbstabError, InputError
from bnbstab.files import write_text
from bnbstab.graph import Graph
from bnbstab.options import DEFAULTS
from bnbstab.oracles.registry import as_chromatic_oracle, as_oracle
from bnbstab.results import BoundResult
from bnbstab.text import printable

_SAVES_A_DOUBLING = 100  # the files are written after every row, until that would take quadratic time


def run(options: Namespace, console: Console) -> int:
    paths, specs = list(dict.fromkeys(options.graph)), list(dict.fromkeys(options.bound or ["theta"]))
    own_files = [getattr(options, name, None) for name in bounding.FILES_OF_ONE_RUN]
    inputs.check_before_reading(options, paths, *bounding.FILES_OF_ONE_RUN, "csv", "latex")
    for spec in specs:
        (as_oracle if options.command == "bound" else as_chromatic_oracle)(spec)
    if len(paths) * len(specs) > 1:
        bounding.check_one_run(DEFAULTS.given(options.command, inputs.keywords(options)))
    elif not (options.csv or options.latex):
        return _one_bound(options, console, paths[0], specs[0], only_one=any(own_files))
    table = _Table(options, console, paths, specs, only_one=any(own_files))
    try:
        return table.fill()
    finally:
        table.save()


def _compute(options: Namespace, console: Console, graph: Graph, spec: str, time_limit: float | None) -> BoundResult:
    compute = bounding.bound if options.command == "bound" else bounding.chromatic_bound
    progress = None if console.is_quiet else lambda seconds, value: console.show(seconds, f"bound {value:.8g}")
    result = compute(graph, spec, progress=progress, **inputs.keywords(options) | {"time_limit": time_limit})
    console.finish()
    return result


def _one_bound(options: Namespace, console: Console, path: str, spec: str, *, only_one: bool) -> int:
    for number, (graph, time_limit) in enumerate(inputs.timed_graphs_in(path, options, only_one=only_one)):
        if number and not options.json:
            print()
        result = _compute(options, console, graph, spec, time_limit)
        print(reports.bound_report(result, options.json, upper=options.command == "bound"), flush=True)
        if result.interrupted:
            return INTERRUPTED
    return 0


class _Table:
    """Prints each row as it comes. A file or a bound that fails costs only its own rows."""

    def __init__(
        self, options: Namespace, console: Console, paths: list[str], specs: list[str], *, only_one: bool
    ) -> None:
        self._options, self._console, self._paths, self._specs = options, console, paths, specs
        self._only_one, self._saved, self._code = only_one, 0, 0
        self._table = BoundTable(upper=options.command == "bound")

    def fill(self) -> int:
        for name, graph in self._graphs():
            for spec in self._specs:
                try:
                    result = _compute(self._options, self._console, graph, spec, self._options.time_limit)
                except BnbstabError as error:
                    self._fail(f"{name} with {spec}: {error}")
                    continue
                self._add(name, spec, result)
                if result.interrupted:
                    return INTERRUPTED
                self._console.begin()
        return self._code

    def save(self) -> None:
        if self._saved < len(self._table.rows):
            self._saved = len(self._table.rows)
            for path, text in ((self._options.csv, self._table.csv), (self._options.latex, self._table.latex)):
                if path:
                    write_text(path, text())

    def _graphs(self) -> Iterator[tuple[str, Graph]]:
        for path in self._paths:
            try:
                graphs = inputs.graphs_in(path, self._options, only_one=self._only_one)
                firsts = list(islice(graphs, 2))
                for number, graph in enumerate(chain(firsts, graphs), 1):
                    yield path if len(firsts) == 1 else f"{path}#{number}", graph
            except InputError as error:
                self._fail(str(error))

    def _fail(self, message: str) -> None:
        self._console.error(message)
        self._code = BAD_INPUT

    def _add(self, name: str, spec: str, result: BoundResult) -> None:
        rows, upper = self._table.rows, self._table.upper
        rows.append((name, spec, result))
        if len(rows) - self._saved > self._saved // _SAVES_A_DOUBLING:
            self.save()
        if self._options.json:
            print(json.dumps({"graph": name, "bound": spec, **reports.bound_fields(result)}), flush=True)
            return
        cells = reports.bound_cells(result, upper=upper)
        if len(rows) == 1:
            self._line("graph", "bound", list(cells))
        self._line(name, spec, list(cells.values()))

    def _line(self, name: str, spec: str, cells: list[str]) -> None:
        name_width, spec_width = (max(map(len, [*names, "graph"])) for names in (self._paths, self._specs))
        figures = (cell.rjust(width) for cell, width in zip(cells, (12, 12, 7, 7, 9, 7), strict=True))
        print(printable(name).ljust(name_width), printable(spec).ljust(spec_width), *figures, sep="  ", flush=True)
