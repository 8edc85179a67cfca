"""The sheet of `cohorts`."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from crabwise.core.analysis.sheets import ColumnSpec, Layout, SheetSpec, UniqueKey
from crabwise.core.analysis.table import Table
from crabwise.core.common.text import is_year
from crabwise.core.methods.trawl.settings import GrowthSettings, SurveySettings


def _settings_from_mixture(table: Table, values: Mapping[str, Any]) -> dict[str, Any]:
    groups = {str(group) for group in table.columns["group"]}
    years = [int(group) for group in groups if is_year(group)]
    year = {"survey_year": years[0]} if len(years) == len(groups) == 1 else {}
    return (
        {"k": GrowthSettings(values).k, "older": "leave"} | year | _weight_exponent(table, values)
    )


def _weight_exponent(table: Table, values: Mapping[str, Any]) -> dict[str, float]:
    """The b that the survey was given or else fitted, as a mean where the sexes differ."""
    survey = SurveySettings(values)
    fitted = [b for b in table.columns.get("weight_b", ()) if np.isfinite(b)]
    if survey.weight_b:
        return {"b": (survey.weight_b + (survey.female_weight_b or survey.weight_b)) / 2}
    if fitted:
        return {"b": round(float(np.mean(fitted)), 4)}
    return {"b": survey.female_weight_b} if survey.female_weight_b else {}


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
                    "age_span",
                    "Ages spanned",
                    "number",
                    "How many years of growth its spread of sizes covers, if it is from a mixture.",
                    "years",
                    need="optional",
                    low=0,
                    descriptive=True,
                ),
                ColumnSpec(
                    "group",
                    "Group",
                    "label",
                    "The survey that it is from.",
                    need="optional",
                    subject="{}",
                ),
            ),
            keys=(UniqueKey(("cohort", "age", "group"), given=("age",)),),
        ),
    ),
    accepts=("mixture.cohorts",),
    suggest=_settings_from_mixture,
)
