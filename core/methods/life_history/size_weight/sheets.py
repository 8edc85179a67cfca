"""The sheet of `size-weight`."""

from dataclasses import replace

import numpy as np

from crabwise.core.analysis.sheets import ColumnSpec, Layout, SheetSpec
from crabwise.core.methods.life_history.sheets import DATE, SEX, SIZE

_WEIGHT = ColumnSpec(
    "weight_g",
    "Weight",
    "number",
    "The whole animal's wet weight, if it was weighed.",
    "g",
    ("mass", "wt", "wet weight", "body weight"),
    need="column",
    unless=("eggs",),
    low=0,
    usual=(0, np.inf),
)
_EGGS = ColumnSpec(
    "eggs",
    "Eggs",
    "number",
    "How many eggs she carried, if they were counted.",
    aliases=("fecundity", "egg count", "number of eggs", "egg number"),
    need="optional",
    low=0,
    usual=(0, np.inf),
    vague=True,
)
ANIMALS = SheetSpec(
    "animals",
    "Animals",
    "Enter a row for each animal, with its size and its weight. For fecundity, add the column "
    "Eggs.",
    (
        Layout(
            "weighed",
            "Weighed animals",
            (replace(DATE, descriptive=True), SEX, SIZE, _WEIGHT, _EGGS),
        ),
    ),
    of_animals=True,
)
