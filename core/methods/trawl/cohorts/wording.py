"""The headline of `cohorts`."""

from collections.abc import Iterator

from crabwise.core.common.text import count_of, format_large, format_percent
from crabwise.core.methods.trawl.cohorts.inputs import (
    NEGLIGIBLE,
    HarvestOption,
    HarvestOptions,
    LeftOut,
)
from crabwise.core.methods.trawl.cohorts.settings import CohortSettings
from crabwise.core.methods.trawl.cohorts.tables import INCREASE, QUOTA
from crabwise.core.methods.trawl.tables import BIOMASS
from crabwise.core.methods.trawl.wording import format_total
from crabwise.core.stats.estimate import Estimate
from crabwise.core.trawl.cohorts import RebuildingRates


def answer(
    rates: RebuildingRates, left_out: LeftOut, options: HarvestOptions, settings: CohortSettings
) -> str:
    if settings.closure_years:
        sentences = list(_change(rates, settings))
    else:
        sentences = list(_forecast(options, settings))
    if left_out.tonnes > 0:
        tonnes, percent = format_large(left_out.tonnes), format_percent(left_out.share)
        sentences.append(f"These year-classes leave out {tonnes} t, or {percent} % of the stock.")
    peak_age = options.main.forecast.projection.peak_age
    sentences.append(f"A year-class weighs most at age {peak_age:.1f}.")
    if settings.closure_years and options.is_asked:
        sentences += _forecast(options, settings)
    return " ".join(sentences)


def _describe_fished(options: HarvestOptions) -> str:
    """Which animals the options take, and their biomass at the survey."""
    forecast = options.main.forecast
    ages, tonnes = forecast.projection.ages, forecast.projection.biomass.value
    whole = f"{format_large(tonnes.sum())} t"
    if not (age := forecast.rule.from_age):
        return (
            f"Fishing takes every size and both sexes of these year-classes, {whole} at the survey."
        )
    old_enough = format_large(tonnes[ages >= age].sum())
    return (
        f"Fishing takes both sexes from age {age:g}: {old_enough} t of these year-classes' {whole} "
        "at the survey, and the rest as they reach it."
    )


def _forecast(options: HarvestOptions, settings: CohortSettings) -> Iterator[str]:
    years, main = count_of(settings.years_ahead, "year"), options.main
    now = float(main.forecast.projection.biomass.value.sum())

    def left(option: HarvestOption, brief: bool = True) -> str:
        if 0 < (tonnes := option.at_end).value < NEGLIGIBLE * now:
            return "almost nothing"
        return format_total(BIOMASS, tonnes, brief=brief)

    fished = left(main, brief=settings.closure_years > 0)
    if not options.is_asked:
        yield (
            f"With no fishing and no new year-classes, the survey's {format_large(now)} t would be "
            f"{fished} after {years}."
        )
        return
    outcome = f"would leave {fished}, against {left(options.every[0])} with no fishing."
    if year := main.forecast.runs_out:
        yield f"A catch of {main.label} falls short in year {year}, and after {years} {outcome}"
    else:
        yield f"Fishing at {main.label} for {years} {outcome}"
    yield _describe_fished(options)


def _change(rates: RebuildingRates, settings: CohortSettings) -> Iterator[str]:
    increase, closure = rates.increase, count_of(settings.closure_years, "year")
    if increase.value < 0:
        loss = Estimate(-increase.value, increase.se, -increase.high, -increase.low)
        change = format_total(INCREASE, loss)
        yield f"Over {closure}, these year-classes lost {change}, which leaves no quota."
        return
    change = format_total(INCREASE, increase)
    if increase.value == 0:
        yield f"Over {closure}, these year-classes gained {change}, which leaves no quota."
        return
    yield f"Over {closure}, these year-classes gained {change}."
    quota = format_total(QUOTA, rates.quota, brief=True)
    yield f"A quota of {settings.quota_percent:g} % of that is {quota}."
    if rates.gain_t_per_km is not None:
        km, gain = rates.advance_km_per_year, format_large(rates.gain_t_per_km)
        yield f"The front moved {km:.3g} km a year, for {gain} t per km."
