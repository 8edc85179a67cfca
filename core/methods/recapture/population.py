"""What the estimators of population size share."""

import numpy as np

from crabwise.core.analysis.estimates import estimate_marks
from crabwise.core.analysis.figure import Mark, Points
from crabwise.core.analysis.headlines import format_quantity
from crabwise.core.analysis.table import Field, with_interval
from crabwise.core.common.arrays import Floats
from crabwise.core.stats.estimate import Estimate

POPULATION = Field("population", "Population", "animals")
POPULATION_FIELDS = with_interval(POPULATION, prefix="")
RECAPTURE_ALIASES = (
    "recaps",
    "recap",
    "recaptures",
    "recapture",
    "recaught",
    "marked recaptured",
    "marked caught",
)
CATCH_ALIASES = ("catch", "captured", "captures", "total caught", "total catch", "examined")
# With fewer recaptures than this, estimates run low and their intervals are very lopsided.
ENOUGH_RECAPTURES = 10
# With fewer than this, the upper limit is five times the estimate or more.
LEAST_RECAPTURES = 4


def format_population(population: Estimate[float]) -> str:
    return format_quantity(POPULATION, population)


def population_marks(x: Floats, population: Estimate[Floats]) -> tuple[Mark, ...]:
    """Estimates with their intervals, and a hollow point wherever there is only a lower limit."""
    marks = estimate_marks(x, population, series="population", label="Estimate")
    if not (rows := np.isnan(population.value) & ~np.isnan(population.low)).any():
        return tuple(marks)
    limits = Points(
        x[rows],
        population.low[rows],
        hollow=True,
        series="lower_limit",
        colour=2,
        label="At least (no recaptures)",
        keyed=True,
    )
    return (*marks, limits)
