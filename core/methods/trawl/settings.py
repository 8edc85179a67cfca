"""The settings that several of the tab's methods have."""

from typing import Literal

from crabwise.core.analysis.setting_kinds import (
    SEED,
    Choice,
    Number,
    OptionalNumber,
    Outline,
    ShapesByLabel,
)
from crabwise.core.analysis.settings import Settings
from crabwise.core.life_history.growth import VonBertalanffy
from crabwise.core.methods.shared.maps import LONGEST_SIDE, OVERLAY
from crabwise.core.methods.shared.species_presets import SQUAT_LOBSTER
from crabwise.core.trawl.survey import SweptAreaOptions
from crabwise.core.trawl.survey_area import OutlineOptions
from crabwise.core.trawl.swept_area import SurveyInterval

PAPER = "Roa and Bahamonde 1993"
WEIGHT_SETTINGS = ("weight_a", "weight_b", "female_weight_a", "female_weight_b")


class SurveySettings(Settings):
    area_km2 = OptionalNumber(
        label="Area",
        unit="km²",
        low=1e-6,
        high=1e8,
        help="The ground that the hauls sample. Blank takes it from the strata or from the map.",
        source="The map",
        section="Area",
    )
    outlines = ShapesByLabel(
        label="Your own outlines",
        default=(),
        properties=("survey", "year"),
        labels=("hauls", "survey"),
        help="Drag a survey's traced outline on the map, or import GeoJSON for it. No other survey "
        "changes. Clear goes back to tracing.",
        source="Traced from the hauls",
    )
    outline = Outline(
        label="One outline for every survey",
        default=(),
        help="From GeoJSON. It serves each survey that has no outline of its own.",
        source="Traced from the hauls",
    )
    longest_side_km = LONGEST_SIDE
    holes = Choice[Literal["keep", "fill"]](
        label="Empty ground inside the stock",
        default="keep",
        options={"keep": "Is a hole in the outline", "fill": "Is part of its area"},
        help="If it is part of the area, its zero hauls enter the mean.",
        source="Your choice",
    )
    land = Choice[Literal["clip", "keep"]](
        label="Land inside the outline",
        default="clip",
        options={"clip": "Is cut out", "keep": "Is left in"},
        help="The coastline is good to about a kilometre. Leave it in for a small bay or estuary.",
        source="GSHHG",
    )
    catchability = Number(
        label="Catchability",
        default=1.0,
        low=0.001,
        high=10,
        help="The share of the animals in the net's path that it catches.",
        source=PAPER,
        section="Estimate",
    )
    interval = Choice[SurveyInterval](
        label="Interval",
        default="t",
        options={"t": "Student's t", "lognormal": "Log-normal", "bootstrap": "Bootstrap"},
        help="A few large catches make the true interval lopsided, which t cannot show.",
        source=PAPER,
    )
    finite = Choice[Literal["no", "yes"]](
        label="Finite-population correction",
        default="no",
        options={"no": "No", "yes": "Yes"},
        help="Narrows the interval by the share of the area that was sampled.",
        source=PAPER,
    )
    quadrat_km2 = OptionalNumber(
        label="A haul stands for",
        unit="km²",
        low=1e-6,
        high=1e6,
        help="If each haul was taken to characterise a quadrat. Blank is the area that it swept.",
        source="The area swept",
        when={"finite": ("yes",)},
    )
    seed = SEED.only_when({"interval": ("bootstrap",)})
    weight_a = OptionalNumber(
        constant="weight_a",
        label="a, in weight = a·lengthᵇ",
        low=1e-12,
        high=1e3,
        help="For grams from millimetres. Blank fits it to the animals that were weighed.",
        source="Your own weights",
        section="Length and weight",
    )
    weight_b = OptionalNumber(
        constant="weight_b",
        label="b, in weight = a·lengthᵇ",
        low=0.5,
        high=6,
        help="Blank fits it to the animals that were weighed.",
        source="Your own weights",
    )
    female_weight_a = OptionalNumber(
        constant="female_weight_a",
        label="Females' a, in weight = a·lengthᵇ",
        low=1e-12,
        high=1e3,
        help="If females have a curve of their own. Blank is the same as above.",
        source="The same for both sexes",
    )
    female_weight_b = OptionalNumber(
        constant="female_weight_b",
        label="Females' b, in weight = a·lengthᵇ",
        low=0.5,
        high=6,
        help="Blank is the same as above.",
        source="The same for both sexes",
    )

    @property
    def outline_options(self) -> OutlineOptions:
        return OutlineOptions(self.longest_side_km, self.holes == "keep", self.land == "clip")

    @property
    def swept_area_options(self) -> SweptAreaOptions:
        return SweptAreaOptions(
            self.catchability, self.interval, self.finite == "yes", self.quadrat_km2, self.seed
        )


class SurveyMapSettings(Settings):
    map_style = Choice[Literal["bubbles", "interpolated"]](
        label="Show values as",
        default="bubbles",
        options={"bubbles": "A dot for each haul", "interpolated": "An interpolated surface"},
        help="The surface is only a picture: no estimate uses it.",
        source="Your choice",
        section="Maps",
    )
    overlay = OVERLAY


class GrowthSettings(Settings):
    l_infinity = Number(
        constant="l_infinity",
        label="Final length L∞",
        unit="mm",
        default=SQUAT_LOBSTER.value("l_infinity"),
        low=0.001,
        high=1e5,
        help="Of the von Bertalanffy curve, which turns a mean length into an age.",
        source="Arana 1990, for the squat lobster",
        section="Age",
    )
    k = Number(
        constant="growth_k",
        label="Growth rate k",
        unit="per year",
        default=SQUAT_LOBSTER.value("growth_k"),
        low=0.001,
        high=10,
        help="Of the von Bertalanffy curve.",
        source="Arana 1990, for the squat lobster",
    )
    t0 = Number(
        constant="growth_t0",
        label="Age at length 0",
        unit="years",
        default=SQUAT_LOBSTER.value("growth_t0"),
        low=-20,
        high=20,
        help="Of the von Bertalanffy curve.",
        source="Arana 1990, for the squat lobster",
    )

    @property
    def curve(self) -> VonBertalanffy:
        return VonBertalanffy(self.l_infinity, self.k, self.t0)
