"""The headline of `petersen`."""

from collections.abc import Sequence
from functools import cache, partial

import numpy as np

from crabwise.core.analysis.headlines import compare_groups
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


def method_note(settings: PetersenSettings) -> str:
    estimator = PetersenSettings.estimator.options[settings.estimator]
    if settings.interval == "normal":
        return f"{estimator} estimate, normal 95 % interval."
    return f"{estimator} estimate, exact 95 % interval."


def key_estimates(
    samples: SheetData, names: Array, population: Estimate[Floats]
) -> list[KeyEstimate]:
    """Of the samples that support one."""
    rows = samples["recaptured"] >= LEAST_RECAPTURES
    # A long sheet repeats its counts, and an Estimate is slow to build.
    build = cache(partial(Estimate, kind=population.kind))
    parts = np.column_stack(population[rows].parts).tolist()
    return [
        KeyEstimate(POPULATION, build(*part), name)
        for name, part in zip(names[rows], parts, strict=True)
    ]


def answer(samples: SheetData, estimates: Sequence[KeyEstimate]) -> str:
    if len(samples) > 1 or not estimates:
        return compare_groups(POPULATION, {each.of: each.estimate for each in estimates})
    population = format_population(estimates[0].estimate)
    recaptures = count_of(int(samples["recaptured"][0]), "recapture")
    return f"There are about {population}, from {recaptures}."
