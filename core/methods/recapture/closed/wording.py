"""The headline of `closed`."""

import math

from crabwise.core.common.text import format_count
from crabwise.core.methods.recapture.closed.inputs import Census
from crabwise.core.methods.recapture.models import wording
from crabwise.core.methods.recapture.population import POPULATION, format_population


def answer(census: Census) -> str:
    fitted, number = census.fitted, census.numbers.at(0)
    if math.isnan(number.value):
        return ""
    sentences = [
        f"The population was {format_population(number)}, of which "
        f"{format_count(census.seen[0])} were caught.",
        wording.group_numbers_sentence(fitted, POPULATION, census.numbers),
        wording.support_sentence(fitted),
        wording.best_model_sentence(fitted),
    ]
    return " ".join(filter(None, sentences))
