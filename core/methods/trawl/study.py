"""What the methods of a trawl survey share."""

from crabwise.core.analysis.study import StudyKind

TRAWL_SURVEY = StudyKind(
    "trawl",
    "Trawl survey",
    (
        *("area_km2", "outline", "outlines", "longest_side_km", "holes", "land"),
        *("catchability", "interval", "finite", "quadrat_km2", "seed", "map_style", "overlay"),
        *("weight_a", "weight_b", "female_weight_a", "female_weight_b"),
    ),
    filtered_part="hauls",
)
