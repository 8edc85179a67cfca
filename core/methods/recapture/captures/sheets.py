"""The ways of writing down who was caught when."""

from dataclasses import replace

import numpy as np

from crabwise.core.analysis.sheets import ColumnSpec, CountSpec, Layout, NumberedColumns, Rule
from crabwise.core.common.arrays import Floats, Mask
from crabwise.core.methods.recapture.population import CATCH_ALIASES, RECAPTURE_ALIASES
from crabwise.core.methods.shared.capture_log.columns import Rows
from crabwise.core.methods.shared.capture_log.sheets import LOG

_FREQUENCY = ColumnSpec(
    "frequency",
    "Frequency",
    "number",
    "How many animals had this history; negative if they were not released after it. Blank is 1.",
    aliases=("freq", "count", "animals", "number"),
    need="offered",
    low=-1e9,
    high=1e9,
    usual=(-1e9, 1e9),
    sought=True,
)
_GROUP = ColumnSpec(
    "group",
    "Group",
    "label",
    "The animals' group, such as their sex.",
    aliases=("sex",),
    need="offered",
)
_WHOLE = Rule(
    ("frequency",), "A frequency must be a whole number.", lambda rows: rows["frequency"] % 1 > 0
)
_BLANK = Rule(
    ("frequency",),
    "The frequency is blank, and is counted as 1.",
    lambda rows: np.isnan(rows["frequency"]) & (np.mean(abs(rows["frequency"]) >= 0) > 0.5),
    "query",
)
_NEVER = "This animal was never caught, so the row adds nothing."

HISTORIES = Layout(
    "histories",
    "Capture histories",
    (
        ColumnSpec(
            "history",
            "History",
            "history",
            "A 1 for each occasion on which the animal was caught, and a 0 for each on "
            "which it was not.",
            aliases=("ch", "capture history", "encounter history"),
        ),
        _FREQUENCY,
        _GROUP,
    ),
    (
        _WHOLE,
        _BLANK,
        Rule(
            ("history",),
            _NEVER,
            lambda rows: np.array([not h.strip("0.") and bool(h) for h in rows["history"]]),
            "query",
        ),
    ),
    guide="Enter each capture history, such as 01101, with the number of animals that had it.",
    counts=CountSpec("frequency", by=("group",)),
)

OCCASION = NumberedColumns(
    ColumnSpec(
        "occasion", "Occasion", "count", "1 if the animal was caught, and 0 if not.", high=1
    ),
    2,
    6,
    binary=True,
)


def occasion_table(rows: Rows) -> Floats:
    """Shape (rows, occasions)."""
    return np.column_stack([rows[name] for name in OCCASION.among(rows)])


COLUMNS = Layout(
    "columns",
    "A column for each occasion",
    (
        ColumnSpec(
            "animal",
            "Animal",
            "label",
            "The animal's tag.",
            aliases=("id", "tag", "individual"),
            need="offered",
            unique=True,
        ),
        *(replace(spec, need="optional") for spec in (_FREQUENCY, _GROUP)),
    ),
    (
        _WHOLE,
        _BLANK,
        Rule(
            ("occasion",),
            "An occasion is blank. Type 0 if the animal was not caught.",
            lambda rows: np.asarray(np.isnan(occasion_table(rows)).any(axis=1)),
            "unfinished",
        ),
        Rule(("occasion",), _NEVER, lambda rows: occasion_table(rows).sum(axis=1) == 0, "query"),
    ),
    guide="Enter a row for each animal, with 1 or 0 for each occasion. Add or delete "
    "columns to suit.",
    series=OCCASION,
)
# The layouts that record animals, from which a method works out its counts.
ANIMAL_LAYOUTS = (LOG, HISTORIES, COLUMNS)
# The open models ignore effort. They do heed sex and size, whose changes betray a misread tag.
EFFORT_COLUMNS = ("trap", "traps", "set", "set_date", "nights", "hours", "trap_nights")

LAST_CAUGHT = NumberedColumns(
    ColumnSpec(
        "last_caught",
        "Last caught",
        "count",
        "Of the recaptures, those last caught on this occasion.",
    ),
    1,
    5,
)


def last_caught_table(rows: Rows) -> Floats:
    """A square table, with a row for the occasion of capture and a column for the one before."""
    count = len(rows["caught"])
    table = np.full((count, max(count, *map(LAST_CAUGHT.number, rows))), np.nan)
    for name in LAST_CAUGHT.among(rows):
        table[:, LAST_CAUGHT.number(name) - 1] = rows[name]
    return table


def _blank_below(rows: Rows) -> Mask:
    """A blank is only taken for none where the row's total shows that it is."""
    table = last_caught_table(rows)
    has_blank = np.tril(np.isnan(table), -1).any(axis=1)
    return np.asarray(has_blank & (np.nansum(table, axis=1) != rows["recaptured"]))


def _more_than_released(rows: Rows) -> Mask:
    table = np.nan_to_num(last_caught_table(rows))[:, : len(rows["released"])]
    return np.asarray(((np.cumsum(table, axis=0) > rows["released"]) & (table > 0)).any(axis=1))


METHOD_B = Layout(
    "method-b",
    "Method B table",
    (
        ColumnSpec(
            "caught",
            "Caught",
            "count",
            "All animals caught on this occasion (n).",
            aliases=CATCH_ALIASES,
        ),
        ColumnSpec(
            "recaptured",
            "Recaptured",
            "count",
            "Those that had a mark (m).",
            aliases=RECAPTURE_ALIASES,
            need="offered",
        ),
        ColumnSpec("released", "Released", "count", "Marked animals put back (R)."),
    ),
    (
        Rule(
            ("last_caught",),
            "Some earlier occasions are blank. Type 0, or add their columns.",
            _blank_below,
            "unfinished",
        ),
        Rule(
            ("last_caught",),
            "An animal cannot have been last caught on this occasion or a later one.",
            lambda rows: np.asarray(
                (np.triu(np.nan_to_num(last_caught_table(rows))) > 0).any(axis=1)
            ),
        ),
        Rule(
            ("recaptured", "last_caught"),
            "The animals last caught on each occasion do not add up to the recaptures.",
            lambda rows: (
                (abs(np.nansum(last_caught_table(rows), axis=1) - rows["recaptured"]) > 0)
                & ~_blank_below(rows)
            ),
        ),
        Rule(
            ("caught", "last_caught"),
            "More animals were recaptured than were caught.",
            lambda rows: np.nansum(last_caught_table(rows), axis=1) > rows["caught"],
        ),
        Rule(
            ("caught", "released"),
            "More animals were released than were caught.",
            lambda rows: rows["released"] > rows["caught"],
        ),
        Rule(
            ("last_caught",),
            "More animals have come back from an occasion than were released on it.",
            _more_than_released,
        ),
    ),
    ({"caught": "n", "recaptured": "m", "released": "R"},),
    guide="Enter a row for each occasion: the animals caught, recaptured and released, "
    "and how many of the recaptures were last caught on each earlier occasion.",
    sequential=True,
    series=LAST_CAUGHT,
)
