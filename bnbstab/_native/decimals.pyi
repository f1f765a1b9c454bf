import numpy as np
from numpy.typing import NDArray

from bnbstab.arrays import Floats, Ints

# Both give the multiples, the digits and the exponent of their unit, and whether they were rounded.
def scale_floats(weights: Floats) -> tuple[Ints, int, int, bool]: ...
def round_decimals(digits: NDArray[np.uint64], exponents: Ints) -> tuple[Ints, int, int, bool]: ...
