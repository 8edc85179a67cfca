"""The sheet of `consumption`."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from crabwise.core.analysis.sheets import ColumnSpec, Layout, Rule, SheetSpec, UniqueKey
from crabwise.core.common.arrays import Array
from crabwise.core.methods.predation.consumption.settings import ConsumptionSettings
from crabwise.core.methods.predation.consumption.shared_cells import find_lacking_biomass
from crabwise.core.methods.predation.sheets import PREY_NAME, TEMPERATURE, YEAR, amount_column
from crabwise.core.stats.groups import factorize_columns, group_sums

_FOR_RATION = ("predator_weight_g", "content_g", "temperature")
_amount = partial(amount_column, need="offered")
_standard_error = partial(amount_column, help="Blank takes the assumed CV.", need="optional")
_GROUP_COLUMNS = (
    YEAR,
    ColumnSpec(
        "size_group",
        "Size group",
        "label",
        "Of the predators, in cm: 30-59 or 60+.",
        need="offered",
    ),
    replace(PREY_NAME, need="offered", entry="carry", names_species="prey"),
    _amount(
        "biomass_t",
        "Predator biomass",
        "t",
        "Of this size group, in the area. Blank takes another prey's for that year and group.",
        need="column",
        aliases=("biomass",),
    ),
    _amount("percent_weight", "Prey in diet", "%", "By weight.", need="cells", high=100),
    _amount(
        "days", "Days", "", "For which the prey can be eaten. Blank takes the setting.", high=366
    ),
)
_RATION = _amount(
    "ration_percent",
    "Daily ration",
    "%",
    "Of body weight.",
    need="cells",
    high=100,
    unless=_FOR_RATION,
    aliases=("ration",),
)
_STOMACH_COLUMNS = (
    _amount("predator_weight_g", "Predator weight", "g", "The mean.", positive=True),
    _amount(
        "prey_weight_g",
        "One prey item",
        "g",
        "The mean weight, over all kinds of prey.",
        aliases=("one item of any prey",),
        positive=True,
    ),
    _amount("content_g", "Stomach content", "g", "The mean, empty stomachs included."),
    replace(TEMPERATURE, need="offered"),
)
_LAST_COLUMNS = (
    _amount(
        "mean_weight_g",
        "Weight of one eaten",
        "g",
        "For numbers eaten, in place of measured prey.",
        positive=True,
        aliases=("mean weight",),
    ),
    _standard_error("biomass_se_t", "SE of biomass", "t"),
    _standard_error("percent_weight_se", "SE of diet", "%"),
    _standard_error("prey_weight_se_g", "SE of prey item", "g"),
    _standard_error("content_se_g", "SE of content", "g"),
    *(
        amount_column(
            f"weight_{symbol}",
            f"Prey's {symbol}",
            "",
            "In this prey's weight = a·widthᵇ, for grams from millimetres. One row is enough.",
            need="optional",
            positive=True,
            high=6,
        )
        for symbol in "ab"
    ),
    amount_column(
        "uncounted_percent",
        "Food not counted",
        "%",
        "The records of food that the mean prey item goes without.",
        need="optional",
        high=100,
    ),
    ColumnSpec(
        "predator_name",
        "Predator species",
        "label",
        "For the answer and the report.",
        need="optional",
        entry="carry",
        subject="predator {}",
        names_species="predator",
    ),
)
_RULES = (
    Rule(
        ("biomass_t",),
        "Predator biomass is blank.",
        lambda rows: rows["lacks_biomass"],
        "unfinished",
    ),
    Rule(
        ("weight_a", "weight_b"),
        "The prey's a and b only count together. Enter both in one row.",
        lambda rows: np.isnan(rows["weight_a"]) != np.isnan(rows["weight_b"]),
        "query",
        is_material=True,
    ),
    Rule(
        ("prey_weight_g", "ration_percent"),
        "Enter the ration, or the weight of one prey item to work it out.",
        lambda rows: rows["needs_item"],
        "unfinished",
    ),
    Rule(
        ("percent_weight",),
        "With {}, this year's and size group's prey add up to over 100 % of the diet.",
        lambda rows: rows["over_whole_diet"],
        "query",
        is_material=True,
    ),
)


def _derive_biomass(rows: Mapping[str, Array]) -> dict[str, Array]:
    return {"lacks_biomass": find_lacking_biomass(rows)}


def _derive_faults(rows: Mapping[str, Array], settings: Mapping[str, Any]) -> dict[str, Array]:
    from_stomachs = np.isnan(rows["ration_percent"]) & ~np.isnan(rows["content_g"])
    # A file is also checked as it is imported, before it has any settings.
    is_ursin = bool(settings) and ConsumptionSettings(settings).ration == "ursin"
    group = factorize_columns(
        [rows["year"], rows["size_group"], rows["predator_name"]], len(from_stomachs)
    )
    diet = group_sums(group, np.nan_to_num(rows["percent_weight"]))[group]
    return {
        **({} if "lacks_biomass" in rows else _derive_biomass(rows)),
        "needs_item": from_stomachs & np.isnan(rows["prey_weight_g"]) & is_ursin,
        # Rounded shares can add up to a little more. Unnamed groups may be other predators.
        "over_whole_diet": (diet > 101) & (rows["size_group"] != ""),
    }


def _layout(name: str, label: str, *columns: ColumnSpec) -> Layout:
    return Layout(
        name,
        label,
        (*_GROUP_COLUMNS, *columns, *_LAST_COLUMNS),
        _RULES,
        derive=_derive_faults,
        derive_unfiltered=_derive_biomass,
        keys=(
            UniqueKey(("year", "size_group", "prey", "predator_name"), given=("size_group",)),
            # Groups that have no name can only be told apart by their numbers.
            UniqueKey(
                ("year", "size_group", "prey", "predator_name", "biomass_t", "percent_weight"),
                given=("biomass_t",),
            ),
        ),
    )


GROUPS = SheetSpec(
    "groups",
    "Predator groups",
    "Enter a row for each year and size group of predators. Or work out the diet first, and "
    "bring its results here.",
    (
        _layout(
            "stomachs",
            "Ration from stomachs",
            *(
                replace(c, need="cells", unless=("ration_percent",)) if c.name in _FOR_RATION else c
                for c in _STOMACH_COLUMNS
            ),
            replace(_RATION, need="optional", unless=()),
        ),
        _layout(
            "rations",
            "Ration known",
            _RATION,
            *(replace(c, need="optional") for c in _STOMACH_COLUMNS),
        ),
    ),
    accepts=("diet.groups",),
    completed=("biomass_t", "temperature", "days", "mean_weight_g"),
)
