"""The sentences of `jolly-seber`."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.common.arrays import Floats, Mask
from crabwise.core.common.text import name_items
from crabwise.core.methods.recapture.population import format_population
from crabwise.core.recapture.histories import Captures
from crabwise.core.recapture.jolly_seber import JollySeberEstimates
from crabwise.core.stats.estimate import Estimate


def answer(population: Estimate[Floats]) -> str:
    if np.isnan(population.value).all():
        return "There are too few recaptures to estimate the population on any occasion."
    lowest, highest = int(np.nanargmin(population.value)), int(np.nanargmax(population.value))
    least, most = (format_population(population.at(at)) for at in (lowest, highest))
    if lowest == highest:
        return f"Jolly–Seber gives about {least} on occasion {lowest + 1}."
    return (
        f"Jolly–Seber gives from about {least} on occasion {lowest + 1} to about {most} on "
        f"occasion {highest + 1}."
    )


def warnings(captures: Captures, estimates: JollySeberEstimates) -> Iterator[str]:
    population, survival = estimates.population, estimates.survival
    yield (
        "The first occasion has no population estimate, the last has none at all, and the last "
        "but one no survival."
    )
    if occasions := _name_occasions(estimates.none_returned):
        yield (
            f"{occasions}: no animal released then was seen again, so it has no estimates, and "
            "the occasion before may have no interval."
        )
    has_no_marks = (captures.recaptured.sum(axis=0) == 0) & ~estimates.none_returned
    has_no_marks[[0, -1]] = False
    if occasions := _name_occasions(has_no_marks):
        yield (
            f"{occasions}: no marked animal was caught, so the population has no dependable "
            "estimate."
        )
    if occasions := _name_occasions(population.value < captures.caught.sum(axis=0)):
        yield (
            f"{occasions}: the population comes out below the catch itself, so nearly all were "
            "caught."
        )
    if occasions := _name_occasions(survival.value > 1):
        yield (
            f"{occasions}: survival comes out above 1. That is sampling error, and means that it "
            "was high."
        )
    if occasions := _name_occasions(estimates.recruits.value < 0):
        yield (
            f"{occasions}: recruits come out negative. That is sampling error, and means that few "
            "arrived."
        )
    if occasions := _name_occasions(_lacks_interval(population) | _lacks_interval(survival)):
        yield (
            f"{occasions}: an estimate has no interval, because its variance is negative or "
            "cannot be worked out."
        )


def _name_occasions(rows: Mask) -> str:
    return name_items("Occasion", np.flatnonzero(rows) + 1) if rows.any() else ""


def _lacks_interval(estimate: Estimate[Floats]) -> Mask:
    return ~np.isnan(estimate.value) & np.isnan(estimate.low)
