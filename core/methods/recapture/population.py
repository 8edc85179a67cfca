"""What the estimators of population size share."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from crabwise.core.analysis.figure import ErrorBars, Mark, Points
from crabwise.core.analysis.table import Field, to_json_value, with_interval
from crabwise.core.common.arrays import Floats
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import format_animals

POPULATION_FIELDS = with_interval(Field("population", "Population", "animals"), prefix="")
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


@dataclass(frozen=True)
class PopulationEstimate:
    """A number of animals with its 95 % interval. None is no estimate, or no bound."""

    population: float | None
    low: float | None
    high: float | None
    se: float | None = None

    @classmethod
    def of(cls, *numbers: float) -> "PopulationEstimate":
        return cls(*(to_json_value(float(number)) for number in numbers))


def in_words(estimate: PopulationEstimate) -> str:
    population, low, high = estimate.population, estimate.low, estimate.high
    if population is None:
        return "no estimate" if low is None else f"at least {format_animals(low)} animals"
    about = f"about {format_animals(population)} animals"
    if low is None:
        return f"{about}, with no interval"
    if high is None:
        return f"{about} (95 % interval from {format_animals(low)}, with no upper limit)"
    return f"{about} (95 % interval {format_animals(low)} to {format_animals(high)})"


def population_marks(x: Floats, population: Floats, low: Floats, high: Floats) -> list[Mark]:
    """Estimates with their intervals, and a hollow point wherever there is only a lower limit."""
    marks: list[Mark] = [
        ErrorBars(x, low, high, label="95 % interval"),
        Points(x, population, label="Estimate"),
    ]
    if (least := np.isnan(population) & ~np.isnan(low)).any():
        label = "At least (no recaptures)"
        marks.append(Points(x[least], low[least], hollow=True, colour=2, label=label, keyed=True))
    return marks


def counts(name: str, values: Any) -> Floats:
    """A script's argument as whole, non-negative numbers."""
    try:
        numbers = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        numbers = np.array(np.nan)
    if not (np.isfinite(numbers) & (numbers >= 0) & (numbers == np.floor(numbers))).all():
        raise InputError(f"{name} must be whole and not negative.")
    return numbers
