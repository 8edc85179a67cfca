"""The settings of `consumption`."""

from dataclasses import replace
from functools import partial
from typing import Literal

from crabwise.core.analysis.setting_kinds import SEED, Choice, Number, NumberList, OptionalNumber
from crabwise.core.analysis.settings import Settings
from crabwise.core.methods.predation.settings import PAPER, PREY, SEPARATE
from crabwise.core.methods.shared.species_presets import SNOW_CRAB, TANNER_CRAB
from crabwise.core.predation.ration import PREY_SIZE, RATE, WARMING

# Prey that are known by their names, and the settings that a prey's constants fill.
KNOWN_PREY = {"Snow crab (C. opilio)": SNOW_CRAB, "Tanner crab (C. bairdi)": TANNER_CRAB}
PREY_CONSTANTS = ("weight_a", "weight_b", "age_widths")
PRESETS = {
    title: {name: species.value(name) for name in PREY_CONSTANTS}
    for title, species in KNOWN_PREY.items()
}
_ursin = partial(
    Number,
    help="Ration = rate · e^(rise·T) · prey weight^power · content.",
    source="Ursin and others 1985, for Atlantic cod",
    when={"ration": ("ursin",)},
    species_role="predator",
)
_elliott = partial(
    Number,
    help="Ration = 24 · rate · e^(rise·T) · content.",
    source="Durbin and others 1983, for marine fish",
    when={"ration": ("elliott",)},
)
_weight = partial(
    OptionalNumber,
    low=1e-12,
    species_role="prey",
    high=6,
    help="For grams from millimetres. Blank is known for snow and Tanner crabs; see Presets. "
    "Several prey each need their own, in the sheet.",
    source="NOAA, for males",
)
_cv = partial(Number, unit="%", low=0, high=200, help="Where a row gives no SE.", source="Assumed")


class ConsumptionSettings(Settings):
    days = OptionalNumber(
        label="Days",
        low=0,
        high=366,
        help="Where a row gives none. Blank is 153, May to September, or 30 for a king crab's "
        "moult.",
        source=PAPER,
    )
    ration: Choice[Literal["ursin", "elliott"]] = Choice(
        label="Digestion",
        default="ursin",
        options={"ursin": "Ursin: slower for large prey", "elliott": "Elliott and Persson"},
        help="How a daily ration is worked out from stomach contents, where a row gives none.",
        source=PAPER,
        section="Daily ration",
    )
    ration_rate = _ursin(
        label="Digestion rate (per day)", default=RATE, constant="ration_rate", low=1e-6, high=100
    )
    ration_warming = _ursin(
        label="Digestion's rise with warmth (per °C)",
        default=WARMING,
        constant="ration_warming",
        low=-2,
        high=2,
    )
    ration_prey_size = _ursin(
        label="Digestion's power of prey weight",
        default=PREY_SIZE,
        constant="ration_prey_size",
        low=-2,
        high=2,
    )
    evacuation_rate = _elliott(
        label="Digestion rate (per hour)", default=0.0406, low=1e-6, high=100
    )
    evacuation_warming = _elliott(
        label="Digestion's rise with warmth (per °C)", default=0.111, low=-2, high=2
    )
    weight_a = _weight(
        label="a, in prey weight = a·widthᵇ", section="Measured prey", constant="weight_a"
    )
    weight_b = _weight(label="b, in prey weight = a·widthᵇ", constant="weight_b")
    age_widths = NumberList(
        constant="age_widths",
        species_role="prey",
        label="Prey ages 1, 2, 3… begin at",
        unit="mm",
        default=(),
        low=0,
        help="Smaller prey are age 0. Blank is known for snow and Tanner crabs; see Presets.",
        source=PAPER,
    )
    prey = replace(PREY, label="Prey followed in the diet")
    separate = SEPARATE
    biomass_cv = _cv(
        label="Biomass",
        default=8.0,
        source=f"{PAPER} gives ± 12–18 % for cod",
        section="Assumed uncertainty (CV)",
    )
    diet_cv = _cv(label="Diet", default=25.0)
    ration_cv = _cv(
        label="Ration",
        default=25.0,
        help="Of the digestion model or a typed ration, in all rows alike.",
    )
    seed = SEED
