"""Whether a survey has enough hauls, for the patchiness of its catches, to trust its interval.

An interval for a skewed total fails when the rare large catches were missed, and the sample's own
CV and skewness then look their best. So patchiness is measured on the middle of the catches.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats
from crabwise.core.stats.groups import group_means, group_sums
from crabwise.core.trawl.swept_area import StratifiedSample, SurveyInterval

# The limits come from simulating gamma and log-normal catches, with and without zeros.
FEWEST_CATCHES, _MANY_CATCHES, _LARGEST_CV = 20, 60, 0.3
_LARGEST_EXPECTED_CV: dict[SurveyInterval, float] = {"t": 0.18, "bootstrap": 0.18, "lognormal": 0.2}
_STRICTER_WITH_FEW = 0.68
_QUANTILES = (0.35, 0.85)
# Logs that spread more than this mostly do so through trace catches, which do no harm.
_LARGEST_LOG_SD = 1.6


@dataclass(frozen=True)
class Patchiness:
    # The hauls that caught something.
    catches: int
    # 1/Σ(w²/m), for strata with shares w of the total and m such hauls. Without strata it is m.
    effective_catches: float
    cv: float
    # √Σ w²(exp(σ²)/p − 1)/n: the CV if a share p of a stratum's n hauls had log-normal catches.
    expected_cv: float
    # The total has a positive third moment, so that its true interval is longer above than below.
    is_skewed: bool

    @property
    def has_few_catches(self) -> bool:
        return round(self.effective_catches) < FEWEST_CATCHES

    def supports(self, interval: SurveyInterval) -> bool:
        limit = _LARGEST_EXPECTED_CV[interval]
        if round(self.effective_catches) < _MANY_CATCHES:
            limit *= _STRICTER_WITH_FEW
        return not self.has_few_catches and self.cv <= _LARGEST_CV and self.expected_cv <= limit


def measure_patchiness(sample: StratifiedSample) -> Patchiness:
    """For a sample whose total is positive and has a variance."""
    strata, stratum = sample.strata, sample.stratum
    catches = group_sums(stratum, sample.density > 0, len(sample.areas))
    stocked, total = catches > 0, np.nansum(strata.total)
    shares, hauls = strata.total[stocked] / total, strata.hauls[stocked]
    relative_variance = np.exp(_log_sd(sample, catches) ** 2) * hauls / catches[stocked] - 1
    errors = (sample.density - strata.density[stratum]) * sample.areas[stratum]
    errors /= strata.hauls[stratum] * total
    return Patchiness(
        catches=int(catches.sum()),
        effective_catches=float(1 / (shares**2 / catches[stocked]).sum()),
        cv=float(np.sqrt(np.nansum(strata.variance)) / total),
        expected_cv=float(np.sqrt((shares**2 * relative_variance / hauls).sum())),
        is_skewed=bool((errors**3).sum() > 1e-12),
    )


def _log_sd(sample: StratifiedSample, catches: Floats) -> float:
    """σ of the logs of positive densities within strata, from two of their quantiles."""
    used = (sample.density > 0) & (catches[sample.stratum] > 1)
    if not used.any():
        return _LARGEST_LOG_SD
    logs, stratum = np.log(sample.density[used]), sample.stratum[used]
    count = catches[stratum]
    residuals = (logs - group_means(stratum, logs)[stratum]) * np.sqrt(count / (count - 1))
    spread = np.ptp(np.quantile(residuals, _QUANTILES)) / np.ptp(scipy.special.ndtri(_QUANTILES))
    return min(float(spread), _LARGEST_LOG_SD)


def lone_haul_share(sample: StratifiedSample) -> float:
    """The share of the total, or of its variance if that is more, in strata with one haul."""
    strata = sample.strata
    parts = (np.nan_to_num(part) for part in (strata.total, strata.variance))
    return max(float(part[strata.hauls == 1].sum() / (part.sum() or 1)) for part in parts)
