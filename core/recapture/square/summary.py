"""The rates that follow from φ and ε, and their summaries over a posterior."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Generic

import numpy as np

from crabwise.core.common.arrays import Floats, safe_divide
from crabwise.core.recapture.square.movement import movement_chances, sigma_for_emigration
from crabwise.core.recapture.square.posterior import (
    INTERVAL_LEVELS,
    SquareEvidence,
    compute_posterior,
    grid_peak,
)
from crabwise.core.stats.estimate import Estimate, V

# Some of PosteriorSummary's estimates, by name, as functions of M and ε.
RATE_FORMULAS: dict[str, Callable[[Floats, Floats], Floats]] = {
    "mortality": lambda M, e: M,
    "emigration": lambda M, e: e,
    "survival": lambda M, e: 1 - M,
    "loss": lambda M, e: M + e - M * e,
    "mortality_share": lambda M, e: safe_divide(M, M + e),
    "emigration_share": lambda M, e: safe_divide(e, M + e),
    "mortality_contribution": lambda M, e: safe_divide(M, M + e - M * e),
    "emigration_contribution": lambda M, e: safe_divide(e, M + e - M * e),
    "emigration_plot": lambda M, e: 1 - movement_chances(sigma_for_emigration(e)).anywhere,
}


@dataclass(frozen=True, eq=False)
class PosteriorSummary(Generic[V]):
    """Means with equal-tailed intervals, of one posterior or of several."""

    survival: Estimate[V]
    mortality: Estimate[V]
    emigration: Estimate[V]
    emigration_plot: Estimate[V]
    # In square sides. Its value is the median.
    sigma: Estimate[V]
    loss: Estimate[V]
    mortality_contribution: Estimate[V]
    emigration_contribution: Estimate[V]
    mortality_share: Estimate[V]
    emigration_share: Estimate[V]
    # For another period, at the same death rate and diffusion coefficient.
    mortality_rescaled: Estimate[V]
    emigration_rescaled: Estimate[V]
    # P(M > ε).
    p_mortality_exceeds: V
    # The paper's estimates. NaN if death cannot be told from leaving.
    survival_peak: V
    emigration_peak: V

    @classmethod
    def unpack(cls, numbers: Floats) -> "PosteriorSummary[Any]":
        """From a result of `summarise_posterior`, or from an array with one in each row."""
        columns: Floats = numbers.T
        triples = columns[:-3].reshape(-1, 3, *columns.shape[1:])
        fields: list[Any] = [
            Estimate(mean, np.nan, low, high, "credible") for mean, low, high in triples
        ]
        return cls(*fields, *columns[-3:])


@lru_cache(maxsize=2**17)
def summarise_posterior(evidence: tuple[SquareEvidence, ...], rescale: float = 1.0) -> Floats:
    """PosteriorSummary's fields in order, with each estimate as its value, low and high.

    `rescale` is the other period over the evidence's own. Results are cached, so that an edit costs
    one posterior however many plots there are, and are flat arrays to keep the cache small.
    """
    posterior = compute_posterior(evidence)
    phi, epsilon = posterior.survival, posterior.emigration
    phi_limits = posterior.survival_quantiles(INTERVAL_LEVELS)
    # The rows' ε, then its two limits and its median: whatever rises with ε keeps its quantiles.
    epsilons = np.append(epsilon, posterior.emigration_quantiles((*INTERVAL_LEVELS, 0.5)))
    sigmas = sigma_for_emigration(epsilons)

    def summarise_rising(values: Floats) -> tuple[float, ...]:
        return posterior.mean(values[:-3, None]), *values[-3:-1]

    def summarise_joint(values: Floats) -> tuple[float, ...]:
        return posterior.mean(values), *posterior.quantiles(values, INTERVAL_LEVELS)

    def complement(estimate: Sequence[float]) -> tuple[float, ...]:
        return 1 - estimate[0], 1 - estimate[2], 1 - estimate[1]

    M = 1 - phi
    loss = M + epsilon - M * epsilon
    survival, share = (posterior.mean(phi), *phi_limits), summarise_joint(M / (M + epsilon))
    return np.array(
        [
            *survival,
            *complement(survival),
            *summarise_rising(epsilons),
            *summarise_rising(1 - movement_chances(sigmas).anywhere),
            *sigmas[[-1, -3, -2]],
            *summarise_joint(loss),
            *summarise_joint(M / loss),
            *summarise_joint(epsilon / loss),
            *share,
            *complement(share),
            *complement((posterior.mean(phi**rescale), *phi_limits**rescale)),
            *summarise_rising(1 - movement_chances(sigmas * rescale**0.5).stay),
            posterior.survival_below(1 - epsilon)[0],
            *grid_peak(evidence),
        ]
    )
