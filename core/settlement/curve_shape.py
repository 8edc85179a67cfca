"""Whether settlement rises, saturates or peaks with the density of adults."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from crabwise.core.settlement.density_regression import DensityRegression
from crabwise.core.stats.intervals import Z
from crabwise.core.stats.poisson_regression import inverse_link

# "line" rises by a model of degree 1; "rise" does so by one that could have curved.
ShapeKind = Literal[
    "untested", "peak", "dip", "saturation", "acceleration", "rise", "line", "fall", "flat"
]
_ALPHA = 0.05


@dataclass(frozen=True)
class CurveShape:
    kind: ShapeKind
    # The adults at a peak or a dip.
    turning_point: float = np.nan


def classify_curve(regression: DensityRegression) -> CurveShape:
    """By 5 % tests of the powers of adults, and of changes between ends and extremes."""
    fit, adults = regression.fit, regression.counts.densities["adults"]
    p = (regression.deviance_p if fit.on_boundary else regression.wald_p)[regression.adult_columns]
    if np.isnan(p).any():
        return CurveShape("untested")
    x = np.linspace(adults.min(), adults.max(), 201)
    rows = regression.design_along("adults", x)
    predictor = rows @ fit.coefficients

    def z_score(start: int, end: int) -> float:
        change = fit.predict(rows[[end]] - rows[[start]]).at(0)
        return change.value / (change.se or np.inf)

    top, bottom = int(predictor.argmax()), int(predictor.argmin())
    is_curved, trend = bool((p[1:] <= _ALPHA).any()), z_score(0, -1)
    if is_curved and z_score(0, top) > Z and z_score(top, -1) < -Z:
        return CurveShape("peak", x[top])
    if is_curved and z_score(0, bottom) < -Z and z_score(bottom, -1) > Z:
        return CurveShape("dip", x[bottom])
    # On the log scale a straight line already curves upward, so only counts can show levelling off.
    first, middle, last = inverse_link(predictor[[0, 100, -1]], regression.model.link)
    if is_curved and middle > (first + last) / 2 and z_score(0, top) > Z:
        return CurveShape("saturation")
    # Without a covariance, the slope's own test stands in for that of the trend.
    has_trend = p[0] <= _ALPHA if np.isnan(trend) else abs(trend) > Z
    if not has_trend:
        return CurveShape("flat")
    if predictor[-1] <= predictor[0]:
        return CurveShape("fall")
    return CurveShape("acceleration" if is_curved else "rise" if len(p) > 1 else "line")
