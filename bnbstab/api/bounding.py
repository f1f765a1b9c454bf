"""Bounds on their own."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from bnbstab._native import native
from bnbstab.api.problem import Problem
from bnbstab.api.validation import check_outputs
from bnbstab.convert import as_graph
from bnbstab.graph import Graph
from bnbstab.options import DEFAULTS, Options, takes
from bnbstab.oracles.admission import ask, check_provable, check_weights, memory_allowance, too_large
from bnbstab.oracles.layouts import OutOfMemory
from bnbstab.oracles.protocol import Bound, BoundOracle, Controls, Findings, Request
from bnbstab.oracles.registry import CHROMATIC_ORACLES, as_oracle, name_of
from bnbstab.oracles.specs import build
from bnbstab.proof.certificate import write_certificate
from bnbstab.proof.steps import Proof, pack, total_proof, without_weightless
from bnbstab.results import BoundResult
from bnbstab.runtime.machine import available_cores, memory_ceiling, memory_in_use
from bnbstab.runtime.supervisor import Supervisor
from bnbstab.structure.exact import greedy_set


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

    def result(self, answer: Bound, value: float, integer: int | float) -> BoundResult:
        return BoundResult(
            value=value,
            integer=integer,
            converged=answer.converged,
            seconds=self._supervisor.seconds,
            cuts=dict(answer.cuts),
            interrupted=self._supervisor.interrupted,
        )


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
        `converged` says whether the tolerance was reached, and `cuts` counts the cuts by family.

    Examples
    --------
    >>> import networkx as nx
    >>> round(bound(nx.cycle_graph(5), "theta").value, 3)  # √5
    2.236
    """
    options = DEFAULTS.given("bound", keywords)
    evaluation, certificate = Evaluation(options), options.certificate
    oracle, name, certify = as_oracle(bound), name_of(bound), options.certify or certificate is not None
    check_outputs([graph], certificate)
    if certify:
        check_provable(oracle, name)
    problem = Problem(
        as_graph(
            graph, weight=options.weight, complement=options.complement, format=options.format, columns=options.columns
        )
    )
    whole = problem.posed()
    check_weights(oracle, name, whole)
    useful, records = without_weightless(whole)
    trivial = total_proof(useful)
    answer = Bound(trivial.bound, findings=Findings(proof=trivial))
    if useful.n:
        answer = evaluation.run(oracle, name, useful, answer, certify=certify, as_given=problem.float_bound)
    value, integer = problem.float_bound(answer.value), math.floor(answer.value)
    result = evaluation.result(answer, value, min(problem.weighting.above(problem.exact_bound(integer)), value))
    if not certify:
        return result
    proof = answer.findings.proof or trivial
    assert proof.bound <= integer, "the proof and the bound disagree"
    stable_set = np.flatnonzero(whole.weights)[greedy_set(useful)]
    written = write_certificate(
        certificate, whole, stable_set, integer, [pack([*records, *proof.records])], problem.unit
    )
    return replace(result, certificate=written)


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
    oracle = build(str(bound), CHROMATIC_ORACLES)
    converted = as_graph(
        graph, weight=None, complement=options.complement, format=options.format, columns=options.columns
    )
    answer = evaluation.run(oracle, bound, converted, Bound(2)) if converted.m else Bound(min(converted.n, 1))
    return evaluation.result(answer, float(answer.value), math.ceil(answer.value))


def _bound_within(graph: Graph, budget: int, stop: native.Stop, certify: bool) -> tuple[int, Proof | None, int]:
    """Only `rank` needs the search, which takes a while to import."""
    from bnbstab.search.subsolver import bound_within

    return bound_within(graph, budget, stop, certify)
