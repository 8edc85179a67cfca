"""The settings of `petersen`."""

from crabwise.core.analysis.setting_kinds import Choice, OptionalInteger
from crabwise.core.analysis.settings import Include, Settings
from crabwise.core.methods.recapture.captures.sheets import ANIMAL_LAYOUTS
from crabwise.core.methods.shared.capture_log.occasions import OccasionSettings
from crabwise.core.recapture.petersen import PetersenEstimator, PetersenInterval


class PetersenSettings(Settings):
    estimator = Choice[PetersenEstimator](
        label="Estimator",
        default="chapman",
        options={"chapman": "Chapman", "petersen": "Petersen", "bailey": "Bailey"},
        help="Chapman's is nearly unbiased. Petersen's plain ratio runs high with few recaptures. "
        "Bailey's is for a second sample in which an animal can be counted twice.",
        source="Chapman 1951",
    )
    interval = Choice[PetersenInterval](
        label="Interval",
        default="hypergeometric",
        options={"hypergeometric": "Exact", "normal": "Normal"},
        help="The exact interval holds every population size that leaves the recaptures outside "
        "both 2.5 % tails of the hypergeometric distribution. The normal one is for checking old "
        "reports.",
        source="The exact interval keeps its coverage at any number of recaptures",
    )
    occasions = Include(OccasionSettings)
    marking_occasions = OptionalInteger(
        label="Occasions of marking",
        low=1,
        when={"layout": tuple(layout.name for layout in ANIMAL_LAYOUTS)},
        help="How many of the first occasions make up the first visit. The rest are the second.",
        source="Left blank, the first half",
    )
