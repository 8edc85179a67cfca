"""The sheet and the settings of `cohorts`."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from crabwise.core.analysis.setting_kinds import (
    Choice,
    Integer,
    Number,
    OptionalInteger,
    OptionalNumber,
)
from crabwise.core.analysis.sheets import ColumnSpec, Layout, SheetSpec, UniqueKey
from crabwise.core.analysis.table import Table
from crabwise.core.common.text import is_year
from crabwise.core.methods.trawl.settings import GROWTH_K, PAPER


def _from_mixture(table: Table, settings: Mapping[str, Any]) -> dict[str, Any]:
    groups = {str(group) for group in table.columns["group"]}
    years = [int(group) for group in groups if is_year(group)]
    year = {"survey_year": years[0]} if len(years) == len(groups) == 1 else {}
    return {"k": settings["k"], "older": "leave"} | year


COHORTS = SheetSpec(
    "cohorts",
    "Year-classes",
    "Enter each year-class's age and biomass at the survey. Or fit them under “Which year-classes "
    "are there?”, show its table “Biomass by age”, and press Use in.",
    (
        Layout(
            "cohorts",
            "Year-classes",
            (
                ColumnSpec(
                    "cohort", "Year-class", "label", "Its name or year of birth.", need="offered"
                ),
                ColumnSpec(
                    "age", "Age", "number", "At the survey.", "years", positive=True, high=200
                ),
                ColumnSpec("biomass_t", "Biomass", "number", "At the survey.", "t", low=0),
                ColumnSpec(
                    "se_t", "SE", "number", "Of the biomass, if known.", "t", need="offered", low=0
                ),
                ColumnSpec(
                    "group", "Group", "label", "The survey that it is from.", need="optional"
                ),
            ),
            keys=(UniqueKey(("cohort", "age", "group"), given=("age",)),),
        ),
    ),
    accepts=("mixture.cohorts",),
    suggest=_from_mixture,
)
SETTINGS = (
    Integer(
        name="closure_years",
        label="Closed for",
        unit="years",
        default=3,
        low=1,
        high=50,
        help="The years without fishing, up to the survey.",
        source=PAPER,
    ),
    OptionalInteger(
        name="survey_year",
        label="Year of the survey",
        low=1000,
        high=9999,
        help="Only for labelling.",
        source="Your survey",
    ),
    Integer(
        name="years_ahead",
        label="Project forward",
        unit="years",
        default=3,
        low=0,
        high=50,
        help="With no fishing and no new year-classes.",
        source="As long as the paper's closure",
    ),
    Choice(
        name="older",
        label="Born before the closure",
        default="include",
        options={"include": "Are included", "leave": "Are left out"},
        help="The paper leaves them out, since they were fished and their age is uncertain.",
        source="The sheet as it is",
    ),
    OptionalNumber(
        name="advance_km",
        label="The front moved",
        unit="km",
        low=0,
        help="How far the stock's edge advanced during the closure, if you know.",
        source="Your maps",
    ),
    Number(
        name="quota_percent",
        label="Quota",
        unit="%",
        default=40.0,
        low=0,
        high=100,
        slider=(0, 100, 1),
        help="As a share of the yearly increase.",
        source=f"The reopening of 1992, in {PAPER}",
    ),
    replace(GROWTH_K, slider=(0.05, 1, 0.005), section="Species"),
    Number(
        name="mortality",
        label="Natural mortality M",
        unit="per year",
        default=0.63,
        low=0.001,
        high=3,
        slider=(0.05, 2, 0.01),
        help="An instantaneous rate.",
        source="Peñailillo and Henríquez 1990, for the squat lobster",
    ),
    Number(
        name="b",
        label="b, in weight = a·lengthᵇ",
        default=3.177,
        low=0.5,
        high=6,
        help="How steeply weight rises with length.",
        source=PAPER,
    ),
    Number(
        name="vary_percent",
        label="Vary k and M by",
        unit="%",
        default=20.0,
        low=1,
        high=90,
        help="For the table of sensitivity.",
        source=PAPER,
    ),
)
