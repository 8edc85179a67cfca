"""The sheets and the settings that the tab's methods share."""

from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any

import numpy as np

from crabwise.core.analysis.setting_kinds import Choice, Integer, Number
from crabwise.core.analysis.sheets import ColumnSpec, Layout, SheetSpec
from crabwise.core.methods.shared.columns import yes_or_no
from crabwise.core.settlement.life import Life

PAPER = "Donahue 2006"
_ASSUMED = "Assumed: the paper does not say"
_ADULTS = ColumnSpec(
    "adults",
    "Adults",
    "number",
    "Their number or density.",
    aliases=("adult", "residents", "density"),
    low=0,
    usual=(0, np.inf),
)
COUNTS = SheetSpec(
    "counts",
    "Field counts",
    "Enter a row for each cage, rock or tile: the adults on it, and the settlers that arrived.",
    (
        Layout(
            "counts",
            "Counts",
            (
                _ADULTS,
                ColumnSpec(
                    "settlers",
                    "Settlers",
                    "count",
                    "0 for none.",
                    aliases=("settler", "recruits", "recruit", "megalopae"),
                ),
                ColumnSpec(
                    "pulse",
                    "Pulse",
                    "label",
                    "The month or date, if there are several. Press ← to change it.",
                    aliases=("month", "date"),
                    need="offered",
                    entry="carry",
                ),
                replace(
                    _ADULTS,
                    name="colonisers",
                    label="Colonisers",
                    help="Adults that moved in by themselves.",
                    aliases=("colonizers",),
                    need="optional",
                ),
                yes_or_no(
                    "control", "Open control", "Compared with the cages that had no adults.", "open"
                ),
            ),
        ),
    ),
    study_part="counts",
)
PATCHES = SheetSpec(
    "patches",
    "Your patches",
    "To use surveyed patches in place of simulated ones, enter the adults on each.",
    (
        Layout(
            "patches",
            "Patches",
            (
                _ADULTS,
                ColumnSpec(
                    "kappa",
                    "Quality κ",
                    "number",
                    "The greatest growth rate there, in mm a day. Blank simulates it.",
                    aliases=("quality",),
                    need="offered",
                    low=0,
                    high=10,
                ),
                ColumnSpec(
                    "predators",
                    "Predators",
                    "number",
                    "Relative to the usual 1.",
                    need="optional",
                    low=0,
                    high=1000,
                ),
            ),
        ),
    ),
    required=False,
    study_part="patches",
)
ALLEE = Choice(
    name="allee",
    label="Adults shelter settlers (Allee effect)",
    default="yes",
    options={"yes": "Yes", "no": "No"},
    help="Fewer settlers are eaten where each has more adults to hide under.",
    source=PAPER,
)


def _rate(
    name: str, label: str, help: str, slider: tuple[float, float, float], **more: Any
) -> Number:
    own: dict[str, Any] = {
        "source": f"{PAPER}, for the porcelain crab",
        "low": 0,
        "high": 20 * slider[1],
    }
    return Number(
        name=name, label=label, help=help, default=getattr(Life, name), slider=slider, **own | more
    )


LIFE = (
    _rate(
        "kappa",
        "Quality κ",
        "The greatest growth rate.",
        (0.002, 0.03, 0.0001),
        unit="mm a day",
        section="Growth",
    ),
    _rate(
        "gamma",
        "Competition γ",
        "Growth lost to each other crab.",
        (0, 0.0005, 0.000001),
        unit="mm a day",
    ),
    _rate(
        "delta",
        "Slowing δ",
        "Growth lost for each mm of size.",
        (0.0001, 0.003, 0.000002),
        unit="per day",
        low=1e-7,
    ),
    _rate("l0", "Size at settlement", "Carapace width.", (0.5, 5, 0.1), unit="mm", low=0.01),
    _rate(
        "a_settler",
        "Risk to settlers",
        "The extra attack rate on the smallest.",
        (0, 1, 0.001),
        unit="per day",
        section="Predation",
    ),
    _rate(
        "a_adult",
        "Risk to adults",
        "The attack rate at any size.",
        (0, 0.01, 0.0001),
        unit="per day",
    ),
    _rate(
        "beta_ratio",
        "Shelter βR",
        "How fast the risk falls with adults per settler.",
        (0, 3, 0.005),
    ),
    _rate(
        "beta_length",
        "Outgrowing βL",
        "How fast the risk falls with size.",
        (0, 2, 0.001),
        unit="per mm",
        high=10,
    ),
    _rate(
        "days",
        "Days to breeding",
        "365 gives about the paper's 5.5 mm at first breeding.",
        (30, 1000, 1),
        low=1,
        source=_ASSUMED,
        section="Assumed",
    ),
    _rate(
        "settler_weight",
        "A settler competes as",
        "As so many adults.",
        (0, 2, 0.01),
        unit="adults",
        source=_ASSUMED,
    ),
    Number(
        name="quality_sd",
        label="SD of quality",
        unit="% of mean",
        default=20.0,
        low=0,
        high=100,
        slider=(0, 50, 1),
        help="How much κ, or in the variant the predators, differ among patches.",
        source=_ASSUMED,
    ),
)
RHO = Number(
    name="rho",
    label="Adults as a cue to quality, ρ",
    default=0.9,
    low=-1,
    high=1,
    slider=(0, 1, 0.05),
    help="The correlation between a patch's adults and its quality.",
    source=f"{PAPER} tries 0, 0.45 and 0.9",
)
HABITAT = (
    Integer(
        name="patches",
        label="Patches",
        default=100,
        low=5,
        high=2000,
        help="How many are simulated, unless you enter your own.",
        source=PAPER,
        section="Simulated patches",
    ),
    *(
        Number(
            name=f"adults_{name}",
            label=f"Adults: gamma {name}",
            default=default,
            low=0.05,
            high=1000,
            help="The mean number of adults on a patch is shape × scale.",
            source=PAPER,
        )
        for name, default in (("shape", 2.0), ("scale", 10.0))
    ),
)


def life_in(settings: Mapping[str, Any], allee: bool) -> Life:
    life = Life(**{field.name: settings[field.name] for field in fields(Life)})
    return life if allee else replace(life, beta_ratio=0.0)


def four_assumptions(settings: Mapping[str, Any]) -> str:
    return (
        f"Four things that the paper omits are assumed: {settings['days']:g} days to breeding; "
        f"mass in proportion to size³; a settler competes as {settings['settler_weight']:g} adult "
        f"does; and quality varies among patches with an SD of {settings['quality_sd']:g} %."
    )
