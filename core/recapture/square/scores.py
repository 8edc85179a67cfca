"""Testing mortality and emigration from the plots' likelihoods.

A plot's posterior mean is pulled towards 0.5, the more so the fewer its animals, so an ANOVA of the
means finds a density effect where there is none. Here each plot instead gives one scoring step
from the pooled estimate. That is linear in its counts, so on average it is the same whatever was
released; only its variance differs, and the weights allow for that.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.recapture.square.movement import movement_chances, sigma_for_emigration
from crabwise.core.recapture.square.plots import SquarePlots
from crabwise.core.recapture.square.pooling import PlotPool, pool_plots
from crabwise.core.recapture.square.summary import (
    RATE_FORMULAS,
    PosteriorSummary,
    summarise_posterior,
)
from crabwise.core.stats.estimate import Estimate

_RELATIVE_STEP = 1e-5


@dataclass(frozen=True, eq=False)
class RateScores:
    """Each plot's working value of one rate, and that value's sampling variance."""

    rate: str
    values: Floats
    variances: Floats
    plots: SquarePlots
    all_plots: PlotPool

    def estimate_group(self, rows: Ints, between_variance: float) -> Estimate[float]:
        """The rate's posterior in some plots together, each one's counts scaled by v/(v + τ²)."""
        weights = self.variances / (self.variances + between_variance)
        pool = pool_plots(self.plots, rows, self.all_plots.hours, self.all_plots.side_m, weights)
        summary = PosteriorSummary.unpack(summarise_posterior(pool.evidence))
        estimate: Estimate[float] = getattr(summary, self.rate)
        return estimate


def score_rates(plots: SquarePlots, rates: Iterable[str]) -> dict[str, RateScores]:
    """g(θ) + ∇gᵀI⁻¹U with variance ∇gᵀI⁻¹∇g, for each rate g named in RATE_FORMULAS.

    θ is M and ε over all plots, for their median hours and side. U and I are one plot's score and
    expected information there.
    """
    hours, side_m = (
        float(np.quantile(values, 0.5, method="lower")) for values in (plots.hours, plots.side_m)
    )
    pool = pool_plots(plots, np.arange(len(plots)), hours, side_m)
    summary = PosteriorSummary.unpack(summarise_posterior(pool.evidence))
    centre = np.clip([summary.mortality.value, summary.emigration.value], 1e-3, 0.98)
    steps, covariances = _scoring_steps(plots, pool, centre)

    def score(rate: str) -> RateScores:
        gradient = _gradient(RATE_FORMULAS[rate], centre)
        values = RATE_FORMULAS[rate](*centre) + steps @ gradient
        return RateScores(rate, values, covariances @ gradient @ gradient, plots, pool)

    return {rate: score(rate) for rate in rates}


def _scoring_steps(plots: SquarePlots, pool: PlotPool, centre: Floats) -> tuple[Floats, Floats]:
    """I⁻¹U, shape (plots, 2), and I⁻¹, shape (plots, 2, 2)."""
    efficiency, duration, spread = pool.conditions.T

    def fate_chances(mortality: Floats, emigration: Floats) -> Floats:
        """Home colour: stayed, adjacent, diagonal, gone. Other colour: recaught, gone."""
        moves = movement_chances(sigma_for_emigration(emigration) * spread)
        R, A, X = efficiency * (1 - mortality) ** duration * np.array(moves)
        K = R + 2 * A + X
        return np.column_stack([R, 2 * A, X, 1 - K, K, 1 - K])

    home, others = plots.counts[:, :3], plots.others
    observed = np.column_stack(
        [home, plots.released - home.sum(axis=1), others, plots.others_released - others]
    )
    stock = np.column_stack([*[plots.released] * 4, *[plots.others_released] * 2])
    chance, gradient = np.maximum(fate_chances(*centre), 1e-12), _gradient(fate_chances, centre)
    score = np.einsum("apc,pc->pa", gradient, observed / chance)
    covariances = np.linalg.pinv(np.einsum("apc,bpc,pc->pab", gradient, gradient, stock / chance))
    return np.einsum("pab,pb->pa", covariances, score), covariances


def _gradient(function: Callable[[Floats, Floats], Floats], at: Floats) -> Floats:
    """∂/∂M and ∂/∂ε along a new first axis, by central differences."""
    steps = np.diag(_RELATIVE_STEP * np.minimum(at, 1 - at))
    return np.array(
        [(function(*(at + step)) - function(*(at - step))) / (2 * step.sum()) for step in steps]
    )
