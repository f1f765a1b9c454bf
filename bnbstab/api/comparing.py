"""Oracles side by side."""

import logging
import math
import time
from collections import deque
from collections.abc import Iterable, Mapping
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, cast

from bnbstab._native import native
from bnbstab.api.inquiry import Inquiry
from bnbstab.api.problem import Problem
from bnbstab.api.validation import named_graphs
from bnbstab.convert import graph_asked_about
from bnbstab.errors import BackendError, OptionError
from bnbstab.graph import Graph
from bnbstab.options import DEFAULTS, takes
from bnbstab.oracles.admission import ask, check_memory, check_weights
from bnbstab.oracles.protocol import BoundOracle, Controls, Request
from bnbstab.oracles.registry import AUTO, as_oracle, name_of
from bnbstab.proof.steps import without_weightless
from bnbstab.results import Comparison, Progress, Result, Run, Status, record_change
from bnbstab.runtime.executors import Executor, Lost
from bnbstab.runtime.machine import available_cores, memory_ceiling, memory_in_use
from bnbstab.runtime.opening import open_executor
from bnbstab.runtime.supervisor import GRACE, Supervisor
from bnbstab.search.prepared import Prepared
from bnbstab.search.settings import Settings

_ROOT_SHARE = 0.25  # of the time limit, for the root bound
_LOCAL_GRACE = GRACE + 0.2  # seconds for a stopped run to hand in its row; its own search may take GRACE of them
_CLUSTER_GRACE = 3.0  # there the runs that were queued have to start and stop as well


@takes("compare")
def compare(
    graphs: Iterable[Any] | Mapping[str, Any], bounds: Iterable[str | BoundOracle], **keywords: Any
) -> Comparison:
    """Solve each graph with each bound, from the same starting set and on one thread a run.

    The limits are for each run, `threads` says how many go side by side, and `progress` gets each finished `Run`.

    Parameters
    ----------
    graphs
        A list of graphs of any kind that `solve` takes, or a mapping from names to them.
    bounds
        Names such as "theta" or "auto", or `BoundOracle` objects.
    {keywords}

    Returns
    -------
    Comparison
        An iterable of `Run`, graph by graph. A run's `root_bound` is the bound on the whole graph, computed apart from
        the search in a quarter of the time limit. After Ctrl-C, the runs under way have the status "interrupted" and
        the others are left out.

    Examples
    --------
    >>> import networkx as nx
    >>> [(run.bound, run.value) for run in compare([nx.petersen_graph()], ["clique-cover", "theta"])]
    [('clique-cover', 4), ('theta', 4)]
    """
    options = DEFAULTS.given("compare", keywords)
    where = options.dask
    oracles = [(name_of(bound), as_oracle(bound)) for bound in ([bounds] if isinstance(bounds, str) else bounds)]
    each = {name: getattr(options, name) for name in ("time_limit", "node_limit", "seed", "reductions", "symmetry")}
    settings = Settings().but(**each, threads=1, common_start=True)
    jobs = []
    for label, source in named_graphs(graphs):
        graph = graph_asked_about(source, options)
        problem = Problem(graph)
        for name, oracle in oracles:
            check_weights(oracle, name, problem.posed())
            if name != AUTO and where is None:
                check_memory(oracle, name, graph.n, memory_ceiling(None) - memory_in_use())
            jobs.append(_Job(label, graph.relabelled(range(graph.n)), name, oracle, settings))  # to be pickled
    if not jobs:
        raise OptionError("compare needs at least one graph and one bound")
    supervisor = Supervisor[Run](None, options.progress)

    def work() -> Comparison:
        with closing(open_executor(where, options.threads or available_cores(), supervisor.stop)) as executor:
            return Comparison(_run_all(jobs, executor, supervisor))

    return supervisor.run(work)


@dataclass(frozen=True)
class _Job:
    label: str
    graph: Graph
    name: str
    oracle: BoundOracle
    settings: Settings

    def __call__(self, stop: native.Stop) -> Run:
        history: list[Progress] = []
        root_bound = self._root_bound(stop)
        bound, progress = AUTO if self.name == AUTO else self.oracle, partial(record_change, history)
        settings = self.settings.but(bound=bound, progress=progress)
        result = cast(Result, Inquiry(self.graph, settings, Prepared(self.graph, False), outer=stop).solve())
        return Run(
            graph=self.label,
            bound=self.name,
            root_bound=root_bound,
            nodes=result.nodes,
            seconds=result.seconds,
            status=result.status,
            value=result.value,
            upper_bound=result.upper_bound,
            history=history,
        )

    def _root_bound(self, stop: native.Stop) -> float:
        """Inside a search an oracle stops once the node's fate is clear, which says little about its strength."""
        problem = Problem(self.graph)
        useful, _ = without_weightless(problem.posed())
        oracle = as_oracle("clique-cover") if self.name == AUTO and useful.n > 1500 else self.oracle
        time_limit = self.settings.time_limit
        limit = native.Stop(math.inf if time_limit is None else _ROOT_SHARE * time_limit, stop)
        request = Request(
            graph=useful, stop=limit, seed=self.settings.seed, controls=Controls(symmetry=self.settings.symmetry)
        )
        total = problem.float_bound(int(useful.weights.sum()))
        return min(total, problem.float_bound(ask(oracle, request).value)) if useful.n else total


def _run_all(jobs: list[_Job], executor: Executor, supervisor: Supervisor[Run]) -> list[Run]:
    """After Ctrl-C, the runs that were under way are reported as interrupted, and the others left out."""
    waiting, running, runs = deque(range(len(jobs))), dict[int, int](), dict[int, Run]()
    ticket, give_up = 0, math.inf
    while (running or (waiting and not supervisor.interrupted)) and time.monotonic() < give_up:
        if supervisor.interrupted and give_up == math.inf:
            executor.stop_jobs()
            give_up = time.monotonic() + (_LOCAL_GRACE if executor.is_local else _CLUSTER_GRACE)
        try:
            while waiting and len(running) < executor.slots and not supervisor.interrupted:
                running[ticket := ticket + 1] = waiting.popleft()
                executor.submit(ticket, jobs[running[ticket]])
            received = executor.collect(0.1)
        except BackendError as error:
            raise BackendError(f"{error}; {len(runs)} of {len(jobs)} runs had finished") from error
        if received is None or (number := running.pop(received[0], None)) is None:
            continue
        if isinstance(run := received[1], Lost):
            logging.getLogger("bnbstab").warning("a worker was lost; its run starts again")
            waiting.appendleft(number)
            continue
        stopped_by_user = supervisor.interrupted and run.status == Status.TIME_LIMIT
        runs[number] = replace(run, status=Status.INTERRUPTED) if stopped_by_user else run
        supervisor.post(runs[number])
    return [runs[number] for number in sorted(runs)]
