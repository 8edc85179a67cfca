"""Weighted least squares on a design of factors and covariates, and F tests of its terms."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats
from crabwise.core.stats.condensed_rows import CondensedRows
from crabwise.core.stats.design import Design, Factor, Term
from crabwise.core.stats.model import FittedModel
from crabwise.core.stats.regression import normal_log_likelihood

# Type 1 allows for the terms before the one tested, 2 for those not containing it, 3 for all.
SumsOfSquares = Literal["1", "2", "3"]
ResponseTransform = Literal["none", "log", "log10", "log1p", "sqrt", "arcsine"]
_TRANSFORMS: dict[ResponseTransform, Callable[[Floats], Floats]] = {
    "none": lambda y: y,
    "log": np.log,
    "log10": np.log10,
    "log1p": np.log1p,
    "sqrt": np.sqrt,
    "arcsine": lambda y: np.arcsin(np.sqrt(y)),
}

_INVERSES: dict[ResponseTransform, Callable[[Floats], Floats]] = {
    "none": lambda y: y,
    "log": np.exp,
    "log10": lambda y: 10**y,
    "log1p": np.expm1,
    "sqrt": lambda y: np.maximum(y, 0) ** 2,
    "arcsine": lambda y: np.sin(np.clip(y, 0, np.pi / 2)) ** 2,
}


def back_transform(y: Floats, transform: ResponseTransform) -> Floats:
    """To the scale of measurement. What no measurement could give goes to the nearest that can."""
    with np.errstate(over="ignore"):
        return _INVERSES[transform](y)


def transform_response(y: Floats, transform: ResponseTransform) -> Floats:
    """Not finite, quietly, where a value is outside the transform's domain."""
    with np.errstate(all="ignore"):
        return _TRANSFORMS[transform](y)


@dataclass(frozen=True)
class TermTest:
    """F = (SS/df)/(RSS/residual df). F and p are NaN if there is no residual variation."""

    df: int
    residual_df: int
    ss: float
    f: float = np.nan
    p: float = np.nan


@dataclass(frozen=True, eq=False)
class LinearModel:
    """y = Xβ + e, where row i's error has variance σ²/wᵢ. `y` and `weights` have shape (rows,)."""

    y: Floats
    weights: Floats
    design: Design
    # τ², where the weights come from `weight_by_variances`.
    between_variance: float = 0.0

    @property
    def terms(self) -> tuple[Term, ...]:
        return self.design.terms

    @property
    def factors(self) -> dict[str, Factor]:
        return {name: v for name, v in self.design.variables.items() if isinstance(v, Factor)}

    def with_terms(self, terms: Sequence[Term]) -> "LinearModel":
        return replace(self, design=self.design.with_terms(terms))

    @cached_property
    def _condensed(self) -> CondensedRows:
        return CondensedRows(self.design, self.y, self.weights)

    @cached_property
    def _solution(self) -> tuple[Floats, int]:
        """β and the rank of X. Tests compare many models, and need no covariance."""
        coefficients, _, rank, _ = scipy.linalg.lstsq(
            *self._condensed.problem, cond=1e-10, lapack_driver="gelsy", check_finite=False
        )
        return np.asarray(coefficients, dtype=float), int(rank)

    @cached_property
    def fit(self) -> FittedModel:
        """β with covariance s²(XᵀWX)⁻¹, where s² = RSS/(n − rank)."""
        (coefficients, rank), X = self._solution, self._condensed.problem[0]
        rss, n = self.residual_ss, len(self.y)
        variance = rss / self.residual_df if self.residual_df else np.nan
        unweighted = normal_log_likelihood(rss, n) if rss > 0 else np.nan
        return FittedModel(
            coefficients=coefficients,
            covariance=variance * np.linalg.pinv(X.T @ X, hermitian=True),
            log_likelihood=unweighted + float(np.log(self.weights).sum()) / 2,
            parameters=rank + 1,
            sample_size=n,
            deviance=rss,
            dispersion=variance,
            t_df=self.residual_df,
        )

    @property
    def is_aliased(self) -> bool:
        coefficients, rank = self._solution
        return rank < len(coefficients)

    @cached_property
    def residuals(self) -> Floats:
        return self.y - self._condensed.predict(self._solution[0])

    @property
    def weighted_residuals(self) -> Floats:
        return np.asarray(self.residuals * np.sqrt(self.weights))

    @property
    def standardised_residuals(self) -> Floats:
        """√wᵢ·eᵢ/s. They are all zero if the fit is exact."""
        return self.weighted_residuals / (float(np.sqrt(self.residual_ss / self.residual_df)) or 1)

    @property
    def residual_ss(self) -> float:
        return float(self.weights @ self.residuals**2)

    @property
    def residual_df(self) -> int:
        return len(self.y) - self._solution[1]

    def test_term(self, term: Term, sums: SumsOfSquares = "3") -> TermTest:
        """The fall in RSS on adding one of the model's terms, against the whole model's RSS."""
        if sums == "1":
            others = list(self.terms[: self.terms.index(term)])
        else:
            others = [t for t in self.terms if t != term and (sums == "3" or set(term) - set(t))]
        reduced = self.with_terms(others)
        full = self if len(others) + 1 == len(self.terms) else self.with_terms([*others, term])
        df, residual_df = reduced.residual_df - full.residual_df, self.residual_df
        ss = max(reduced.residual_ss - full.residual_ss, 0.0)
        if not df or not residual_df or self.residual_ss <= 1e-24 * float(self.y @ self.y):
            return TermTest(df, residual_df, ss)
        f = ss / df / (self.residual_ss / residual_df)
        return TermTest(df, residual_df, ss, f, float(scipy.special.fdtrc(df, residual_df, f)))


def weight_by_variances(model: LinearModel, variances: Floats) -> LinearModel:
    """With weights ∝ 1/(vᵢ + τ²), for rows whose sampling variances vᵢ are known.

    τ² is Paule and Mandel's variance between rows, at which the weighted RSS equals its df.
    """

    def excess(between: float) -> float:
        return replace(model, weights=1 / (variances + between)).residual_ss - model.residual_df

    most = float(np.ptp(model.y)) ** 2 * len(model.y)
    between = scipy.optimize.brentq(excess, 0, most, rtol=1e-6) if excess(0) > 0 else 0.0
    weights = 1 / (variances + between)
    return replace(model, weights=weights / weights.mean(), between_variance=between)


def normal_scores(count: int) -> Floats:
    """Φ⁻¹((i − ½)/n), against which n sorted residuals are plotted."""
    return np.asarray(scipy.special.ndtri((np.arange(count) + 0.5) / count))
