"""The headline of `depletion`."""

import math

from crabwise.core.analysis.headlines import format_quantity
from crabwise.core.analysis.table import Field
from crabwise.core.common.text import format_percent, format_significant
from crabwise.core.methods.recapture.population import POPULATION
from crabwise.core.recapture.depletion import DepletionEstimator, DepletionFit, RemovalPasses

# A sheet of passes may hold weights, and does not say.
STOCK = Field("population", "Population")


def answer(passes: RemovalPasses, fit: DepletionFit, field: Field) -> str:
    if math.isnan(fit.population.value):
        return ""
    population = format_quantity(field, fit.population)
    removed = f"The {len(passes.catch)} passes removed about {format_percent(fit.share_removed)} %."
    if field is POPULATION:
        return f"At the start there were about {population}. {removed}"
    return (
        f"At the start the population was about {population}, in the unit of the catch. {removed}"
    )


def method_note(fit: DepletionFit | None, estimator: DepletionEstimator) -> str:
    if fit is None or math.isnan(fit.catchability.value):
        return ""
    q = format_significant(fit.catchability.value)
    if estimator == "leslie":
        return f"Leslie estimate, Fieller interval; catchability {q} per unit of effort."
    return f"DeLury estimate, profile interval; catchability {q} per unit of effort."
