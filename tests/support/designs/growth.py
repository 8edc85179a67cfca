"""Tagging studies of growth, for `tag-growth`."""

from support import growth
from support.coverage import Design, Sample
from support.growth import KING, SHORE

# Seasons, waits and all, by growing 200,000 animals from 105 to 150 mm, and from 30 to 65 mm.
KING_TO_LEGAL, SHORE_TO_LEGAL = 5.75, 1.586
_KING = (
    {"increment": KING.a - KING.b * 130, "moult_l50": KING.l50, "years_to_legal": KING_TO_LEGAL},
    {"reference_size_mm": 130, "start_size_mm": 105, "legal_size_mm": 150},
)
_SHORE = (
    {
        "increment": SHORE.a - SHORE.b * 45,
        "moults_per_year": SHORE.per_year(45),
        "years_to_legal": SHORE_TO_LEGAL,
    },
    {"reference_size_mm": 45, "start_size_mm": 30, "legal_size_mm": 65},
)
_SMOOTH = {"l_infinity": 170, "k": 0.3}, {"model": "fabens"}


def pairs(simulate, n, truth, **changes):
    return lambda random: Sample({"pairs": simulate(random, n, **changes)}, *truth)


def log(n, crab, truth, **changes):
    return lambda random: Sample(
        {"captures": growth.capture_log(random, n, crab, **changes)}, *truth
    )


DESIGNS = {
    "tag-growth": [
        Design("12 yearly moulters", pairs(growth.yearly_pairs, 12, _KING), quick=3),
        Design("60 yearly moulters", pairs(growth.yearly_pairs, 60, _KING), quick=6),
        Design("90 frequent moulters", pairs(growth.frequent_pairs, 90, _SHORE), quick=6),
        Design("40 on a smooth curve", pairs(growth.smooth_pairs, 40, _SMOOTH), quick=10),
        Design("only small ones", pairs(growth.smooth_pairs, 40, _SMOOTH, sizes=(60, 75)), quick=4),
        Design("400 yearly moulters", pairs(growth.yearly_pairs, 400, _KING), True, 5),
        Design("a log of 150, each caught three times", log(150, KING, _KING), True, 5),
        Design(
            "a log of 200 frequent moulters",
            log(200, SHORE, _SHORE, sizes=(25, 60), gap=(10, 200), error=0.3),
            True,
            5,
        ),
    ]
}
