"""Testing mortality and emigration from the plots' likelihoods.

A plot's posterior mean is pulled towards 0.5, the more so the fewer its animals, so an ANOVA of the
means finds a density effect where there is none. Here each plot instead gives one scoring step
from the pooled estimate. That is linear in its counts, so on average it is the same whatever was
released; only its variance differs, and the weights allow for that.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.methods.recapture.square.plots import Plots
from crabwise.core.methods.recapture.square.pooling import pool
from crabwise.core.recapture.square.estimator import QUANTITIES, summary
from crabwise.core.recapture.square.movement import chances, sigma_for_emigration

_STEP = 1e-5


@dataclass(frozen=True, eq=False)
class Scores:
    plots: Plots
    hours: float
    side_m: float
    # Pooled mortality and emigration; each plot's step from them, and that step's covariance.
    centre: Floats
    steps: Floats
    covariances: Floats

    def of(self, rate: Callable[[Floats, Floats], Floats]) -> tuple[Floats, Floats]:
        """Each plot's working value of a rate, and its sampling variance."""
        slope = _slopes(lambda at: rate(*at), self.centre)
        return rate(*self.centre) + self.steps @ slope, self.covariances @ slope @ slope

    def pooled(self, name: str, rows: Ints, worth: Floats) -> Floats:
        """A rate's posterior mean and interval in these plots together."""
        evidence = pool(self.plots, (), rows, self.hours, self.side_m, worth).evidence
        return summary(evidence)[QUANTITIES.index(name) :][:3]


def _slopes(function: Callable[[Floats], Floats], at: Floats) -> Floats:
    steps = np.diag(_STEP * np.minimum(at, 1 - at))
    return np.array(
        [(function(at + step) - function(at - step)) / (2 * step.sum()) for step in steps]
    )


def scores_of(plots: Plots) -> Scores:
    hours, side_m = (
        float(np.quantile(v, 0.5, method="lower")) for v in (plots.hours, plots.side_m)
    )
    everything = pool(plots, (), np.arange(len(plots)), hours, side_m)
    found = dict(zip(QUANTITIES, summary(everything.evidence), strict=True))
    centre = np.clip([found["mortality"], found["emigration"]], 1e-3, 0.98)
    efficiency, duration, spread = everything.conditions.T

    def fates(rates: Floats) -> Floats:
        """Home colour: stayed, adjacent, diagonal, gone. Other colour: recaught, gone."""
        R, A, X = (
            efficiency
            * (1 - rates[0]) ** duration
            * np.array(chances(sigma_for_emigration(rates[1]) * spread))
        )
        K = R + 2 * A + X
        return np.column_stack([R, 2 * A, X, 1 - K, K, 1 - K])

    home, others = plots.counts[:, :3], plots.others
    observed = np.column_stack(
        [home, plots.released - home.sum(axis=1), others, plots.others_released - others]
    )
    stock = np.column_stack([*[plots.released] * 4, *[plots.others_released] * 2])
    chance, slopes = np.maximum(fates(centre), 1e-12), _slopes(fates, centre)
    score = np.einsum("apc,pc->pa", slopes, observed / chance)
    covariances = np.linalg.pinv(np.einsum("apc,bpc,pc->pab", slopes, slopes, stock / chance))
    return Scores(
        plots, hours, side_m, centre, np.einsum("pab,pb->pa", covariances, score), covariances
    )
