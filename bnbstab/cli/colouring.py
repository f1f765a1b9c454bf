"""The command `colour`."""

import sys
from argparse import Namespace
from typing import Any

import bnbstab
from bnbstab.cli import inputs, reports
from bnbstab.cli.console import Console
from bnbstab.cli.exit_codes import BAD_INPUT, INTERRUPTED
from bnbstab.errors import InputError, OptionError, TooLargeError
from bnbstab.graph import Graph
from bnbstab.results import ColouringProgress, Progress, Status

_KEYS = ("status", "value", "lower_bound", "classes", "nodes", "seconds", "n", "m")


def colour(options: Namespace, console: Console) -> int:
    """Of several files, one that is refused does not stop the others."""
    written = [flag for flag in ("output", "certificate") if getattr(options, flag)]
    are_several = len(options.graph) > 1
    if written and are_several:
        raise OptionError(f"--{written[0]} is for one graph, but {len(options.graph)} files are given")
    if options.certificate == "-":
        raise OptionError("--certificate needs the name of a file; only --output takes -")
    inputs.check_before_reading(options, options.graph, options.certificate, *{options.output} - {"-"})
    code, has_printed = 0, False
    for path in options.graph:
        console.begin()
        try:
            for index, (graph, seconds) in enumerate(inputs.timed_graphs_in(path, options, only_one=bool(written))):
                if has_printed and not options.json:
                    print()
                has_printed, origin = True, {"graph": path, "index": index} if are_several else {}
                if _colour_one(graph, seconds, origin, options, console) == Status.INTERRUPTED:
                    return INTERRUPTED
        except (InputError, TooLargeError) as error:
            if not are_several:
                raise
            console.error(str(error) if str(error).startswith(path) else f"{path}: {error}")
            code = BAD_INPUT
    return code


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
    # The report comes first, in case a file cannot be written, and makes way for a colouring on standard output.
    print(reports.solve_report(fields, options.json), file=sys.stderr if options.output == "-" else None, flush=True)
    if options.output:
        from bnbstab.formats.colourings import write_colouring

        write_colouring(options.output, result.colours)
    return result.status
