"""The one type of fitted model, whatever its likelihood."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from crabwise.core.common.arrays import Floats
from crabwise.core.stats.estimate import Estimate, V
from crabwise.core.stats.intervals import normal_interval, t_interval


@dataclass(frozen=True, eq=False, kw_only=True)
class FittedModel:
    # β, shape (k,). NaN for one that is not identifiable.
    coefficients: Floats
    # Σ, shape (k, k), with the dispersion in it. NaN for a coefficient that has no variance.
    covariance: Floats
    log_likelihood: float
    # K: the number of parameters that the data can tell apart.
    parameters: int
    # n, for AICc and BIC.
    sample_size: float
    # Twice the log-likelihood's distance from the saturated model's, where there is one.
    deviance: float = np.nan
    # The residual variance, or ĉ.
    dispersion: float = 1.0
    # If it is given, intervals use Student's t on these degrees of freedom.
    t_df: float | None = None
    converged: bool = True
    # The maximum lies at an edge of the parameters' range, or at infinity.
    on_boundary: bool = False

    @property
    def standard_errors(self) -> Floats:
        return np.asarray(np.sqrt(np.maximum(np.diag(self.covariance), 0)))

    @property
    def estimates(self) -> Estimate[Floats]:
        """The coefficients, with Wald intervals."""
        return self._wald(self.coefficients, self.standard_errors)

    def derived(self, value: V, gradient: Floats) -> Estimate[V]:
        """g(β), with variance ∇gᵀΣ∇g by the delta method. `gradient` has shape (…, k)."""
        variance = np.einsum("...j,jk,...k->...", gradient, self.covariance, gradient)
        return self._wald(value, np.sqrt(np.maximum(variance, 0)))

    def predict(self, rows: Floats) -> Estimate[Floats]:
        """Xβ for rows of a design matrix, or for contrasts, of shape (rows, k)."""
        return self.derived(rows @ self.coefficients, rows)

    def inflated(self, c_hat: float) -> Self:
        """Allowing for overdispersion: the covariance is multiplied by ĉ."""
        return replace(self, covariance=c_hat * self.covariance, dispersion=c_hat)

    def aicc(self, c_hat: float = 1.0) -> float:
        """−2 lnL/ĉ + 2Kn/(n − K − 1), which is QAICc if ĉ > 1. NaN unless n > K + 1."""
        K, n = self.parameters, self.sample_size
        return -2 * self.log_likelihood / c_hat + 2 * K * n / (n - K - 1) if n > K + 1 else np.nan

    def _wald(self, value: V, se: V) -> Estimate[V]:
        return normal_interval(value, se) if self.t_df is None else t_interval(value, se, self.t_df)
