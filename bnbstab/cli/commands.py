"""One function for each command, returning its exit code. Each imports only what it needs."""

import logging
import sys
import time
from argparse import Namespace
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import bnbstab
from bnbstab import formats
from bnbstab.api.validation import check_common, check_outputs
from bnbstab.cli import reports
from bnbstab.cli.console import Console
from bnbstab.cli.exit_codes import INTERRUPTED, REJECTED
from bnbstab.files import atomic_write
from bnbstab.graph import Graph
from bnbstab.results import BoundResult, Progress, Status, record_change

_log = logging.getLogger("bnbstab")


def solve(options: Namespace, console: Console) -> int:
    files = options.output, options.certificate, options.checkpoint, options.plot
    _check_before_reading(options, [options.graph], *files)
    if options.output_format and not options.output:
        raise bnbstab.OptionError("--output-format needs --output")
    solution_format = options.output and (options.output_format or formats.solution_format_for(options.output))
    history: list[Progress] = []

    def progress(moment: Progress) -> None:
        record_change(history, moment)
        console.search_progress(moment)

    for graph, time_limit in _each_graph(options, only_one=any(files)):
        if options.output:
            formats.check_solution_format(graph, solution_format, clique=options.complement)
        result = bnbstab.solve(
            graph,
            bound=options.bound,
            complement=options.complement,
            time_limit=time_limit,
            memory_limit=options.memory_limit,
            certificate=options.certificate,
            checkpoint=options.checkpoint,
            checkpoint_every=options.checkpoint_every,
            progress=progress if options.plot or not console.is_quiet else None,
            **_search_options(options),
        )
        console.finish()
        print(reports.solve_report(result, options.json), flush=True)  # first, in case a file cannot be written
        if options.output:
            formats.write_solution(options.output, graph, result.vertices, solution_format, clique=options.complement)
        if options.plot:
            from bnbstab.cli.plots import plot_search

            plot_search(options.plot, Path(options.graph).name, history)
        if result.status == Status.INTERRUPTED:
            return INTERRUPTED
    return 0


def bound(options: Namespace, console: Console) -> int:
    _check_before_reading(options, [options.graph], options.certificate)
    return _bound_each(options, console, bnbstab.bound, upper=True, certificate=options.certificate)


def chromatic(options: Namespace, console: Console) -> int:
    _check_before_reading(options, [options.graph])
    return _bound_each(options, console, bnbstab.chromatic_bound, upper=False)


def compare(options: Namespace, console: Console) -> int:
    _check_before_reading(options, options.graph, options.csv, options.plot)
    graphs: dict[str, Graph] = {}
    for path in options.graph:
        found = [_as_asked(graph, path, options) for graph in formats.read_graphs(path, **_reading(options))]
        graphs |= {path if len(found) == 1 else f"{path}#{number}": graph for number, graph in enumerate(found, 1)}
    log = logging.getLogger("bnbstab.compare")
    log.setLevel(_log.level)
    _log.setLevel(logging.WARNING)  # the logs of searches that run side by side would only interleave
    runs = bnbstab.compare(
        graphs,
        options.bound,
        complement=options.complement,
        time_limit=options.time_limit,
        progress=lambda run: log.info(f"{run.graph} with {run.bound}: {run.status} in {run.seconds:.2f} s"),
        **_search_options(options),
    ).runs
    print(reports.comparison_report(runs, options.json), flush=True)
    if options.csv:
        with atomic_write(options.csv) as file:
            file.write(reports.comparison_csv(runs))
    if options.plot and runs:
        from bnbstab.cli.plots import plot_comparison

        plot_comparison(options.plot, runs)
    complete = len(runs) == len(graphs) * len(options.bound) and all(run.status != Status.INTERRUPTED for run in runs)
    return 0 if complete else INTERRUPTED


def verify(options: Namespace, console: Console) -> int:
    graph = _as_asked(formats.read_graph(options.graph, **_reading(options)), options.graph, options)
    verdict = bnbstab.verify(graph, options.certificate, complement=options.complement)
    print(reports.verdict_report(verdict, options.json))
    return 0 if verdict else REJECTED


def generate(options: Namespace, console: Console) -> int:
    if options.family is None:
        print(reports.table(bnbstab.generate.describe_families()))
        return 0
    check_outputs([], options.output)
    graph = bnbstab.generate.from_words(options.family, options.parameters, options.seed)
    words = ["bnbstab generate", options.family, *options.parameters, *[f"--seed {options.seed}"] * bool(options.seed)]
    text = formats.dimacs_text(graph, " ".join(words))
    if options.output is None:
        sys.stdout.write(text)
    else:
        with atomic_write(options.output) as file:
            file.write(text.encode())
    return 0


def bounds(options: Namespace, console: Console) -> int:
    from bnbstab.oracles.registry import CHROMATIC_ORACLES, ORACLES

    for title, entries in (
        ("Upper bounds on α, for solve, bound and compare", ORACLES),
        ("Lower bounds on χ, for chromatic", CHROMATIC_ORACLES),
    ):
        rows = []
        for name, entry in entries.items():
            rows.append((f"  {name}", entry.summary))
            for key, option in entry.options.items():
                rows.append(
                    (f"    {key}={option.values()}", f"{option.meaning} (default: {str(option.default).lower()})")
                )
        print(f"{title}\n{reports.table(rows)}\n")
    print("Options follow a colon, as in --bound esh:k=4,exhaustive=true")
    return 0


def _bound_each(
    options: Namespace, console: Console, compute: Callable[..., BoundResult], upper: bool, **more: Any
) -> int:
    for graph, time_limit in _each_graph(options, only_one=any(more.values())):
        result = compute(
            graph,
            options.bound,
            time_limit=time_limit,
            complement=options.complement,
            tolerance=options.tolerance,
            sdp_solver=options.sdp_solver,
            seed=options.seed,
            progress=None if console.is_quiet else console.bound_progress,
            **more,
        )
        console.finish()
        print(reports.bound_report(result, options.json, upper=upper), flush=True)
        if result.interrupted:
            return INTERRUPTED
    return 0


def _reading(options: Namespace) -> dict[str, Any]:
    return {name: getattr(options, name) for name in ("format", "weight", "columns", "header")}


def _search_options(options: Namespace) -> dict[str, Any]:
    return {
        "node_limit": options.node_limit,
        "seed": options.seed,
        "threads": options.threads,
        "reductions": not options.no_reductions,
        "symmetry": not options.no_symmetry,
        "cluster": options.cluster,
    }


def _check_before_reading(options: Namespace, inputs: list[str], *outputs: str | None) -> None:
    check_common(options.time_limit, options.seed, options.threads)
    check_outputs(inputs, *outputs)
    if getattr(options, "plot", None):
        from bnbstab.cli.plots import check_plot

        check_plot(options.plot)


def _each_graph(options: Namespace, only_one: bool) -> Iterator[tuple[Graph, float | None]]:
    """With its time limit. The first graph's includes the time that reading took."""
    started = time.monotonic()
    path, how = options.graph, _reading(options)
    for number, graph in enumerate([formats.read_graph(path, **how)] if only_one else formats.read_graphs(path, **how)):
        graph, time_limit = _as_asked(graph, options.graph, options), options.time_limit
        if number == 0 and time_limit is not None:
            time_limit = max(0.0, time_limit - (time.monotonic() - started))
        if number and not options.json:
            print()
        yield graph, time_limit


def _as_asked(graph: Graph, path: str, options: Namespace) -> Graph:
    if ".clq" in Path(path.lower()).suffixes and not options.complement:
        _log.info(f"hint: {path} looks like a clique problem; add --complement to look for cliques")
    return graph.unweighted() if options.unweighted else graph
