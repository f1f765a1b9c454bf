"""From the flags to graphs and vertices."""

import logging
import time
from argparse import Namespace
from collections.abc import Hashable, Iterator
from pathlib import Path
from typing import Any

from bnbstab import formats
from bnbstab.api.outputs import check_outputs
from bnbstab.errors import OptionError
from bnbstab.formats.messages import READING_LOG, quote
from bnbstab.formats.solutions import LabelNames
from bnbstab.graph import Graph
from bnbstab.options import DEFAULT_WEIGHT, DEFAULTS, READING, NamedWeight, options_of

_TRANSLATED = ("weight", *READING, "include", "exclude", "start")  # the commands read these themselves


def check_before_reading(options: Namespace, inputs: list[str], *outputs: str) -> None:
    """`outputs` are the flags that name files to write."""
    DEFAULTS.given(options.command, keywords(options))
    if options.unweighted and options.weight not in (None, DEFAULT_WEIGHT):
        raise OptionError("give --weight or --unweighted, not both")
    inputs = [*inputs, *filter(None, [options.vertices])]
    if inputs.count("-") > 1:
        raise OptionError("standard input can be read only once")
    written = {flag: path for flag in outputs if (path := getattr(options, flag, None))}
    if dashed := [flag for flag, path in written.items() if path == "-" and flag != "output"]:
        raise OptionError(f"--{dashed[0]} needs the name of a file; only --output takes -")
    check_outputs(inputs, **{flag: path for flag, path in written.items() if path != "-"})
    for flag in ("plot", "draw", "profile"):
        if path := getattr(options, flag, None):
            from bnbstab.cli.plots import check_plot

            check_plot(path, f"--{flag}")


def graphs_in(path: str, options: Namespace, *, only_one: bool = False) -> Iterator[Graph]:
    how = {name: getattr(options, name) for name in READING}
    how["weight"] = DEFAULT_WEIGHT if options.weight is None else NamedWeight(options.weight)
    if options.unweighted or options.command in ("colour", "chromatic") or getattr(options, "colouring", False):
        how["weight"] = None
    for number, graph in enumerate([formats.read_graph(path, **how)] if only_one else formats.read_graphs(path, **how)):
        if (
            number == 0
            and ".clq" in Path(path.lower()).suffixes
            and not options.complement
            and options.command != "colour"
        ):
            hint = f"hint: {path} looks like a clique problem; add --complement to look for cliques"
            logging.getLogger(READING_LOG).info(hint)
        yield graph


def timed_graphs_in(path: str, options: Namespace, *, only_one: bool) -> Iterator[tuple[Graph, float | None]]:
    """Each with its time limit. The first graph's includes the time that reading took."""
    started = time.monotonic()
    for number, graph in enumerate(graphs_in(path, options, only_one=only_one)):
        time_limit = options.time_limit
        if number == 0 and time_limit is not None:
            time_limit = max(0.0, time_limit - (time.monotonic() - started))
        yield graph, time_limit


def restrictions(graph: Graph, options: Namespace) -> dict[str, Any]:
    """The keywords `include` and `exclude`."""
    given = {keyword: texts for keyword in ("include", "exclude") if (texts := getattr(options, keyword))}
    names = LabelNames(graph) if given else None
    return {keyword: list(_labels(graph, names, keyword, texts)) for keyword, texts in given.items() if names}


def keywords(options: Namespace) -> dict[str, Any]:
    """The flags that go to the command's function as they are."""
    table = options_of(options.command)
    given = {name: getattr(options, name) for name in table if table[name].flag and name not in _TRANSLATED}
    return given | {"weight": None} if options.unweighted else given


def _labels(graph: Graph, names: LabelNames, keyword: str, texts: list[str]) -> Iterator[Hashable]:
    """A label that holds a comma is given with a flag of its own."""
    for text in texts:
        for name in [text] if names.vertex(text) is not None else filter(str.strip, text.split(",")):
            if (vertex := names.vertex(name)) is None:
                raise OptionError(f"--{keyword} names {quote(name)}, which is not a vertex")
            yield graph.labels[vertex]
