"""The compiled checker, built from checker/python.cpp."""

from collections.abc import Callable

from bnbstab.arrays import Ints

class Rejected(Exception): ...

def check(
    indptr: Ints,
    indices: Ints,
    weights: Ints,
    complement: bool,
    read: Callable[[], bytes],
    report: Callable[[int], None],
    threads: int,
    /,
) -> tuple[int, int, bytes]:
    """Return the value, the upper bound and the stable set as int64, or raise `Rejected`.

    `read` gives the next decompressed bytes, none at the end, and raises `EOFError` with the reason if the file is
    damaged. `report` gets the number of records checked. Both run on the calling thread.
    """
