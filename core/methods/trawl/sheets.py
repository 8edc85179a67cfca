"""The sheets of a survey, which its methods share."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from crabwise.core.analysis.sheets import ColumnSpec, CountSpec, Layout, Rule, SheetSpec, UniqueKey
from crabwise.core.common.arrays import Array, Mask
from crabwise.core.methods.shared.columns import COUNT_GUESSES, LATITUDE, LONGITUDE, SEX, are_counts

EXAMPLE_FILES = {"hauls": "simulated-hauls.csv", "specimens": "simulated-specimens.csv"}


def _optional_number(name: str, label: str, unit: str, help: str, *aliases: str) -> ColumnSpec:
    return ColumnSpec(name, label, "number", help, unit, aliases, need="optional", low=0)


def _is_repeated(*columns: Array) -> Mask:
    keys = list(zip(*columns, strict=True))
    times = Counter(keys)
    return np.array([times[key] > 1 and key[-1] != "" for key in keys], bool)


def _lacks_half_a_position(rows: Mapping[str, Array]) -> Mask:
    half: Mask = np.isnan(rows["latitude"]) != np.isnan(rows["longitude"])
    return half


SURVEY = ColumnSpec(
    "survey",
    "Survey",
    "label",
    "The year or cruise. Each is estimated by itself.",
    aliases=("year", "cruise", "año"),
    need="optional",
    entry="carry",
)
SURVEY_OR_ALL = replace(SURVEY, blank_is_all=True)
_HAUL = ColumnSpec(
    "haul",
    "Haul",
    "label",
    "Its number within the survey.",
    aliases=("tow", "haul number", "haul no", "haul id"),
    need="offered",
    entry="count",
    sought=True,
    is_code=True,
)
_STRATUM = ColumnSpec(
    "stratum", "Stratum", "label", "As named in the sheet of strata.", aliases=("strata",)
)
_DISTANCE = ColumnSpec(
    "distance_km",
    "Distance",
    "number",
    "How far the net was towed on the bottom.",
    "km",
    ("distance fished", "tow distance", "tow length"),
    positive=True,
)
_WIDTH = ColumnSpec(
    "width_m",
    "Net width",
    "number",
    "Between the wings.",
    "m",
    ("width", "wing spread"),
    positive=True,
    entry="carry",
)
_SWEPT = ColumnSpec(
    "swept_km2",
    "Area swept",
    "number",
    "Distance towed times the net's width.",
    "km²",
    ("swept", "swept area"),
    unless=("distance_km", "width_m"),
    positive=True,
)
CATCH = ColumnSpec(
    "catch_kg",
    "Catch",
    "number",
    "0 for none; blank is missing. Leave the whole column blank to work it out from specimens.",
    "kg",
    ("catch weight", "total catch", "weight"),
    need="offered",
    low=0,
    sought=True,
    unless=("boxes", "box_kg"),
    if_absent="None: work it out from the specimens",
    # Catches are so skewed that no size is odd.
    usual=(0, np.inf),
)
_OPTIONAL_HAUL_COLUMNS = (
    replace(_STRATUM, need="optional", entry="carry"),
    SURVEY,
    replace(
        _optional_number(
            "depth_m", "Depth", "m", "For the figure of density by depth.", "bottom depth"
        ),
        descriptive=True,
        guesses=("prof", "profundidad", "profundidade", "profondeur"),
        likely=lambda depths, _filled: bool((depths >= 0).any() and not (depths < 0).any()),
    ),
    ColumnSpec(
        "random",
        "Random or edge",
        "choice",
        "A haul placed only to find the stock's edge shapes the outline, and stays out of the "
        "mean.",
        aliases=("purpose", "placement", "haul type"),
        need="optional",
        choices={"random": ("r", "yes", "y", "true", "1"), "edge": ("e", "no", "n", "false", "0")},
        coded=True,
    ),
    _optional_number("boxes", "Boxes", "", "Times the box weight, this stands for the catch."),
    _optional_number(
        "box_kg", "Box weight", "kg", "The mean weight of a full box.", "mean box weight"
    ),
    replace(
        _optional_number(
            "sample_kg", "Sample weight", "kg", "The part that was measured.", "sample"
        ),
        positive=True,
    ),
)
_HAUL_RULES = (
    Rule(
        ("haul", "survey"),
        "Haul {} is in more than one row. If these are different surveys, add the column Survey.",
        lambda rows: _is_repeated(rows["survey"], rows["haul"]),
        "query",
    ),
    Rule(
        ("distance_km",),
        "{} km is a very long tow. If the column is in metres, say so in its heading.",
        lambda rows: rows["distance_km"] > 100,
        "query",
        is_material=True,
    ),
    Rule(
        ("latitude", "longitude"),
        "Half of the position is missing.",
        _lacks_half_a_position,
        "query",
    ),
    Rule(
        ("sample_kg", "catch_kg"),
        "The sample weighs more than the whole catch.",
        lambda rows: rows["sample_kg"] > 1.001 * rows["catch_kg"],
        "query",
    ),
    Rule(
        ("boxes", "box_kg"),
        "{} boxes have no weight, so the catch is missing.",
        lambda rows: (rows["boxes"] > 0) & np.isnan(rows["box_kg"]) & np.isnan(rows["catch_kg"]),
        "query",
    ),
)
# Haul numbers start again in each survey, so only a haul that is the same in all else is a repeat.
_HAUL_KEY = UniqueKey(
    ("haul", "survey", "stratum", "latitude", "longitude", "distance_km", "swept_km2", "catch_kg"),
    given=("haul",),
)
HAULS = SheetSpec(
    "hauls",
    "Hauls",
    "Enter a row for each haul, with or without a catch. With positions, the stock's outline and "
    "area are traced on the map; without them, enter strata or an area.",
    (
        Layout(
            "distance",
            "Distance and net width",
            (_HAUL, LATITUDE, LONGITUDE, _DISTANCE, _WIDTH, CATCH, *_OPTIONAL_HAUL_COLUMNS),
            _HAUL_RULES,
            keys=(_HAUL_KEY,),
        ),
        Layout(
            "swept",
            "Area swept",
            (
                *(_HAUL, LATITUDE, LONGITUDE, _SWEPT, CATCH),
                *(replace(column, need="optional") for column in (_DISTANCE, _WIDTH)),
                *_OPTIONAL_HAUL_COLUMNS,
            ),
            _HAUL_RULES,
            keys=(_HAUL_KEY,),
        ),
    ),
    study_part="hauls",
    unused=("depth_m",),
)

LENGTH = ColumnSpec(
    "length",
    "Length",
    "number",
    "Carapace length or width, whichever you measure.",
    "mm",
    (
        "size",
        "cl",
        "cw",
        "lc",
        "carapace length",
        "carapace width",
        "width",
        "mid",
        "midpoint",
        "mid length",
    ),
    positive=True,
)
COUNT = ColumnSpec(
    "count",
    "Number",
    "number",
    "How many were measured at this length. Blank is 1.",
    aliases=("n", "freq", "frequency", "tally"),
    need="optional",
    low=0,
    usual=(0, np.inf),
    sought=True,
    guesses=(*(g for g in COUNT_GUESSES if g not in ("number", "n", "freq", "frequency")), "f"),
    likely=are_counts,
)
WEIGHT = ColumnSpec(
    "weight_g",
    "Weight",
    "number",
    "Of one animal, if it was weighed.",
    "g",
    need="offered",
    positive=True,
    usual=(0, np.inf),
)
_SPECIMEN_HAUL = replace(_HAUL, help="As in the sheet of hauls.", need="cells", entry="carry")
_CLUTCH = ColumnSpec(
    "clutch",
    "Clutch",
    "label",
    "For females, in your own codes.",
    aliases=("clutch size", "clutch code", "egg code", "berried", "ovigerous"),
    need="offered",
)
_RAISING = ColumnSpec(
    "raising",
    "Raising factor",
    "number",
    "How many in the catch each one stands for. Blank works it out from the weights.",
    aliases=("sampling factor", "sample factor", "expansion factor", "subfactor"),
    need="optional",
    sought=True,
    positive=True,
    usual=(0, np.inf),
)
_BY_SEX = CountSpec("count", by=("sex", "survey"), along="length")
_EMPTY_HAUL = (("length", "raising"), ("length", "count"))
SPECIMENS = SheetSpec(
    "specimens",
    "Specimens",
    "Enter a row for each animal measured, with its haul.",
    (
        Layout(
            "animals",
            "A row for each animal",
            (_SPECIMEN_HAUL, SEX, LENGTH, WEIGHT, _CLUTCH, _RAISING, COUNT, SURVEY_OR_ALL),
            counts=_BY_SEX,
            empty=_EMPTY_HAUL,
        ),
        Layout(
            "tallies",
            "Tallies by size",
            (
                _SPECIMEN_HAUL,
                replace(SEX, entry="carry"),
                replace(LENGTH, entry="count"),
                replace(COUNT, need="cells"),
                *(replace(column, need="optional") for column in (WEIGHT, _CLUTCH)),
                _RAISING,
                SURVEY_OR_ALL,
            ),
            guide="Enter the haul, sex and first length, and then only the number at each length: "
            "the rest follows by itself. Press ← to change it.",
            counts=_BY_SEX,
            empty=_EMPTY_HAUL,
        ),
    ),
    required=False,
    study_part="specimens",
)
STRATA = SheetSpec(
    "strata",
    "Strata",
    "For a stratified survey, enter each stratum's area, and give the hauls a column Stratum.",
    (
        Layout(
            "strata",
            "Strata",
            (
                _STRATUM,
                ColumnSpec(
                    "area_km2", "Area", "number", "Of the whole stratum.", "km²", positive=True
                ),
                SURVEY_OR_ALL,
            ),
            (
                Rule(
                    ("stratum",),
                    "The stratum {} is in more than one row.",
                    lambda rows: _is_repeated(rows["survey"], rows["stratum"]),
                ),
            ),
        ),
    ),
    required=False,
    study_part="strata",
)
