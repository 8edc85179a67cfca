"""The sheet and the settings of `consumption`."""

from dataclasses import replace
from typing import Any

import numpy as np

from crabwise.core.analysis.setting_kinds import SEED, Choice, Number, NumberList, OptionalNumber
from crabwise.core.analysis.sheets import ColumnSpec, Layout, Rule, SheetSpec, UniqueKey
from crabwise.core.methods.predation.prey import PAPER, PREY, PREY_NAME, YEAR
from crabwise.core.predation import ration

# For males: grams = a·mm^b. And the widths at which the ages from 1 begin.
CRABS: dict[str, dict[str, Any]] = {
    "Snow crab (C. opilio)": {
        "weight_a": 0.000267,
        "weight_b": 3.097253,
        "age_widths": (5, 25, 40, 60, 75, 95),
    },
    "Tanner crab (C. bairdi)": {
        "weight_a": 0.00027,
        "weight_b": 3.022134,
        "age_widths": (9, 35, 50, 70, 85, 105),
    },
}
_FOR_RATION = ("predator_weight_g", "content_g", "temperature")


def _number(name: str, label: str, unit: str, help: str, **more: Any) -> ColumnSpec:
    more = {"need": "offered", "low": 0, "usual": (0, np.inf), **more}
    return ColumnSpec(name, label, "number", help, unit, **more)


_WHO = (
    YEAR,
    ColumnSpec(
        "size_group",
        "Size group",
        "label",
        "Of the predators, in cm: 30-59 or 60+.",
        need="offered",
    ),
    replace(PREY_NAME, need="offered", entry="carry"),
    _number(
        "biomass_t",
        "Predator biomass",
        "t",
        "Of this size group, in the area.",
        need="cells",
        aliases=("biomass",),
    ),
    _number("percent_weight", "Prey in diet", "%", "By weight.", need="cells", high=100),
    _number(
        "days", "Days", "", "For which the prey can be eaten. Blank takes the setting.", high=366
    ),
)
_RATION = _number(
    "ration_percent",
    "Daily ration",
    "%",
    "Of body weight.",
    need="cells",
    high=100,
    unless=_FOR_RATION,
    aliases=("ration",),
)
_STOMACH = (
    _number("predator_weight_g", "Predator weight", "g", "The mean.", positive=True),
    _number(
        "prey_weight_g",
        "One prey item",
        "g",
        "The mean weight, over all kinds of prey.",
        positive=True,
    ),
    _number("content_g", "Stomach content", "g", "The mean, empty stomachs included."),
    _number("temperature", "Temperature", "°C", "At the bottom.", low=-3, high=45, usual=(-2, 35)),
)
_MORE = (
    _number(
        "mean_weight_g",
        "Weight of one eaten",
        "g",
        "For numbers eaten, in place of measured prey.",
        positive=True,
        aliases=("mean weight",),
    ),
    *(
        _number(name, f"SE of {label}", unit, "Blank takes the assumed CV.", need="optional")
        for name, label, unit in (
            ("biomass_se_t", "biomass", "t"),
            ("percent_weight_se", "diet", "%"),
            ("prey_weight_se_g", "prey item", "g"),
            ("content_se_g", "content", "g"),
        )
    ),
)
_RULES = (
    Rule(
        ("prey_weight_g", "ration_percent"),
        "Enter the ration, or the weight of one prey item to work it out.",
        lambda rows: rows["needs_item"],
        "unfinished",
    ),
)


def _layout(name: str, label: str, *columns: ColumnSpec) -> Layout:
    return Layout(
        name,
        label,
        (*_WHO, *columns, *_MORE),
        _RULES,
        derive=lambda rows, settings: {
            "needs_item": np.isnan(rows["ration_percent"])
            & np.isnan(rows["prey_weight_g"])
            & ~np.isnan(rows["content_g"])
            & (settings.get("ration") == "ursin")
        },
        keys=(
            UniqueKey(("year", "size_group", "prey"), given=("size_group",)),
            # Groups that have no name can only be told apart by their numbers.
            UniqueKey(
                ("year", "size_group", "prey", "biomass_t", "percent_weight"), given=("biomass_t",)
            ),
        ),
    )


GROUPS = SheetSpec(
    "groups",
    "Predator groups",
    "Enter a row for each year and size group of predators. Or work out the diet first, show its "
    "table “For consumption”, and press Use in.",
    (
        _layout(
            "stomachs",
            "Ration from stomachs",
            *(
                replace(c, need="cells", unless=("ration_percent",)) if c.name in _FOR_RATION else c
                for c in _STOMACH
            ),
            replace(_RATION, need="optional", unless=()),
        ),
        _layout(
            "rations", "Ration known", _RATION, *(replace(c, need="optional") for c in _STOMACH)
        ),
    ),
    accepts=("diet.groups",),
    completed=("biomass_t", "temperature", "days", "mean_weight_g"),
)


def _constant(name: str, label: str, default: float, model: str, source: str) -> Number:
    return Number(
        name=name,
        label=label,
        default=default,
        low=1e-6 if name.endswith("rate") else -2,
        high=100 if name.endswith("rate") else 2,
        help="Ration = rate · e^(warming·T) · prey weight^power · content."
        if model == "ursin"
        else "Ration = 24 · rate · e^(warming·T) · content.",
        source=source,
        when={"ration": (model,)},
    )


_URSIN, _DURBIN = (
    "Ursin and others 1985, for Atlantic cod",
    "Durbin and others 1983, for marine fish",
)
SETTINGS = (
    OptionalNumber(
        name="days",
        label="Days",
        low=0,
        high=366,
        help="Where a row gives none. Blank is 153, May to September, or 30 for a king crab's "
        "moult.",
        source=PAPER,
    ),
    Choice(
        name="ration",
        label="Digestion",
        default="ursin",
        options={"ursin": "Ursin: slower for large prey", "elliott": "Elliott and Persson"},
        help="How a daily ration is worked out from stomach contents, where a row gives none.",
        source=PAPER,
        section="Daily ration",
    ),
    _constant("ration_rate", "Rate (per day)", ration.RATE, "ursin", _URSIN),
    _constant("ration_warming", "Warming (per °C)", ration.WARMING, "ursin", _URSIN),
    _constant("ration_prey_size", "Power of prey weight", ration.PREY_SIZE, "ursin", _URSIN),
    _constant("evacuation_rate", "Rate (per hour)", 0.0406, "elliott", _DURBIN),
    _constant("evacuation_warming", "Warming (per °C)", 0.111, "elliott", _DURBIN),
    *(
        OptionalNumber(
            name=f"weight_{name}",
            label=label,
            low=1e-12,
            high=6,
            help="For grams from millimetres. Blank is known for snow and Tanner crabs; see "
            "Presets.",
            source="NOAA, for males",
            section="Measured prey" * (name == "a"),
        )
        for name, label in (("a", "a, in weight = a·widthᵇ"), ("b", "b"))
    ),
    NumberList(
        name="age_widths",
        label="Ages 1, 2, 3… begin at",
        unit="mm",
        default=(),
        low=0,
        help="Smaller prey are age 0. Blank is known for snow and Tanner crabs; see Presets.",
        source=PAPER,
    ),
    PREY,
    *(
        Number(
            name=f"{name}_cv",
            label=label,
            unit="%",
            default=default,
            low=0,
            high=200,
            help=help,
            source=source,
            section="Assumed uncertainty (CV)" * (name == "biomass"),
        )
        for name, label, default, help, source in (
            (
                "biomass",
                "Biomass",
                8.0,
                "Where a row gives no SE.",
                f"{PAPER} gives ± 12–18 % for cod",
            ),
            ("diet", "Diet", 25.0, "Where a row gives no SE.", "Assumed"),
            (
                "ration",
                "Ration",
                25.0,
                "Of the digestion model or a typed ration, in all rows alike.",
                "Assumed",
            ),
        )
    ),
    SEED,
)
