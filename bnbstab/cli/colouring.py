"""The command `colour`."""

from argparse import Namespace
from functools import partial
from typing import Any

import bnbstab
from bnbstab.cli import inputs, reports
from bnbstab.cli.batches import answer_each
from bnbstab.cli.console import Console, files_then_report
from bnbstab.errors import OptionError
from bnbstab.graph import Graph
from bnbstab.results import ColouringProgress, Progress, Status

_KEYS = ("status", "value", "lower_bound", "classes", "nodes", "seconds", "n", "m")


def colour(options: Namespace, console: Console) -> int:
    written = [flag for flag in ("output", "certificate") if getattr(options, flag)]
    if written and len(options.graph) > 1:
        raise OptionError(f"--{written[0]} is for one graph, but {len(options.graph)} files are given")
    inputs.check_before_reading(options, options.graph, *written)
    return answer_each(options, console, partial(_colour_one, options=options, console=console), only_one=bool(written))


def _colour_one(
    graph: Graph, time_limit: float | None, origin: dict[str, Any], options: Namespace, console: Console
) -> Status:
    def show(at: ColouringProgress) -> None:
        moment = Progress(seconds=at.seconds, nodes=at.nodes, open_nodes=0, value=at.value, upper_bound=at.lower_bound)
        console.search_progress(moment)

    keywords = inputs.keywords(options) | {"time_limit": time_limit, "progress": None if console.is_quiet else show}
    result = bnbstab.colour(graph, **keywords)
    console.finish()
    fields = origin | {key: getattr(result, key) for key in (*_KEYS, *["statistics"] * options.statistics)}
    with files_then_report(reports.solve_report(fields, options.json), options.output):
        if options.output:
            from bnbstab.formats.colourings import write_colouring

            write_colouring(options.output, result.colours)
    return result.status
