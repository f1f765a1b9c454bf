"""Bounds on their own."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from bnbstab.api.validation import check_common, check_number, check_outputs
from bnbstab.convert import Weight, as_graph
from bnbstab.errors import OptionError
from bnbstab.files import PathLike
from bnbstab.graph import Graph
from bnbstab.oracles.admission import ask, check_memory, check_provable, check_weights
from bnbstab.oracles.cutting_planes import SDP_SOLVERS
from bnbstab.oracles.protocol import DEFAULT_TOLERANCE, Bound, BoundOracle, Controls, Findings, Request
from bnbstab.oracles.registry import CHROMATIC_ORACLES, as_oracle, name_of
from bnbstab.oracles.specs import build
from bnbstab.proof.certificate import write_certificate
from bnbstab.proof.steps import pack, total_proof, without_weightless
from bnbstab.results import BoundResult
from bnbstab.runtime.machine import memory_ceiling, memory_in_use
from bnbstab.runtime.supervisor import Supervisor
from bnbstab.structure.exact import greedy_set

OnBound = Callable[[float, float], object]  # the seconds so far, and the bound


@dataclass(frozen=True)
class Accuracy:
    """The keywords that every bound takes."""

    time_limit: float | None = None
    tolerance: float = DEFAULT_TOLERANCE
    sdp_solver: str = "admm"
    seed: int = 0

    def __post_init__(self) -> None:
        check_common(self.time_limit, self.seed)
        check_number("the tolerance", -1 if self.tolerance is None else self.tolerance, 1e-9, 1)
        if self.sdp_solver not in SDP_SOLVERS:
            raise OptionError(f"there is no SDP solver {self.sdp_solver!r}; choose from {', '.join(SDP_SOLVERS)}")


class Evaluation:
    """One call of an oracle, under a time limit and Ctrl-C."""

    def __init__(self, accuracy: Accuracy, progress: OnBound | None = None) -> None:
        self._accuracy = accuracy
        self._supervisor = Supervisor[tuple[float, float]](accuracy.time_limit, progress and (lambda at: progress(*at)))

    def run(
        self,
        oracle: BoundOracle,
        name: str,
        graph: Graph,
        trivial: Bound,
        *,
        certify: bool = False,
        denominator: int = 1,
    ) -> Bound:
        """`trivial` is the answer if the oracle has none in time."""
        check_memory(oracle, name, graph.n, memory_ceiling(None) - memory_in_use())
        supervisor, latest = self._supervisor, trivial

        def report(value: float) -> None:
            nonlocal latest
            if math.isfinite(value) and not certify:
                latest = Bound(value)
            supervisor.post((supervisor.seconds, (value if math.isfinite(value) else latest.value) / denominator))

        request = Request(
            graph=graph,
            stop=supervisor.stop,
            seed=int(self._accuracy.seed),
            controls=Controls(
                certify=certify,
                tolerance=self._accuracy.tolerance,
                sdp_solver=self._accuracy.sdp_solver,
                report=report,
            ),
        )
        answer = supervisor.run(lambda: ask(oracle, request), fallback=lambda: Bound(math.inf))
        return replace(latest, converged=False) if answer.value == math.inf else answer

    def result(self, answer: Bound, value: float, integer: int | float) -> BoundResult:
        return BoundResult(
            value=value,
            integer=integer,
            converged=answer.converged,
            seconds=self._supervisor.seconds,
            cuts=dict(answer.cuts),
            interrupted=self._supervisor.interrupted,
        )


def bound(
    graph: Any,
    bound: str | BoundOracle = "theta",
    *,
    weight: Weight = "weight",
    complement: bool = False,
    format: str | None = None,
    time_limit: float | None = None,
    tolerance: float = DEFAULT_TOLERANCE,
    sdp_solver: str = "admm",
    seed: int = 0,
    certify: bool = False,
    certificate: PathLike | None = None,
    progress: OnBound | None = None,
) -> BoundResult:
    """An upper bound on the weight of a stable set, valid however early it stops. docs/bounds.md lists the bounds.

    >>> import networkx as nx
    >>> round(bound(nx.cycle_graph(5), "theta").value, 3)  # √5
    2.236
    """
    evaluation = Evaluation(Accuracy(time_limit, tolerance, sdp_solver, seed), progress)
    oracle, name, certify = as_oracle(bound), name_of(bound), certify or certificate is not None
    check_outputs([graph], certificate)
    if certify:
        check_provable(oracle, name)
    whole = as_graph(graph, weight=weight, complement=complement, format=format)
    check_weights(oracle, name, whole)
    useful, records = without_weightless(whole)
    trivial = total_proof(useful)
    answer = Bound(trivial.bound, findings=Findings(proof=trivial))
    if useful.n:
        answer = evaluation.run(oracle, name, useful, answer, certify=certify, denominator=whole.denominator)
    integer = math.floor(answer.value)
    result = evaluation.result(answer, _quotient_up(answer.value, whole.denominator), whole._in_units(integer))
    if not certify:
        return result
    proof = answer.findings.proof or trivial
    assert proof.bound <= integer, "the proof and the bound disagree"
    stable_set = np.flatnonzero(whole.weights)[greedy_set(useful)]
    written = write_certificate(certificate, whole, stable_set, integer, [pack([*records, *proof.records])])
    return replace(result, certificate=written)


def chromatic_bound(
    graph: Any,
    bound: str = "theta",
    *,
    complement: bool = False,
    format: str | None = None,
    time_limit: float | None = None,
    tolerance: float = DEFAULT_TOLERANCE,
    sdp_solver: str = "admm",
    seed: int = 0,
    progress: OnBound | None = None,
) -> BoundResult:
    """A lower bound on the chromatic number, valid however early it stops. Weights play no part.

    >>> import networkx as nx
    >>> chromatic_bound(nx.cycle_graph(5), "szegedy").integer
    3
    """
    evaluation = Evaluation(Accuracy(time_limit, tolerance, sdp_solver, seed), progress)
    oracle = build(str(bound), CHROMATIC_ORACLES)
    converted = as_graph(graph, weight=None, complement=complement, format=format)
    answer = evaluation.run(oracle, bound, converted, Bound(2)) if converted.m else Bound(min(converted.n, 1))
    return evaluation.result(answer, float(answer.value), math.ceil(answer.value))


def _quotient_up(value: float, denominator: int) -> float:
    exact = Fraction(value if isinstance(value, int) else float(value)) / denominator
    return float(exact) if float(exact) >= exact else math.nextafter(float(exact), math.inf)
