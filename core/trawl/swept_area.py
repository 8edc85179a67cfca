"""The stratified swept-area estimate: B = Σ A·mean(density)/q, with Var = Σ (A/q)²·s²/n."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from crabwise.core.common.arrays import Floats, Ints, safe_divide
from crabwise.core.common.errors import InputError
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.groups import group_means, group_sums
from crabwise.core.stats.intervals import lognormal_interval, percentile_interval, t_interval

SurveyInterval = Literal["t", "lognormal", "bootstrap"]
RESAMPLES = 2000


@dataclass(frozen=True)
class SurveyEstimate:
    """With its 95 % interval. Those and `se` are NaN if the hauls show no variation."""

    total: float
    se: float
    low: float
    high: float
    df: float


@dataclass(frozen=True, eq=False)
class StratumTotals:
    """Each stratum's hauls, mean density, total, and the total's variance and its df."""

    hauls: Floats
    density: Floats
    total: Floats
    variance: Floats
    df: Floats

    @property
    def estimates(self) -> Estimate[Floats]:
        """With an SE only where the stratum's own hauls give one."""
        varies = (self.hauls > 1) & (self.variance > 0)
        return Estimate(self.total, np.sqrt(np.where(varies, self.variance, np.nan)))


@dataclass(frozen=True, eq=False)
class StratifiedSample:
    # For each haul: an amount per km², and its stratum's index.
    density: Floats
    stratum: Ints
    # For each stratum: its km², and the share of that for the finite-population correction.
    areas: Floats
    sampled_share: Floats | float = 0

    @cached_property
    def strata(self) -> StratumTotals:
        """A stratum with one haul takes the others' pooled variance."""
        stratum, size = self.stratum, len(self.areas)
        n, mean = group_sums(stratum, None, size), group_means(stratum, self.density, size)
        squares = group_sums(stratum, (self.density - mean[stratum]) ** 2, size)
        # Equal densities can differ by their round-off.
        squares[squares < 1e-24 * n * mean**2] = 0
        df = np.maximum(n - 1, 0)
        spread = np.where(n > 1, safe_divide(squares, df), safe_divide(squares.sum(), df.sum()))
        variance = self.areas**2 * (1 - self.sampled_share) * safe_divide(spread, n)
        return StratumTotals(n, mean, self.areas * mean, variance, np.where(n > 1, df, df.sum()))

    @cached_property
    def df(self) -> float:
        """Satterthwaite's (Σ v)²/Σ(v²/df) for the total. NaN if that has no variance."""
        sampled = self.strata.hauls > 0
        variances = self.strata.variance[sampled]
        if not variances.sum() > 0:
            return np.nan
        df = variances.sum() ** 2 / (variances**2 / self.strata.df[sampled]).sum()
        # Lone hauls only borrow degrees of freedom, and add none.
        return min(float(df), len(self.density) - int(sampled.sum()))

    def total(self, interval: SurveyInterval = "t", seed: int = 1) -> Estimate[float]:
        """Over the strata that have hauls."""
        sampled = self.strata.hauls > 0
        total = float(self.strata.total[sampled].sum())
        if np.isnan(self.df):
            return Estimate(total)
        se = float(np.sqrt(self.strata.variance[sampled].sum()))
        if interval == "bootstrap":
            return replace(percentile_interval(total, self._bootstrap(seed)), se=se).clipped(0)
        if interval == "lognormal":
            return lognormal_interval(total, se, df=self.df)
        return t_interval(total, se, self.df).clipped(0)

    def totals(self, factors: Floats, is_lognormal: bool = False) -> Estimate[Floats]:
        """As `total`, at once, for the densities times each column of shape (hauls, columns)."""
        sampled, stratum = np.unique(self.stratum, return_inverse=True)
        order, n = np.argsort(stratum, kind="stable"), group_sums(stratum)[:, None]
        starts = stratum[order].searchsorted(np.arange(len(sampled)))
        density = (self.density[:, None] * factors)[order]
        mean = np.add.reduceat(density, starts) / n
        squares = np.add.reduceat((density - mean[stratum[order]]) ** 2, starts)
        squares[squares < 1e-24 * n * mean**2] = 0
        pooled_df = float((n - 1).sum())
        df = np.maximum(np.where(n > 1, n - 1, pooled_df), 1)
        spread = np.where(n > 1, squares, squares.sum(axis=0)) / df
        variances = (self.areas**2 * (1 - self.sampled_share))[sampled, None] * spread / n
        total, variance = self.areas[sampled] @ mean, variances.sum(axis=0)
        se = np.sqrt(np.where(variance > 0, variance, np.nan))
        total_df = np.minimum(safe_divide(variance**2, (variances**2 / df).sum(axis=0)), pooled_df)
        if is_lognormal:
            return lognormal_interval(total, se, df=total_df)
        return t_interval(total, se, total_df).clipped(0)

    def _bootstrap(self, seed: int) -> Floats:
        """Totals from each stratum's hauls resampled, and rescaled (Rao and Wu 1988)."""
        random, totals, strata = np.random.default_rng(seed), np.zeros(RESAMPLES), self.strata
        for at in np.flatnonzero(strata.hauls):
            residuals = self.density[self.stratum == at] - strata.density[at]
            n, sd = len(residuals), residuals.std()
            if sd > 0 and strata.variance[at] > 0:
                blocks = np.array_split(totals, n // 1000 + 1)
                means = [random.choice(residuals, (len(b), n)).mean(axis=1) for b in blocks]
                errors = np.concatenate(means) * np.sqrt(n) / sd
            else:
                errors = random.standard_normal(RESAMPLES)
            totals += strata.total[at] + errors * np.sqrt(strata.variance[at])
        return totals


def estimate_biomass(
    catch_kg: ArrayLike,
    swept_km2: ArrayLike,
    area_km2: float | Mapping[Any, float],
    stratum: ArrayLike | None = None,
    catchability: float = 1.0,
) -> SurveyEstimate:
    """Tonnes, with a t interval. With each haul's `stratum`, `area_km2` maps strata to areas."""
    catch, swept = np.array(np.broadcast_arrays(np.atleast_1d(catch_kg), swept_km2), dtype=float)
    areas = area_km2 if isinstance(area_km2, Mapping) else {None: area_km2}
    labels = [None] * len(catch) if stratum is None else np.asarray(stratum).tolist()
    sizes = np.array([*areas.values(), catchability], dtype=float)
    if not (len(catch) and (catch >= 0).all() and (swept > 0).all() and (sizes > 0).all()):
        raise InputError("Catches must be 0 or more, and areas and catchability more than 0.")
    if set(labels) != set(areas) or len(labels) != len(catch):
        raise InputError("Every haul needs a stratum with an area, and every stratum a haul.")
    places = {name: at for at, name in enumerate(areas)}
    codes = np.array([places[label] for label in labels])
    sample = StratifiedSample(catch / swept / 1000 / catchability, codes, sizes[:-1])
    return SurveyEstimate(*sample.total().parts, sample.df)
