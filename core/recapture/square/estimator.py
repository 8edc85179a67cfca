"""Everything that is read off one posterior."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import lru_cache

import numpy as np

from crabwise.core.analysis.table import to_json_value
from crabwise.core.common.arrays import Floats
from crabwise.core.common.errors import InputError
from crabwise.core.methods.recapture.population import counts
from crabwise.core.recapture.square.movement import chances, sigma_for_emigration
from crabwise.core.recapture.square.posterior import Evidence, peak, posterior
from crabwise.core.stats.intervals import TAIL

_ENDS = (TAIL, 1 - TAIL)
_WITH_INTERVALS = (
    "survival",
    "mortality",
    "emigration",
    "emigration_plot",
    "sigma",
    "loss",
    "mortality_contribution",
    "emigration_contribution",
    "mortality_share",
    "emigration_share",
    "mortality_rescaled",
    "emigration_rescaled",
)
QUANTITIES = (
    *(name + end for name in _WITH_INTERVALS for end in ("", "_low", "_high")),
    "p_mortality_exceeds",
    "survival_peak",
    "emigration_peak",
    "separable",
)


@lru_cache(maxsize=2**17)
def summary(evidence: tuple[Evidence, ...], rescale: float = 1.0) -> Floats:
    """The QUANTITIES, in order. `rescale` is the other period over the evidence's own.

    Remembered, so that an edit costs one posterior however many plots there are.
    """
    found = posterior(evidence)
    phi, epsilon = found.survival, found.emigration
    phi_ends = found.survival_quantiles(_ENDS)
    # The rows' ε, then its two limits and its median: whatever rises with ε keeps its quantiles.
    epsilons = np.append(epsilon, found.emigration_quantiles((*_ENDS, 0.5)))
    sigmas = sigma_for_emigration(epsilons)

    def of_emigration(values: Floats) -> tuple[float, ...]:
        return found.mean(values[:-3, None]), *values[-3:-1]

    def of_both(values: Floats) -> tuple[float, ...]:
        return found.mean(values), *found.quantiles(values, _ENDS)

    def one_minus(estimate: Sequence[float]) -> tuple[float, ...]:
        return 1 - estimate[0], 1 - estimate[2], 1 - estimate[1]

    M = 1 - phi
    loss = M + epsilon - M * epsilon
    survival, share = (found.mean(phi), *phi_ends), of_both(M / (M + epsilon))
    separable = any(part.home for part in evidence)
    return np.array(
        [
            *survival,
            *one_minus(survival),
            *of_emigration(epsilons),
            *of_emigration(1 - chances(sigmas).anywhere),
            *sigmas[[-1, -3, -2]],
            *of_both(loss),
            *of_both(M / loss),
            *of_both(epsilon / loss),
            *share,
            *one_minus(share),
            *one_minus((found.mean(phi**rescale), *phi_ends**rescale)),
            *of_emigration(1 - chances(sigmas * rescale**0.5).stay),
            found.survival_below(1 - epsilon)[0],
            *(peak(evidence) if separable else (np.nan, np.nan)),
            separable,
        ]
    )


@dataclass(frozen=True)
class SquareEstimate:
    """Posterior means with 95 % intervals, and the paper's grid maxima (None if not separable)."""

    survival: float
    survival_low: float
    survival_high: float
    emigration: float
    emigration_low: float
    emigration_high: float
    survival_peak: float | None
    emigration_peak: float | None
    separable: bool


def estimate_square(
    released: int,
    stayed: int,
    adjacent_1: int,
    diagonal: int,
    adjacent_2: int,
    others: int,
    *,
    others_released: int | None = None,
    efficiency: float = 1.0,
) -> SquareEstimate:
    """Estimate survival and emigration from one plot of four squares.

    `others_released` is the total for the other three squares, by default 3 × `released`.
    """
    home = counts("The counts", (stayed, adjacent_1, diagonal, adjacent_2))
    stock = counts(
        "The counts", (released, 3 * released if others_released is None else others_released)
    )
    if not stock[0] or home.sum() > stock[0] or counts("others", others) > stock[1]:
        raise InputError("Some animals must be released, and no more can be recaught than were.")
    if not 0 < efficiency <= 1:
        raise InputError("efficiency must be above 0 and at most 1.")
    missing = stock.sum() - home.sum() - others
    evidence = Evidence(stayed, adjacent_1 + adjacent_2, diagonal, others, missing, efficiency)
    found = dict(zip(QUANTITIES, summary((evidence,)), strict=True))
    numbers = {field.name: to_json_value(found[field.name]) for field in fields(SquareEstimate)}
    return SquareEstimate(**numbers | {"separable": bool(found["separable"])})
