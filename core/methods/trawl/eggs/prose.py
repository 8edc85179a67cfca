"""What a report's Methods say of `eggs`."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.prose import (
    Definition,
    ProseContext,
    format_count_of,
    format_value,
)
from crabwise.core.common.text import join_words, quote
from crabwise.core.methods.trawl import prose
from crabwise.core.methods.trawl.eggs.inputs import ClutchStates
from crabwise.core.methods.trawl.eggs.settings import EggSettings
from crabwise.core.methods.trawl.inputs import SurveySeries

AIM = (
    "We set out to estimate the stock's egg total by the swept-area method (Roa and "
    "Bahamonde 1993)."
)
_MATURITY_ERRORS = {
    "females": "Its 95 % interval was by the delta method, taking the females as independent.",
    "hauls": "Its 95 % interval was by the delta method, with the cluster-robust variance among "
    "hauls where that was the larger.",
}


def describe_data(inputs: Inputs[EggSettings], context: ProseContext) -> Iterator[str]:
    yield from prose.describe_survey(inputs.sheets, context)
    specimens = inputs.sheets["specimens"]
    measured = np.nan_to_num(specimens["count"], nan=1) * (specimens["sex"] == "female")
    females, coded = measured.sum(), measured[specimens["clutch"] != ""].sum()
    if coded == females > 1:
        yield f"The state of the clutch was recorded for all {format_value(females)} females."
    else:
        yield (
            f"The state of the clutch was recorded for {format_value(coded)} of the "
            f"{format_count_of(females, 'female')}."
        )


def describe_procedure(
    series: SurveySeries,
    states: ClutchStates,
    has_ogive: bool,
    settings: EggSettings,
    context: ProseContext,
) -> Iterator[str]:
    yield (
        "We estimated the stock's egg total by the swept-area method (Roa and Bahamonde "
        "1993), as the mean over hauls of eggs per unit of area swept, multiplied by the area that "
        "the hauls represented."
    )
    berried = join_words(map(quote, settings.berried), 20, "or")
    yield f"We counted a female as berried if her clutch was coded {berried}."
    if states.berried.any():
        length = (
            "her own length"
            if settings.fecundity_at == "each"
            else "the mean length of her haul's berried females"
        )
        yield Definition(
            f"Each was taken to carry aLᵇ eggs, where L is {length} (mm), "
            f"a = {format_value(settings.eggs_a)} and b = {format_value(settings.eggs_b)}."
        )
        symbols = dict.fromkeys(("eggs_a", "eggs_b"), "the fecundity coefficients")
        yield from context.credit(symbols, prose.PUBLISHED)
    yield from prose.describe_catches(series, context)
    yield from prose.describe_design(series, context)
    yield prose.describe_interval(series)
    yield "The proportion of females berried was a ratio of two such totals, with a logit interval."
    if has_ogive:
        others = join_words(map(quote, settings.mature), 20, "or")
        mature = f"berried females and those coded {others}" if others else "only berried females"
        yield Definition(
            "We estimated the size at which half of the females were mature by logistic regression "
            f"on the measured females that had a clutch code, counting {mature} as mature."
        )
        yield Definition(_MATURITY_ERRORS[settings.maturity_error])
    yield (
        f"The method assumes that the hauls, and the {context.animals} measured from each, were "
        "random samples, and that fecundity depends on length alone and is known without error; "
        "the total is of the eggs being carried at the time of the survey."
    )
