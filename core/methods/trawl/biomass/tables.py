"""The tables of `biomass`, and its sheet of earlier estimates."""

from dataclasses import replace

import numpy as np

from crabwise.core.analysis.sheets import ColumnSpec, Layout, Rule, SheetSpec
from crabwise.core.analysis.table import Field, TableSpec, in_section, with_interval
from crabwise.core.methods.trawl.sheets import SURVEY as SURVEY_COLUMN

SURVEY = Field("survey", "Survey", "text", optional=True)
BIOMASS = (
    Field("biomass_t", "Biomass", unit="t"),
    Field("low_t", "Biomass, 95 % low", unit="t"),
    Field("high_t", "Biomass, 95 % high", unit="t"),
    Field("se_t", "SE", unit="t"),
    Field("cv", "CV", "share"),
    Field("relative_amplitude", "Relative amplitude", "share", help="(Biomass − low) / biomass."),
)
GROUND = (
    Field("area_km2", "Area", "animals", "km²"),
    Field("density_t_km2", "Mean density", unit="t/km²"),
    Field("hauls", "Hauls in the mean", "exact"),
    Field("df", "df", "animals", help="Satterthwaite's."),
)
NUMBERS = (
    *with_interval(Field("abundance", "Animals", "vast")),
    Field("abundance_se", "SE", "vast"),
)
SURVEYS = TableSpec(
    "surveys",
    "Estimate",
    (
        SURVEY,
        *in_section("Biomass", *BIOMASS, Field("source", "From", "text", optional=True)),
        *in_section("Area and hauls", *GROUND),
        *in_section("Numbers", *NUMBERS),
    ),
    key=("survey",),
)
STRATA = TableSpec(
    "strata",
    "By stratum",
    (SURVEY, Field("stratum", "Stratum", "text"), *GROUND[:3], BIOMASS[0], BIOMASS[3]),
    key=("survey", "stratum"),
)
HAULS = TableSpec(
    "hauls",
    "By haul",
    (
        SURVEY,
        Field("haul", "Haul", "text"),
        Field("in_mean", "In the mean", "text"),
        Field("catch_kg", "Catch", unit="kg"),
        Field("swept_km2", "Swept", unit="km²"),
        Field("density_t_km2", "Density", unit="t/km²"),
        Field("animals_km2", "Animals per km²", optional=True),
        Field("mean_length", "Mean length", "animals", "mm", optional=True),
        Field("male_share", "Share of males", "share", optional=True),
    ),
    key=("survey", "haul"),
)


def _tonnes(name: str, label: str, help: str) -> ColumnSpec:
    return ColumnSpec(name, label, "number", help, "t", need="offered", low=0)


REPORTS = SheetSpec(
    "reports",
    "Old reports",
    "To compare with earlier surveys whose hauls you do not have, type their estimates here.",
    (
        Layout(
            "estimates",
            "Estimates",
            (
                replace(SURVEY_COLUMN, need="cells", entry="type", unique=True),
                replace(_tonnes("biomass_t", "Biomass", "As reported."), need="cells"),
                _tonnes("low_t", "Low", "The lower end of its 95 % interval, if there is one."),
                _tonnes("high_t", "High", "The upper end of its 95 % interval."),
                replace(_tonnes("se_t", "SE", "Where no interval was given."), need="optional"),
                ColumnSpec(
                    "error_percent",
                    "Error",
                    "number",
                    "Half the interval, as a percentage of the biomass.",
                    "%",
                    ("estimation error",),
                    need="optional",
                    low=0,
                ),
                ColumnSpec(
                    "area_km2", "Area", "number", "If known.", "km²", need="offered", positive=True
                ),
            ),
            (
                Rule(
                    ("biomass_t", "low_t", "high_t"),
                    "The biomass is not within its own interval.",
                    lambda rows: np.logical_or(
                        rows["low_t"] > rows["biomass_t"], rows["high_t"] < rows["biomass_t"]
                    ),
                ),
            ),
        ),
    ),
    required=False,
)
