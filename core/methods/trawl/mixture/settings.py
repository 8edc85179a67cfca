"""The settings of `mixture`."""

from typing import Literal

from crabwise.core.analysis.setting_kinds import (
    Choice,
    NumberList,
    OptionalInteger,
    OptionalNumber,
    SmallTable,
)
from crabwise.core.analysis.settings import Include, Settings
from crabwise.core.methods.trawl.settings import PAPER, GrowthSettings, SurveySettings
from crabwise.core.trawl.mixture.model import MixtureFamily, MixtureSpread
from crabwise.core.trawl.mixture.selection import MOST_COMPONENTS, MixtureConstraints


class MixtureSettings(Settings):
    components = OptionalInteger(
        label="Year-classes",
        low=1,
        high=MOST_COMPONENTS,
        help="Blank chooses the number with the lowest BIC.",
        source="BIC",
    )
    family = Choice[MixtureFamily](
        label="Shape of each",
        default="normal",
        options={"normal": "Normal", "lognormal": "Log-normal", "gamma": "Gamma"},
        help="Log-normal and gamma have a longer tail of large animals.",
        source=PAPER,
    )
    spread = Choice[MixtureSpread](
        label="Their spread",
        default="free",
        options={
            "free": "Each its own SD",
            "equal": "One SD for all",
            "cv": "SD grows with the mean",
        },
        help="A constraint steadies the fit where year-classes overlap.",
        source=PAPER,
    )
    means = Choice[Literal["free", "growth"]](
        label="Their means",
        default="free",
        options={"free": "Each its own", "growth": "On a growth curve"},
        help="On a von Bertalanffy curve, a year apart. It only constrains four or more.",
        source=PAPER,
    )
    modes = NumberList(
        label="Start from these modes",
        unit="mm",
        default=(),
        low=1e-9,
        help="Drag the lines on the histogram, or type them. Blank tries many starts.",
        source="None are needed",
    )
    fixed = SmallTable(
        label="Held fixed (blank is free)",
        default=(),
        headers=("No.", "Share", "Mean", "SD"),
        aliases={"No.": ("component",), "Share": ("proportion",)},
        sparse=True,
        help="For a year-class, counted from the smallest, whatever you know beforehand.",
        source="Nothing",
    )
    lengths_are = Choice[Literal["measurements", "upper_edges", "lower_edges"]](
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
    )
    class_width = OptionalNumber(
        label="Class width",
        unit="mm",
        low=1e-6,
        high=1000,
        help="Blank is the precision that the lengths were taken with.",
        source="Your sheet",
        when={"lengths_are": ("measurements",)},
    )
    sexes = Choice[Literal["apart", "together"]](
        label="Sexes",
        default="apart",
        options={"apart": "Fitted apart", "together": "Fitted together"},
        help="Males and females often grow differently.",
        source=PAPER,
    )
    weighting = Choice[Literal["catch", "measured"]](
        label="A survey's specimens",
        default="catch",
        options={"catch": "Weighted by catch", "measured": "Taken as measured"},
        help="Weighted, they stand for the stock. The paper takes them as measured.",
        source="Sampling theory",
    )
    growth = Include(GrowthSettings)
    biomass_t = OptionalNumber(
        label="Biomass to split",
        unit="t",
        low=0,
        help="Blank takes it from the survey's hauls, with the settings below.",
        source="The survey",
        section="Biomass",
    )
    survey = Include(SurveySettings)

    @property
    def is_number_given(self) -> bool:
        return bool(self.components or self.modes)

    @property
    def constraints(self) -> MixtureConstraints:
        return MixtureConstraints(self.family, self.spread, self.means == "growth", self.fixed)
