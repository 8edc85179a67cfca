"""The sheets of `catch-index`: a table of hauls, or else the study's log and effort."""

from dataclasses import replace

from crabwise.core.analysis.sheets import ColumnSpec, Layout, SheetSpec
from crabwise.core.methods.shared.capture_log import columns
from crabwise.core.methods.shared.columns import COUNT_GUESSES, are_counts
from crabwise.core.methods.traps import sheets

_CATCH_NAMES = ("count", "caught", "number caught", "total catch")


def _date_part(name: str, help: str, *aliases: str) -> ColumnSpec:
    named = (*(f"{event} {name}" for event in ("set", "haul", "sample", "survey")), *aliases)
    return ColumnSpec(
        name, name.capitalize(), "label", help, aliases=named, need="optional", is_code=True
    )


_CATCHES = Layout(
    "catches",
    "Catch of each haul",
    (
        replace(columns.DATE, need="offered", sought=True),
        replace(columns.SITE, need="offered"),
        replace(columns.TRAP, need="optional", sought=False),
        ColumnSpec(
            "soak",
            "Soak",
            "number",
            "How long the trap was in the water, in nights or in hours throughout.",
            aliases=(*columns.NIGHTS.aliases, *columns.HOURS.aliases, "nights", "hours", "soak h"),
            need="offered",
            positive=True,
            entry="carry",
            sought=True,
        ),
        ColumnSpec(
            "catch",
            "Catch",
            "count",
            "The number of animals. 0 is an empty trap, and blank a haul that is missing.",
            aliases=_CATCH_NAMES,
            need="column",
            guesses=tuple(each for each in COUNT_GUESSES if each not in ("catch", *_CATCH_NAMES)),
            likely=are_counts,
        ),
        replace(columns.TRAPS, need="optional"),
        columns.TRAP_NIGHTS,
        _date_part("year", "In place of the date.", "yr"),
        _date_part("month", "In place of the date."),
        _date_part("day", "In place of the date: the day or trip that hauls share.", "trip"),
    ),
    signs=(("catch", "soak"), ("catch", "trap"), ("catch", "traps")),
)
HAULS = SheetSpec(
    "hauls",
    "Hauls",
    "Enter a row for each haul, empty or not, and add a column for whatever else varied, such as "
    "gear or bait. If you keep a log of animals, use Captures instead.",
    (_CATCHES,),
    alternative="captures",
)
CAPTURES = replace(
    sheets.CAPTURES,
    alternative="hauls",
    unused=(*columns.BODY_COLUMNS, *columns.POSITION_COLUMNS, *columns.CONDITION_COLUMNS),
)
