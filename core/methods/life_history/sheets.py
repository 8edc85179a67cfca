"""The columns of a sheet of measured animals, and the sheet of lengths."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from crabwise.core.analysis.method import Example
from crabwise.core.analysis.sheets import ColumnSpec, CountSpec, Layout, Rule, SheetSpec
from crabwise.core.analysis.species import Species
from crabwise.core.common.arrays import Array, Mask
from crabwise.core.methods.shared import columns

_MEASURES = (
    *("width", "cw", "carapace width", "CWid_LR", "cl", "lc", "carapace length", "total length"),
    *("tl", "shell length", "mid", "midpoint", "mid length"),
)
SIZE = ColumnSpec(
    "size",
    "Size",
    "number",
    "Carapace width, or whichever one measure you take. A row without it is passed over.",
    "mm",
    ("length", *_MEASURES),
    need="column",
    positive=True,
)
SEX = replace(columns.SEX, aliases=("sex category",))
DATE = ColumnSpec(
    "date",
    "Date",
    "date",
    "The day that it was caught.",
    aliases=("retrieve date", "haul date", "capture date", "sample date", "sampling date"),
    need="offered",
    entry="carry",
)
COUNT = ColumnSpec(
    "count",
    "Number",
    "number",
    "How many animals the row stands for. Blank is 1.",
    aliases=("n", "freq", "frequency", "tally"),
    need="optional",
    low=0,
    usual=(0, np.inf),
    sought=True,
    guesses=tuple(
        g for g in columns.COUNT_GUESSES if g not in ("number", "n", "freq", "frequency")
    ),
    likely=columns.are_counts,
)
SIMULATED_CRAB = Species("", "Simulated crab", measure="carapace width")


def example_of(sheet: str, **settings: object) -> Example:
    files = {sheet: "simulated-measured-crabs.csv"}
    return Example("Simulated data", files, settings, {"subject": SIMULATED_CRAB})


def _classes_without_counts(rows: Mapping[str, Array]) -> Mask:
    return columns.find_uncounted_classes(rows["length"], rows["count"])


def lengths_sheet(guide: str, date: ColumnSpec) -> SheetSpec:
    length = replace(SIZE, name="length", aliases=("size", *_MEASURES))
    layout = Layout(
        "sizes",
        "Sizes",
        (date, length, replace(COUNT, need="offered"), replace(SEX, need="optional")),
        (
            Rule(
                ("length",),
                columns.UNCOUNTED_CLASSES,
                _classes_without_counts,
                "query",
                is_material=True,
            ),
        ),
        counts=CountSpec("count", by=("sex", "date"), along="length"),
    )
    return SheetSpec("lengths", "Sizes", guide, (layout,), unused=("sex",), of_animals=True)
