"""The settings of `diet`."""

from functools import partial
from itertools import pairwise

from crabwise.core.analysis.setting_kinds import (
    SEED,
    Choice,
    Integer,
    Lines,
    Number,
    NumberList,
    Outline,
    ShapesByLabel,
)
from crabwise.core.analysis.settings import Settings
from crabwise.core.methods.predation.settings import PAPER, PREY, SEPARATE
from crabwise.core.methods.shared.maps import LONGEST_SIDE, OVERLAY
from crabwise.core.methods.shared.species_presets import PACIFIC_COD
from crabwise.core.predation.area import AreaRule
from crabwise.core.predation.diet import Averaging, OccurrenceBase

_weight = partial(
    Number,
    low=1e-9,
    species_role="predator",
    high=6,
    help="For grams from centimetres, where a predator was not weighed.",
    source="NOAA's assessment of Pacific cod in the Gulf of Alaska",
)


class DietSettings(Settings):
    prey = PREY
    separate = SEPARATE
    size_breaks = NumberList(
        label="Size groups start at",
        unit="cm",
        default=(30.0, 60.0),
        low=0,
        high=3000,
        help="Smaller predators are counted and left out.",
        source=f"{PAPER}, for Pacific cod",
    )
    averaging: Choice[Averaging] = Choice(
        label="A followed prey's share is",
        default="squares",
        options={"squares": "The mean of 20-mile squares", "pooled": "Pooled over all stomachs"},
        help="Squares inside the area count alike, however many stomachs each has. That needs "
        "positions. The whole diet is always pooled.",
        source=PAPER,
    )
    occurrence_base: Choice[OccurrenceBase] = Choice(
        label="Occurrence is out of",
        default="all",
        options={"all": "All stomachs", "food": "Stomachs with food"},
        help="Studies differ in whether they count empty stomachs.",
        source="As for the mean content",
    )
    prey_shown = Integer(
        label="Prey named in the whole diet's figure",
        default=7,
        low=1,
        high=15,
        help="The others are drawn together. The tables have them all.",
        source="As many as the colours tell apart",
    )
    area_rule: Choice[AreaRule] = Choice(
        label="Each year's area is",
        default="sampled",
        options={
            "sampled": "Where eaten, less land and unsampled water",
            "traced": "Traced closely round the hauls with the prey",
            "hull": "Where eaten, land and all",
        },
        help="“Where eaten” joins the outermost hauls with the prey. Tracing goes halfway to the "
        "hauls without it, and so gives a larger share of a smaller area.",
        source=f"{PAPER} drew a polygon round them",
        section="Consumption area",
    )
    longest_side_km = LONGEST_SIDE.only_when({"area_rule": ("sampled", "traced")})
    areas = ShapesByLabel(
        label="Your own areas, year by year",
        default=(),
        properties=("prey", "year"),
        help="Drag a year's area on the map, or import GeoJSON whose features have a year, and "
        "perhaps a prey.",
        source="Worked out from the hauls",
    )
    area = Outline(
        label="Your own area, for every year",
        default=(),
        help="From GeoJSON. It holds wherever a year has none of its own.",
        source="Worked out from the hauls",
    )
    predator_a = _weight(
        label="a, in predator weight = a·lengthᵇ",
        default=PACIFIC_COD.value("fish_weight_a"),
        constant="fish_weight_a",
        section="Predator's weight",
    )
    predator_b = _weight(
        label="b, in predator weight = a·lengthᵇ",
        default=PACIFIC_COD.value("fish_weight_b"),
        constant="fish_weight_b",
    )
    replicates = Integer(
        label="Resamples",
        default=2000,
        low=100,
        high=20_000,
        help="How many times the hauls are drawn again, for the intervals.",
        source="Enough for two figures",
        section="Intervals and map",
    )
    seed = SEED
    overlay = OVERLAY
    year_lines = ShapesByLabel(
        label="Lines on one year's map",
        default=(),
        kind=Lines,
        properties=("year",),
        help="Such as each year's ice edge, from GeoJSON whose features have a year.",
        source="Your own file",
    )

    @property
    def breaks(self) -> list[float]:
        """Rising, and each once."""
        return sorted(set(self.size_breaks))

    @property
    def group_names(self) -> list[str]:
        """30-59 and 60+. Unless all breaks are whole, a group's name ends at the next one."""
        breaks = self.breaks
        gap = 1 if all(edge.is_integer() for edge in breaks) else 0
        return [*(f"{low:g}-{high - gap:g}" for low, high in pairwise(breaks)), f"{breaks[-1]:g}+"]
