"""The tables of `cohorts`."""

from dataclasses import replace
from typing import Any

import numpy as np

from crabwise.core.analysis.table import Field, Table, TableSpec, in_section, with_interval
from crabwise.core.common.arrays import Array, Floats, safe_divide
from crabwise.core.methods.trawl.cohorts.inputs import (
    NEGLIGIBLE,
    HarvestOptions,
    LeftOut,
    vary_rates,
)
from crabwise.core.methods.trawl.cohorts.settings import CohortSettings
from crabwise.core.methods.trawl.tables import BIOMASS, BIOMASS_HIGH, BIOMASS_LOW
from crabwise.core.stats.estimate import Estimate
from crabwise.core.trawl.cohorts import CohortProjection, RebuildingRates

_NO_RECRUITS = "Year-classes born after the survey are not included."


def _optional(*fields: Field) -> tuple[Field, ...]:
    return tuple(replace(field, optional=True) for field in fields)


TRAJECTORY = TableSpec(
    "trajectory",
    "Year by year",
    (
        Field("year", "Year", "exact"),
        BIOMASS,
        *_optional(BIOMASS_LOW, BIOMASS_HIGH),
    ),
    key=("year",),
    caption="Biomass of the surveyed year-classes in each year, projected backwards and forwards "
    "from the survey.",
    report_fields=("year", "biomass_t"),
)
SENSITIVITY = TableSpec(
    "sensitivity",
    "If k and M are wrong",
    (
        Field("mortality", "M", unit="per year"),
        Field("k", "k", unit="per year"),
        Field("deviation_percent", "Mean deviation", "animals", "%"),
    ),
    key=("mortality", "k"),
    caption="Mean change in the projected biomass when natural mortality (M) and the growth rate "
    "(k) are varied.",
)
INCREASE = Field("increase_t_per_year", "Increase", unit="t a year")
QUOTA = Field("quota_t", "Quota", unit="t a year")
FORECAST = Field("forecast_t", "Forecast biomass", unit="t")
VALUES = (
    *with_interval(INCREASE, "increase_"),
    *with_interval(QUOTA, "quota_"),
    Field("peak_age", "Age of peak biomass", "score", "years"),
    Field("advance_km_per_year", "Advance of the front", unit="km a year", optional=True),
    Field("gain_t_per_km", "Gain", unit="t per km", optional=True),
    Field("left_out_t", "Stock left out", unit="t", help="What is in none of these year-classes."),
    Field("left_out_share", "Share left out", "share"),
)
RATES = TableSpec(
    "rates",
    "Rates and quota",
    _optional(*VALUES),
    caption="Mean yearly increase in biomass during the closure, the quota that follows from it, "
    "and the age at which a year-class weighs most.",
    report_fields=(
        "increase_t_per_year",
        "quota_t",
        "peak_age",
        "advance_km_per_year",
        "gain_t_per_km",
    ),
)
HARVEST = TableSpec(
    "harvest",
    "Harvest options",
    (
        Field("option", "Option", "text"),
        Field("year", "Year", "exact"),
        *in_section("Biomass", BIOMASS, *_optional(BIOMASS_LOW, BIOMASS_HIGH)),
        *in_section("Biomass", Field("unfished_share", "Share of the unfished", "share")),
        *in_section("Catch", *_optional(*with_interval(Field("catch_t", "Catch", unit="t")))),
        *in_section("Catch", Field("fishing_mortality", "F", unit="per year")),
    ),
    key=("option", "year"),
    caption="Forecast of the surveyed year-classes under each harvest option: their biomass at "
    "each anniversary of the survey, and the catch and fishing mortality (F) of the year before.",
    report_fields=("option", "year", "biomass_t", "unfished_share", "catch_t", "fishing_mortality"),
)


def rates_row(
    projection: CohortProjection, rates: RebuildingRates, left_out: LeftOut
) -> dict[str, Any]:
    return {
        "increase_t_per_year": rates.increase,
        "quota_t": rates.quota,
        "peak_age": projection.peak_age,
        "advance_km_per_year": rates.advance_km_per_year,
        "gain_t_per_km": rates.gain_t_per_km,
        "left_out_t": left_out.tonnes,
        "left_out_share": left_out.share,
    }


def _drop_dregs(tonnes: Floats, start: float | Floats) -> Floats:
    """A stock that is fished out dwindles for ever, and its last grams mean nothing."""
    return np.where(tonnes < NEGLIGIBLE * start, 0.0, tonnes)


def _without_dregs(tonnes: Estimate[Floats], start: float | Floats) -> Estimate[Floats]:
    value, low, high = (
        _drop_dregs(each, start) for each in (tonnes.value, tonnes.low, tonnes.high)
    )
    return replace(tonnes, value=value, low=low, high=high)


def trajectory_table(names: Array, options: HarvestOptions, settings: CohortSettings) -> Table:
    forecast, note = options.main.forecast, _NO_RECRUITS
    if options.is_asked:
        note += f" The forecast is for {options.main.label}."
    years = np.arange(-settings.closure_years, settings.years_ahead + 1.0)
    fields = (Field(f"cohort_{number}", name, unit="t") for number, name in enumerate(names, 1))
    starts = np.outer(forecast.projection.biomass.value, (years > 0) & options.is_asked)
    total = _without_dregs(forecast.total(years), starts.sum(axis=0))
    return TRAJECTORY.from_columns(
        {"year": years + settings.year_at_survey, "biomass_t": total},
        more=dict(zip(fields, _drop_dregs(forecast.by_cohort(years), starts), strict=True)),
        note=note,
    )


def sensitivity_table(projection: CohortProjection, settings: CohortSettings) -> Table:
    years, span = np.arange(1.0 - settings.closure_years, 0), "within the closure"
    if not settings.closure_years:
        years, span = np.arange(1.0, settings.years_ahead + 1), "of the forecast, with no fishing"
    rows = [
        {"mortality": varied.mortality, "k": varied.k, "deviation_percent": 100 * deviation}
        for varied in vary_rates(projection, settings.vary_percent).values()
        if (deviation := varied.mean_deviation(projection, years)) is not None
    ]
    return SENSITIVITY.from_rows(rows, f"From the estimate, over the years {span}.")


def harvest_table(options: HarvestOptions, settings: CohortSettings) -> Table:
    years = np.arange(1.0, settings.years_ahead + 1)
    unfished = options.main.forecast.projection.total(years).value
    now = float(options.main.forecast.projection.biomass.value.sum())
    blocks = [
        {
            "option": each.label,
            "year": years + settings.year_at_survey,
            "biomass_t": _without_dregs(tonnes := each.forecast.total(years), now),
            "unfished_share": safe_divide(tonnes.value, unfished),
            "catch_t": _without_dregs(each.forecast.catch, each.forecast.catch_t[0].max(initial=0)),
            "fishing_mortality": each.forecast.fishing_mortality[0],
        }
        for each in options.every
    ]
    age = settings.fished_from_age
    fished = f"Animals are fished from age {age:g}." if age else "Animals of every age are fished."
    return HARVEST.from_blocks(blocks, f"{fished} {_NO_RECRUITS}")
