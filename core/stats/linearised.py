"""Estimates that keep their covariances, so that sums and means of them have the right errors."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from crabwise.core.common.arrays import Floats, safe_divide
from crabwise.core.stats.estimate import Estimate


@dataclass(frozen=True, eq=False)
class Linearised:
    """θ ≈ value + loadings·z, for independent standard normal z: the delta method's form."""

    # NaN where it cannot be estimated.
    value: Floats
    # Shape (*value.shape, sources). All zero for a value whose variance is not known.
    loadings: Floats

    @property
    def estimate(self) -> Estimate[Floats]:
        se = np.sqrt((self.loadings**2).sum(axis=-1))
        return Estimate(self.value, np.where((se > 0) & ~np.isnan(self.value), se, np.nan))

    def __getitem__(self, index: Any) -> "Linearised":
        """By the leading axes."""
        return Linearised(self.value[index], self.loadings[index])

    def combined(self, weights: Floats) -> "Linearised":
        """Σ wθ for weights of shape (sums, *value.shape). NaN if any part of a sum is."""
        rows, value = weights.reshape(len(weights), -1), self.value.ravel()
        is_missing = (rows != 0) @ np.isnan(value)
        total = np.where(is_missing, np.nan, rows @ np.nan_to_num(value))
        return Linearised(total, np.nan_to_num(rows) @ self.loadings.reshape(len(value), -1))

    def mean(self, weights: Floats) -> "Linearised":
        """Weighted means of the values that can be estimated. `weights` is as for `combined`."""
        rows = (weights * ~np.isnan(self.value)).reshape(len(weights), -1)
        shares = safe_divide(rows, rows.sum(axis=1, keepdims=True))
        return self.combined(shares)
