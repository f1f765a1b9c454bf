"""Relaxations that take more than a name: a parameter t, a list of subgraphs, or a system of inequalities.

Each takes `time_limit`, `tolerance`, `sdp_solver`, `symmetry` and `threads` as `bnbstab.bound` does, and is valid
however early it stops.
"""

import math
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, replace
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from bnbstab._native import native
from bnbstab.api.bounding import FILES_OF_ONE_RUN, Evaluation, bound
from bnbstab.convert import Weight, graph_asked_about, graph_under
from bnbstab.errors import InputError, OptionError
from bnbstab.graph import Graph
from bnbstab.options import DEFAULTS, READING, Options, check_number
from bnbstab.oracles.exact_subgraphs import on_subgraphs
from bnbstab.oracles.layouts import choose_layout
from bnbstab.oracles.lift_and_project import lift_system
from bnbstab.oracles.protocol import Bound, BuiltinOracle, Request
from bnbstab.oracles.quadratic import fewest_edges
from bnbstab.results import BoundResult
from bnbstab.sdp.layout import Layout, memory_needed
from bnbstab.sdp.models import Model, QuadraticForm, fixed_colours_model, fixed_size_model

__all__ = ["exact_subgraphs", "m_plus", "quadratic_c", "quadratic_s"]


@dataclass(frozen=True)
class _Program(BuiltinOracle):
    solve: Callable[[Request], Bound]

    def memory_needed(self, n: int) -> int:
        return memory_needed(n)

    def bound(self, request: Request) -> Bound:
        return self.solve(request)


def _options(keywords: dict[str, Any]) -> Options:
    if unusable := keywords.keys() & {"details", "certify", *FILES_OF_ONE_RUN}:
        raise OptionError(f"this relaxation does not take {min(unusable)}")
    return DEFAULTS.given("chromatic", keywords)


def quadratic_s(graph: Any, t: float, *, form: QuadraticForm = "plain", **accuracy: Any) -> BoundResult:
    """A lower bound on S(t), which is positive exactly when t > θ⁺. So a positive `value` proves α < t.

    S(t) is the value of the semidefinite relaxation Q(t) of "how few edges can lie within a set of t vertices?", from
    Pucher and Rendl, "Stable-set and coloring bounds based on 0-1 quadratic optimization". `graph` is as for `solve`,
    without weights, and t lies between 1 and the number of vertices. `time_limit`, `tolerance`, `sdp_solver` and
    `seed` are as for `bound`.

    The `form` "prime" is Q′(t), with X ≥ 0 on the edges only; it is positive exactly when t > θ. "star" is Q*(t), with
    X = 0 on the edges; its value is infinite once it is shown to have no solution, and otherwise 0.

    >>> import networkx as nx
    >>> quadratic_s(nx.cycle_graph(5), 3).value > 0
    True
    """
    return _edges_inside(graph, t, fixed_size_model, form, _options(accuracy))


def quadratic_c(graph: Any, t: float, *, form: QuadraticForm = "plain", **accuracy: Any) -> BoundResult:
    """A lower bound on C(t), which is positive exactly when t is below Szegedy's number. That then proves χ > t.

    C(t) is the value of the semidefinite relaxation P(t) of "how few edges can lie within the classes of a colouring
    with t colours?". The source and the arguments are those of `quadratic_s`.

    >>> import networkx as nx
    >>> quadratic_c(nx.cycle_graph(5), 2).value > 0
    True
    """
    return _edges_inside(graph, t, fixed_colours_model, form, _options(accuracy))


def _edges_inside(
    graph: Any,
    t: float,
    model: Callable[[Graph, float, Layout, QuadraticForm], Model],
    form: QuadraticForm,
    options: Options,
) -> BoundResult:
    if form not in get_args(QuadraticForm):
        raise OptionError(f"there is no form {form!r:.40}; choose from {', '.join(get_args(QuadraticForm))}")
    evaluation = Evaluation(options)
    converted = graph_asked_about(graph, options.but(weight=None))
    check_number("t", -1 if t is None else t, 1, converted.n)

    def solve(request: Request) -> Bound:
        program = model(converted, float(t), choose_layout(request, cuts=False), form)
        return fewest_edges(program, replace(request, cutoff=0.0) if form == "star" else request)

    answer = evaluation.run(_Program(solve), "quadratic", converted, Bound(0))
    if form == "star" and answer.value < 0:
        return evaluation.result(answer, math.inf, math.inf)
    return evaluation.result(answer, max(0.0, -answer.value), math.ceil(max(0.0, -answer.value)))


def exact_subgraphs(
    graph: Any,
    subgraphs: Iterable[Iterable[Hashable]],
    hierarchy: Literal["esh", "cesh", "sesh"] = "esh",
    *,
    weight: Weight = "weight",
    **options: Any,
) -> BoundResult:
    """θ with the exact subgraph constraint of each given set of at most 10 vertex labels, and nothing more.

    The constraint of a set says that its submatrix is a convex combination of those of the subgraph's stable sets.
    "esh" adds it to the model with a row for the constant 1. "cesh" adds it to the model of trace 1, and "sesh" does
    so with the scaled polytope. The other arguments, and the result, are those of `bound`.

    >>> import networkx as nx
    >>> round(exact_subgraphs(nx.cycle_graph(5), [range(5)]).value, 3)
    2.0
    """
    if hierarchy not in ("esh", "cesh", "sesh"):
        raise OptionError(f"there is no hierarchy {hierarchy!r}; choose from esh, cesh, sesh")
    converted = graph_under(graph, DEFAULTS.given("bound", options | {"weight": weight}))
    options = {name: value for name, value in options.items() if name not in READING}
    numbers = np.where(converted.weights > 0, np.cumsum(converted.weights > 0) - 1, -1)  # as the oracle will see them
    number_of = dict(zip(converted.labels, numbers.tolist(), strict=True))
    sets = []
    for subgraph in subgraphs:
        try:
            members = {number_of[label] for label in subgraph} - {-1}
        except (KeyError, TypeError) as error:
            raise InputError(f"a subgraph must be a collection of the graph's vertices: {error}") from None
        if len(members) > native.MAX_SUBGRAPH_ORDER:
            raise OptionError(f"a subgraph has {len(members)} vertices; the limit is {native.MAX_SUBGRAPH_ORDER}")
        sets.append(np.array(sorted(members), np.int32))
    return bound(converted, on_subgraphs(hierarchy, sets), **options)


def m_plus(matrix: ArrayLike, rhs: ArrayLike, objective: ArrayLike | None = None, **accuracy: Any) -> BoundResult:
    """An upper bound on objective·x over Lovász and Schrijver's M₊ of {0 ≤ x ≤ 1 : matrix·x ≤ rhs}.

    M₊ multiplies each inequality by each x_i and each 1 − x_i, and asks the matrix of the products to be positive
    semidefinite; it keeps every 0-1 solution. The objective defaults to all ones. The value is −∞ if the relaxation is
    shown to be empty. `time_limit`, `tolerance`, `sdp_solver` and `seed` are as for `bound`.

    >>> round(m_plus([[1, 1, 0], [0, 1, 1], [1, 0, 1]], [1, 1, 1]).value, 3)  # the linear program gives 1.5
    1.0
    """
    evaluation = Evaluation(_options(accuracy))
    try:
        rows = np.array(matrix.toarray() if hasattr(matrix, "toarray") else matrix, float)
        limits = np.array(rhs, float)
        gains = np.ones(rows.shape[-1]) if objective is None else np.array(objective, float)
    except (TypeError, ValueError, IndexError):
        raise InputError("the matrix, the right-hand side and the objective must be arrays of numbers") from None
    if rows.ndim != 2 or not rows.shape[1] or limits.shape != rows.shape[:1] or gains.shape != rows.shape[1:]:
        raise InputError("a matrix of m rows and n ≥ 1 columns needs m right-hand sides and n objective entries")
    if not all((np.abs(numbers) < 1e12).all() for numbers in (rows, limits, gains)):
        raise InputError("every number must be finite and below 1e12 in size")
    program = _Program(lambda request: lift_system(rows, limits, gains, request))
    answer = evaluation.run(program, "m_plus", Graph(len(gains)), Bound(float(np.abs(gains).sum())))
    whole = math.isfinite(answer.value) and (gains == np.round(gains)).all()
    return evaluation.result(answer, answer.value, math.floor(answer.value) if whole else answer.value)
