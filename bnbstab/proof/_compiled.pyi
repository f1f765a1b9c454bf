# Written by scripts/write_stubs.py. The C++ headers document the functions.
# mypy: disable-error-code="overload-cannot-match"
from collections.abc import Callable
from typing import Annotated

import numpy
from numpy.typing import NDArray

class Rejected(Exception):
    pass

def check(
    arg0: Annotated[NDArray[numpy.generic], dict(shape=(None,), order="C", writable=False)],
    arg1: Annotated[NDArray[numpy.generic], dict(shape=(None,), order="C", writable=False)],
    arg2: Annotated[NDArray[numpy.generic], dict(shape=(None,), order="C", writable=False)],
    arg3: bool,
    arg4: Callable,
    arg5: Callable,
    arg6: int,
    /,
) -> tuple[int, int, bytes]: ...

class Refutation:
    def __init__(self, arg: int, /) -> None: ...
    def assume(
        self, arg: Annotated[NDArray[numpy.generic], dict(shape=(None,), order="C", writable=False)], /
    ) -> None: ...
    def follow(self, arg: bytes, /) -> bool: ...
    def is_refuted(self) -> bool: ...
