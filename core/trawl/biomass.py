"""A survey's biomass and abundance, from its hauls or as an earlier report gave them."""

from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Floats
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.intervals import Z
from crabwise.core.trawl.survey import TrawlSurvey


@dataclass(frozen=True)
class SurveyBiomass:
    survey: str
    tonnes: Estimate[float]
    area_km2: float
    density_t_km2: float
    # These three are only known from the hauls themselves.
    hauls: int | None = None
    df: float = np.nan
    animals: Estimate[float] | None = None

    @property
    def is_reported(self) -> bool:
        return self.hauls is None

    @property
    def cv(self) -> float:
        return self.tonnes.se / (self.tonnes.value or np.nan)

    @property
    def relative_amplitude(self) -> float:
        """(B − low)/B, as in Roa and Bahamonde (1993)."""
        return 1 - self.tonnes.low / (self.tonnes.value or np.nan)


def summarise_survey(survey: TrawlSurvey, tonnes: Floats, animals: Floats) -> SurveyBiomass:
    """From each haul's catch by weight and by number. Without an area there is only a density."""
    total, sample, km2 = survey.estimate(tonnes), survey.sample(tonnes), survey.sampled_km2
    hauls = len(sample.density)
    mean_density = float(sample.density.mean()) if hauls else np.nan
    density = total.value / km2 if km2 > 0 else mean_density
    return SurveyBiomass(
        survey.name, total, km2, density, hauls, sample.df, survey.estimate(animals)
    )


def summarise_report(
    survey: str, tonnes: Estimate[float], error_percent: float, area_km2: float
) -> SurveyBiomass:
    """A limit that is missing is B ± `error_percent` of B or, without that, B ± z·SE."""
    total, se, low, high = tonnes.parts
    margin = Z * se if np.isnan(error_percent) else total * error_percent / 100
    low = float(np.maximum(total - margin, 0)) if np.isnan(low) else low
    high = total + margin if np.isnan(high) else high
    return SurveyBiomass(survey, Estimate(total, se, low, high), area_km2, total / area_km2)
