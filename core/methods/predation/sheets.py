"""The columns that the tab's sheets share, and the sheet of measured prey."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from crabwise.core.analysis.sheets import ColumnSpec, CountSpec, Layout, Rule, SheetSpec
from crabwise.core.common.arrays import Array, Mask
from crabwise.core.methods.predation.inputs import name_key
from crabwise.core.methods.shared.columns import SEX

YEAR = ColumnSpec(
    "year", "Year", "count", "Each year is worked out by itself.", need="offered", entry="carry"
)
# For the sheets in which a row with no year belongs to every year.
ANY_YEAR = replace(YEAR, blank_is_all=True)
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
TEMPERATURE = ColumnSpec(
    "temperature", "Temperature", "number", "At the bottom.", "°C", low=-3, high=45, usual=(-2, 35)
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
HAUL = ColumnSpec(
    "haul",
    "Haul",
    "label",
    "Intervals allow for stomachs of one haul being alike. Press ← to change it.",
    aliases=("tow", "station", "set"),
    outranking=("hauljoin",),
    need="offered",
    entry="carry",
)
MEASURED_HAUL = replace(
    HAUL,
    help="Tests allow for the animals of one haul being alike.",
    need="optional",
    descriptive=True,
    secondary=True,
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
                ANY_YEAR,
                replace(PREDATOR_LENGTH, need="offered"),
                replace(
                    PREY_NAME,
                    need="offered",
                    entry="carry",
                    help="Blank is the chosen prey.",
                    blank_is_all=True,
                ),
                *(WIDTH, SEX, FREQUENCY, _NOAA_SEX, MEASURED_HAUL),
            ),
            counts=CountSpec("frequency", by=("sex", "year"), along="width"),
        ),
    ),
    required=False,
    study_part="prey_sizes",
)


def _is_in_two_groups(rows: Mapping[str, Array]) -> Mask:
    first: dict[frozenset[str], frozenset[str]] = {}
    pairs = zip(map(name_key, rows["prey"]), map(name_key, rows["group"]), strict=True)
    return np.array(
        [bool(group) and first.setdefault(prey, group) != group for prey, group in pairs], bool
    )


PREY_GROUPS = SheetSpec(
    "prey_groups",
    "Prey groups",
    "To rank groups in place of single kinds, give each prey its group. A row takes every prey "
    "that has its words as whole words: “fish” takes “Fish eggs”, but “flatfish” and “capelin” "
    "need rows of their own. Prey with no group stand alone, and the results list them.",
    (
        Layout(
            "groups",
            "Prey groups",
            (
                replace(
                    PREY_NAME, help="A prey's name, or some whole words of it.", secondary=True
                ),
                ColumnSpec(
                    "group",
                    "Group",
                    "label",
                    "What it is counted as.",
                    aliases=("prey group", "category", "prey category"),
                    need="column",
                ),
            ),
            (Rule(("prey", "group"), "{} is already in another group.", _is_in_two_groups),),
        ),
    ),
    required=False,
    study_part="prey_groups",
)


def amount_column(name: str, label: str, unit: str, help: str, **options: Any) -> ColumnSpec:
    """A number that cannot be negative, and has no usual upper limit."""
    return replace(
        ColumnSpec(name, label, "number", help, unit, low=0, usual=(0, np.inf)), **options
    )
