"""The headline of `jolly-seber`, and the estimates in it."""

import math

import numpy as np

from crabwise.core.analysis.headlines import format_quantity
from crabwise.core.analysis.result import KeyEstimate
from crabwise.core.analysis.table import Field
from crabwise.core.methods.recapture.captures.wording import name_occasion, survival_field
from crabwise.core.recapture.histories import Captures
from crabwise.core.recapture.jolly_seber import JollySeberMeans

_MEAN = Field("mean_population", "Mean population", "animals")
_LATEST = Field("latest_population", "Latest population", "animals")


def key_estimates(captures: Captures, means: JollySeberMeans) -> list[KeyEstimate]:
    ends = [name_occasion(captures, at) for at in np.flatnonzero(means.occasions).tolist()]
    period = f"from {ends[0]} to {ends[-1]}" if ends[1:] else "".join(f"on {end}" for end in ends)
    estimates = (
        KeyEstimate(_MEAN, means.population, period=period),
        KeyEstimate(survival_field(captures), means.survival),
        KeyEstimate(_LATEST, means.latest_population),
    )
    return [each for each in estimates if math.isfinite(each.estimate.value)]


def answer(captures: Captures, means: JollySeberMeans) -> str:
    if not len(occasions := np.flatnonzero(means.occasions)):
        return ""
    first, last = (name_occasion(captures, at) for at in occasions[[0, -1]])
    population = format_quantity(_MEAN, means.population)
    if len(occasions) == 1:
        sentences = [f"The population was {population} on {last}."]
    else:
        sentences = [
            f"The population averaged {population} over {len(occasions)} occasions, from {first} "
            f"to {last}."
        ]
        if math.isfinite(means.latest_population.low):
            latest = format_quantity(_LATEST, means.latest_population, brief=True)
            sentences.append(f"On the last of these it was {latest}.")
    if math.isfinite(means.survival.low):
        field = survival_field(captures)
        sentences.append(f"{field.label} was {format_quantity(field, means.survival, brief=True)}.")
    return " ".join(sentences)
