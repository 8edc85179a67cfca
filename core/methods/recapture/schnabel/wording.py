"""The headline of `schnabel`."""

from crabwise.core.common.text import count_of
from crabwise.core.methods.recapture.population import format_population
from crabwise.core.methods.recapture.schnabel.settings import SchnabelSettings
from crabwise.core.recapture.schnabel import SchnabelEstimator, VisitCounts
from crabwise.core.stats.estimate import Estimate


def method_note(visits: VisitCounts, estimator: SchnabelEstimator) -> str:
    name = SchnabelSettings.estimator.options[estimator]
    if estimator == "schumacher" and visits.recaptured.any():
        return f"{name} estimate, t interval."
    return f"{name} estimate, exact Poisson interval."


def answer(visits: VisitCounts, population: Estimate[float]) -> str:
    recaptures = count_of(int(visits.recaptured.sum()), "recapture")
    occasions = count_of(len(visits.caught), "visit")
    return f"There are about {format_population(population)}, from {recaptures} in {occasions}."
