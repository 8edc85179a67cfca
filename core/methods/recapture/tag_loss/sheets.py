"""The sheets of `tag-loss`: a row for each recapture, or a study's log."""

from dataclasses import replace

import numpy as np

from crabwise.core.analysis.sheets import ColumnSpec, Layout, Rule, SheetSpec
from crabwise.core.common.arrays import Floats, Mask
from crabwise.core.methods.shared.capture_log import columns
from crabwise.core.methods.shared.capture_log.columns import Rows
from crabwise.core.methods.shared.capture_log.sheets import LOG_WITH_RETURNS
from crabwise.core.methods.shared.columns import yes_or_no
from crabwise.core.methods.shared.liberty import DAYS, YEARS
from crabwise.core.tagging.growth.pairs import DAYS_IN_YEAR


def years_at_liberty(rows: Rows) -> Floats:
    """From the days, or else the years. NaN where a row has neither."""
    return np.where(np.isnan(rows["days"]), rows["years"], rows["days"] / DAYS_IN_YEAR)


def _lacks_time(rows: Rows) -> Mask:
    """A sheet may have no times at all, and a row that is not fitted needs none."""
    untimed = np.isnan(years_at_liberty(rows))
    return np.asarray(untimed & ~untimed.all() & (rows["tags_left"] != 0) & (rows["count"] != 0))


_COLUMNS = (
    ColumnSpec(
        "tags_left",
        "Tags left",
        "count",
        "How many of its two tags it still had: 2 or 1. Type 0 if it was known by another mark.",
        aliases=(
            *("tags", "tags remaining", "tags retained", "tags kept", "tags present"),
            *("number of tags", "n tags", "tags at recapture"),
        ),
        high=2,
    ),
    replace(DAYS, need="offered"),
    replace(YEARS, need="optional"),
    replace(
        yes_or_no("moulted", "Moulted", "", "molted", "moult", "molt", "has moulted", "has molted"),
        help="Type y if it had moulted since tagging, and n if not. Blank is not known, unless no "
        "row says n.",
        need="offered",
    ),
    replace(
        columns.COUNT,
        help="How many animals the row stands for. Blank is 1.",
        aliases=("animals", "crabs", "recaptures"),
        need="offered",
        high=1e6,
        blank_if_absent=True,
    ),
)
_NO_TIME = Rule(
    ("days", "years"),
    "The time at liberty is missing. Give the days or the years, as the other rows do.",
    _lacks_time,
    "unfinished",
)
TAGS = SheetSpec(
    "tags",
    "Tags left",
    "Enter a row for each recaptured animal that was released with two tags: how many it had left "
    "and, if you know it, its time at liberty. If your log has a second tag, use Captures instead.",
    (Layout("tags", "Tags left", _COLUMNS, (_NO_TIME,)),),
    alternative="captures",
)
_LOG = replace(
    LOG_WITH_RETURNS,
    columns=tuple(
        replace(column, need="offered") if column.name == "second_tag" else column
        for column in LOG_WITH_RETURNS.columns
    ),
    guide="Enter a row for each animal as it comes up, with its date and the tags that it has: "
    "both at release, and one or both at each recapture. Its size shows whether it has moulted.",
)
CAPTURES = SheetSpec(
    "captures",
    "Captures",
    _LOG.guide,
    (_LOG,),
    alternative="tags",
    study_part="captures",
    unused=(*columns.EFFORT_COLUMNS, *columns.DESCRIPTIVE_COLUMNS),
)
