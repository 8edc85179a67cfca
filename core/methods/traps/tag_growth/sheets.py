"""The sheets of `tag-growth`: a study's log, or a row for each recapture."""

from collections.abc import Mapping
from dataclasses import replace
from operator import itemgetter
from typing import Any

import numpy as np

from crabwise.core.analysis.sheets import ColumnSpec, Layout, Rule, SheetSpec
from crabwise.core.common.arrays import Array, Floats
from crabwise.core.methods.shared.capture_log import columns
from crabwise.core.methods.shared.capture_log.columns import Rows
from crabwise.core.methods.shared.capture_log.sheets import LOG_WITH_RETURNS
from crabwise.core.methods.shared.columns import SEX, are_counts
from crabwise.core.methods.shared.liberty import DAYS, LONGEST_YEARS, YEARS
from crabwise.core.tagging.growth.pairs import DAYS_IN_YEAR


def years_at_liberty(rows: Rows) -> Floats:
    """From the dates, the days or the years, in that order. NaN where a row has none."""
    days = np.floor(rows["date_2"]) - np.floor(rows["date_1"])
    days = np.where(np.isnan(days), rows["days"], days)
    return np.where(np.isnan(days), rows["years"], days / DAYS_IN_YEAR)


def _size(number: int, when: str, stages: tuple[str, ...], *aliases: str) -> ColumnSpec:
    measures = ("size", "length", "width", "cw", "cl", "carapace width", "carapace length", "mid")
    named = (
        f"{a} {b}"
        for stage in (*stages, str(number))
        for measure in measures
        for a, b in ((stage, measure), (measure, stage))
    )
    return ColumnSpec(
        f"size_{number}",
        f"Size at {when}",
        "number",
        f"Its size at {when}, or the midpoint of its class.",
        "mm",
        (*aliases, *named, *(f"{measure} at {stages[0]}" for measure in measures)),
        positive=True,
        high=1e5,
    )


def _date(number: int, label: str, *stages: str) -> ColumnSpec:
    aliases = tuple(name for stage in stages for name in (f"{stage} date", f"date {stage}"))
    help = "With both dates, the moulting seasons between them can be counted."
    return ColumnSpec(f"date_{number}", label, "date", help, aliases=aliases, need="offered")


_COLUMNS = (
    replace(columns.TAG, help="It tells which rows are one animal's.", need="offered"),
    SEX,
    _date(1, "Released on", "release", "released", "tagging", "tagged", "tag", "mark", "rel"),
    _size(
        1,
        "release",
        ("release", "tagging", "rel", "mark", "initial", "before", "pre", "premoult", "premolt"),
        *("l1", "lm", "presz", "premoult", "premolt"),
    ),
    _date(2, "Recaptured on", "recapture", "recaptured", "recap", "recovery", "return", "rec"),
    _size(
        2,
        "recapture",
        ("recapture", "recap", "rec", "final", "after", "post", "postmoult", "postmolt"),
        *("l2", "lr", "postsz", "postmoult", "postmolt"),
    ),
    replace(
        YEARS,
        help="The years at liberty, in place of the dates. A whole number is so many moulting "
        "seasons.",
        aliases=(*YEARS.aliases, "seasons"),
    ),
    replace(DAYS, help="The days at liberty, in place of the dates."),
    replace(
        columns.COUNT,
        help="How many animals had these sizes and this time. Blank is 1.",
        high=1e6,
        likely=are_counts,
        blank_if_absent=True,
    ),
)


def _find_untimed(rows: Rows, settings: Mapping[str, Any]) -> dict[str, Array]:
    """A sheet with no times at all is asked for them once, by a note."""
    untimed = np.isnan(years_at_liberty(rows))
    return {"untimed": untimed & (settings.get("model") != "increments" and not untimed.all())}


_RULES = (
    Rule(
        ("date_2", "date_1"),
        "It was recaptured before it was released.",
        lambda rows: np.floor(rows["date_2"]) < np.floor(rows["date_1"]),
    ),
    Rule(
        ("date_2", "date_1"),
        "These dates are over 60 years apart.",
        lambda rows: rows["date_2"] - rows["date_1"] > LONGEST_YEARS * DAYS_IN_YEAR,
    ),
    Rule(
        ("years", "days", "date_1", "date_2"),
        "The time at liberty is missing. Give both dates, the days or the years.",
        itemgetter("untimed"),
        "unfinished",
    ),
)
CAPTURES = SheetSpec(
    "captures",
    "Captures",
    "Enter a row for each animal as it comes up, with its date, tag and size. If you have each "
    "animal's two sizes side by side, use the sheet Pairs instead.",
    (LOG_WITH_RETURNS,),
    alternative="pairs",
    study_part="captures",
    unused=(*columns.EFFORT_COLUMNS, *columns.POSITION_COLUMNS, *columns.CONDITION_COLUMNS),
)
PAIRS = SheetSpec(
    "pairs",
    "Pairs",
    "In place of a log, enter a row for each recapture: the size at release and at recapture, and "
    "both dates or the years at liberty. Keep the animals that did not grow.",
    (Layout("pairs", "Pairs of sizes", _COLUMNS, _RULES, derive=_find_untimed),),
    alternative="captures",
)
