"""From the females' clutch codes to each survey's eggs and size at maturity."""

from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Mask
from crabwise.core.common.errors import InputError
from crabwise.core.life_history.maturity import (
    Clustering,
    MaturityOgive,
    MaturitySample,
    OgiveFailure,
    fit_ogive,
)
from crabwise.core.methods.trawl.eggs.settings import EggSettings
from crabwise.core.methods.trawl.inputs import SurveySeries
from crabwise.core.stats.estimate import Estimate
from crabwise.core.trawl.catches import TrawlSpecimens
from crabwise.core.trawl.egg_production import (
    EggCatches,
    EggProduction,
    count_eggs,
    estimate_egg_production,
)
from crabwise.core.trawl.survey import TrawlSurvey


@dataclass(frozen=True, eq=False)
class ClutchStates:
    """A value for each row of specimens."""

    # A female that was measured and has a clutch code.
    coded: Mask
    berried: Mask
    mature: Mask


@dataclass(frozen=True, eq=False)
class SurveyReproduction:
    survey: TrawlSurvey
    production: EggProduction
    females: MaturitySample
    ogive: MaturityOgive | OgiveFailure
    clustering: Clustering

    @property
    def l50(self) -> Estimate[float] | None:
        return self.ogive.l50 if isinstance(self.ogive, MaturityOgive) else None

    @property
    def supported_l50(self) -> Estimate[float] | None:
        """Unless it lies outside the sizes that were measured."""
        l50, sizes = self.l50, self.females.sizes
        return l50 if l50 and sizes.min() <= l50.value <= sizes.max() else None


def read_clutches(specimens: TrawlSpecimens, settings: EggSettings) -> ClutchStates:
    female = specimens.sex == "female"
    coded = female & (specimens.clutch != "") & (specimens.measured > 0)
    if not coded.any():
        raise InputError("No female has a clutch code. Enter the specimens' sex and clutch.")
    berried = female & specimens.has_clutch(settings.berried)
    return ClutchStates(coded, berried, berried | specimens.has_clutch(settings.mature))


def estimate_reproduction(
    series: SurveySeries, states: ClutchStates, settings: EggSettings
) -> tuple[EggCatches, list[SurveyReproduction]]:
    if not series.catches.has_numbers:
        raise InputError(
            "Counting females in the catch needs a weight: of each haul's sample, of some animals, "
            "or a and b in the settings."
        )
    caught = count_eggs(series.catches, states.berried, settings.fecundity, settings.fecundity_at)
    specimens, estimates = series.catches.specimens, []
    for survey in series.surveys:
        rows = states.coded & np.isin(specimens.haul, survey.rows)
        females = MaturitySample(
            specimens.length[rows], states.mature[rows], specimens.measured[rows]
        )
        production = estimate_egg_production(survey, caught)
        ogive, clustering = fit_ogive(females), Clustering()
        if isinstance(ogive, MaturityOgive):
            clustering = ogive.clustering(females, specimens.haul[rows])
            if settings.maturity_error == "hauls":
                ogive = ogive.allowing_for(clustering)
        estimates.append(SurveyReproduction(survey, production, females, ogive, clustering))
    return caught, estimates
