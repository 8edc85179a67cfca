"""The capture log's columns, and what is queried in it."""

from collections.abc import Mapping
from operator import itemgetter
from typing import Any

import numpy as np

from crabwise.core.analysis.common_columns import SEX
from crabwise.core.analysis.sheets import ColumnSpec, Layout, Rule
from crabwise.core.arrays import Array
from crabwise.core.recapture.log.animals import follow

# Two measurements of one shell differ by a per cent or two.
_SHRINKAGE = 0.03
SEXES = ("male", "female")

DATE = ColumnSpec(
    "date",
    "Date",
    "date",
    "The day that the trap was hauled. A new row repeats it: press ← to change it.",
    aliases=("retrieve date", "retrieved", "haul date", "hauled", "capture date", "date caught"),
    entry="carry",
)
TRAP = ColumnSpec(
    "trap",
    "Trap",
    "label",
    "The trap's name or number.",
    aliases=("trap number", "trap no", "trap id", "pot"),
    need="offered",
)
SITE = ColumnSpec(
    "site",
    "Site",
    "label",
    "Where the trap was.",
    aliases=("station", "location"),
    need="optional",
    entry="carry",
)
_COLUMNS = (
    DATE,
    TRAP,
    ColumnSpec(
        "tag",
        "Tag",
        "label",
        "The tag that the animal had or was given. Leave it blank if it has none.",
        aliases=("tag num", "tag number", "tag no", "tag id", "id", "animal", "mark"),
        need="column",
    ),
    SEX,
    ColumnSpec(
        "size",
        "Size",
        "number",
        "Carapace width, or whichever one measure you take.",
        "mm",
        ("width", "cw", "carapace width", "CWid_LR", "length", "cl", "carapace length"),
        "offered",
        positive=True,
    ),
    ColumnSpec(
        "fate",
        "Fate",
        "choice",
        "Type k if it was kept, or d if it was dead. Blank means released.",
        aliases=("keep release dead", "disposition"),
        need="offered",
        choices={
            "released": ("r", "release", "alive", "escape", "escaped", "release_wouldkeep"),
            "kept": ("k", "keep", "harvested", "removed"),
            "dead": ("d", "died", "dead_keep"),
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
    SITE,
    ColumnSpec(
        "set_date",
        "Set on",
        "date",
        "The day that the trap was set, if it soaked for more than a night.",
        aliases=("deploy date", "deployed", "date set"),
        need="optional",
        entry="carry",
    ),
)
# Each query's columns and words, by the name under which `_doubts` finds its rows.
_QUERIES = {
    "placeholder": (("tag",), "{} is not a tag, so the animal is counted as untagged."),
    "repeated": (("tag",), "Tag {} was already caught on this occasion, and is counted once."),
    "reissued": (
        ("tag", "status"),
        "Tag {} was issued before. The animal is counted as another one.",
    ),
    "orphan": (
        ("tag", "status"),
        "Tag {} is a recapture with no record of its release. It is counted as a first capture.",
    ),
    "ghost": (
        ("tag",),
        "The animal with tag {} was kept or dead before. It is counted as another one.",
    ),
    "changed": (("tag", "sex"), "Tag {} has changed sex since its last capture."),
    "shrunk": (("tag", "size"), "Tag {} is smaller than at its last capture."),
    "tagless": (
        ("status",),
        "There is no tag to go with this, so the animal is counted as untagged.",
    ),
    "denied": (("tag", "status"), "This says untagged but has a tag. The tag is used."),
}


def _doubts(rows: Mapping[str, Array], settings: Mapping[str, Any]) -> dict[str, Array]:
    dated = ~np.isnan(rows["date"])
    doubts = {name: np.zeros(len(dated), bool) for name in _QUERIES}
    if not dated.any():
        return doubts
    rows = {name: values[dated] for name, values in rows.items()}
    log, status, sex = follow(rows, settings), rows["status"], rows["sex"]
    seen, before, sexed = log.earlier >= 0, log.earlier, np.isin(sex, SEXES)
    is_first = np.zeros(len(status), bool)
    is_first[list({tag: at for at, tag in reversed(list(enumerate(rows["tag"])))}.values())] = True
    found = {
        # Where the status agrees, once for each word is enough, and buries no other query.
        "placeholder": ~log.tagged & (rows["tag"] != "") & ((status != "untagged") | is_first),
        "repeated": log.repeated,
        "reissued": seen & ~log.recaptured & (status == "new"),
        "orphan": log.tagged & ~seen & (status == "recapture"),
        "ghost": seen & ~log.recaptured & (status != "new"),
        "changed": seen & sexed & sexed[before] & (sex != sex[before]),
        "shrunk": seen & (rows["size"] < (1 - _SHRINKAGE) * rows["size"][before]),
        "tagless": ~log.tagged & np.isin(status, ("new", "recapture")),
        "denied": log.tagged & (status == "untagged"),
    }
    for name, flagged in found.items():
        doubts[name][dated] = flagged
    return doubts


LOG = Layout(
    "log",
    "Capture log",
    _COLUMNS,
    (
        Rule(
            ("set_date", "date"),
            "The trap was set after it was hauled.",
            lambda rows: rows["set_date"] > rows["date"] + 1e-9,
        ),
        *(
            Rule(columns, words, itemgetter(name), "query")
            for name, (columns, words) in _QUERIES.items()
        ),
    ),
    guide="Enter a row for each animal as it comes up: the date and its tag, and if you like its "
    "trap, sex, size and fate. One log serves all the methods that count animals.",
    derive=_doubts,
)
