"""Names for the NumPy array types that the package passes around."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.signedinteger[Any]]
Floats = NDArray[np.floating[Any]]
Limbs = NDArray[Any]  # unsigned 32-bit pieces of long integers, the lowest first
Bools = NDArray[np.bool_]

NO_VERTICES: Ints = np.empty(0, np.int32)
NO_VERTICES.flags.writeable = False
