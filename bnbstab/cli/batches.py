"""One question about each graph of each file."""

from argparse import Namespace
from collections.abc import Callable
from typing import Any

from bnbstab.cli import inputs
from bnbstab.cli.console import Console
from bnbstab.cli.exit_codes import BAD_INPUT, INTERRUPTED
from bnbstab.errors import InputError, TooLargeError
from bnbstab.graph import Graph
from bnbstab.results import Status

Answer = Callable[[Graph, float | None, dict[str, Any]], Status]  # takes the time left, and keys that name the graph


def answer_each(options: Namespace, console: Console, answer: Answer, *, only_one: bool) -> int:
    """Returns the exit code. Of several files, one that is refused does not stop the others."""
    are_several = len(options.graph) > 1
    code, has_printed = 0, False
    for path in options.graph:
        console.begin()
        try:
            for index, (graph, time_limit) in enumerate(inputs.timed_graphs_in(path, options, only_one=only_one)):
                if has_printed and not options.json:
                    print()
                status = answer(graph, time_limit, {"graph": path, "index": index} if are_several else {})
                has_printed = True
                if status == Status.INTERRUPTED:
                    return INTERRUPTED
        except (InputError, TooLargeError) as error:
            if not are_several:
                raise
            console.error(str(error) if str(error).startswith(path) else f"{path}: {error}")
            code = BAD_INPUT
    return code
