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

OPEN_ENDS = {"upper_edges": np.inf, "lower_edges": -np.inf}


def _classes_without_counts(rows: Mapping[str, Array]) -> Mask:
    return find_uncounted_classes(rows["length"], rows["count"])


def _find_stray_ends(rows: Mapping[str, Array], values: Mapping[str, Any]) -> dict[str, Mask]:
    """Infinite lengths that are not the open end. Without settings, any of them may be."""
    open_end = OPEN_ENDS.get(MixtureSettings(values).lengths_are, 0)
    is_stray = np.isinf(rows["length"]) & (rows["length"] != open_end)
    return {"stray_end": is_stray & bool(values), "possible_end": is_stray & (not values)}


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
                    "{} can only end an open last class. Set “Lengths are” to “Upper edges of "
                    "classes”.",
                    lambda rows: rows["stray_end"] & (rows["length"] > 0),
                ),
                Rule(
                    ("length",),
                    "{} can only start an open first class. Set “Lengths are” to “Lower edges of "
                    "classes”.",
                    lambda rows: rows["stray_end"] & (rows["length"] < 0),
                ),
                Rule(
                    ("length",),
                    "{} marks an open class, so these lengths are the edges of classes. Say so "
                    "under “Lengths are” in the settings.",
                    lambda rows: rows["possible_end"],
                    "query",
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
