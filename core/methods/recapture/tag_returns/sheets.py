"""The sheets of `tag-returns`."""

from dataclasses import replace

import numpy as np

from crabwise.core.analysis.sheets import ColumnSpec, Layout, NumberedColumns, Rule, SheetSpec
from crabwise.core.common.arrays import Floats
from crabwise.core.methods.recapture.models import sheets
from crabwise.core.methods.shared.capture_log.columns import Rows
from crabwise.core.methods.shared.capture_log.sheets import LOG_WITH_RETURNS

RETURNED = NumberedColumns(
    ColumnSpec(
        "returned",
        "Returned in year",
        "count",
        "Of these tags, those that came back in this year of the study. The header may be the "
        "year itself.",
        aliases=("returned", "returns", "year", "recovered", "recoveries"),
    ),
    2,
    5,
    by_year=True,
)


def return_table(rows: Rows) -> Floats:
    """Shape (rows, columns of returns)."""
    return np.column_stack([rows[name] for name in RETURNED.among(rows)])


_TABLE = Layout(
    "returns",
    "Returns by year",
    (
        ColumnSpec(
            "year",
            "Year",
            "count",
            "The year in which the tags went out.",
            aliases=("release year", "year released", "year tagged", "tagging year", "cohort"),
            entry="count",
            usual=(0, 2100),
            high=2200,
        ),
        ColumnSpec(
            "released",
            "Released",
            "count",
            "How many animals were tagged and released.",
            aliases=("tagged", "marked", "banded", "releases", "number tagged", "number released"),
        ),
        ColumnSpec(
            "group", "Group", "label", "Such as their sex.", aliases=("sex",), need="optional"
        ),
    ),
    (
        Rule(
            ("released", "returned"),
            "More tags came back than were released.",
            lambda rows: np.nansum(return_table(rows), axis=1) > rows["released"],
        ),
    ),
    series=RETURNED,
)
_PAIRS = replace(
    sheets.histories_with("pairs"),
    name="live-dead",
    label="MARK's dead recoveries",
    guide="Enter each history as pairs of digits, such as 100100, with its number of animals.",
)
CAPTURES = replace(
    sheets.CAPTURES,
    guide="Enter a row for each animal that you tag, and one with the fate Returned for each tag "
    "that a fisher sends in. If you have the totals by year, use the sheet Returns instead.",
    layouts=(LOG_WITH_RETURNS, _PAIRS),
    alternative="returns",
)
RETURNS = SheetSpec(
    "returns",
    "Returns",
    "In place of a log, enter a row for each year of tagging: how many went out, and how many of "
    "those came back in each year of the study. Leave the years before a release blank.",
    (_TABLE,),
    alternative="captures",
)
OCCASIONS = replace(
    sheets.OCCASIONS,
    label="Years",
    guide="Only needed if a rate may depend on something that is known for each year, such as the "
    "fleet's effort. Number the years from 1, add a column for each such thing, and tick it in "
    "the settings.",
)
