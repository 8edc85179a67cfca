"""The eggs that a stock carries: berried females times fecundity (Roa and Bahamonde 1993)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from crabwise.core.common.arrays import Floats, Mask
from crabwise.core.life_history.size_weight import PowerCurve
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.intervals import logit_interval
from crabwise.core.trawl.catches import TrawlCatches
from crabwise.core.trawl.survey import TrawlSurvey

# Fecundity is taken at each female's length, or at the mean of her haul's berried females.
FecundityLength = Literal["each", "mean"]


@dataclass(frozen=True, eq=False)
class EggCatches:
    """Numbers in each haul's whole catch."""

    eggs: Floats
    berried: Floats
    females: Floats


@dataclass(frozen=True)
class EggProduction:
    """Numbers in the stock."""

    eggs: Estimate[float]
    berried: Estimate[float]
    females: Estimate[float]
    berried_share: Estimate[float]

    @property
    def eggs_per_female(self) -> float:
        return self.eggs.value / (self.berried.value or np.nan)


def count_eggs(
    catches: TrawlCatches, berried: Mask, fecundity: PowerCurve, at: FecundityLength
) -> EggCatches:
    """`berried` has a value for each row of specimens, and `fecundity` takes millimetres."""
    specimens = catches.specimens
    length = specimens.length
    if at == "mean":
        length = np.nan_to_num(catches.mean_length(berried))[specimens.haul]
    eggs = catches.total(berried * fecundity.at(length))
    return EggCatches(eggs, catches.total(berried), catches.total(specimens.sex == "female"))


def estimate_egg_production(survey: TrawlSurvey, caught: EggCatches) -> EggProduction:
    """Swept-area totals of each haul's eggs, berried females and females."""
    eggs, berried, females = map(survey.estimate, (caught.eggs, caught.berried, caught.females))
    share = berried.value / (females.value or np.nan)
    if not 0 < share < 1:
        return EggProduction(eggs, berried, females, Estimate(share))
    # A ratio R = Y/X has the SE of the total of y − R·x, over X.
    residuals = survey.sample(caught.berried - share * caught.females)
    se = residuals.total().se / females.value
    # Round-off is all that is left where every haul has the same share.
    interval = logit_interval(share, se) if se > 1e-9 else Estimate(share)
    return EggProduction(eggs, berried, females, interval)
