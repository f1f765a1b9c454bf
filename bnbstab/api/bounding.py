"""Bounds on their own."""

import math
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from bnbstab._native import native
from bnbstab.api.details import check_has_solution, wants_solution, with_details
from bnbstab.api.outputs import check_outputs
from bnbstab.api.problem import Problem
from bnbstab.convert import graph_asked_about
from bnbstab.errors import OptionError
from bnbstab.files import PathLike
from bnbstab.formats.messages import warn
from bnbstab.graph import Graph
from bnbstab.options import DEFAULTS, Options, takes
from bnbstab.oracles.admission import ask, check_provable, check_weights, memory_allowance, too_large
from bnbstab.oracles.layouts import OutOfMemory
from bnbstab.oracles.protocol import Bound, BoundOracle, Controls, Findings, Request, relative_gap
from bnbstab.oracles.registry import as_chromatic_oracle, as_oracle, name_of
from bnbstab.proof.certificate import write_certificate
from bnbstab.proof.steps import Proof, pack, total_proof, without_weightless
from bnbstab.results import BoundResult
from bnbstab.rounding import nearest_float
from bnbstab.runtime.machine import available_cores, memory_ceiling, memory_in_use
from bnbstab.runtime.supervisor import Supervisor
from bnbstab.structure.exact import greedy_set

FILES_OF_ONE_RUN = ("certificate", "solution", "export")


class Evaluation:
    """One call of an oracle, under a time limit and Ctrl-C."""

    def __init__(self, options: Options) -> None:
        self._options, progress = options, options.progress
        self._supervisor = Supervisor[tuple[float, float]](options.time_limit, progress and (lambda at: progress(*at)))

    def run(
        self,
        oracle: BoundOracle,
        name: str,
        graph: Graph,
        trivial: Bound,
        *,
        certify: bool = False,
        as_given: Callable[[float], float] = float,
    ) -> Bound:
        """`trivial` is the answer if the oracle has none in time."""
        options, supervisor, available = self._options, self._supervisor, memory_ceiling(None) - memory_in_use()
        threads = options.threads or available_cores()
        latest, proof = trivial.value, trivial.findings.proof

        def report(value: float) -> None:
            nonlocal latest
            if math.isfinite(value):
                latest = value
            supervisor.post((supervisor.seconds, as_given(latest)))

        def proved(better: Proof) -> None:
            nonlocal proof
            proof = better

        request = Request(
            graph=graph,
            stop=supervisor.stop,
            seed=options.seed,
            controls=Controls(
                certify=certify,
                two_sided=True,
                details=wants_solution(options),
                symmetry=options.symmetry,
                memory=memory_allowance(oracle, name, graph.n, available, symmetry=options.symmetry),
                subsolver=_bound_within,
                tolerance=options.tolerance,
                sdp_solver=options.sdp_solver,
                report=report,
                proved=proved,
                threads=lambda: threads,
            ),
        )
        try:
            answer = supervisor.run(lambda: ask(oracle, request), fallback=lambda: Bound(math.inf))
        except OutOfMemory as shortage:
            raise too_large(name, graph.n, shortage.needed, available) from None
        if answer.value != math.inf:
            return answer
        last = proof  # the oracle may still be running
        value = max(latest, last.bound) if certify and last is not None else latest
        return Bound(value, converged=False, findings=Findings(proof=last))

    def result(self, answer: Bound, value: float, integer: int | float, unit: float | None = None) -> BoundResult:
        """`unit` turns the oracle's values into the caller's."""
        attained = gap = None
        if unit is not None and answer.findings.attained is not None:
            attained, gap = self._sides(answer, value, answer.findings.attained * unit)
        return BoundResult(
            attained=attained,
            gap=gap,
            value=value,
            integer=integer,
            converged=answer.converged,
            seconds=self._supervisor.seconds,
            cuts=dict(answer.cuts),
            interrupted=self._supervisor.interrupted,
        )

    def _sides(self, answer: Bound, value: float, attained: float) -> tuple[float, float]:
        gap = relative_gap(value, attained) if value != attained else 0.0
        if answer.converged and gap > self._options.tolerance and not answer.findings.has_separated:
            warn(f"the tolerance was not reached: the bound is safe, and within {gap:.1e} of the optimum")
        return attained, gap


def check_one_run(options: Options) -> None:
    for name in FILES_OF_ONE_RUN:
        if getattr(options, name) is not None:
            raise OptionError(f"the {name} file is for one graph and one bound")


@takes("bound")
def bound(graph: Any, bound: str | BoundOracle = "theta", **keywords: Any) -> BoundResult:
    """An upper bound on the weight of an independent (stable) set, valid however early the computation stops.

    `progress` is called with the seconds so far and the bound. A certificate proves `integer`.

    Parameters
    ----------
    graph
        As for `solve`.
    bound
        The name of a relaxation, or a `BoundOracle` of your own. "theta" is Lovász's ϑ and "theta+" Schrijver's;
        "clique" adds clique cuts; "esh:k=4" adds exact subgraph constraints on 4 vertices; "clique-cover" needs no
        semidefinite program. The command `bnbstab bounds` lists every name with its options.
    {keywords}

    Returns
    -------
    BoundResult
        `value` is the bound, and `integer` is it rounded down to a multiple of the weights' common factor.
        `converged` is false if a limit stopped the run, and `cuts` counts the cuts by family. The relaxation's optimum
        lies between `attained` and `value`. Without cuts their `gap` is within the tolerance, or a warning says so.

    Examples
    --------
    >>> import networkx as nx
    >>> round(bound(nx.cycle_graph(5), "theta").value, 3)  # √5
    2.236
    """
    options = DEFAULTS.given("bound", keywords)
    evaluation, certificate = Evaluation(options), options.certificate
    oracle, name, certify = as_oracle(bound), name_of(bound), options.certify or certificate is not None
    check_outputs([graph, options.vertices], certificate=certificate, solution=options.solution, export=options.export)
    check_has_solution(oracle, name, options)
    if certify:
        check_provable(oracle, name)
    problem = Problem(graph_asked_about(graph, options))
    whole = problem.posed()
    check_weights(oracle, name, whole)
    if wants_solution(options) and _unit(problem) is None:
        raise OptionError("the weights span too many digits for one matrix to state the solution")
    useful, _ = without_weightless(whole)
    trivial = total_proof(useful)
    answer = Bound(trivial.bound, findings=Findings(proof=trivial, attained=0.0))
    if useful.n:
        answer = evaluation.run(oracle, name, useful, answer, certify=certify, as_given=problem.float_bound)
    value, integer = problem.float_bound(answer.value), math.floor(answer.value)
    unit = _unit(problem)
    result = evaluation.result(answer, value, min(problem.weighting.above(problem.exact_bound(integer)), value), unit)
    if certify:
        result = replace(
            result, certificate=_certified(problem, answer.findings.proof or trivial, integer, certificate)
        )
    return with_details(result, answer.findings, options, name, whole.weights > 0, unit or 1.0)


def _unit(problem: Problem) -> float | None:
    """None if the posed weights are no multiples of the caller's that a float can state."""
    unit = nearest_float(problem.exact_bound(1))
    return unit if problem.weighting.levels is None and 1e-280 < unit < 1e280 else None


def _certified(problem: Problem, proof: Proof, integer: int, path: PathLike | None) -> bytes | Path:
    whole = problem.posed()
    useful, records = without_weightless(whole)
    assert proof.bound <= integer, "the proof and the bound disagree"
    stable_set = np.flatnonzero(whole.weights)[greedy_set(useful)]
    return write_certificate(path, whole, stable_set, integer, [pack([*records, *proof.records])], problem.unit)


@takes("chromatic")
def chromatic_bound(graph: Any, bound: str = "theta", **keywords: Any) -> BoundResult:
    """A lower bound on the chromatic number, valid however early it stops. Weights play no part.

    `bound` names the relaxation, such as "theta" or "szegedy"; the command `bnbstab bounds` lists them all. The other
    arguments are those of the function `bound`. In the result, `value` is the bound and `integer` is it rounded up.

    >>> import networkx as nx
    >>> chromatic_bound(nx.cycle_graph(5), "szegedy").integer
    3
    """
    options = DEFAULTS.given("chromatic", keywords)
    evaluation = Evaluation(options)
    oracle = as_chromatic_oracle(bound)
    check_outputs([graph, options.vertices], solution=options.solution, export=options.export)
    check_has_solution(oracle, bound, options)
    converted = graph_asked_about(graph, options.but(weight=None))
    answer = evaluation.run(oracle, bound, converted, Bound(2)) if converted.m else Bound(min(converted.n, 1))
    result = evaluation.result(answer, float(answer.value), math.ceil(answer.value), 1.0)
    return with_details(result, answer.findings, options, bound, np.ones(converted.n, bool), 1.0)


def _bound_within(graph: Graph, budget: int, stop: native.Stop, certify: bool) -> tuple[int, Proof | None, int]:
    """Only `rank` needs the search, which takes a while to import."""
    from bnbstab.search.subsolver import bound_within

    return bound_within(graph, budget, stop, certify)
