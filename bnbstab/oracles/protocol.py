"""What the search asks of a bound."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Protocol, runtime_checkable

from bnbstab._native import native
from bnbstab.arrays import Floats, Ints
from bnbstab.graph import Graph
from bnbstab.options import DEFAULTS
from bnbstab.proof.steps import Proof
from bnbstab.structure.symmetry import Symmetry

if TYPE_CHECKING:
    from bnbstab.sdp.solution import Dual, Solution

_EXTERNAL_SOLVERS = ("scs", "mosek")

Subsolver = Callable[[Graph, int, native.Stop, bool], tuple[int, Proof | None, int]]
"""From a graph, a budget of work and whether to certify: a bound on its stable sets, its proof, and the work."""


@dataclass(frozen=True, kw_only=True)
class Controls:
    """How the built-in oracles are steered by their callers. Not public: it may change in any release."""

    patience: float = math.inf
    """Give up if, at the present rate, the cutoff is more rounds away than this."""
    budget: float = math.inf
    """After this much counted work, pause: return a state from which the same graph can go on."""
    certify: bool = False
    fix_vertices: bool = False
    two_sided: bool = False
    """Find a feasible point too, and go on until it is within the tolerance of the bound."""
    details: bool = False
    """With `two_sided`: keep the solution and the dual."""
    symmetry: bool = True
    group: Symmetry | None = None
    """The graph's automorphisms, if the caller has already looked for them."""
    memory: float = math.inf
    """Bytes. An SDP that needs more, with the symmetry that it finds, raises `OutOfMemory`."""
    subsolver: Subsolver | None = None
    """The search itself, for the right-hand sides of rank inequalities."""
    tolerance: float = DEFAULTS.tolerance
    sdp_solver: str = DEFAULTS.sdp_solver
    report: Callable[[float], None] = lambda bound: None
    """Told each safe bound as soon as it is known."""
    proved: Callable[[Proof], None] = lambda proof: None
    """When certifying, told each better proof."""
    threads: Callable[[], int] = lambda: 1
    """How many threads this call may use just now."""

    @property
    def has_external_solver(self) -> bool:
        return self.sdp_solver in _EXTERNAL_SOLVERS


@dataclass(frozen=True, kw_only=True)
class Findings:
    """What the built-in oracles return beside a bound. Not public either."""

    proof: Proof | None = None
    useless: Ints | None = None
    """Vertices in no stable set that reaches the cutoff."""
    fixing: Proof | None = None
    """When certifying, the step that removes them, without its last child."""
    group: Symmetry | None = None
    """The automorphisms that it knew of."""
    attained: float | None = None
    """The value of a feasible point of the relaxation."""
    has_separated: bool = False
    """Cuts were sought, so the run ended when they tailed off, whatever the gap."""
    solution: "Solution | None" = None
    dual: "Dual | None" = None
    work: int = 0
    paused: bool = False
    """The budget ran out while the bound was still worth improving."""


@dataclass(frozen=True, kw_only=True)
class Request:
    """One subproblem. An oracle needs only `graph`; the other public fields let it be quick."""

    graph: Graph
    """The free vertices, numbered from 0, with positive integer weights."""
    cutoff: float | None = None
    """Any bound below this closes the subproblem. None asks for the bound in full."""
    stop: native.Stop = field(default_factory=lambda: native.Stop(math.inf))
    """Once `stop.reached()`, return the best bound so far."""
    seed: int = 0
    warm: Any = None
    """The `state` that this oracle returned for an ancestor, if it was kept."""
    kept: Ints | None = None
    """With `warm`: the number that each vertex had in the ancestor's graph."""
    controls: Controls = field(default=Controls(), repr=False)


def relative_gap(bound: float, attained: float) -> float:
    return abs(bound - attained) / abs(bound) if bound and math.isfinite(bound) else math.inf


def steered(request: Request, **controls: Any) -> Request:
    """The same request with some of its controls changed."""
    return replace(request, controls=replace(request.controls, **controls))


@dataclass(frozen=True)
class Bound:
    """An oracle's answer."""

    value: float
    """No stable set of the graph weighs more. This must hold exactly, in spite of rounding; infinity always does."""
    x: Floats | None = field(default=None, kw_only=True)
    """A fractional solution, to guide branching and rounding."""
    state: Any = field(default=None, kw_only=True)
    """Handed to the children as `warm`. If it has `nbytes`, that counts towards the memory limit."""
    converged: bool = field(default=True, kw_only=True)
    cuts: Mapping[str, int] = field(default_factory=dict, kw_only=True)
    findings: Findings = field(default=Findings(), kw_only=True, repr=False)


@runtime_checkable
class BoundOracle(Protocol):
    """Any object with this method can bound the nodes of a search. It may be called from several threads at once."""

    def bound(self, request: Request) -> Bound: ...


class BuiltinOracle:
    """What the built-in oracles declare beside the protocol, so that a run can be refused before it starts."""

    takes_weights = True
    invariant = False
    """Automorphisms map the relaxation to itself, so that it may need far less than `memory_needed`."""
    has_solution = False
    """It solves one SDP on the whole graph, and gives its `Findings.solution` when asked for details."""

    @property
    def has_low_rank_form(self) -> bool:
        """If so, a graph that is too large for `memory_needed` may still be bounded."""
        return False

    def bound(self, request: Request) -> Bound:
        raise NotImplementedError

    def memory_needed(self, n: int) -> int:
        return 0

    def why_unprovable(self) -> str | None:
        return None
