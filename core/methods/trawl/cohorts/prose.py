"""What a report's Methods say of `cohorts`."""

from collections.abc import Iterator

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.prose import (
    ProseContext,
    format_range,
    format_value,
    format_values,
)
from crabwise.core.common.text import count_of
from crabwise.core.methods.trawl.cohorts.inputs import born_before_closure
from crabwise.core.methods.trawl.cohorts.settings import CohortSettings
from crabwise.core.methods.trawl.prose import PUBLISHED

AIM = (
    "We set out to project the biomass of each year-class through a closure of the fishery (Roa "
    "and Bahamonde 1993)."
)


def describe_data(inputs: Inputs[CohortSettings], context: ProseContext) -> Iterator[str]:
    data, settings = inputs.sheets["cohorts"], inputs.settings
    survey = f"the survey of {settings.survey_year}" if settings.survey_year else "the survey"
    ages = format_range(data["age"])
    yield (
        f"The data were the biomass of {count_of(len(data), 'year-class')} at {survey}, aged "
        f"{ages} {'year' if ages == '1' else 'years'}."
    )
    yield (
        f"We took the fishery to have been closed for {count_of(settings.closure_years, 'year')} "
        "by then."
    )
    if settings.stock_t:
        yield f"We took the whole stock at the survey to be {format_value(settings.stock_t)} t."
    if older := int(born_before_closure(data, settings).sum()):
        verb = "included" if settings.older == "include" else "left out"
        yield f"We {verb} {count_of(older, 'year-class')} born before the closure."


def describe_procedure(
    has_interval: bool, settings: CohortSettings, context: ProseContext
) -> Iterator[str]:
    yield (
        "Following Roa and Bahamonde (1993), we projected the biomass of each year-class back to "
        f"the start of the closure, with von Bertalanffy growth (k = {format_value(settings.k)} "
        f"per year), weight proportional to length to the power b = {format_value(settings.b)}, "
        f"and natural mortality M = {format_value(settings.mortality)} per year."
    )
    yield from context.credit({"k": "k", "b": "b", "mortality": "M"}, PUBLISHED)
    if settings.years_ahead:
        ahead = count_of(settings.years_ahead, "year")
        yield f"We also projected biomass {ahead} forward, with no new year-classes."
        if settings.catch_t:
            catches = format_values(settings.catch_t)
            yield f"Beside no fishing and the quota, we tried yearly catches of {catches} t."
        if settings.fishing_mortality:
            rates = format_values(settings.fishing_mortality)
            yield f"We tried fishing mortalities of {rates} per year."
        yield "Any fishing took all the year-classes alike, at a steady rate through each year."
    yield (
        "The yearly increase was the gain in biomass over the closure divided by its length, and "
        f"the quota was {format_value(settings.quota_percent)} % of any increase."
    )
    if settings.advance_km:
        yield (
            f"We took the stock's edge to have advanced {format_value(settings.advance_km)} km "
            "during the closure."
        )
    if has_interval:
        yield (
            "The 95 % confidence intervals were normal, from the year-classes' standard errors, "
            "which were taken to be fully correlated; they treat k, b and M as exact."
        )
    else:
        yield "Without a standard error for every year-class, there were no confidence intervals."
    if settings.closure_years > 1:
        yield (
            f"We tested sensitivity by varying k and M by {format_value(settings.vary_percent)} % "
            "either way."
        )
    yield (
        "The projection assumes that nothing was fished during the closure, and that growth and "
        "natural mortality were constant."
    )
