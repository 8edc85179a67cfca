"""The tables of `eggs`."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from crabwise.core.analysis.result import KeyEstimate
from crabwise.core.analysis.table import (
    Field,
    Table,
    TableSpec,
    in_section,
    standard_error,
    with_interval,
)
from crabwise.core.common.arrays import safe_divide
from crabwise.core.methods.trawl.eggs.inputs import SurveyReproduction
from crabwise.core.methods.trawl.inputs import SurveySeries
from crabwise.core.methods.trawl.tables import AREA, SURVEY, haul_table, haul_table_spec
from crabwise.core.methods.trawl.wording import INTERVAL_NOTES
from crabwise.core.trawl.egg_production import EggCatches
from crabwise.core.trawl.swept_area import SurveyInterval

_TOTAL = Field("eggs", "Eggs", "vast")
_L50 = Field("l50", "Size at 50 % maturity", "measure", "mm")
EGG_TOTAL = Field("eggs", "Egg production", "vast", "eggs")
MATURITY = Field("maturity_l50", "Size at maturity", "measure", "mm")
BERRIED_SHARE = Field("berried_share", "Share of females berried", "share")
_PER_FEMALE = Field("eggs_per_female", "Eggs per berried female")
_EGGS = (*with_interval(_TOTAL), standard_error(_TOTAL))
_BERRIED = (
    *with_interval(Field("berried", "Berried females", "vast")),
    *with_interval(BERRIED_SHARE),
    _PER_FEMALE,
)
_MATURITY = (*with_interval(_L50), standard_error(_L50, form="significant"))
VALUES = (*_EGGS, *_BERRIED, *_MATURITY)
TOTALS = TableSpec(
    "surveys",
    "Totals",
    (
        SURVEY,
        *in_section("Eggs", *_EGGS, AREA),
        *in_section("Berried females", *_BERRIED),
        *in_section("Maturity", *_MATURITY),
    ),
    key=("survey",),
    caption="Eggs carried by the stock, the proportion of females that were berried, and the size "
    "at which half were mature.",
    report_fields=("survey", "eggs", "berried_share", "eggs_per_female", "l50"),
)
HAULS = haul_table_spec(
    "Density of eggs and of females at each haul, and whether it entered the mean.",
    Field("eggs_km2", "Eggs per km²", "vast"),
    Field("females_km2", "Females per km²"),
    BERRIED_SHARE,
    _PER_FEMALE,
)


def survey_row(estimate: SurveyReproduction) -> dict[str, Any]:
    return {
        "survey": estimate.survey.name or None,
        "area_km2": estimate.survey.sampled_km2,
        "eggs": estimate.production.eggs,
        "berried": estimate.production.berried,
        "berried_share": estimate.production.berried_share,
        "eggs_per_female": estimate.production.eggs_per_female,
        "l50": estimate.l50,
    }


def key_estimates(
    standing: Sequence[SurveyReproduction], is_one_survey: bool
) -> Iterator[KeyEstimate]:
    for each in standing[::-1]:
        of = "" if is_one_survey else each.survey.name or "(blank)"
        yield KeyEstimate(EGG_TOTAL, each.production.eggs, of)
        if not np.isnan(each.production.berried_share.value):
            yield KeyEstimate(BERRIED_SHARE, each.production.berried_share, of)
        if l50 := each.supported_l50:
            yield KeyEstimate(MATURITY, l50, of)


def totals_table(estimates: Sequence[SurveyReproduction], interval: SurveyInterval) -> Table:
    rows = [survey_row(estimate) for estimate in estimates]
    note = f"{INTERVAL_NOTES[interval]} They leave out any error in eggs per female."
    return TOTALS.from_rows(rows, note)


def hauls_table(series: SurveySeries, caught: EggCatches) -> Table:
    columns = {
        "eggs_km2": series.density(caught.eggs),
        "females_km2": series.density(caught.females),
        "berried_share": safe_divide(caught.berried, caught.females),
        "eggs_per_female": safe_divide(caught.eggs, caught.berried),
    }
    return haul_table(HAULS, series, columns)
