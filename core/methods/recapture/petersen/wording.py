"""The headline of `petersen`."""

from collections.abc import Sequence

import numpy as np

from crabwise.core.analysis.headlines import compare_groups, name_extremes
from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.result import KeyEstimate
from crabwise.core.common.arrays import Array, Floats
from crabwise.core.common.text import count_of
from crabwise.core.methods.recapture.petersen.settings import PetersenSettings
from crabwise.core.methods.recapture.population import (
    LEAST_RECAPTURES,
    POPULATION,
    format_population,
)
from crabwise.core.stats.estimate import Estimate

_MOST_COMPARED = 200


def method_note(settings: PetersenSettings) -> str:
    estimator = PetersenSettings.estimator.options[settings.estimator]
    if settings.interval == "normal":
        return f"{estimator} estimate, normal 95 % interval."
    return f"{estimator} estimate, exact 95 % interval."


def key_estimates(
    samples: SheetData, names: Array, population: Estimate[Floats]
) -> list[KeyEstimate]:
    """Of the samples that support one; or, of very many, the highest and the lowest."""
    rows = np.flatnonzero(samples["recaptured"] >= LEAST_RECAPTURES)
    if len(rows) > _MOST_COMPARED:
        values = population.value.take(rows)
        rows = rows[[values.argmax(), values.argmin()]]
    return [KeyEstimate(POPULATION, population.at(row), names[row]) for row in rows.tolist()]


def answer(samples: SheetData, estimates: Sequence[KeyEstimate]) -> str:
    if (count := int((samples["recaptured"] >= LEAST_RECAPTURES).sum())) > _MOST_COMPARED:
        highest, lowest = ((each.of, each.estimate) for each in estimates)
        return name_extremes(POPULATION, highest, lowest, count)
    if len(samples) > 1 or not estimates:
        return compare_groups(POPULATION, {each.of: each.estimate for each in estimates})
    population = format_population(estimates[0].estimate)
    recaptures = count_of(int(samples["recaptured"][0]), "recapture")
    return f"There are about {population}, from {recaptures}."
