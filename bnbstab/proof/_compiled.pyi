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
def check_colouring(
    arg0: NDArray[numpy.generic],
    arg1: NDArray[numpy.generic],
    arg2: Callable,
    arg3: Callable,
    arg4: Callable,
    arg5: int,
    /,
) -> tuple[int, int]: ...
