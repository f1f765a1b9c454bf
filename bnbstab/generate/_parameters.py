"""Checks on a family's parameters, made before anything is allocated."""

from collections.abc import Collection, Iterable
from numbers import Integral, Real

from bnbstab.errors import OptionError, TooLargeError
from bnbstab.limits import MAX_VERTICES

MAX_GENERATED_EDGES = 50_000_000  # building takes several times the memory of the finished graph


def whole(name: str, value: object, least: int, most: int | None = None) -> int:
    """`value` as a Python integer, whose products cannot overflow."""
    if not isinstance(value, Integral) or int(value) < least or (most is not None and int(value) > most):
        allowed = f"at least {least}" if most is None else f"from {least} to {most}"
        raise OptionError(f"{name} must be a whole number, {allowed}, not {value!r}")
    return int(value)


def number(name: str, value: object, least: float, most: float) -> float:
    if not (isinstance(value, Real) and not value < least and value <= most):
        raise OptionError(f"{name} must be a number from {least:.10g} to {most:.10g}, not {value!r}")
    return float(value)


def probability(name: str, value: object) -> float:
    return number(name, value, 0, 1)


def check_choice(name: str, value: str, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise OptionError(f"unknown {name} {value!r}; choose from {', '.join(choices)}")


def vertex_count(factors: Iterable[int]) -> int:
    """The product of `factors`, refused as soon as it is too large: the whole of it may take long to compute."""
    count = 1
    for factor in factors:
        count *= factor
        if count > MAX_VERTICES:
            raise TooLargeError(f"the graph would have more than {MAX_VERTICES:,} vertices, which is the limit")
    return count


def check_buildable(vertices: int, edges: int) -> None:
    """Refuse a graph whose construction would list too many edges, repeats included."""
    vertex_count([vertices])
    if edges > MAX_GENERATED_EDGES:
        raise TooLargeError(f"the graph would have too many edges to generate; the limit is {MAX_GENERATED_EDGES:,}")
