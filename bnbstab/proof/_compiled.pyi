# Written by scripts/write_stubs.py. The C++ headers document the functions.
# mypy: disable-error-code="overload-cannot-match, type-arg"
from collections.abc import Callable

import numpy
from numpy.typing import NDArray

class Rejected(Exception):
    pass

def check(
    arg0: NDArray[numpy.generic],
    arg1: NDArray[numpy.generic],
    arg2: NDArray[numpy.generic],
    arg3: bool,
    arg4: Callable,
    arg5: Callable,
    arg6: int,
    /,
) -> tuple[int, int, bytes]: ...

class Refutation:
    def __init__(self, arg: int, /) -> None: ...
    def assume(self, arg: NDArray[numpy.generic], /) -> None: ...
    def follow(self, arg: bytes, /) -> bool: ...
    def is_refuted(self) -> bool: ...
