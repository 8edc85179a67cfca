"""The sheets that `biomass` has besides the survey's: earlier estimates, and classes of animal."""

from dataclasses import replace

import numpy as np

from crabwise.core.analysis.sheets import ColumnSpec, Layout, Rule, SheetSpec
from crabwise.core.methods.shared.columns import SEX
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


def _size_limit(name: str, label: str, help: str, *words: str) -> ColumnSpec:
    """Other headers do not say whether the limit is in the class, so they are asked about."""
    guesses = tuple(f"{word} {noun}".strip() for word in words for noun in ("", "size", "length"))
    column = ColumnSpec(name, label, "number", help, "mm", need="offered", low=0, sought=True)
    return replace(column, usual=(0, np.inf), guesses=guesses)


CLASSES = SheetSpec(
    "classes",
    "Classes",
    "To estimate parts of the stock side by side, name each and say which animals it holds, such "
    "as Pre-recruits, m, 107, 124. A blank sets no limit, and classes may overlap. Legal males and "
    "mature females are quicker to ask for in the settings.",
    (
        Layout(
            "classes",
            "Classes",
            (
                ColumnSpec(
                    "class", "Class", "label", "Your name for it.", unique=True, is_code=True
                ),
                replace(
                    SEX,
                    help="Type m, f, or u for unknown. Blank is every animal.",
                    subject="",
                    blank_is_all=True,
                    secondary=True,
                ),
                _size_limit("from_mm", "From", "An animal of this size is in it.", "min", "lower"),
                _size_limit(
                    "below_mm",
                    "Below",
                    "An animal of this size is not in it.",
                    "max",
                    "upper",
                    "to",
                ),
                ColumnSpec(
                    "clutch_codes",
                    "Clutch codes",
                    "label",
                    "Any of these, with commas between. Blank is any.",
                    need="offered",
                    is_code=True,
                ),
            ),
            (
                Rule(
                    ("below_mm", "from_mm"),
                    "The class ends at {} mm, which is not above where it starts.",
                    lambda rows: rows["below_mm"] <= rows["from_mm"],
                ),
            ),
        ),
    ),
    required=False,
)
