"""The settings of `larvae`."""

from dataclasses import replace
from typing import Literal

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
from crabwise.core.analysis.settings import Settings
from crabwise.core.larvae import dungeness
from crabwise.core.larvae.hatching import USUAL_COVERAGE, HatchShape
from crabwise.core.methods.larvae.settings import MORTALITY, PAPER, SETTLES_AT, SeaReadingSettings

SWEEPING = {"mode": ("sweep",)}
_SINGLE = {"mode": ("scenario",)}
_WATER = {"°C": ("temperature", "temp", "t"), "ppt": ("salinity", "sal", "s", "psu")}


class LarvaeSettings(Settings):
    mode = Choice[Literal["scenario", "sweep"]](
        label="Work out",
        default="scenario",
        options={"scenario": "One scenario", "sweep": "A sweep: warming × hatch date"},
        help="One scenario follows each change at once. A sweep tries hundreds, and waits for Run.",
        source="Your choice",
    )
    constant_salinity = OptionalNumber(
        label="Constant salinity",
        placeholder="if none",
        unit="ppt",
        low=0,
        high=75,
        help="Needed for any station that has no salinity record, since none is ever assumed.",
        source="Your knowledge of the site",
    )
    warming = Number(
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
    )
    hatch_shift = Integer(
        label="Later hatch",
        unit="days",
        default=0,
        low=-180,
        high=180,
        slider=(-60, 90, 1),
        help="Moves the whole hatching window. Seasons keep their names.",
        source="The window as it is",
        when=_SINGLE,
    )
    freshening = Number(
        label="Freshening",
        unit="ppt",
        default=0.0,
        low=-20,
        high=40,
        slider=(-5, 15, 0.1),
        help="Taken from every salinity.",
        source="The record as it is",
    )
    sweep_warming_from = Number(
        label="Warming from",
        unit="°C",
        default=-1.0,
        low=-15,
        high=15,
        help="The sweep tries every warming with every shift of the hatching window.",
        source="A range around the paper's scenarios",
        when=SWEEPING,
    )
    sweep_warming_to = replace(sweep_warming_from, label="Warming to", default=4.0)
    sweep_warming_step = replace(sweep_warming_from, label="Warming step", default=0.25, low=0.01)
    sweep_shift_from = Integer(
        label="Later hatch from",
        unit="days",
        default=-30,
        low=-180,
        high=180,
        help=sweep_warming_from.help,
        source=sweep_warming_from.source,
        when=SWEEPING,
    )
    sweep_shift_to = replace(sweep_shift_from, label="Later hatch to", default=60)
    sweep_shift_step = replace(sweep_shift_from, label="Later hatch step", default=3, low=1)
    hatch_start = DayOfYear(
        label="First day",
        default="12-01",
        help="A cohort hatches on every day from the first to the last.",
        source=PAPER,
        section="Hatching",
    )
    hatch_end = DayOfYear(
        label="Last day",
        default="03-01",
        help="A season is named for the year of this day.",
        source=PAPER,
    )
    hatch_shape = Choice[HatchShape](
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
    )
    drop_flagged = SeaReadingSettings.drop_flagged
    coverage_percent = Number(
        label="A season needs",
        unit="% observed",
        default=round(100 * USUAL_COVERAGE),
        low=0,
        high=100,
        slider=(0, 100, 5),
        help="A season is skipped unless this share of its days has a temperature. A lower rule "
        "gives more seasons, with more of each filled in.",
        source="A convention; the paper gives no figure",
    )
    first_year = OptionalInteger(
        label="First season",
        low=1700,
        high=2200,
        help="Blank is as far as the record goes. Gaps are still filled from all its years.",
        source="The whole record",
    )
    last_year = replace(first_year, label="Last season")
    depth = SeaReadingSettings.depth
    days_to_megalopa = SmallTable(
        constant="days_to_megalopa",
        label="Days from hatching to megalopa",
        default=dungeness.FITTED_DAYS,
        headers=("°C", "ppt", "Days"),
        aliases=_WATER | {"Days": ("duration", "days to megalopa", "tau")},
        crossed=True,
        help="A row for each temperature and salinity at which larvae were reared.",
        source="Reed 1969, for Dungeness crab. The temperatures were rounded, and 47 and 54 days "
        "made 50, so as to fit the published results for La Jolla",
        section="Species",
    )
    survival_to_megalopa = SmallTable(
        constant="survival_to_megalopa",
        label="Survival from hatching to megalopa",
        default=dungeness.ASSUMED_SURVIVAL,
        headers=("°C", "ppt", "Survival"),
        aliases=_WATER | {"Survival": ("p", "survival to megalopa", "share")},
        crossed=True,
        help="In the laboratory, from 0 to 1. One day at 0 kills every zoea.",
        source="Assumed: a relative surface that only encodes the limits in the paper's text",
    )
    stage_ends = NumberList(
        constant="stage_ends",
        label="Ends of the zoeal stages",
        default=dungeness.STAGE_ENDS,
        low=0,
        high=1,
        help="Each as a share of the whole zoeal period, so the last is 1.",
        source=PAPER,
    )
    settles_at = SETTLES_AT
    mortality = MORTALITY
    scenarios = SmallTable(
        label="Kept on screen",
        default=(),
        headers=("+ °C", "− ppt", "+ days"),
        aliases={"+ °C": ("warming",), "− ppt": ("freshening",), "+ days": ("hatch shift",)},
        help="Scenarios to draw beside the current one: warming, freshening and a later hatch.",
        source="Your choice",
        section="Scenarios",
        when=_SINGLE,
    )

    @property
    def survival_is_assumed(self) -> bool:
        return self.survival_to_megalopa == dungeness.ASSUMED_SURVIVAL


_DUNGENESS = {
    "survival_to_megalopa": dungeness.ASSUMED_SURVIVAL,
    "stage_ends": dungeness.STAGE_ENDS,
    "settles_at": dungeness.SETTLES_AT,
    "mortality": dungeness.MORTALITY,
}
PRESETS = {
    "Dungeness crab, fitted to the paper": _DUNGENESS | {"days_to_megalopa": dungeness.FITTED_DAYS},
    "Reed's unaltered Dungeness crab data": _DUNGENESS | {"days_to_megalopa": dungeness.REED_DAYS},
}
