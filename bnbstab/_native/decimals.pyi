import numpy as np
from numpy.typing import NDArray

from bnbstab.arrays import Floats, Ints

# The multiples, the digits and the exponent of their unit, whether they were rounded, and whether any was negative.
_Scaled = tuple[Ints, int, int, bool, bool]

def scale_floats(weights: Floats) -> _Scaled: ...
def round_decimals(digits: NDArray[np.uint64], exponents: Ints) -> _Scaled: ...
def sum_floats(weights: Floats, vertices: Ints) -> tuple[int, int]: ...
