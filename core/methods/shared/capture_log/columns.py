"""The capture log's columns, some of which the effort sheet shares."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from crabwise.core.analysis.sheets import ColumnSpec, NumberedColumns
from crabwise.core.common.arrays import Array, Floats, Mask
from crabwise.core.methods.shared.columns import (
    COUNT_GUESSES,
    LATITUDE,
    LONGITUDE,
    SEX,
    are_counts,
    yes_or_no,
)

Rows = Mapping[str, Array]
# A soak with no unit is taken to be in nights up to this, and in hours above it.
_LONG_SOAK = 14
_SOAK = ("soak", "soak time", "soak duration", "soak period")


def _always(_values: Array, _filled: Mapping[str, Mask]) -> bool:
    return True


def _are_nights(values: Floats, _filled: Mapping[str, Mask]) -> bool:
    return bool(np.median(values[values > 0] if (values > 0).any() else 1) <= _LONG_SOAK)


DATE = ColumnSpec(
    "date",
    "Date",
    "date",
    "The day that the trap was hauled. A new row repeats it: press ← to change it.",
    aliases=(
        *("retrieve date", "retrieved", "haul date", "hauled", "capture date", "date caught"),
        *("sample date", "sampling date", "survey date"),
    ),
    entry="carry",
)
TRAP = ColumnSpec(
    "trap",
    "Trap",
    "label",
    "The trap's name or number.",
    aliases=("trap number", "trap no", "trap id", "pot"),
    need="offered",
    sought=True,
    is_code=True,
    guesses=("buoy",),
    likely=_always,
)
SITE = ColumnSpec(
    "site",
    "Site",
    "label",
    "Where the trap was.",
    subject="site {}",
    aliases=("station", "location", "locality"),
    guesses=("lake", "river", "stream", "pond", "reef", "bay", "estuary", "waterbody"),
    likely=_always,
    need="optional",
    entry="carry",
    sought=True,
)
SET = ColumnSpec(
    "set",
    "Set",
    "label",
    "The set or string, where trap numbers start again in each.",
    aliases=("string", "line", "fleet", "trawl", "transect"),
    # Where another column is the site.
    guesses=("station",),
    likely=_always,
    need="optional",
    entry="carry",
    sought=True,
    vague=True,
    is_code=True,
)
TRAPS = ColumnSpec(
    "traps",
    "Traps",
    "count",
    "How many traps the row stands for. Blank is 1.",
    aliases=(
        "pots",
        "traps hauled",
        "pots hauled",
        "traps set",
        "traps fished",
        "trap lifts",
        "trap hauls",
        "trap pulls",
    ),
    need="offered",
    positive=True,
    sought=True,
)
NIGHTS = ColumnSpec(
    "nights",
    "Nights",
    "number",
    "How long they soaked. Blank is 1.",
    aliases=(
        *("soak nights", "soak days", "days soaked", "deployment nights"),
        *("nights set", "days set", "nights fished", "days fished", "soak time days"),
        "soak time nights",
    ),
    need="offered",
    positive=True,
    sought=True,
    guesses=_SOAK,
    likely=_are_nights,
)
HOURS = ColumnSpec(
    "hours",
    "Soak",
    "number",
    "How long they soaked, in place of the nights. 24 hours count as one night.",
    "h",
    (*_SOAK, "hours fished", "hours set", "hours deployed"),
    need="optional",
    positive=True,
    usual=(0, np.inf),
    entry="carry",
    sought=True,
    vague=True,
    guesses=_SOAK,
    likely=_always,
)
TRAP_NIGHTS = ColumnSpec(
    "trap_nights",
    "Trap-nights",
    "number",
    "The traps times their nights, in place of both.",
    aliases=("trap days", "pot nights", "pot days"),
    need="optional",
    positive=True,
    usual=(0, np.inf),
    sought=True,
    vague=True,
    guesses=("effort",),
    likely=_always,
)
COUNT = ColumnSpec(
    "count",
    "Count",
    "count",
    "How many animals the row stands for. 0 is an empty trap, and blank a haul that is missing.",
    need="optional",
    sought=True,
    vague=True,
    guesses=COUNT_GUESSES,
    likely=are_counts,
    blank_if_absent=False,
)
ADDED = NumberedColumns(
    ColumnSpec("added", "Added to Count", "count", "Another kind, which is added to the count."),
    0,
    0,
)
TAG = ColumnSpec(
    "tag",
    "Tag",
    "label",
    "The tag that the animal had or was given. Leave it blank if it has none.",
    aliases=(
        *("tag num", "tag number", "tag no", "tag id", "id", "animal", "mark"),
        *("pit tag", "floy tag", "t bar tag"),
    ),
    need="column",
    sought=True,
    is_code=True,
)
_DESCRIPTIVE = (
    *(
        replace(
            column,
            help=f"Where it was caught, if not at its site's own position. {column.help}",
            aliases=(*column.aliases, *(f"start {short}" for short in column.aliases[:2])),
            sought=False,
        )
        for column in (LATITUDE, LONGITUDE)
    ),
    ColumnSpec(
        "second_tag",
        "Second tag",
        "label",
        "Its other tag, if it has two. Either one finds the animal.",
        aliases=("tag 2", "tag two", "2nd tag", "secondary tag", "other tag"),
        is_code=True,
    ),
    ColumnSpec(
        "weight",
        "Weight",
        "number",
        "The whole animal's wet weight.",
        "g",
        ("mass", "wt", "wet weight", "body weight"),
        positive=True,
        vague=True,
    ),
    ColumnSpec(
        "shell",
        "Shell",
        "choice",
        "Type s for soft, n for new, h for hard or o for old.",
        aliases=("shell condition", "shell state", "shell hardness", "moult stage", "molt stage"),
        choices={
            "soft": ("s", "soft shell", "softshell", "paper"),
            "new": ("n", "new shell"),
            "hard": ("h", "hard shell", "hardshell"),
            "old": ("o", "old shell", "very old", "worn"),
        },
        coded=True,
        vague=True,
    ),
    replace(
        yes_or_no(
            "eggs", "Eggs", "Type y if she carries eggs.", "berried", "ovigerous", "gravid", "egged"
        ),
        vague=True,
    ),
    ColumnSpec(
        "injuries",
        "Injuries",
        "label",
        "Missing limbs or damage, in your own words or codes.",
        aliases=("injury", "damage", "missing limbs"),
        is_code=True,
    ),
)
COLUMNS = (
    DATE,
    replace(SITE, need="offered"),
    replace(TRAP, entry="carry"),
    TAG,
    replace(SEX, sought=True),
    ColumnSpec(
        "size",
        "Size",
        "number",
        "Carapace width, or whichever one measure you take.",
        "mm",
        ("width", "cw", "carapace width", "CWid_LR", "length", "cl", "carapace length"),
        "offered",
        positive=True,
        sought=True,
    ),
    ColumnSpec(
        "fate",
        "Fate",
        "choice",
        "Type k for kept, d for dead, or f for a tag that a fisher returned. Blank is released.",
        aliases=("keep release dead", "disposition"),
        need="offered",
        choices={
            "released": ("r", "release", "alive", "escape", "escaped", "release_wouldkeep"),
            "kept": ("k", "keep", "harvested", "removed"),
            "dead": ("d", "died", "dead_keep"),
            "returned": ("f", "fisher", "tag return", "tag returned"),
        },
        coded=True,
    ),
    ColumnSpec(
        "status",
        "Status",
        "choice",
        "Whether the tag is new, or the animal is a recapture or untagged. It lets "
        "slips be caught.",
        aliases=("tag status", "Tag_YNNew"),
        need="optional",
        choices={
            "new": ("new tag",),
            "recapture": ("r", "recap", "recaptured", "yes", "y"),
            "untagged": ("u", "no", "none"),
        },
        coded=True,
    ),
    *(replace(column, need="optional", descriptive=True) for column in _DESCRIPTIVE),
    ColumnSpec(
        "set_date",
        "Set on",
        "date",
        "The day that the trap was set, if it soaked for more than a night.",
        aliases=("deploy date", "deployed", "date set"),
        precedes="date",
        need="optional",
        entry="carry",
        sought=True,
    ),
    COUNT,
    SET,
    replace(NIGHTS, help="How long the trap soaked.", need="optional", entry="carry", vague=True),
    HOURS,
    TRAP_NIGHTS,
    replace(TRAPS, help="How many traps the haul had, if several.", need="optional", vague=True),
    ColumnSpec(
        "species",
        "Species",
        "label",
        "Only needed if there are several. Filter to the one that you want.",
        subject="{}",
        names_species="subject",
        aliases=("taxon", "common name", "scientific name", "spp"),
        need="optional",
        entry="carry",
        sought=True,
    ),
    ColumnSpec(
        "tag_prefix",
        "Tag prefix",
        "label",
        "The letters or the colour that make one tag with its number.",
        aliases=("tag series", "tag letter", "tag letters", "tag suffix"),
        need="optional",
        entry="carry",
        sought=True,
        is_code=True,
        guesses=("tag colour", "prefix"),
    ),
    replace(
        yes_or_no("recapture", "Recapture", "Whether it had a tag already.", "recap", "recaptured"),
        coded=False,
        vague=True,
    ),
)


# Those that say how hard the traps fished, and those that only describe an animal.
EFFORT_COLUMNS = ("trap", "set", "set_date", "nights", "hours", "trap_nights", "traps")
BODY_COLUMNS = ("sex", "size")
POSITION_COLUMNS = ("latitude", "longitude")
CONDITION_COLUMNS = ("weight", "shell", "eggs", "injuries")
# No method that counts animals reads these.
DESCRIPTIVE_COLUMNS = (*POSITION_COLUMNS, *CONDITION_COLUMNS)


def count_columns(present: Collection[str]) -> list[str]:
    """The names of those that add up to a row's count."""
    return ["count"] * ("count" in present) + ADDED.among(present)
