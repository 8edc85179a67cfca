"""The stratified swept-area estimate: B = Σ A·mean(density)/q, with Var = Σ (A/q)²·s²/n."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from crabwise.core.common.arrays import Floats, Ints, safe_divide
from crabwise.core.common.errors import InputError
from crabwise.core.stats.groups import group_means, group_sums
from crabwise.core.stats.intervals import TAIL, t_quantile

_REPLICATES = 2000


@dataclass(frozen=True)
class SurveyEstimate:
    """With its 95 % interval. Those and `se` are NaN if the hauls show no variation."""

    total: float
    se: float
    low: float
    high: float
    df: float


@dataclass(frozen=True, eq=False)
class Strata:
    """Each stratum's hauls, mean density, total, and the total's variance and its df."""

    hauls: Floats
    density: Floats
    total: Floats
    variance: Floats
    df: Floats


def by_stratum(
    density: Floats, stratum: Ints, areas: Floats, sampled: Floats | float = 0
) -> Strata:
    """`sampled` is the share of each stratum. A lone haul takes the others' pooled variance."""
    n, mean = group_sums(stratum, None, len(areas)), group_means(stratum, density, len(areas))
    squares = group_sums(stratum, (density - mean[stratum]) ** 2, len(areas))
    # Equal densities can differ by their round-off.
    squares[squares < 1e-24 * n * mean**2] = 0
    df = np.maximum(n - 1, 0)
    spread = np.where(n > 1, safe_divide(squares, df), safe_divide(squares.sum(), df.sum()))
    variance = areas**2 * (1 - sampled) * safe_divide(spread, n)
    return Strata(n, mean, areas * mean, variance, np.where(n > 1, df, df.sum()))


def estimate_total(
    density: Floats,
    stratum: Ints,
    areas: Floats,
    sampled: Floats | float = 0,
    interval: str = "t",
    seed: int = 1,
) -> SurveyEstimate:
    """Over the strata that have hauls."""
    strata = by_stratum(density, stratum, areas, sampled)
    own = strata.hauls > 0
    total, variances = float(strata.total[own].sum()), strata.variance[own]
    if not variances.sum() > 0:
        return SurveyEstimate(total, np.nan, np.nan, np.nan, np.nan)
    se = float(np.sqrt(variances.sum()))
    # Satterthwaite's, but never more than the hauls have: lone ones only borrow theirs.
    df = variances.sum() ** 2 / (variances**2 / strata.df[own]).sum()
    df = min(float(df), len(density) - int(own.sum()))
    t = float(t_quantile(np.array(df)))
    if interval == "bootstrap":
        low, high = np.quantile(_resampled(density, stratum, strata, seed), [TAIL, 1 - TAIL])
    elif interval == "lognormal":
        factor = np.exp(t * np.sqrt(np.log1p((se / total) ** 2)))
        low, high = total / factor, total * factor
    else:
        low, high = total - t * se, total + t * se
    return SurveyEstimate(total, se, max(float(low), 0.0), float(high), df)


def _resampled(density: Floats, stratum: Ints, strata: Strata, seed: int) -> Floats:
    """Each stratum's hauls drawn again, and rescaled to its variance (Rao and Wu 1988)."""
    random, totals = np.random.default_rng(seed), np.zeros(_REPLICATES)
    for at in np.flatnonzero(strata.hauls):
        own = density[stratum == at] - strata.density[at]
        if own.std() > 0 and strata.variance[at] > 0:
            blocks = np.array_split(totals, len(own) // 1000 + 1)
            drawn = [random.choice(own, (len(block), len(own))).mean(axis=1) for block in blocks]
            errors = np.concatenate(drawn) * np.sqrt(len(own)) / own.std()
        else:
            errors = random.standard_normal(_REPLICATES)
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
    return estimate_total(catch / swept / 1000 / catchability, codes, sizes[:-1])
