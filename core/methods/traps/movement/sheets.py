"""The sheets of `movement`: a study's log with its sites, or else a row for each move."""

from dataclasses import replace

import numpy as np

from crabwise.core.analysis.sheets import ColumnSpec, Layout, Rule, SheetSpec, UniqueKey
from crabwise.core.methods.shared.capture_log import columns
from crabwise.core.methods.shared.capture_log.sheets import LOG_WITH_RETURNS
from crabwise.core.methods.shared.columns import LATITUDE, LONGITUDE, SEX

# What files call each end of a move, and what the window does.
_ENDS = {
    1: ("release", "rel", "tagging", "tag", "deploy", "start", "from"),
    2: ("recapture", "recap", "rec", "recovery", "return", "popup", "end", "to"),
}
_LABELS = {1: "Release", 2: "Recapture"}


def _at_end(column: ColumnSpec, end: int, help: str, *short: str) -> ColumnSpec:
    names = (column.name, *short)
    aliases = [f"{name} {word}" for name in names for word in (end, *_ENDS[end])]
    return replace(
        column,
        name=f"{column.name}_{end}",
        label=f"{_LABELS[end]} {column.name}",
        help=help,
        aliases=(*aliases, *(f"{word} {name}" for name in names for word in _ENDS[end])),
        guesses=(),
        subject="",
        entry="type",
    )


def _describe_end(end: int, where: str) -> tuple[ColumnSpec, ...]:
    latitude, longitude = (
        replace(column, need="column", unless=("site_1", "site_2"))
        for column in (LATITUDE, LONGITUDE)
    )
    return (
        _at_end(replace(columns.DATE, need="offered"), end, f"The day that it was {where}."),
        _at_end(latitude, end, f"Where it was {where}. {LATITUDE.help}", "lat"),
        _at_end(longitude, end, f"Where it was {where}. {LONGITUDE.help}", "lon", "long"),
        _at_end(columns.SITE, end, f"The site at which it was {where}.", "station", "location"),
    )


_SIZE = LOG_WITH_RETURNS.column("size")
_MOVES = Layout(
    "moves",
    "Moves",
    (
        replace(columns.TAG, need="offered", help="It shows which moves are one animal's."),
        replace(SEX, sought=True),
        replace(
            _SIZE,
            help="Its size at release.",
            aliases=(*_SIZE.aliases, "size 1", "release size", "release length", "release width"),
        ),
        *_describe_end(1, "released"),
        *_describe_end(2, "caught again"),
    ),
    (
        Rule(
            ("date_2", "date_1"),
            "The recapture comes before the release.",
            lambda rows: np.floor(rows["date_2"]) < np.floor(rows["date_1"]),
        ),
    ),
)
_SITES = Layout(
    "sites",
    "Sites",
    (
        replace(columns.SITE, help="As the log names it.", need="offered", subject=""),
        replace(columns.TRAP, help="Leave it blank for the position of the site as a whole."),
        replace(LATITUDE, need="cells"),
        replace(LONGITUDE, need="cells"),
    ),
    (
        Rule(
            ("site", "trap"),
            "A position needs the name of its site or trap.",
            lambda rows: (rows["site"] == "") & (rows["trap"] == ""),
            "unfinished",
        ),
    ),
    keys=(UniqueKey(("site", "trap"), given=("site", "trap")),),
    signs=(("site",), ("trap",)),
)

CAPTURES = SheetSpec(
    "captures",
    "Captures",
    "Enter a row for each capture: the date, the tag and the site. Give each site's position in "
    "Sites, or add the columns Latitude and Longitude here.",
    (LOG_WITH_RETURNS,),
    alternative="moves",
    study_part="captures",
    unused=(*(c for c in columns.EFFORT_COLUMNS if c != "trap"), *columns.CONDITION_COLUMNS),
)
SITES = SheetSpec(
    "sites",
    "Sites",
    "Enter the position of each site, or of each trap. It serves for every capture that has none "
    "of its own.",
    (_SITES,),
    required=False,
    study_part="sites",
)
MOVES = SheetSpec(
    "moves",
    "Moves",
    "If you have no capture log, enter a row for each recapture here: where the animal was "
    "released, and where it was caught again.",
    (_MOVES,),
    alternative="captures",
)
