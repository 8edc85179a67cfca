"""Tail probabilities, and the tests that need no fitted model."""

from dataclasses import dataclass

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.intervals import t_interval


def chi_square_p(statistic: float, df: float) -> float:
    """P(χ²(df) ≥ statistic). NaN without a degree of freedom."""
    return float(scipy.special.chdtrc(df, statistic)) if df else np.nan


def t_p(t: float, df: float) -> float:
    """P(|T(df)| ≥ |t|). NaN without a degree of freedom."""
    return 2 * float(scipy.special.stdtr(df, -abs(t))) if df > 0 else np.nan


def binomial_p(first: Floats, second: Floats) -> Floats:
    """The exact two-sided test that two counts are equally likely."""
    fewer, more = np.minimum(first, second), np.maximum(first, second)
    one_tail = scipy.special.betainc(np.maximum(more, 1), fewer + 1, 0.5)
    return np.where(more > 0, np.minimum(2 * one_tail, 1), 1.0)


@dataclass(frozen=True)
class ChiSquareTest:
    statistic: float
    df: int

    @property
    def p(self) -> float:
        return chi_square_p(self.statistic, self.df)


@dataclass(frozen=True)
class WelchTest:
    """All but the difference's value is NaN if a sample has one value, or neither varies."""

    # The first mean less the second.
    difference: Estimate[float]
    t: float = np.nan
    df: float = np.nan
    p: float = np.nan


def welch_test(first: Floats, second: Floats) -> WelchTest:
    """Of two samples that are not empty."""
    moments = [(v.mean(), v.var(ddof=len(v) > 1), len(v)) for v in (first, second)]
    return welch_test_from_moments(*np.transpose(moments))


def welch_test_from_moments(means: Floats, variances: Floats, counts: Floats) -> WelchTest:
    """t = (m₁ − m₂)/√(v₁ + v₂) on (v₁ + v₂)²/Σ vᵢ²/(nᵢ − 1) df, where vᵢ = sᵢ²/nᵢ."""
    difference, parts = float(means[0] - means[1]), variances / np.maximum(counts, 1)
    if counts.min() < 2 or not parts.sum() > 0:
        return WelchTest(Estimate(difference))
    se, df = float(np.sqrt(parts.sum())), float(parts.sum() ** 2 / (parts**2 / (counts - 1)).sum())
    return WelchTest(t_interval(difference, se, df), difference / se, df, t_p(difference / se, df))
