"""The sentences of `eggs`."""

from collections.abc import Iterator, Sequence

import numpy as np

from crabwise.core.analysis.estimates import format_estimate
from crabwise.core.common.arrays import Array
from crabwise.core.common.text import (
    count_of,
    format_large,
    format_percent,
    join_words,
    natural_sort_key,
    quote,
    with_subject,
)
from crabwise.core.methods.trawl.eggs.inputs import ClutchStates, SurveyReproduction
from crabwise.core.methods.trawl.eggs.settings import SQUAT_LOBSTER_FECUNDITY, EggSettings
from crabwise.core.methods.trawl.wording import NO_AREA
from crabwise.core.trawl.catches import TrawlSpecimens

_NO_OGIVE = {
    "none_mature": "There is no size at maturity, since no female with a clutch code is mature.",
    "all_mature": "There is no size at maturity, since every female with a clutch code is mature.",
    "no_rise": "There is no size at maturity, since maturity does not clearly rise with size.",
}


def ask_for_codes(clutches: Array) -> str:
    codes = join_words(map(quote, sorted(set(clutches), key=natural_sort_key)), most=12)
    return (
        "Tick the “Codes that mean berried” in the settings, since agencies differ. The females "
        f"have {codes}."
    )


def answer(latest: SurveyReproduction, has_area: bool) -> str:
    name, production = latest.survey.name, latest.production
    if not has_area:
        return f"The total of eggs needs an area. {NO_AREA}"
    if np.isnan(production.eggs.value):
        return with_subject(name, "The hauls give no total of eggs; the warnings say why.")
    eggs = format_estimate(production.eggs, format_large, "eggs")
    sentences = [f"The stock carries {eggs}."]
    if not np.isnan(production.berried_share):
        percent = format_percent(production.berried_share)
        sentences.append(f"Of the females, {percent} % are berried.")
    if latest.l50:
        l50 = format_estimate(latest.l50, "{:.1f}".format, "mm", brief=True)
        sentences.append(f"Half are mature at {l50}.")
    return with_subject(name, " ".join(sentences))


def warnings(
    estimates: Sequence[SurveyReproduction],
    specimens: TrawlSpecimens,
    states: ClutchStates,
    settings: EggSettings,
) -> Iterator[str]:
    for estimate in estimates:
        if estimate.ogive == "no_overlap":
            low, high = estimate.females.largest_immature, estimate.females.smallest_mature
            yield with_subject(
                estimate.survey.name,
                "There is no size at maturity, since the sizes do not overlap; it lies between "
                f"{low:g} and {high:g} mm.",
            )
        elif isinstance(estimate.ogive, str):
            yield with_subject(estimate.survey.name, _NO_OGIVE[estimate.ogive])
    if uncoded := specimens.measured[(specimens.sex == "female") & (specimens.clutch == "")].sum():
        females = count_of(round(uncoded), "female")
        yield (
            f"{females} with no clutch code count as not berried, and are left out of the size at "
            "maturity."
        )
    if not states.berried.any():
        yield f"No female has the code {join_words(map(quote, settings.berried), joint='or')}."
    if settings.fecundity == SQUAT_LOBSTER_FECUNDITY:
        yield "Eggs per female are the squat lobster's. For another species, enter its own."
