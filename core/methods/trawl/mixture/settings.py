"""The sheet and the settings of `mixture`."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from crabwise.core.analysis.setting_kinds import (
    Choice,
    Number,
    NumberList,
    OptionalInteger,
    OptionalNumber,
    SmallTable,
)
from crabwise.core.analysis.sheets import ColumnSpec, CountSpec, Layout, Rule, SheetSpec
from crabwise.core.common.arrays import Array, Mask
from crabwise.core.methods.shared.columns import SEX
from crabwise.core.methods.trawl.settings import GROWTH_K, PAPER, SURVEY_SETTINGS
from crabwise.core.methods.trawl.sheets import COUNT, LENGTH, WEIGHT

MOST_COMPONENTS = 10
_OPEN_END = {"upper_edges": np.inf, "lower_edges": -np.inf}


def _classes_without_counts(rows: Mapping[str, Array]) -> Mask:
    """The first row, for all of them."""
    steps = np.diff(rows["length"][np.isfinite(rows["length"])])
    is_table = len(steps) > 5 and steps[0] != 0 and np.allclose(steps, steps[0])
    return np.asarray(
        (np.arange(len(rows["length"])) == 0) & is_table & np.isnan(rows["count"]).all()
    )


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
                ),
                replace(WEIGHT, need="optional"),
            ),
            (
                Rule(
                    ("length",),
                    "{} can only be the edge of an open class. Set “Lengths are” to suit.",
                    lambda rows: rows["stray_end"],
                ),
                Rule(
                    ("length",),
                    "The lengths run in even steps, yet each is counted as one animal. If other "
                    "columns hold their numbers, use one as Number, or pivot them into rows.",
                    _classes_without_counts,
                    "query",
                ),
                Rule(
                    ("count",),
                    "The number is blank, and is counted as 1. Type 0 if there were none.",
                    lambda rows: np.isnan(rows["count"]) & (np.mean(rows["count"] > 1) > 0.5),
                    "query",
                ),
            ),
            derive=lambda rows, settings: {
                "stray_end": np.isinf(rows["length"])
                & (rows["length"] != _OPEN_END.get(settings.get("lengths_are", ""), 0))
                & bool(settings)
            },
            counts=CountSpec("count", by=("sex", "group"), along="length"),
        ),
    ),
    required=False,
)
GROWTH = (
    Number(
        name="l_infinity",
        label="Final length L∞",
        unit="mm",
        default=59.9,
        low=0.001,
        high=1e5,
        help="Of the von Bertalanffy curve, which turns a mean length into an age.",
        source="Arana 1990, for the squat lobster",
        section="Age",
    ),
    GROWTH_K,
    Number(
        name="t0",
        label="Age at length 0",
        unit="years",
        default=-0.06,
        low=-20,
        high=20,
        help="Of the von Bertalanffy curve.",
        source="Arana 1990, for the squat lobster",
    ),
)
SETTINGS = (
    OptionalInteger(
        name="components",
        label="Year-classes",
        low=1,
        high=MOST_COMPONENTS,
        help="Blank chooses the number with the lowest BIC.",
        source="BIC",
    ),
    Choice(
        name="family",
        label="Shape of each",
        default="normal",
        options={"normal": "Normal", "lognormal": "Log-normal", "gamma": "Gamma"},
        help="Log-normal and gamma have a longer tail of large animals.",
        source=PAPER,
    ),
    Choice(
        name="spread",
        label="Their spread",
        default="free",
        options={
            "free": "Each its own SD",
            "equal": "One SD for all",
            "cv": "SD grows with the mean",
        },
        help="A constraint steadies the fit where year-classes overlap.",
        source=PAPER,
    ),
    Choice(
        name="means",
        label="Their means",
        default="free",
        options={"free": "Each its own", "growth": "On a growth curve"},
        help="On a von Bertalanffy curve, a year apart. It only constrains four or more.",
        source=PAPER,
    ),
    NumberList(
        name="modes",
        label="Start from these modes",
        unit="mm",
        default=(),
        low=1e-9,
        help="Drag the lines on the histogram, or type them. Blank tries many starts.",
        source="None are needed",
    ),
    SmallTable(
        name="fixed",
        label="Held fixed (blank is free)",
        default=(),
        headers=("No.", "Share", "Mean", "SD"),
        aliases={"No.": ("component",), "Share": ("proportion",)},
        sparse=True,
        help="For a year-class, counted from the smallest, whatever you know beforehand.",
        source="Nothing",
    ),
    Choice(
        name="lengths_are",
        label="Lengths are",
        default="measurements",
        options={
            "measurements": "Measurements or midpoints",
            "upper_edges": "Upper edges of classes",
            "lower_edges": "Lower edges of classes",
        },
        help="The first and the last class are open either way.",
        source="Your sheet",
        section="Sample",
    ),
    OptionalNumber(
        name="class_width",
        label="Class width",
        unit="mm",
        low=1e-6,
        high=1000,
        help="Blank is the precision that the lengths were taken with.",
        source="Your sheet",
        when={"lengths_are": ("measurements",)},
    ),
    Choice(
        name="sexes",
        label="Sexes",
        default="apart",
        options={"apart": "Fitted apart", "together": "Fitted together"},
        help="Males and females often grow differently.",
        source=PAPER,
    ),
    Choice(
        name="weighting",
        label="A survey's specimens",
        default="catch",
        options={"catch": "Weighted by catch", "measured": "Taken as measured"},
        help="Weighted, they stand for the stock. The paper takes them as measured.",
        source="Sampling theory",
    ),
    *GROWTH,
    OptionalNumber(
        name="biomass_t",
        label="Biomass to split",
        unit="t",
        low=0,
        help="Blank takes it from the survey's hauls, with the settings below.",
        source="The survey",
        section="Biomass",
    ),
    *SURVEY_SETTINGS,
)
