"""What the public estimators take and return."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from crabwise.core.common.arrays import Floats
from crabwise.core.common.errors import InputError


@dataclass(frozen=True)
class PopulationEstimate:
    """A number of animals with its 95 % interval. None is no estimate, or no bound."""

    population: float | None
    low: float | None
    high: float | None
    se: float | None = None

    @classmethod
    def of(cls, *numbers: float) -> "PopulationEstimate":
        """From the fields in order, with None for each number that is not finite."""
        return cls(*(float(number) if math.isfinite(number) else None for number in numbers))


def check_counts(name: str, values: ArrayLike) -> Floats:
    """A script's argument as whole, non-negative numbers."""
    try:
        numbers = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        numbers = np.array(np.nan)
    if not (np.isfinite(numbers) & (numbers >= 0) & (numbers == np.floor(numbers))).all():
        raise InputError(f"{name} must be whole and not negative.")
    return numbers
