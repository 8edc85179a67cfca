"""The sentences of `schnabel`."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.text import count_of
from crabwise.core.methods.recapture.population import ENOUGH_RECAPTURES, population_sentence
from crabwise.core.methods.recapture.schnabel.settings import SchnabelSettings
from crabwise.core.methods.recapture.schnabel.sheets import gives_releases
from crabwise.core.recapture.schnabel import SchnabelEstimator, VisitCounts
from crabwise.core.stats.estimate import Estimate


def _has_t_interval(visits: VisitCounts, estimator: SchnabelEstimator) -> bool:
    return estimator == "schumacher" and bool(visits.recaptured.any())


def method_note(visits: VisitCounts, estimator: SchnabelEstimator) -> str:
    name = SchnabelSettings.estimator.options[estimator]
    if _has_t_interval(visits, estimator):
        return f"{name} estimate, t interval."
    return f"{name} estimate, exact Poisson interval."


def answer(visits: VisitCounts, population: Estimate[float], estimator: SchnabelEstimator) -> str:
    if not np.nan_to_num([population.value, population.low]).any():
        return "No estimate yet."
    name = SchnabelSettings.estimator.options[estimator]
    recaptures = count_of(int(visits.recaptured.sum()), "recapture")
    occasions = count_of(len(visits.caught), "visit")
    if _has_t_interval(visits, estimator):
        basis = f"{name} estimate, t interval, from {recaptures} in {occasions}."
    else:
        basis = f"{name} estimate, exact Poisson interval, from {recaptures} in {occasions}."
    return f"{population_sentence(population)} {basis}"


def warnings(data: SheetData, visits: VisitCounts, population: Estimate[float]) -> Iterator[str]:
    if not (visits.caught * visits.at_large).any():
        yield "An estimate needs a catch on a visit after marked animals were released."
    elif np.isnan(population.value):
        yield (
            "With no recapture there is a lower limit, but no estimate and no upper limit. "
            "More visits, or more marks, would help."
        )
    elif np.isnan(population.low):
        yield (
            "Schumacher–Eschmeyer has no interval here: it needs three visits or more, with some "
            "scatter about the line. Schnabel's estimator gives one."
        )
    elif np.isnan(population.high):
        yield "The visits scatter too much to set an upper limit. More recaptures would help."
    if 0 < visits.recaptured.sum() < ENOUGH_RECAPTURES:
        yield (
            f"Too few recaptures (under {ENOUGH_RECAPTURES}) for a dependable estimate. Quote "
            "the interval."
        )
    known = visits.known_alive
    if population.value < known:
        yield (
            f"The estimate is below the {known:.0f} animals known to have been there. Marked "
            "animals may be easier to catch, or the population may not be closed."
        )
    elif population.low < known:
        yield (
            f"The lower limit is below the {known:.0f} animals known to have been there, so "
            "quote that as the least."
        )
    if not gives_releases(data.columns):
        yield "No releases were given, so every animal caught was taken as marked and released."
