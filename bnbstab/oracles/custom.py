"""Cut families written in Python."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from numbers import Integral

import numpy as np

from bnbstab._native import native
from bnbstab.arrays import Floats
from bnbstab.errors import OptionError
from bnbstab.graph import Graph
from bnbstab.oracles.cutting_planes import Point, Separator
from bnbstab.oracles.families import NAMED_FAMILIES, Family
from bnbstab.oracles.protocol import BoundOracle, Request
from bnbstab.oracles.semidefinite import Semidefinite
from bnbstab.structure.exact import UNLIMITED, best_set_within

_MAX_COEFFICIENT = 2**20  # products of two stay exact in floating point


@dataclass(frozen=True)
class Inequality:
    """Σ coefficients[v]·x_v ≤ rhs, in integers. It is checked against the graph before it is used."""

    coefficients: Mapping[int, int]
    rhs: int


@dataclass(frozen=True)
class Product:
    """The cut (left.rhs − left·x)(right.rhs − right·x) ≥ 0. By default `right` is the constant 1."""

    left: Inequality
    right: Inequality = Inequality({}, 1)  # frozen


@dataclass(frozen=True)
class Split:
    """The cut (b·x − level)(b·x − level − 1) ≥ 0, which holds for any integers b and level."""

    coefficients: Mapping[int, int]
    level: int


CutFamily = Callable[[Graph, Floats], Iterable[Product | Split]]


def sdp_oracle(*families: str | CutFamily) -> BoundOracle:
    """θ⁺ strengthened by built-in families, given by name, and by functions of a graph and the matrix X.

    Pass the result as `bound=` to `solve`, `bound` or `compare`. A function gets the subproblem's `Graph` and the
    current matrix X, whose diagonal is the fractional solution x, and yields violated cuts as `Product` or `Split`.
    Each cut is checked against the graph, so the bound is safe and can be certified.

    >>> import bnbstab
    >>> bnbstab.bound(bnbstab.generate.circulant(5, 1), sdp_oracle("odd-cycle")).integer
    2
    """
    chosen: list[Family] = []
    for family in families:
        if callable(family):
            chosen.append(partial(_adapt, family=family))
        elif family in NAMED_FAMILIES:
            chosen.append(NAMED_FAMILIES[family])
        else:
            raise OptionError(f"there is no cut family {family!r}; choose from {', '.join(NAMED_FAMILIES)}")
    return Semidefinite(tuple(chosen), invariant=not any(map(callable, families)))


def _adapt(request: Request, family: CutFamily) -> Separator:
    name = getattr(family, "__name__", type(family).__name__)
    checked: dict[tuple[frozenset[tuple[int, int]], int], native.Inequality] = {}

    def factor(inequality: Inequality, request: Request) -> native.Inequality:
        key = frozenset(inequality.coefficients.items()), inequality.rhs
        if key not in checked:
            form = _form(request.graph, inequality.coefficients, inequality.rhs, name)
            _check_valid(request, inequality, name)
            checked[key] = form
        return checked[key]

    def separate(point: Point) -> Iterator[native.Cuts]:
        cuts = native.Cuts()
        for cut in family(point.graph, point.moments()):
            if isinstance(cut, Product):
                cuts.add_product(name, factor(cut.left, point.request), factor(cut.right, point.request))
            elif isinstance(cut, Split):
                cuts.add_split(name, _form(point.graph, cut.coefficients, cut.level, name))
            else:
                raise OptionError(f"the cut family {name} gave a {type(cut).__name__}, not a Product or a Split")
        yield cuts

    return separate


def _form(graph: Graph, coefficients: Mapping[int, int], constant: int, name: str) -> native.Inequality:
    if not all(isinstance(n, Integral) and abs(n) <= _MAX_COEFFICIENT for n in [*coefficients.values(), constant]):
        raise OptionError(f"the cut family {name} must use integers of size at most {_MAX_COEFFICIENT}")
    if not all(isinstance(vertex, Integral) and 0 <= vertex < graph.n for vertex in coefficients):
        raise OptionError(f"the cut family {name} named a vertex outside 0 to {graph.n - 1}")
    return native.Inequality(np.array(list(coefficients), int), np.array(list(coefficients.values()), float), constant)


def _check_valid(request: Request, inequality: Inequality, name: str) -> None:
    """An invalid cut would give a wrong α without a trace."""
    positive = sorted(vertex for vertex, coefficient in inequality.coefficients.items() if coefficient > 0)
    support = request.graph.induced(np.array(positive, int))
    support.weights = np.array([inequality.coefficients[vertex] for vertex in positive], np.int64)
    best = best_set_within(support, UNLIMITED, request.stop)
    request.stop.check()
    if best is None or support.weight_of(best) > inequality.rhs:
        raise OptionError(f"the cut family {name} gave {inequality}, which does not hold for every stable set")
