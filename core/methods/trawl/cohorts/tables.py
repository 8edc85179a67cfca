"""The tables of `cohorts`."""

from dataclasses import replace
from typing import Any

import numpy as np

from crabwise.core.analysis.table import Field, Table, TableSpec, with_interval
from crabwise.core.common.arrays import Array
from crabwise.core.methods.trawl.cohorts.inputs import vary_rates
from crabwise.core.methods.trawl.cohorts.settings import CohortSettings
from crabwise.core.methods.trawl.tables import BIOMASS, BIOMASS_HIGH, BIOMASS_LOW
from crabwise.core.trawl.cohorts import CohortProjection, RebuildingRates

TRAJECTORY = TableSpec(
    "trajectory",
    "Year by year",
    (
        Field("year", "Year", "exact"),
        BIOMASS,
        *(replace(end, optional=True) for end in (BIOMASS_LOW, BIOMASS_HIGH)),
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
VALUES = (
    *with_interval(INCREASE, "increase_"),
    *with_interval(QUOTA, "quota_"),
    Field("peak_age", "Age of peak biomass", "score", "years"),
    Field("advance_km_per_year", "Advance of the front", unit="km a year", optional=True),
    Field("gain_t_per_km", "Gain", unit="t per km", optional=True),
)
RATES = TableSpec(
    "rates",
    "Rates and quota",
    tuple(replace(f, optional=True) for f in VALUES),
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


def rates_row(projection: CohortProjection, rates: RebuildingRates) -> dict[str, Any]:
    return {
        "increase_t_per_year": rates.increase,
        "quota_t": rates.quota,
        "peak_age": projection.peak_age,
        "advance_km_per_year": rates.advance_km_per_year,
        "gain_t_per_km": rates.gain_t_per_km,
    }


def trajectory_table(names: Array, projection: CohortProjection, settings: CohortSettings) -> Table:
    years = np.arange(-settings.closure_years, settings.years_ahead + 1.0)
    fields = (Field(f"cohort_{number}", name, unit="t") for number, name in enumerate(names, 1))
    return TRAJECTORY.from_columns(
        {"year": years + settings.year_at_survey, "biomass_t": projection.total(years)},
        more=dict(zip(fields, projection.by_cohort(years), strict=True)),
        note="Year-classes born after the survey are not included.",
    )


def sensitivity_table(projection: CohortProjection, settings: CohortSettings) -> Table:
    within_closure = np.arange(1.0 - settings.closure_years, 0)
    rows = [
        {"mortality": varied.mortality, "k": varied.k, "deviation_percent": 100 * deviation}
        for varied in vary_rates(projection, settings.vary_percent).values()
        if (deviation := varied.mean_deviation(projection, within_closure)) is not None
    ]
    return SENSITIVITY.from_rows(rows, "From the estimate, over the years within the closure.")
