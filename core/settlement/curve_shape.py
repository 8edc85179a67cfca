"""Whether settlement rises, saturates or peaks with the density of adults, if counts can say."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from crabwise.core.common.arrays import Floats, Mask
from crabwise.core.settlement.density_regression import (
    DensityRegression,
    SettlerCounts,
    fit_density_regression,
)
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.intervals import Z
from crabwise.core.stats.poisson_regression import inverse_link
from crabwise.core.stats.significance import ChiSquareTest

# "line" rises by a model of degree 1; "rise" does so by one that could have curved. "bend" is
# curved, with no clear slope and no clear turn.
ShapeKind = Literal[
    "untested", "peak", "dip", "saturation", "acceleration", "rise", "line", "fall", "bend", "flat"
]
# Why a curve is untested. "extrapolated": the mean density is outside some pulse's densities.
Obstacle = Literal["few_settlers", "few_rows", "infinite", "exact", "extrapolated"]
ALPHA = 0.05
# Rows with a settler, and residual degrees of freedom: the fewest for any test, and for intervals
# that hold in simulation.
_LEAST_OCCUPIED, _LEAST_DF = 4, 3
_SOUND_OCCUPIED, _SOUND_DF = 20, 25
# How far past its densities a pulse's curve may be read, as a share of their range.
_REACH = 0.1
_UNKNOWN = Estimate(np.nan)


@dataclass(frozen=True)
class CurveShape:
    kind: ShapeKind
    obstacle: Obstacle | None = None
    # The adults at which the slope is taken, and the slope on the scale of the link.
    adults: float = np.nan
    slope: Estimate[float] = _UNKNOWN
    # The adults at a peak or a dip. Around it, between the limits, the slope could be zero.
    turning_point: Estimate[float] = _UNKNOWN


def find_shortage(counts: SettlerCounts, degree: int) -> Obstacle | None:
    """Whether there are too few rows, or too few with settlers, to test curves of this degree."""
    coefficients = len(counts.pulses) * (1 + degree * len(counts.densities))
    if len(counts.settlers) - coefficients < _LEAST_DF:
        return "few_rows"
    return "few_settlers" if counts.occupied < max(_LEAST_OCCUPIED, coefficients + 1) else None


def is_thin(regression: DensityRegression) -> bool:
    """Whether a curve that can be tested still has too few rows for its intervals to hold.

    The scatter plays no part, or the fits that passed would be those that underestimate it.
    """
    return regression.counts.occupied < _SOUND_OCCUPIED or regression.residual_df < _SOUND_DF


def shared_range(counts: SettlerCounts, reach: float = 0.0) -> tuple[float, float]:
    """The adults that every pulse spans, each being widened by `reach` times its range."""
    adults = [counts.densities["adults"][counts.pulse == name] for name in counts.pulses]
    low = max(each.min() - reach * np.ptp(each) for each in adults)
    return float(low), float(min(each.max() + reach * np.ptp(each) for each in adults))


def spans(counts: SettlerCounts, adults: float) -> bool:
    """Whether every pulse has densities around this one."""
    low, high = shared_range(counts, _REACH)
    return low <= adults <= high


def classify_curve(regression: DensityRegression, adults: float) -> CurveShape:
    """By 5 % tests of the slope at these adults, of the higher powers, and of any turn."""
    counts, model = regression.counts, regression.model
    if obstacle := _find_obstacle(regression, adults):
        return CurveShape("untested", obstacle)
    if model.centres["adults"] != adults:
        centres = {**model.centres, "adults": adults}
        regression = fit_density_regression(counts, replace(model, centres=centres))
    fit, columns = regression.interval_fit, regression.adult_columns
    # On the boundary neither test is sure, so a term must pass both.
    interval_p = regression.robust_p if regression.robust_fit else regression.wald_p
    p = np.fmax(interval_p[columns], list(map(regression.test_deviance, columns)))
    slope = fit.estimates.at(columns[0])
    if p[0] > ALPHA >= interval_p[columns[0]]:
        slope = Estimate(slope.value)
    low, high = shared_range(counts)
    x = np.linspace(min(low, adults), max(high, adults), 201)
    kind, turn = _find_kind(regression, x, p <= ALPHA, slope.value)
    turning_point = _UNKNOWN if turn is None else _turning_point(regression, x, turn)
    return CurveShape(kind, None, adults, slope, turning_point)


def compare_slopes(slopes: Iterable[Estimate[float]]) -> ChiSquareTest:
    """Cochran's Q = Σw(b − b̄)² of independent slopes, with w = 1/SE² read from their limits."""
    stacked = Estimate.stack(slopes)
    weights = (2 * Z / (stacked.high - stacked.low)) ** 2
    mean = np.average(stacked.value, weights=weights)
    return ChiSquareTest(float(weights @ (stacked.value - mean) ** 2), len(weights) - 1)


def _find_obstacle(regression: DensityRegression, adults: float) -> Obstacle | None:
    if shortage := find_shortage(regression.counts, regression.model.degree):
        return shortage
    if regression.is_infinite.any():
        return "infinite"
    if np.isnan(regression.fit.dispersion):
        return "exact"
    return None if spans(regression.counts, adults) else "extrapolated"


def _find_kind(
    regression: DensityRegression, x: Floats, is_clear: Mask, slope: float
) -> tuple[ShapeKind, int | None]:
    """With the place in `x` of a peak or a dip. `is_clear` is for each power of adults."""
    fit, rows = regression.interval_fit, regression.design_along("adults", x)
    predictor = rows @ fit.coefficients

    def rises(start: int, end: int) -> bool:
        return start != end and fit.predict(rows[[end]] - rows[[start]]).at(0).low > 0

    top, bottom, is_curved = int(predictor.argmax()), int(predictor.argmin()), is_clear[1:].any()
    if is_curved and rises(0, top) and rises(-1, top):
        return "peak", top
    if is_curved and rises(bottom, 0) and rises(bottom, -1):
        return "dip", bottom
    if is_clear[0] and slope < 0:
        return "fall", None
    # On the log scale a straight line already curves upward, so only counts can show levelling off.
    first, middle, last = inverse_link(predictor[[0, len(x) // 2, -1]], regression.model.link)
    if is_curved and middle > (first + last) / 2 and (is_clear[0] or rises(0, top)):
        return "saturation", None
    if not is_clear[0]:
        return "bend" if is_curved else "flat", None
    return "acceleration" if is_curved else "rise" if len(is_clear) > 1 else "line", None


def _turning_point(regression: DensityRegression, x: Floats, turn: int) -> Estimate[float]:
    """Fieller's limits, on a grid: the nearest densities on each side with a clear slope."""
    slopes = regression.interval_fit.predict(regression.slope_rows(x))
    clear = np.flatnonzero((slopes.low > 0) | (slopes.high < 0))
    low, high = clear[clear < turn].max(initial=0), clear[clear > turn].min(initial=len(x) - 1)
    return Estimate(x[turn], np.nan, x[low], x[high], "fieller")
