"""The sheet of lengths that `mixture` takes in place of a survey."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from crabwise.core.analysis.sheets import ColumnSpec, CountSpec, Layout, Rule, SheetSpec
from crabwise.core.common.arrays import Array, Mask
from crabwise.core.methods.shared.columns import SEX, UNCOUNTED_CLASSES, find_uncounted_classes
from crabwise.core.methods.trawl.mixture.settings import MixtureSettings
from crabwise.core.methods.trawl.sheets import COUNT, LENGTH, WEIGHT

_OPEN_END = {"upper_edges": np.inf, "lower_edges": -np.inf}


def _classes_without_counts(rows: Mapping[str, Array]) -> Mask:
    return find_uncounted_classes(rows["length"], rows["count"])


def _find_stray_ends(rows: Mapping[str, Array], values: Mapping[str, Any]) -> dict[str, Mask]:
    """Infinite lengths that are not the open end. Without settings, any of them may be."""
    open_end = _OPEN_END.get(MixtureSettings(values).lengths_are, 0)
    return {"stray_end": np.isinf(rows["length"]) & (rows["length"] != open_end) & bool(values)}


LENGTHS = SheetSpec(
    "lengths",
    "Lengths",
    "Enter lengths, one by one or with the number at each. For a survey, leave this sheet empty "
    "and use its specimens.",
    (
        Layout(
            "lengths",
            "Lengths",
            (
                replace(LENGTH, positive=False, low=0, unbounded=True),
                replace(COUNT, need="offered"),
                replace(SEX, entry="carry"),
                ColumnSpec(
                    "group",
                    "Group",
                    "label",
                    "A year or site. Each is fitted by itself.",
                    aliases=("year", "survey", "site", "sample"),
                    need="optional",
                    entry="carry",
                    subject="{}",
                ),
                replace(WEIGHT, need="optional"),
                ColumnSpec(
                    "haul",
                    "Haul",
                    "label",
                    "The tow or trap. Animals from one are alike, which widens the intervals.",
                    aliases=("tow", "trap"),
                    need="optional",
                    entry="carry",
                    is_code=True,
                ),
            ),
            (
                Rule(
                    ("length",),
                    "{} can only be the edge of an open class. Set “Lengths are” to suit.",
                    lambda rows: rows["stray_end"],
                ),
                Rule(
                    ("length",),
                    UNCOUNTED_CLASSES,
                    _classes_without_counts,
                    "query",
                    is_material=True,
                ),
                Rule(
                    ("count",),
                    "The number is blank, and is counted as 1. Type 0 if there were none.",
                    lambda rows: np.isnan(rows["count"]) & (np.mean(rows["count"] > 1) > 0.5),
                    "query",
                ),
            ),
            derive=_find_stray_ends,
            counts=CountSpec("count", by=("sex", "group"), along="length"),
        ),
    ),
    required=False,
)
