"""The sentences of `petersen`."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Floats
from crabwise.core.common.text import format_animals, join_words
from crabwise.core.methods.recapture.petersen.settings import PetersenSettings
from crabwise.core.methods.recapture.population import (
    ENOUGH_RECAPTURES,
    format_population,
    population_sentence,
)
from crabwise.core.stats.estimate import Estimate

_SAMPLES_IN_ANSWER = 4


def method_note(settings: PetersenSettings) -> str:
    estimator = PetersenSettings.estimator.options[settings.estimator]
    if settings.interval == "normal":
        return f"{estimator} estimate, normal 95 % interval."
    return f"{estimator} estimate, exact 95 % interval."


def answer(samples: SheetData, population: Estimate[Floats]) -> str:
    if len(samples) == 1:
        return population_sentence(population.at(0))
    names = samples.names("sample")[:_SAMPLES_IN_ANSWER]
    sentences = [_sample_sentence(name, population.at(row)) for row, name in enumerate(names)]
    if len(samples) > len(names):
        sentences.append(f"The table has all {len(samples)} samples.")
    return " ".join(sentences)


def _sample_sentence(name: str, population: Estimate[float]) -> str:
    if not np.isnan(population.value):
        return f"{name}: about {format_population(population)}."
    if not np.isnan(population.low):
        return f"{name}: at least {format_animals(population.low)} animals."
    return f"{name}: no estimate."


def warnings(samples: SheetData, settings: PetersenSettings) -> Iterator[str]:
    names, recaptured = samples.names("sample"), samples["recaptured"]
    is_empty = (samples["marked"] == 0) | (samples["caught"] == 0)
    if empty := join_words(names[is_empty]):
        yield f"{empty}: no animal was marked, or none was caught, so nothing can be estimated."
    if unbounded := join_words(names[(recaptured == 0) & ~is_empty]):
        yield (
            f"{unbounded}: with no recapture there is a lower limit, but no estimate and no "
            "upper limit. Marking or catching more animals would help."
        )
    if sparse := join_words(names[(recaptured > 0) & (recaptured < ENOUGH_RECAPTURES)]):
        yield (
            f"{sparse}: too few recaptures (under {ENOUGH_RECAPTURES}) for a dependable "
            "estimate. Quote the interval rather than the standard error."
        )
    if settings.interval == "normal":
        yield (
            "The normal interval is too low at both ends unless there are about 50 recaptures "
            "or more."
        )
