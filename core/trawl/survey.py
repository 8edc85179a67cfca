"""One survey's hauls and area, ready to estimate the total of anything that they caught."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crabwise.core.common.arrays import Floats, Ints, Mask
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.groups import group_sums
from crabwise.core.trawl.catches import TrawlCatches
from crabwise.core.trawl.survey_area import SurveyArea
from crabwise.core.trawl.swept_area import StratifiedSample, SurveyInterval


@dataclass(frozen=True)
class SweptAreaOptions:
    catchability: float = 1.0
    interval: SurveyInterval = "t"
    finite_correction: bool = False
    # What each haul samples, for that correction. None is the area that it swept.
    quadrat_km2: float | None = None
    seed: int = 1


@dataclass(frozen=True, eq=False)
class TrawlSurvey:
    """`amounts` have a value for each haul of all the surveys, as `TrawlCatches.kg` has."""

    name: str
    catches: TrawlCatches
    # Which of those hauls are this survey's, and their longitudes and latitudes.
    rows: Ints
    points: Floats
    area: SurveyArea
    options: SweptAreaOptions

    @cached_property
    def in_mean(self) -> Mask:
        """The random hauls inside the area whose catch is known."""
        is_usable = ~self.catches.hauls.is_edge & ~np.isnan(self.catches.whole_kg)
        in_mean: Mask = is_usable[self.rows] & (self.area.stratum >= 0)
        return in_mean

    @property
    def hauls_by_stratum(self) -> Floats:
        return group_sums(self.area.stratum[self.in_mean], None, len(self.area.km2))

    @property
    def sampled_km2(self) -> float:
        """Of the strata that have hauls."""
        return float(self.area.km2[self.hauls_by_stratum > 0].sum())

    def sample(self, amounts: Floats) -> StratifiedSample:
        """The densities of the hauls in the mean, allowing for catchability."""
        rows, stratum = self.rows[self.in_mean], self.area.stratum[self.in_mean]
        swept, km2, options = self.catches.hauls.swept_km2[rows], self.area.km2, self.options
        density = amounts[rows] / swept / options.catchability
        if not options.finite_correction:
            return StratifiedSample(density, stratum, km2)
        covered = np.full(len(rows), options.quadrat_km2) if options.quadrat_km2 else swept
        share = group_sums(stratum, covered, len(km2)) / np.maximum(km2, 1e-12)
        return StratifiedSample(density, stratum, km2, np.minimum(share, 1))

    def estimate(self, amounts: Floats) -> Estimate[float]:
        if not self.in_mean.any():
            # Hauls that caught nothing trace no outline, and the total is then a true zero.
            is_empty = self.area.source == "traced" and not (amounts[self.rows] != 0).any()
            return Estimate(0.0 if is_empty else np.nan)
        return self.sample(amounts).total(self.options.interval, self.options.seed)


def raise_to_stock(catches: TrawlCatches, surveys: Sequence[TrawlSurvey]) -> Floats:
    """What each row of specimens counts for in the stock: raised·A/(n·swept), for its stratum.

    It is 0 for a haul that is not in the mean. An area that is not known is taken as 1 km².
    """
    km2_per_haul = np.zeros(len(catches.whole_kg))
    for survey in surveys:
        stratum = survey.area.stratum[survey.in_mean]
        km2 = np.nan_to_num(survey.area.km2, nan=1)[stratum]
        km2_per_haul[survey.rows[survey.in_mean]] = km2 / survey.hauls_by_stratum[stratum]
    weights: Floats = (km2_per_haul / catches.hauls.swept_km2)[catches.specimens.haul]
    return catches.raised * weights
