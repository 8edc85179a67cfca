"""Short names for the kinds of array that pass between modules, and division without warnings."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]
# A `scipy.sparse.csr_array`. scipy has no types, and is not loaded until it is needed.
Sparse = Any


def safe_divide(top: Floats | float, bottom: Floats | float) -> Floats:
    """A quotient that is NaN, quietly, where the divisor is zero."""
    return np.asarray(top / np.where(bottom == 0, np.nan, bottom))
