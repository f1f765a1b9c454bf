"""How a step gives its result, and asks for the bounds of its children.

A step is a function of (scope, record, reader). It returns its bound, or a `LastChild`. A step that must wait for
a child is a generator: it yields a `Child`, is sent that child's bound, and returns in the same way.
"""

from collections.abc import Callable, Generator
from typing import NamedTuple, TypeVar

from bnbstab.proof.checker.records import Reader, Record
from bnbstab.proof.checker.scope import Scope


class Child(NamedTuple):
    """`held` is the bytes that the waiting step counts as, beyond its scope and its record."""

    scope: Scope
    held: int = 0


class LastChild(NamedTuple):
    """The step yields max(floor, offset + the bound of `scope`). It need not stay open, so chains cost no memory."""

    scope: Scope
    floor: int = 0
    offset: int = 0


_Result = TypeVar("_Result")
Parent = Generator[Child, int, _Result]
Step = Callable[[Scope, Record, Reader], int | LastChild | Parent[int | LastChild]]
