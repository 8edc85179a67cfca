"""The settings of `larvae`."""

from collections.abc import Mapping
from typing import Any

from crabwise.core.analysis.setting_kinds import (
    Choice,
    DayOfYear,
    Integer,
    Number,
    NumberList,
    OptionalInteger,
    OptionalNumber,
    SmallTable,
)
from crabwise.core.methods.larvae import species
from crabwise.core.methods.larvae.sheets import DEPTH, FLAGS
from crabwise.core.methods.larvae.species import Species

PAPER = "Moloney, Botsford and Largier 1994"
SWEEPING = {"mode": ("sweep",)}
_SINGLE = {"mode": ("scenario",)}
_WATER = {"°C": ("temperature", "temp", "t"), "ppt": ("salinity", "sal", "s", "psu")}


def _range(
    name: str, label: str, unit: str, defaults: tuple[float, ...], most: float, whole: bool
) -> list[Any]:
    kind: Any = Integer if whole else Number
    return [
        kind(
            name=f"sweep_{name}_{part}",
            label=f"{label} {words}",
            unit=unit,
            default=default,
            low=-most if part != "step" else 1 if whole else 0.01,
            high=most,
            help="The sweep tries every warming with every shift of the hatching window.",
            source="A range around the paper's scenarios",
            when=SWEEPING,
        )
        for part, words, default in zip(
            ("from", "to", "step"), ("from", "to", "step"), defaults, strict=True
        )
    ]


SETTLES_AT = Number(
    name="settles_at",
    label="Settles at",
    default=species.SETTLES_AT,
    low=1,
    high=10,
    help="The whole larval period, over the zoeal period, at constant conditions.",
    source=PAPER,
)
MORTALITY = Number(
    name="mortality",
    label="Natural mortality",
    unit="per day",
    default=species.MORTALITY,
    low=0,
    high=1,
    help="The instantaneous rate of death from all causes but temperature and salinity.",
    source=PAPER,
)
SETTINGS = (
    Choice(
        name="mode",
        label="Work out",
        default="scenario",
        options={"scenario": "One scenario", "sweep": "A sweep: warming × hatch date"},
        help="One scenario follows each change at once. A sweep tries hundreds, and waits for Run.",
        source="Your choice",
    ),
    OptionalNumber(
        name="constant_salinity",
        label="Constant salinity",
        unit="ppt",
        low=0,
        high=75,
        help="Only for stations that have no salinity record. None is ever assumed.",
        source="Your knowledge of the site",
    ),
    Number(
        name="warming",
        label="Warming",
        unit="°C",
        default=0.0,
        low=-15,
        high=15,
        slider=(-3, 5, 0.1),
        help="Added to every temperature.",
        source="The record as it is",
        section="Scenario",
        when=_SINGLE,
    ),
    Integer(
        name="hatch_shift",
        label="Later hatch",
        unit="days",
        default=0,
        low=-180,
        high=180,
        slider=(-60, 90, 1),
        help="Moves the whole hatching window. Seasons keep their names.",
        source="The window as it is",
        when=_SINGLE,
    ),
    Number(
        name="freshening",
        label="Freshening",
        unit="ppt",
        default=0.0,
        low=-20,
        high=40,
        slider=(-5, 15, 0.1),
        help="Taken from every salinity.",
        source="The record as it is",
    ),
    *_range("warming", "Warming", "°C", (-1.0, 4.0, 0.25), 15, whole=False),
    *_range("shift", "Later hatch", "days", (-30, 60, 3), 180, whole=True),
    DayOfYear(
        name="hatch_start",
        label="First day",
        default="12-01",
        help="A cohort hatches on every day from the first to the last.",
        source=PAPER,
        section="Hatching",
    ),
    DayOfYear(
        name="hatch_end",
        label="Last day",
        default="03-01",
        help="A season is named for the year of this day.",
        source=PAPER,
    ),
    Choice(
        name="hatch_shape",
        label="Shape",
        default="even",
        options={
            "even": "The same each day",
            "normal": "Peak in the middle",
            "early": "Most at the start",
            "late": "Most at the end",
        },
        help="How many larvae hatch each day. The peak is a normal curve, cut off at ±2 SD.",
        source=PAPER,
    ),
    FLAGS,
    *(
        OptionalInteger(
            name=f"{end}_year",
            label=f"{end.capitalize()} season",
            low=1700,
            high=2200,
            help="Blank is as far as the record goes. Gaps are still filled from all its years.",
            source="The whole record",
        )
        for end in ("first", "last")
    ),
    DEPTH,
    SmallTable(
        name="days_to_megalopa",
        label="Days from hatching to megalopa",
        default=species.FITTED_DAYS,
        headers=("°C", "ppt", "Days"),
        aliases=_WATER | {"Days": ("duration", "days to megalopa", "tau")},
        crossed=True,
        help="A row for each temperature and salinity at which larvae were reared.",
        source="Reed 1969, for Dungeness crab. The temperatures were rounded, and 47 and 54 days "
        "made 50, so as to fit the published results for La Jolla",
        section="Species",
    ),
    SmallTable(
        name="survival_to_megalopa",
        label="Survival from hatching to megalopa",
        default=species.ASSUMED_SURVIVAL,
        headers=("°C", "ppt", "Survival"),
        aliases=_WATER | {"Survival": ("p", "survival to megalopa", "share")},
        crossed=True,
        help="In the laboratory, from 0 to 1. One day at 0 kills every zoea.",
        source="Assumed: a relative surface that only encodes the limits in the paper's text",
    ),
    NumberList(
        name="stage_ends",
        label="Zoeal stages end at",
        default=species.STAGE_ENDS,
        low=0,
        high=1,
        help="Each as a share of the whole zoeal period, so the last is 1.",
        source=PAPER,
    ),
    SETTLES_AT,
    MORTALITY,
    SmallTable(
        name="scenarios",
        label="Kept on screen",
        default=(),
        headers=("+ °C", "− ppt", "+ days"),
        aliases={"+ °C": ("warming",), "− ppt": ("freshening",), "+ days": ("hatch shift",)},
        help="Scenarios to draw beside the current one: warming, freshening and a later hatch.",
        source="Your choice",
        section="Scenarios",
        when=_SINGLE,
    ),
)
_DUNGENESS = {
    "survival_to_megalopa": species.ASSUMED_SURVIVAL,
    "stage_ends": species.STAGE_ENDS,
    "settles_at": species.SETTLES_AT,
    "mortality": species.MORTALITY,
}
PRESETS = {
    "Dungeness crab, fitted to the paper": _DUNGENESS | {"days_to_megalopa": species.FITTED_DAYS},
    "Reed's unaltered Dungeness crab data": _DUNGENESS | {"days_to_megalopa": species.REED_DAYS},
}


def species_in(settings: Mapping[str, Any]) -> Species:
    names = ("days_to_megalopa", "survival_to_megalopa", "stage_ends", "settles_at", "mortality")
    return Species.of(*(settings[name] for name in names))


def survival_is_assumed(settings: Mapping[str, Any]) -> bool:
    return bool(settings["survival_to_megalopa"] == species.ASSUMED_SURVIVAL)
