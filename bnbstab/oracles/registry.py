"""Every bound that has a name."""

from collections.abc import Callable
from functools import partial
from importlib import import_module

from bnbstab._native import native
from bnbstab.errors import OptionError
from bnbstab.oracles import families
from bnbstab.oracles.chromatic import ChromaticOracle, QuadraticColouring, SemidefiniteColouring, colour_rounding
from bnbstab.oracles.clique_cover import CliqueCover
from bnbstab.oracles.clique_lp import CliqueLP
from bnbstab.oracles.exact_subgraphs import hierarchy_level, level_families
from bnbstab.oracles.families import Family
from bnbstab.oracles.hoffman import Hoffman
from bnbstab.oracles.lasserre import Lasserre
from bnbstab.oracles.lift_and_project import nplus_clique, nplus_edge, nplus_nodal
from bnbstab.oracles.local import Local
from bnbstab.oracles.orbit_ranks import OrbitRanks
from bnbstab.oracles.protocol import BoundOracle
from bnbstab.oracles.quadratic import Quadratic
from bnbstab.oracles.semidefinite import Semidefinite
from bnbstab.oracles.specs import Entry, Option, build
from bnbstab.proof.limits import COORDINATE_LIMIT, SET_LIMIT

AUTO = "auto"
_WORK_A_SECOND = 10**9

_ROUND = {"round": Option(False, "round the objective to an integer between rounds of cuts")}
_TRIANGLES = {"triangles": Option(True, "include the triangle inequalities")}
_CUTS = {
    "cuts": Option(False, "add clique cuts"),
    "form": Option("plain", "prime has X ≥ 0 on the edges only, and star has X = 0 there", ("plain", "prime", "star")),
}
_LEVEL = {
    "k": Option(5, "the order of the subgraphs", range(native.MAX_SUBGRAPH_ORDER + 1)),
    "exhaustive": Option(False, "enforce every subgraph, which gives the true level"),
}
_CYCLES = (families.cliques, families.odd_cycles, families.odd_antiholes)


def _with_cuts(*chosen: Family, round: bool, triangles: bool = False) -> Semidefinite:
    return Semidefinite(chosen + (families.triangles,) * triangles + (families.objective_rounding,) * round)


def _rank(*, effort: int, round: bool, triangles: bool) -> Semidefinite:
    on_orbits = partial(OrbitRanks, effort=effort * _WORK_A_SECOND)
    return _with_cuts(*_CYCLES, families.block_ranks, on_orbits, round=round, triangles=triangles)


def _colouring_with_cuts(*chosen: Family, round: bool, triangles: bool = False) -> SemidefiniteColouring:
    return SemidefiniteColouring(chosen + (families.triangles,) * triangles + (colour_rounding,) * round)


ORACLES: dict[str, Entry[BoundOracle]] = {
    AUTO: Entry(
        "the hybrid search in solve and compare; clique in bound", partial(_with_cuts, families.cliques, round=False)
    ),
    "clique-cover": Entry("a greedy partition into cliques", CliqueCover),
    "clique-lp": Entry("the linear program over clique inequalities, at any size", CliqueLP),
    "hoffman": Entry("the ratio bound from two eigenvalues; no weights", Hoffman),
    "theta": Entry("Lovász's θ", partial(Semidefinite, nonnegative=False)),
    "theta+": Entry("Schrijver's θ⁺: θ with X ≥ 0", Semidefinite),
    "triangle": Entry("θ⁺ with triangle inequalities", partial(_with_cuts, families.triangles), _ROUND),
    "clique": Entry("θ⁺ with clique-vertex and two-clique cuts", partial(_with_cuts, families.cliques), _ROUND),
    "clique-cycle": Entry(
        "clique with triangle, odd-cycle and odd-antihole cuts", partial(_with_cuts, *_CYCLES), _TRIANGLES | _ROUND
    ),
    "rank": Entry(
        "clique-cycle with rank inequalities of dense blocks and of orbits",
        _rank,
        _TRIANGLES | _ROUND | {"effort": Option(20, "about the most seconds for finding the orbits' ranks")},
    ),
    "esh": Entry("exact subgraph constraints", partial(hierarchy_level, "esh"), _LEVEL),
    "cesh": Entry("exact subgraph constraints on the trace-one model", partial(hierarchy_level, "cesh"), _LEVEL),
    "sesh": Entry("cesh with the scaled polytope", partial(hierarchy_level, "sesh"), _LEVEL),
    "lesh": Entry(
        "esh after taking one vertex, at its largest over the orbits",
        lambda **options: Local(hierarchy_level("esh", **options)),
        _LEVEL | {"plus": Option(False, "use θ⁺ when k is 0 or 1")},
    ),
    "lasserre": Entry(
        "Lasserre's hierarchy: the moment matrix of the small stable sets",
        Lasserre,
        {
            "k": Option(2, "the level, which is the most vertices in a set", range(1, SET_LIMIT + 1)),
            "size": Option(0, "the most sets, with the pairs chosen from θ; 0 for all", range(COORDINATE_LIMIT + 1)),
        },
    ),
    "nplus-edge": Entry("N₊ of the edge formulation", nplus_edge),
    "nplus-clique": Entry(
        "N₊ of a clique formulation",
        nplus_clique,
        {"cliques": Option("greedy", "a greedy cover of the edges, or all maximal cliques", ("greedy", "all"))},
    ),
    "nplus-nodal": Entry(
        "N₊ of the nodal formulation",
        nplus_nodal,
        {"r": Option("alpha", "the bound on each neighbourhood", ("degree", "theta", "alpha"))},
    ),
    "quadratic": Entry("the largest k for which Q(k) is 0; no weights", Quadratic, _CUTS),
}

CHROMATIC_ORACLES: dict[str, Entry[ChromaticOracle]] = {
    "theta": Entry("θ of the complement", partial(SemidefiniteColouring, nonnegative=False)),
    "szegedy": Entry("theta with X ≥ 0", SemidefiniteColouring),
    "triangle": Entry("szegedy with Meurdesoif's triangles", partial(_colouring_with_cuts, families.triangles), _ROUND),
    "clique-cycle": Entry(
        "triangle with clique-vertex and odd-cycle cuts",
        partial(_colouring_with_cuts, families.clique_vertex, families.odd_cycles),
        _TRIANGLES | _ROUND,
    ),
    "esh": Entry(
        "theta with exact subgraph constraints",
        lambda k, exhaustive: SemidefiniteColouring(level_families(k, exhaustive), nonnegative=k >= 2),
        _LEVEL,
    ),
    "quadratic": Entry("the smallest k for which P(k) is 0", QuadraticColouring, _CUTS),
    "fractional": Entry(  # found by name, since it is built on the solver, which is built on this table
        "the fractional chromatic number", lambda: import_module("bnbstab.colouring.fractional").Fractional()
    ),
}
_BUILT_IN = frozenset(ORACLES)


def register_oracle(
    name: str, make: Callable[..., BoundOracle], summary: str = "", **defaults: bool | int | float | str
) -> None:
    """Make `name` and `name:option=value` usable as a bound in this process. `make` gets the options as keywords.

    `make` returns a `BoundOracle`, and `summary` describes it in a line. The further keywords name its options and give
    their defaults, whose types say how a value is read.
    """
    if name in _BUILT_IN or not name or set(name) & set(":,= "):
        raise OptionError(f"cannot register {name!r}: it is built in, empty, or has one of : , = or a space")
    ORACLES[name] = Entry(summary, make, {key: Option(default) for key, default in defaults.items()})


def as_oracle(bound: str | BoundOracle) -> BoundOracle:
    if isinstance(bound, str):
        return build(bound, ORACLES)
    if isinstance(bound, type) or not isinstance(bound, BoundOracle):
        raise OptionError(f"a bound is a name or an object with a method bound(request), not {bound!r:.60}")
    return bound


def as_chromatic_oracle(bound: str) -> ChromaticOracle:
    if not isinstance(bound, str):
        raise OptionError(
            f"a bound on the chromatic number is given by its name, one of {', '.join(CHROMATIC_ORACLES)}; "
            f"an oracle object such as this {type(bound).__name__} bounds stable sets, and is for `bound` and `solve`"
        )
    return build(bound, CHROMATIC_ORACLES)


def name_of(bound: str | BoundOracle) -> str:
    return bound.strip() if isinstance(bound, str) else str(getattr(bound, "name", type(bound).__name__))
