"""The sheets of `diet`."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from crabwise.core.analysis.sheets import ColumnSpec, CountSpec, Layout, Rule, SheetSpec
from crabwise.core.common.arrays import Array, Ints
from crabwise.core.methods.predation.inputs import match_names, year_codes
from crabwise.core.methods.predation.sheets import (
    ANY_YEAR,
    FREQUENCY,
    HAUL,
    MEASURED_HAUL,
    PREDATOR_LENGTH,
    PREY_GROUPS,
    PREY_NAME,
    PREY_SIZES,
    TEMPERATURE,
    WIDTH,
    YEAR,
    amount_column,
)
from crabwise.core.methods.shared.columns import LATITUDE, LONGITUDE, SEX, yes_or_no
from crabwise.core.stats.groups import factorize, group_firsts

EMPTY = ("empty", "empty stomach", "none", "nothing")


def stomach_codes(rows: Mapping[str, Array]) -> Ints:
    """Each row's stomach, from 0. The user's numbers may start again in each haul and year."""
    code = year_codes(rows["year"])
    for name in ("haul", "stomach", "specimen"):
        if (labels := factorize(rows[name])).any():
            code = np.unique(code * len(code) + labels, return_inverse=True)[1]
    return code


def _derive_faults(rows: Mapping[str, Array], _settings: Mapping[str, Any]) -> dict[str, Array]:
    stomach, length, weight = stomach_codes(rows), rows["predator_length"], rows["prey_weight"]
    first_length = group_firsts(stomach, length)[stomach]
    is_empty = match_names(rows["prey"], EMPTY)
    regurgitated = np.bincount(stomach, rows["regurgitated"] == "yes")[stomach] > 0
    readings = rows["temperature"][~np.isnan(rows["temperature"])]
    is_warm = readings.any() and np.percentile(readings[readings != 0], 1) > 2
    return {
        "no_length": np.isnan(first_length),
        "other_length": abs(length - first_length) > 0,
        "no_weight": np.isnan(weight) & ~is_empty & ~regurgitated,
        "full_but_empty": is_empty & (weight > 0),
        "doubtful_zero": (rows["temperature"] == 0) & is_warm,
    }


_optional = partial(ColumnSpec, need="optional")
_COLUMNS = (
    replace(YEAR, need="optional"),
    HAUL,
    ColumnSpec(
        "stomach",
        "Stomach",
        "label",
        "Its number. Repeat it for each kind of prey.",
        aliases=("predjoin", "stomach id", "fish", "fish id", "predator id"),
        is_code=True,
        unless=("haul", "specimen"),
    ),
    replace(PREDATOR_LENGTH, need="column"),
    replace(PREY_NAME, need="column", help="The kind of prey, or Empty.", nothing="Empty"),
    amount_column(
        "prey_weight",
        "Prey weight",
        "g",
        "Of all of this kind in the stomach.",
        aliases=("twt", "prey twt", "weight"),
        need="column",
    ),
    ColumnSpec(
        "prey_count",
        "Prey count",
        "count",
        "Blank or 0 is not counted.",
        aliases=("cnt", "prey cnt", "count", "number"),
        need="offered",
    ),
    *(replace(column, need="optional", entry="carry") for column in (LATITUDE, LONGITUDE)),
    replace(
        TEMPERATURE,
        aliases=("gear temp", "bottom temp", "bottom temperature", "temp"),
        need="optional",
        entry="carry",
    ),
    amount_column(
        "predator_weight",
        "Predator weight",
        "g",
        "Blank works it out from length.",
        aliases=("pred wt",),
        need="optional",
    ),
    yes_or_no("legs_only", "Legs only", "Legs alone are mapped, but are no kill.", "legs"),
    yes_or_no("regurgitated", "Regurgitated", "Such a stomach is missing, not empty."),
    _optional("specimen", "Specimen", "label", "Its number in the haul.", aliases=("pred specn",)),
    _optional(
        "predator",
        "Predator",
        "label",
        "Its species.",
        aliases=("pred name",),
        entry="carry",
        subject="predator {}",
        names_species="predator",
    ),
    _optional("date", "Date", "date", "Of the haul.", entry="carry"),
    _optional("month", "Month", "count", "From 1 to 12.", low=1, high=12),
    _optional("day", "Day", "count", "Of the month.", low=1, high=31),
)
_RULES = (
    Rule(
        ("predator_length",),
        "No row of this stomach has the predator's length.",
        lambda rows: rows["no_length"],
        "unfinished",
    ),
    Rule(
        ("prey_weight",),
        "The prey's weight is blank.",
        lambda rows: rows["no_weight"],
        "unfinished",
    ),
    Rule(
        ("predator_length", "stomach"),
        "{} is not the length in this stomach's first row. Is it another stomach?",
        lambda rows: rows["other_length"],
    ),
    Rule(
        ("prey_weight", "prey"),
        "An empty stomach cannot hold {} g.",
        lambda rows: rows["full_but_empty"],
    ),
    Rule(
        ("temperature",),
        "{} is far colder than the other hauls. If it stands for no reading, clear it.",
        lambda rows: rows["doubtful_zero"],
        "query",
    ),
)
STOMACHS = SheetSpec(
    "stomachs",
    "Stomachs",
    "Enter a row for each kind of prey in each stomach, and the prey “Empty” for an empty one. The "
    "predator's length is only needed once. Or drop in a NOAA export as it came.",
    (Layout("contents", "Stomach contents", _COLUMNS, _RULES, derive=_derive_faults),),
)


def _survey_sheet(
    name: str, label: str, guide: str, *columns: ColumnSpec, counts: CountSpec | None = None
) -> SheetSpec:
    layout = Layout(name, label, (ANY_YEAR, *columns), counts=counts)
    return SheetSpec(name, label, guide, (layout,), required=False)


SHEETS = (
    STOMACHS,
    PREY_SIZES,
    _survey_sheet(
        "survey_sizes",
        "Prey surveyed",
        "To compare the eaten with the living, enter the widths and sexes that a survey found.",
        WIDTH,
        SEX,
        replace(FREQUENCY, need="offered"),
        replace(
            PREY_NAME,
            aliases=(*PREY_NAME.aliases, "species"),
            need="optional",
            entry="carry",
            help="Needed if several prey are followed.",
            blank_is_all=True,
            secondary=True,
        ),
        MEASURED_HAUL,
        counts=CountSpec("frequency", by=("sex", "year"), along="width"),
    ),
    _survey_sheet(
        "predator_catches",
        "Predator CPUE",
        "To have predator biomass summed over the area, enter each survey haul's catch of "
        "predators. Otherwise type the biomass in the next step.",
        *(replace(column, need="cells") for column in (LATITUDE, LONGITUDE)),
        amount_column("cpue", "CPUE", "kg/nmi²", "Of all sizes. 0 for none."),
    ),
    _survey_sheet(
        "predator_sizes",
        "Predator sizes",
        "To split that biomass between the size groups, enter the survey's predator lengths.",
        PREDATOR_LENGTH,
        replace(FREQUENCY, need="offered"),
        counts=CountSpec("frequency", by=("year",), along="predator_length"),
    ),
    PREY_GROUPS,
)
