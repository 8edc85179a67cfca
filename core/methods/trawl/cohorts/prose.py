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
    if settings.closure_years:
        closure = count_of(settings.closure_years, "year")
        yield f"We took the fishery to have been closed for {closure} by then."
    if settings.stock_t:
        yield f"We took the whole stock at the survey to be {format_value(settings.stock_t)} t."
    if older := int(born_before_closure(data, settings).sum()):
        verb = "included" if settings.older == "include" else "left out"
        yield f"We {verb} {count_of(older, 'year-class')} born before the closure."


def _describe_harvest(settings: CohortSettings) -> Iterator[str]:
    if settings.closure_years:
        ahead = count_of(settings.years_ahead, "year")
        yield f"We also projected biomass {ahead} forward, with no new year-classes."
    if settings.catch_t:
        usual = "no fishing and the quota" if settings.closure_years else "no fishing"
        yield f"Beside {usual}, we tried yearly catches of {format_values(settings.catch_t)} t."
    if settings.fishing_mortality:
        rates = format_values(settings.fishing_mortality)
        yield f"We tried fishing mortalities of {rates} per year."
    fished = "all the year-classes"
    if settings.fished_from_age:
        fished = f"all animals aged {format_value(settings.fished_from_age)} or more"
    yield f"Any fishing took {fished} alike, at a steady rate through each year."


def describe_procedure(
    has_interval: bool, settings: CohortSettings, context: ProseContext
) -> Iterator[str]:
    span = "back to the start of the closure"
    if not (is_closed := settings.closure_years > 0):
        span = f"{count_of(settings.years_ahead, 'year')} forward and added no new ones"
    yield (
        f"Following Roa and Bahamonde (1993), we projected the biomass of each year-class {span}, "
        f"with von Bertalanffy growth (k = {format_value(settings.k)} "
        f"per year), weight proportional to length to the power b = {format_value(settings.b)}, "
        f"and natural mortality M = {format_value(settings.mortality)} per year."
    )
    yield from context.credit({"k": "k", "b": "b", "mortality": "M"}, PUBLISHED)
    if settings.years_ahead:
        yield from _describe_harvest(settings)
    if is_closed:
        yield (
            "The yearly increase was the gain in biomass over the closure divided by its length, "
            f"and the quota was {format_value(settings.quota_percent)} % of any increase."
        )
    if is_closed and settings.advance_km:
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
    if settings.closure_years != 1:
        yield (
            f"We tested sensitivity by varying k and M by {format_value(settings.vary_percent)} % "
            "either way."
        )
    unfished = "that nothing was fished during the closure, and " * is_closed
    yield f"The projection assumes {unfished}that growth and natural mortality were constant."
