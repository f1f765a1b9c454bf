"""CaDiCaL and HiGHS run in child processes: one cannot be interrupted, and the other clashes with OR-Tools."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from bnbstab.errors import BackendError
from bnbstab.runtime.children import Child, ChildError, Children

_CHILDREN = Children(Path(__file__).with_name("server.py"))


@contextmanager
def borrowed_child() -> Iterator[Child]:
    try:
        with _CHILDREN.borrowed() as child:
            yield child
    except ChildError as error:
        raise BackendError(f"the SAT or LP solver failed: {error}") from None
