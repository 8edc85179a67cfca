"""The names of prey, and the sheet of those that were measured."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.setting_kinds import Labels
from crabwise.core.analysis.sheets import ColumnSpec, CountSpec, Layout, SheetSpec
from crabwise.core.common.arrays import Array, Floats, Ints, Mask
from crabwise.core.methods.shared.columns import SEX

PAPER = "Livingston 1989"
YEAR = ColumnSpec(
    "year", "Year", "count", "Each year is worked out by itself.", need="offered", entry="carry"
)
PREDATOR_LENGTH = ColumnSpec(
    "predator_length",
    "Predator length",
    "number",
    "Fork length, for a fish.",
    "cm",
    ("pred len", "pred length", "fish length", "fork length", "length"),
    positive=True,
    usual=(1, 300),
)
PREY_NAME = ColumnSpec(
    "prey",
    "Prey",
    "label",
    "The kind of prey.",
    aliases=("prey name", "prey kind", "prey species", "taxon"),
)
WIDTH = ColumnSpec(
    "width",
    "Width",
    "number",
    "Of the carapace.",
    "mm",
    ("prey sz1", "prey width", "prey size", "carapace width", "cw", "size"),
    positive=True,
    usual=(0, np.inf),
)
FREQUENCY = ColumnSpec(
    "frequency",
    "Number",
    "count",
    "How many the row stands for. Blank is 1.",
    aliases=("freq", "count", "n"),
    need="optional",
    sought=True,
)
_NOAA_SEX = ColumnSpec(
    "noaa_sex",
    "NOAA sex code",
    "choice",
    "1 is male and 2 female. Other codes count as not sexed.",
    aliases=("prey sex",),
    need="optional",
    choices={
        "male": ("1", "1.0", *SEX.choices["male"]),
        "female": ("2", "2.0", *SEX.choices["female"]),
        "unknown": (*(f"{n}{end}" for n in (0, *range(3, 10)) for end in ("", ".0")), "u"),
    },
    coded=True,
)
PREY_SIZES = SheetSpec(
    "prey_sizes",
    "Prey sizes",
    "Enter a row for each prey animal that was measured, or drop in NOAA's file of prey lengths.",
    (
        Layout(
            "measured",
            "Measured prey",
            (
                YEAR,
                replace(PREDATOR_LENGTH, need="offered"),
                replace(PREY_NAME, need="offered", entry="carry", help="Blank is the chosen prey."),
                *(WIDTH, SEX, FREQUENCY, _NOAA_SEX),
            ),
            counts=CountSpec("frequency", by=("sex", "year"), along="width"),
        ),
    ),
    required=False,
    study_part="prey_sizes",
)
PREY = Labels(
    name="prey",
    label="Prey",
    default=(),
    sheets=("stomachs", "groups", "prey_sizes"),
    column="prey",
    help="Tick several to count them as one. The same words in another order already do.",
    source="The names in your sheets",
)


@lru_cache(maxsize=8192)
def name_key(name: str) -> frozenset[str]:
    """The same for "Chionoecetes bairdi (Tanner crab)" and "Tanner crab Chionoecetes bairdi"."""
    return frozenset(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", name).casefold()))


def named_any(names: Array, wanted: Iterable[str]) -> Mask:
    wanted = list(wanted)
    # On the command line, a name with a comma in it arrives as several.
    keys = {*map(name_key, wanted), name_key(" ".join(wanted))}
    listed = names.tolist()
    matching = {name for name in set(listed) if name_key(name) in keys}
    return np.fromiter(map(matching.__contains__, listed), bool, len(listed))


def measured(sizes: SheetData, wanted: Sequence[str]) -> Mask:
    own: Mask = named_any(sizes["prey"], wanted) | (sizes["prey"] == "")
    return own & (frequencies(sizes) > 0)


def frequencies(sizes: SheetData) -> Floats:
    return np.nan_to_num(sizes["frequency"], nan=1)


def sexes(sizes: SheetData) -> Array:
    return np.where(sizes["sex"] == "", sizes["noaa_sex"], sizes["sex"])


def in_year(years: Floats, year: float) -> Mask:
    """A row with no year belongs to every year, and a group with none takes every row."""
    own: Mask = (years == year) | np.isnan(years) | np.isnan(year)
    return own


def year_codes(years: Floats) -> Ints:
    """A number for each year, from 0. Rows with none share one."""
    return np.unique(np.nan_to_num(years, nan=-1), return_inverse=True)[1]


def year_name(year: float) -> str:
    return "" if np.isnan(year) else f"{year:.0f}"
