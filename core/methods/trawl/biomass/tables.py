"""The tables of `biomass`."""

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
from crabwise.core.common.arrays import Floats
from crabwise.core.methods.trawl.inputs import SurveySeries
from crabwise.core.methods.trawl.tables import (
    AREA,
    BIOMASS,
    BIOMASS_FIELDS,
    BIOMASS_SE,
    SURVEY,
    haul_table_spec,
)
from crabwise.core.methods.trawl.wording import INTERVAL_NOTES
from crabwise.core.trawl.biomass import SurveyBiomass

_TONNES = (
    *BIOMASS_FIELDS,
    Field("cv", "CV", "share"),
    Field(
        "relative_amplitude",
        "Relative amplitude, 1 − low ÷ biomass",
        "share",
        help="How far the interval reaches below the biomass, as a share of it.",
    ),
)
_COVERAGE = (
    AREA,
    Field("density_t_km2", "Mean density", unit="t/km²"),
    Field("hauls", "Hauls in the mean", "exact"),
)
_DF = Field("df", "df", "animals", help="Satterthwaite's.")
_ABUNDANCE = Field("abundance", "Animals", "vast")
ABUNDANCE = Field("abundance", "Abundance", "animals", "animals")
_NUMBERS = (*with_interval(_ABUNDANCE), standard_error(_ABUNDANCE))
_GAP = (
    Field("gap_km", "Gap bridged", unit="km", optional=True, help="The widest, when tracing."),
    Field("narrow_gap_t", "Biomass at ⅔ of that gap", "vast", "t", "Approximate.", optional=True),
    Field("wide_gap_t", "Biomass at 1½ times that gap", "vast", "t", "Approximate.", optional=True),
)
VALUES = (*_TONNES, *_COVERAGE, _DF, *_NUMBERS)
SURVEYS = TableSpec(
    "surveys",
    "Estimate",
    (
        SURVEY,
        *in_section("Biomass", *_TONNES, Field("source", "From", "text", optional=True)),
        *in_section("Area and hauls", *_COVERAGE, _DF),
        *in_section("Numbers", *_NUMBERS),
        *in_section("Gaps between hauls", *_GAP),
    ),
    key=("survey",),
    caption="Swept-area estimates of the stock, with the area and hauls that they rest on. "
    "CV is the coefficient of variation of the biomass.",
    report_fields=(
        "survey",
        "hauls",
        "area_km2",
        "gap_km",
        "biomass_t",
        "cv",
        "abundance",
        "source",
    ),
)
STRATA = TableSpec(
    "strata",
    "By stratum",
    (SURVEY, Field("stratum", "Stratum", "text"), *_COVERAGE, BIOMASS, BIOMASS_SE),
    key=("survey", "stratum"),
    caption="Area, hauls, mean density and swept-area biomass of each stratum.",
)
DENSITY = Field("density_t_km2", "Density", unit="t/km²")
MEAN_LENGTH = Field("mean_length", "Mean length", "animals", "mm", optional=True)
MALE_SHARE = Field("male_share", "Share of males", "share", optional=True)
HAULS = haul_table_spec(
    "Catch, area swept and density of each haul, and whether it entered the mean.",
    Field("catch_kg", "Catch", unit="kg"),
    Field("swept_km2", "Swept", unit="km²"),
    DENSITY,
    Field("animals_km2", "Animals per km²", optional=True),
    MEAN_LENGTH,
    MALE_SHARE,
)


def survey_row(estimate: SurveyBiomass) -> dict[str, Any]:
    return {
        "survey": estimate.survey or None,
        "biomass_t": estimate.tonnes,
        "cv": estimate.cv,
        "relative_amplitude": estimate.relative_amplitude,
        "area_km2": estimate.area_km2,
        "density_t_km2": estimate.density_t_km2,
        "hauls": estimate.hauls,
        "df": estimate.df,
        "abundance": estimate.animals,
    }


def key_estimates(standing: Sequence[SurveyBiomass], is_one_survey: bool) -> Iterator[KeyEstimate]:
    for each in standing[::-1]:
        of = "" if is_one_survey else each.survey or "(blank)"
        yield KeyEstimate(BIOMASS, each.tonnes, of)
        if each.animals and not np.isnan(each.animals.value):
            yield KeyEstimate(ABUNDANCE, each.animals, of)


def surveys_table(history: Sequence[SurveyBiomass], series: SurveySeries, tonnes: Floats) -> Table:
    rows = [survey_row(estimate) for estimate in history]
    surveys = {survey.name: survey for survey in series.surveys}
    for row, estimate in zip(rows, history, strict=True):
        if not estimate.is_reported:
            row["gap_km"] = (survey := surveys[estimate.survey]).area.gap_km
            if varied := series.vary_gap(survey, tonnes):
                totals = np.multiply(varied.ratios, estimate.tonnes.value)
                row["narrow_gap_t"], row["wide_gap_t"] = totals
    if any(estimate.is_reported for estimate in history):
        for row, estimate in zip(rows, history, strict=True):
            row["source"] = "a report" if estimate.is_reported else "the hauls"
    return SURVEYS.from_rows(rows, INTERVAL_NOTES[series.settings.interval])


def strata_table(series: SurveySeries, tonnes: Floats) -> Table:
    blocks = []
    for survey in (each for each in series.surveys if each.area.source == "strata"):
        strata = survey.sample(tonnes).strata
        blocks.append(
            {
                "survey": survey.name or None,
                "stratum": survey.area.stratum_names,
                "area_km2": survey.area.km2,
                "density_t_km2": strata.density,
                "hauls": strata.hauls,
                "biomass_t": strata.estimates,
            }
        )
    return STRATA.from_blocks(blocks)


def haul_columns(series: SurveySeries, tonnes: Floats, animals: Floats) -> dict[str, Floats]:
    return {
        "catch_kg": series.catches.kg,
        "swept_km2": series.catches.hauls.swept_km2,
        "density_t_km2": series.density(tonnes),
        "animals_km2": series.density(animals),
        "mean_length": series.catches.mean_length(),
        "male_share": series.catches.male_share,
    }
