"""Columns that several tabs read alike."""

from collections.abc import Mapping

import numpy as np

from crabwise.core.analysis.sheets import ColumnSpec, Layout
from crabwise.core.common.arrays import Floats, Mask

LATITUDE = ColumnSpec(
    "latitude",
    "Latitude",
    "latitude",
    "Such as −36.25 or 36°15'S.",
    aliases=("lat", "rlat", "start latitude", "latitud"),
    need="offered",
    sought=True,
)
LONGITUDE = ColumnSpec(
    "longitude",
    "Longitude",
    "longitude",
    "Such as −73.1 or 73°06'W.",
    aliases=("lon", "long", "lng", "rlong", "start longitude", "longitud"),
    need="offered",
    sought=True,
)
SEX = ColumnSpec(
    "sex",
    "Sex",
    "choice",
    "Type m, f, or u for unknown.",
    subject="{} animals",
    need="offered",
    choices={
        "male": ("m", "mj", "♂"),
        "female": ("f", "fj", "♀"),
        "unknown": ("u", "?", "j", "juvenile"),
    },
    coded=True,
)
# What a column that says how many animals a row stands for may also be called.
COUNT_GUESSES = (
    *("number", "n", "no", "num", "catch", "caught", "total", "quantity", "qty", "frequency"),
    *("freq", "abundance", "individuals", "number caught", "total catch", "total number"),
    *("total count", "number at length", "HLNoAtLngt", "number measured"),
)


def are_counts(values: Floats, filled: Mapping[str, Mask]) -> bool:
    """Whether a column says how many animals each row stands for.

    It does not if it holds serial numbers, or a haul's total repeated for each animal, or is over 1
    for most tagged animals. `filled` marks the rows that have a value in each other column.
    """
    known = values[~np.isnan(values)]
    if "tag" in filled and (values[filled["tag"]] > 1).sum() > filled["tag"].sum() / 2:
        return False
    if len(known) < 5:
        return True
    starts = np.flatnonzero(np.diff(known, prepend=np.nan))
    runs = np.diff(starts, append=len(known))
    repeats_total = runs[(runs == known[starts]) & (runs > 1)].sum() > 0.7 * len(known)
    counts_up = np.mean(np.diff(known) == 1) > 0.6 or len(np.unique(known)) == len(known) > 100
    return not (repeats_total or counts_up)


UNCOUNTED_CLASSES = (
    "The lengths run in even steps, yet each is counted as one animal. If other columns hold their "
    "numbers, use one as Number, or pivot them into rows."
)


def find_uncounted_classes(lengths: Floats, counts: Floats) -> Mask:
    """Marks only the first row, so that the query is made once."""
    steps = np.diff(lengths[np.isfinite(lengths)])
    is_table = len(steps) > 5 and steps[0] != 0 and np.allclose(steps, steps[0])
    return np.asarray((np.arange(len(lengths)) == 0) & is_table & np.isnan(counts).all())


def yes_or_no(name: str, label: str, help: str, *aliases: str) -> ColumnSpec:
    """An optional column of flags, in which a blank means no."""
    choices = {"yes": ("y", "1", "1.0", "true", "x"), "no": ("n", "0", "0.0", "false")}
    return ColumnSpec(
        name,
        label,
        "choice",
        f"{help} Blank is no.",
        "",
        aliases,
        "optional",
        choices=choices,
        coded=True,
    )


# For methods that take any sheet, and whose settings choose its columns.
ANY_TABLE = Layout(
    "any",
    "Any table",
    (
        ColumnSpec(
            "group",
            "Group",
            "label",
            "The site or treatment. It is used if no other grouping is chosen.",
            need="offered",
        ),
        ColumnSpec(
            "value",
            "Value",
            "number",
            "The measurement. It is used if no other is chosen.",
            need="offered",
        ),
    ),
)
