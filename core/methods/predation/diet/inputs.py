"""The sheets and the settings of `diet`."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from crabwise.core.analysis.setting_kinds import SEED, Choice, Integer, Number, NumberList, Outline
from crabwise.core.analysis.sheets import ColumnSpec, CountSpec, Layout, Rule, SheetSpec
from crabwise.core.common.arrays import Array, Ints
from crabwise.core.methods.predation.prey import (
    FREQUENCY,
    PAPER,
    PREDATOR_LENGTH,
    PREY,
    PREY_NAME,
    PREY_SIZES,
    WIDTH,
    YEAR,
    named_any,
    year_codes,
)
from crabwise.core.methods.shared.columns import LATITUDE, LONGITUDE, SEX, yes_or_no
from crabwise.core.methods.shared.maps import OVERLAY
from crabwise.core.stats.groups import factorize, group_firsts

# Pacific cod: a and b, in grams = a·cm^b.
COD_WEIGHT = (0.005631, 3.1306)
EMPTY = ("empty", "empty stomach", "none", "nothing")


def stomach_codes(rows: Mapping[str, Array]) -> Ints:
    """Numbers may start again in each haul and each year."""
    code = year_codes(rows["year"])
    for name in ("haul", "stomach", "specimen"):
        labels = factorize(rows[name])
        code = (
            np.unique(code * len(code) + labels, return_inverse=True)[1] if labels.any() else code
        )
    return code


def _derive(rows: Mapping[str, Array], settings: Mapping[str, Any]) -> dict[str, Array]:
    stomach, length, weight = stomach_codes(rows), rows["predator_length"], rows["prey_weight"]
    first = group_firsts(stomach, length)[stomach]
    is_empty, known = (
        named_any(rows["prey"], EMPTY),
        rows["temperature"][~np.isnan(rows["temperature"])],
    )
    lost = np.bincount(stomach, rows["regurgitated"] == "yes")[stomach] > 0
    is_warm = known.any() and np.percentile(known[known != 0], 1) > 2
    return {
        "no_length": np.isnan(first),
        "other_length": abs(length - first) > 0,
        "no_weight": np.isnan(weight) & ~is_empty & ~lost,
        "full_but_empty": is_empty & (weight > 0),
        "frozen": (rows["temperature"] == 0) & is_warm,
    }


def _optional(name: str, label: str, help: str, *aliases: str, **more: Any) -> ColumnSpec:
    return ColumnSpec(
        name, label, more.pop("kind", "number"), help, aliases=aliases, need="optional", **more
    )


STOMACHS = SheetSpec(
    "stomachs",
    "Stomachs",
    "Enter a row for each kind of prey in each stomach, and the prey “Empty” for an empty one. The "
    "predator's length is only needed once. Or drop in a NOAA export as it came.",
    (
        Layout(
            "contents",
            "Stomach contents",
            (
                replace(YEAR, need="optional"),
                ColumnSpec(
                    "haul",
                    "Haul",
                    "label",
                    "Intervals allow for stomachs of one haul being alike. Press ← to change it.",
                    aliases=("tow", "station", "set"),
                    outranking=("hauljoin",),
                    need="offered",
                    entry="carry",
                ),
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
                replace(
                    PREY_NAME, need="column", help="The kind of prey, or Empty.", nothing="Empty"
                ),
                ColumnSpec(
                    "prey_weight",
                    "Prey weight",
                    "number",
                    "Of all of this kind in the stomach.",
                    "g",
                    ("twt", "prey twt", "weight"),
                    need="column",
                    low=0,
                    usual=(0, np.inf),
                ),
                ColumnSpec(
                    "prey_count",
                    "Prey count",
                    "count",
                    "Blank or 0 is not counted.",
                    aliases=("cnt", "prey cnt", "count", "number"),
                    need="offered",
                ),
                *(
                    replace(column, need="optional", entry="carry")
                    for column in (LATITUDE, LONGITUDE)
                ),
                _optional(
                    *("temperature", "Temperature", "At the bottom.", "gear temp", "bottom temp"),
                    *("bottom temperature", "temp"),
                    unit="°C",
                    low=-3,
                    high=45,
                    usual=(-2, 35),
                    entry="carry",
                ),
                _optional(
                    *(
                        "predator_weight",
                        "Predator weight",
                        "Blank works it out from length.",
                        "pred wt",
                    ),
                    unit="g",
                    low=0,
                    usual=(0, np.inf),
                ),
                yes_or_no(
                    "legs_only", "Legs only", "Legs alone are mapped, but are no kill.", "legs"
                ),
                yes_or_no("regurgitated", "Regurgitated", "Such a stomach is missing, not empty."),
                _optional(
                    "specimen", "Specimen", "Its number in the haul.", "pred specn", kind="label"
                ),
                _optional(
                    "predator", "Predator", "Its species.", "pred name", kind="label", entry="carry"
                ),
                _optional("date", "Date", "Of the haul.", kind="date", entry="carry"),
                _optional("month", "Month", "From 1 to 12.", kind="count", low=1, high=12),
                _optional("day", "Day", "Of the month.", kind="count", low=1, high=31),
            ),
            (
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
                    lambda rows: rows["frozen"],
                    "query",
                ),
            ),
            derive=_derive,
        ),
    ),
)


def _sheet(
    name: str, label: str, guide: str, *columns: ColumnSpec, counts: CountSpec | None = None
) -> SheetSpec:
    layout = Layout(name, label, (YEAR, *columns), counts=counts)
    return SheetSpec(name, label, guide, (layout,), required=False)


SHEETS = (
    STOMACHS,
    PREY_SIZES,
    _sheet(
        "survey_sizes",
        "Prey surveyed",
        "To compare the eaten with the living, enter the widths and sexes that a survey found.",
        *(WIDTH, SEX, replace(FREQUENCY, need="offered")),
        counts=CountSpec("frequency", by=("sex", "year"), along="width"),
    ),
    _sheet(
        "predator_catches",
        "Predator CPUE",
        "To have predator biomass summed over the area, enter each survey haul's catch of "
        "predators. Otherwise type the biomass in the next step.",
        *(replace(column, need="cells") for column in (LATITUDE, LONGITUDE)),
        ColumnSpec(
            "cpue",
            "CPUE",
            "number",
            "Of all sizes. 0 for none.",
            "kg/nmi²",
            low=0,
            usual=(0, np.inf),
        ),
    ),
    _sheet(
        "predator_sizes",
        "Predator sizes",
        "To split that biomass between the size groups, enter the survey's predator lengths.",
        PREDATOR_LENGTH,
        replace(FREQUENCY, need="offered"),
        counts=CountSpec("frequency", by=("year",), along="predator_length"),
    ),
)
SETTINGS = (
    PREY,
    NumberList(
        name="size_breaks",
        label="Size groups start at",
        unit="cm",
        default=(30.0, 60.0),
        low=0,
        high=3000,
        help="Smaller predators are counted and left out.",
        source=f"{PAPER}, for Pacific cod",
    ),
    Choice(
        name="averaging",
        label="Percent by weight is",
        default="squares",
        options={"squares": "The mean of 20-mile squares", "pooled": "Pooled over all stomachs"},
        help="Squares inside the area count alike, however many stomachs each has. That needs "
        "positions.",
        source=PAPER,
    ),
    Outline(
        name="area",
        label="Your own area, for every year",
        default=(),
        help="Drag the area on the map, or import GeoJSON. Clear gives each year its own again.",
        source="The hull of the hauls where the prey was eaten",
    ),
    Choice(
        name="occurrence_base",
        label="Occurrence is out of",
        default="all",
        options={"all": "All stomachs", "food": "Stomachs with food"},
        help="Studies differ in whether they count empty stomachs.",
        source="As for the mean content",
    ),
    *(
        Number(
            name=f"predator_{name}",
            label=label,
            default=default,
            low=1e-9,
            high=6,
            help="For grams from centimetres, where a predator was not weighed.",
            source="NOAA's assessment of Pacific cod in the Gulf of Alaska",
            section="Predator's weight" * (name == "a"),
        )
        for name, label, default in (
            ("a", "a, in weight = a·lengthᵇ", COD_WEIGHT[0]),
            ("b", "b", COD_WEIGHT[1]),
        )
    ),
    Integer(
        name="replicates",
        label="Resamples",
        default=2000,
        low=100,
        high=20_000,
        help="How many times the hauls are drawn again, for the intervals.",
        source="Enough for two figures",
        section="Intervals and map",
    ),
    SEED,
    OVERLAY,
)
