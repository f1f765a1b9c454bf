"""One function for each command, returning its exit code. Each imports only what it needs."""

import logging
import time
from argparse import Namespace

import bnbstab
from bnbstab import formats
from bnbstab.api.outputs import check_outputs
from bnbstab.cli import inputs, reports
from bnbstab.cli.console import Console, files_then_report
from bnbstab.cli.exit_codes import INTERRUPTED, REJECTED
from bnbstab.files import write_text
from bnbstab.graph import Graph
from bnbstab.results import Comparison, Run, Status

_SECONDS_A_SAVED_ROW = 1e-4  # a table is saved after each run that took longer than saving does
_log = logging.getLogger("bnbstab")


def solve(options: Namespace, console: Console) -> int:
    from bnbstab.cli import solving

    return solving.solve(options, console)


def colour(options: Namespace, console: Console) -> int:
    from bnbstab.cli import colouring

    return colouring.colour(options, console)


def bound(options: Namespace, console: Console) -> int:
    from bnbstab.cli import bounding

    return bounding.run(options, console)


chromatic = bound


def compare(options: Namespace, console: Console) -> int:
    inputs.check_before_reading(options, options.graph, "csv", "latex", "plot", "profile")
    graphs: dict[str, Graph] = {}
    for path in options.graph:
        found = list(inputs.graphs_in(path, options))
        graphs |= {path if len(found) == 1 else f"{path}#{number}": graph for number, graph in enumerate(found, 1)}
    log = logging.getLogger("bnbstab.compare")
    log.setLevel(_log.level)
    _log.setLevel(logging.WARNING)  # the logs of searches that run side by side would only interleave
    unfinished = [(name, spec) for name in graphs for spec in options.bound]
    total, so_far = len(unfinished), list[Run]()

    def save(runs: list[Run]) -> None:
        if options.csv:
            write_text(options.csv, reports.comparison_csv(runs))
        if options.latex:
            write_text(options.latex, Comparison(runs).latex())

    def finished(run: Run) -> None:
        so_far.append(run)
        if run.seconds > _SECONDS_A_SAVED_ROW * len(so_far):
            save(so_far)
        log.info(f"{run.graph} with {run.bound}: {run.status} in {run.seconds:.2f} s")
        same_graph = [job for job in unfinished if job[0] == run.graph]
        unfinished.remove((run.graph, run.bound) if (run.graph, run.bound) in same_graph else same_graph[0])

    def state() -> str:
        """Runs start in order, so the first unfinished one is under way."""
        running = "".join(f"; running {name} with {spec}" for name, spec in unfinished[:1])
        return f"{total - len(unfinished)} of {total} runs done{running}"

    with console.ticking(state):
        runs = bnbstab.compare(graphs, options.bound, progress=finished, **inputs.keywords(options)).runs
    with files_then_report(reports.comparison_report(runs, options.json)):
        save(runs)
        if options.profile and runs:
            from bnbstab.cli.profiles import plot_profile

            plot_profile(options.profile, runs)
        if options.plot and runs:
            from bnbstab.cli.plots import plot_comparison

            plot_comparison(options.plot, runs)
    return 0 if len(runs) == total and all(run.status != Status.INTERRUPTED for run in runs) else INTERRUPTED


def verify(options: Namespace, console: Console) -> int:
    inputs.check_before_reading(options, [options.graph, options.certificate])
    graph = next(inputs.graphs_in(options.graph, options, only_one=True))
    restrictions, started = inputs.restrictions(graph, options), time.monotonic()
    verdict = bnbstab.verify(
        graph,
        options.certificate,
        colouring=options.colouring,
        checker=options.checker,
        progress=None if console.is_quiet else lambda at: console.show(time.monotonic() - started, reports.checked(at)),
        **restrictions | inputs.keywords(options),
    )
    console.finish()
    kind = "vertex cover" if options.cover else "clique" if options.complement else "stable set"
    kind = "colouring" if options.colouring else kind
    print(reports.verdict_report(verdict, options.json, kind, is_restricted=bool(restrictions)))
    return 0 if verdict else REJECTED


def generate(options: Namespace, console: Console) -> int:
    if options.family is None:
        print(reports.table(bnbstab.generate.describe_families()))
        return 0
    check_outputs([], graph=None if options.output == "-" else options.output)
    graph = bnbstab.generate.from_words(options.family, options.parameters, options.seed)
    words = ["bnbstab generate", options.family, *options.parameters, *[f"--seed {options.seed}"] * bool(options.seed)]
    text = formats.dimacs_text(graph, " ".join(words))
    write_text(options.output or "-", text)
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
