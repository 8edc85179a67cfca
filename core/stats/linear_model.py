"""Weighted least squares on crossed factors and covariates, with sum-to-zero contrasts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from itertools import product

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats, Ints

# The names of the variables that are multiplied together.
Term = tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Factor:
    levels: tuple[str, ...]
    codes: Ints

    @property
    def contrasts(self) -> Floats:
        return np.vstack([np.eye(len(self.levels) - 1), -np.ones(len(self.levels) - 1)])


@dataclass(frozen=True)
class Test:
    df: int
    ss: float
    f: float
    p: float


def _crossed(parts: Sequence[Floats]) -> Floats:
    return reduce(lambda a, b: (a[:, :, None] * b[:, None, :]).reshape(len(a), -1), parts)


@dataclass(frozen=True, eq=False)
class LinearModel:
    y: Floats
    weights: Floats
    factors: Mapping[str, Factor]
    covariates: Mapping[str, Floats]
    terms: tuple[Term, ...]

    def _variable(self, name: str) -> Floats:
        if name in self.factors:
            return np.asarray(self.factors[name].contrasts[self.factors[name].codes])
        values = self.covariates[name]
        return np.asarray((values - values.mean()) / values.std())[:, None]

    @cached_property
    def design(self) -> Floats:
        blocks = [_crossed([self._variable(name) for name in term]) for term in self.terms]
        return np.hstack([np.ones((len(self.y), 1)), *blocks])

    @cached_property
    def _solution(self) -> tuple[Floats, int]:
        root = np.sqrt(self.weights)
        coefficients, _, rank, _ = np.linalg.lstsq(
            self.design * root[:, None], self.y * root, rcond=1e-10
        )
        return np.asarray(coefficients, dtype=float), int(rank)

    @property
    def is_aliased(self) -> bool:
        return self._solution[1] < len(self.design.T)

    @cached_property
    def residuals(self) -> Floats:
        return self.y - self.design @ self._solution[0]

    @property
    def residual_ss(self) -> float:
        return float(self.weights @ self.residuals**2)

    @property
    def residual_df(self) -> int:
        return len(self.y) - self._solution[1]

    def with_terms(self, terms: Sequence[Term]) -> "LinearModel":
        return replace(self, terms=tuple(terms))

    def test(self, term: Term, sums: int = 3) -> Test:
        """Type 1 allows for the terms before it, 2 for those not containing it, 3 for all."""
        at = self.terms.index(term)
        others = [t for t in self.terms if t != term and (sums == 3 or not set(term) <= set(t))]
        before = list(self.terms[:at]) if sums == 1 else others
        without, within = self.with_terms(before), self.with_terms([*before, term])
        df, ss = (
            without.residual_df - within.residual_df,
            max(without.residual_ss - within.residual_ss, 0.0),
        )
        if not df or not self.residual_df or self.residual_ss <= 1e-24 * float(self.y @ self.y):
            return Test(df, ss, np.nan, np.nan)
        f = ss / df / (self.residual_ss / self.residual_df)
        return Test(df, ss, f, float(scipy.special.fdtrc(df, self.residual_df, f)))

    def cells(self, term: Term) -> list[tuple[int, ...]]:
        return list(product(*(range(len(self.factors[name].levels)) for name in term)))

    def adjusted_means(self, term: Term) -> tuple[Floats, Floats]:
        """The cells' means, evenly over other factors and at mean covariates; their covariance."""
        codes = dict(zip(term, np.array(self.cells(term)).T, strict=True))
        count = len(codes[term[0]])

        def at_cells(name: str) -> Floats:
            if name in codes:
                return np.asarray(self.factors[name].contrasts[codes[name]])
            return np.zeros((count, self._variable(name).shape[1]))

        rows = np.hstack(
            [np.ones((count, 1)), *(_crossed([at_cells(n) for n in t]) for t in self.terms)]
        )
        precision = self.design.T @ (self.design * self.weights[:, None])
        variance = self.residual_ss / self.residual_df
        return rows @ self._solution[0], variance * rows @ np.linalg.pinv(precision) @ rows.T


def with_random_variation(model: LinearModel, variances: Floats) -> tuple[LinearModel, float]:
    """Weight rows of known sampling variance, adding Paule and Mandel's variance between them."""

    def weighted(between: float) -> LinearModel:
        return replace(model, weights=1 / (variances + between))

    def excess(between: float) -> float:
        return weighted(between).residual_ss - model.residual_df

    most = float(np.ptp(model.y)) ** 2 * len(model.y)
    between = scipy.optimize.brentq(excess, 0, most, rtol=1e-6) if excess(0) > 0 else 0.0
    weights = weighted(between).weights
    return replace(model, weights=weights / weights.mean()), between
