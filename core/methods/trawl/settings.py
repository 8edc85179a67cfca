"""The settings of a survey. Its methods keep them in step."""

from crabwise.core.analysis.setting_kinds import SEED, Choice, Number, OptionalNumber, Outline
from crabwise.core.geo.stock_outline import SIDES_BRIDGED

PAPER = "Roa and Bahamonde 1993"
AREA = (
    OptionalNumber(
        name="area_km2",
        label="Area",
        unit="km²",
        low=1e-6,
        high=1e8,
        help="The ground that the hauls sample. Blank takes it from the strata or from the map.",
        source="The map",
        section="Area",
    ),
    Outline(
        name="outline",
        label="Your own outline",
        default=(),
        help="Drag the traced outline on the map, or import GeoJSON. Clear goes back to tracing.",
        source="Traced from the hauls",
    ),
    OptionalNumber(
        name="longest_side_km",
        label="Bridge gaps up to",
        unit="km",
        low=0.001,
        high=20_000,
        help="Water between hauls that are further apart than this counts as unsampled.",
        source=f"Blank is {SIDES_BRIDGED} times the median distance between neighbouring hauls",
    ),
    Choice(
        name="holes",
        label="Empty ground inside the stock",
        default="keep",
        options={"keep": "Is a hole in the outline", "fill": "Is part of its area"},
        help="If it is part of the area, its zero hauls enter the mean.",
        source="Your choice",
    ),
    Choice(
        name="land",
        label="Land inside the outline",
        default="clip",
        options={"clip": "Is cut out", "keep": "Is left in"},
        help="The coastline is good to about a kilometre. Leave it in for a small bay or estuary.",
        source="GSHHG",
    ),
)
ESTIMATE = (
    Number(
        name="catchability",
        label="Catchability",
        default=1.0,
        low=0.001,
        high=10,
        help="The share of the animals in the net's path that it catches.",
        source=PAPER,
        section="Estimate",
    ),
    Choice(
        name="interval",
        label="Interval",
        default="t",
        options={"t": "Student's t", "lognormal": "Log-normal", "bootstrap": "Bootstrap"},
        help="A few large catches make the true interval lopsided, which t cannot show.",
        source=PAPER,
    ),
    Choice(
        name="finite",
        label="Finite-population correction",
        default="no",
        options={"no": "No", "yes": "Yes"},
        help="Narrows the interval by the share of the area that was sampled.",
        source=PAPER,
    ),
    OptionalNumber(
        name="quadrat_km2",
        label="A haul stands for",
        unit="km²",
        low=1e-6,
        high=1e6,
        help="If each haul was taken to characterise a quadrat. Blank is the area that it swept.",
        source="The area swept",
        when={"finite": ("yes",)},
    ),
    SEED.only_when({"interval": ("bootstrap",)}),
)
WEIGHTS = (
    OptionalNumber(
        name="weight_a",
        label="a, in weight = a·lengthᵇ",
        low=1e-12,
        high=1e3,
        help="For grams from millimetres. Blank fits it to the animals that were weighed.",
        source="Your own weights",
        section="Length and weight",
    ),
    OptionalNumber(
        name="weight_b",
        label="b",
        low=0.5,
        high=6,
        help="Blank fits it to the animals that were weighed.",
        source="Your own weights",
    ),
)
SURVEY_SETTINGS = (*AREA, *ESTIMATE, *WEIGHTS)
MAP_STYLE = Choice(
    name="map_style",
    label="Show values as",
    default="bubbles",
    options={"bubbles": "A dot for each haul", "interpolated": "An interpolated surface"},
    help="The surface is only a picture: no estimate uses it.",
    source="Your choice",
    section="Maps",
)
GROWTH_K = Number(
    name="k",
    label="Growth rate k",
    unit="per year",
    default=0.245,
    low=0.001,
    high=10,
    help="Of the von Bertalanffy curve.",
    source="Arana 1990, for the squat lobster",
)
EXAMPLE_FILES = {"hauls": "simulated-hauls.csv", "specimens": "simulated-specimens.csv"}
