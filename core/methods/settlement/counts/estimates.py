"""The numbers that answer `settlement-counts`, in the units in which they are read."""

import numpy as np

from crabwise.core.analysis.result import KeyEstimate
from crabwise.core.analysis.table import Field
from crabwise.core.methods.settlement.counts.inputs import PulseRegressions
from crabwise.core.methods.settlement.wording import name_pulse
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.poisson_regression import PoissonLink

SETTLER_CHANGE = Field("change", "Change in settlement", unit="settlers per adult")
PERCENT_CHANGE = Field("change_percent", "Change in settlement", unit="% per adult")
TURNING_POINT = Field("turning_point", "Turning point", unit="adults")


def change_per_adult(slope: Estimate[float], link: PoissonLink) -> tuple[Field, Estimate[float]]:
    if link == "identity":
        return SETTLER_CHANGE, slope
    return PERCENT_CHANGE, slope.transformed(lambda b: 100 * np.expm1(min(b, 50)))


def key_estimates(fits: PulseRegressions) -> list[KeyEstimate]:
    """The average over pulses, where there is one, and then each pulse's."""
    pulses = {name_pulse(name): shape for name, shape in fits.tested_pulses.items()}
    shapes = pulses if fits.shape.obstacle else {"": fits.shape, **pulses}
    link = fits.together.model.link
    found = [KeyEstimate(*change_per_adult(each.slope, link), of) for of, each in shapes.items()]
    if np.isfinite(fits.shape.turning_point.value):
        found.append(KeyEstimate(TURNING_POINT, fits.shape.turning_point))
    return found
