"""The sheet of earlier estimates that `biomass` has besides the survey's."""

from dataclasses import replace

import numpy as np

from crabwise.core.analysis.sheets import ColumnSpec, Layout, Rule, SheetSpec
from crabwise.core.methods.trawl.sheets import SURVEY_OR_ALL


def _tonnes_column(name: str, label: str, help: str) -> ColumnSpec:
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
                replace(SURVEY_OR_ALL, need="column", entry="type", unique=True),
                replace(_tonnes_column("biomass_t", "Biomass", "As reported."), need="cells"),
                _tonnes_column(
                    "low_t", "Low", "The lower end of its 95 % interval, if there is one."
                ),
                _tonnes_column("high_t", "High", "The upper end of its 95 % interval."),
                replace(
                    _tonnes_column("se_t", "SE", "Where no interval was given."), need="optional"
                ),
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
