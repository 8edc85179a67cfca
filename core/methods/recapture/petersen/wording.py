"""The headline of `petersen`."""

from collections.abc import Sequence

from crabwise.core.analysis.headlines import compare_groups
from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.result import KeyEstimate
from crabwise.core.common.text import count_of
from crabwise.core.methods.recapture.petersen.settings import PetersenSettings
from crabwise.core.methods.recapture.population import POPULATION, format_population


def method_note(settings: PetersenSettings) -> str:
    estimator = PetersenSettings.estimator.options[settings.estimator]
    if settings.interval == "normal":
        return f"{estimator} estimate, normal 95 % interval."
    return f"{estimator} estimate, exact 95 % interval."


def answer(samples: SheetData, estimates: Sequence[KeyEstimate]) -> str:
    """`estimates` are those of the samples that support one."""
    if len(samples) > 1 or not estimates:
        return compare_groups(POPULATION, {each.of: each.estimate for each in estimates})
    population = format_population(estimates[0].estimate)
    recaptures = count_of(int(samples["recaptured"][0]), "recapture")
    return f"There are about {population}, from {recaptures}."
