"""Estimates for one plot, for each of many, and for pools of them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Floats, Mask
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Steps, map_steps
from crabwise.core.recapture.population import check_counts
from crabwise.core.recapture.square.jackson import JacksonEstimates, estimate_jackson
from crabwise.core.recapture.square.plots import SquarePlots
from crabwise.core.recapture.square.pooling import PlotPool
from crabwise.core.recapture.square.posterior import SquareEvidence, grid_peak
from crabwise.core.recapture.square.summary import PosteriorSummary, summarise_posterior
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.groups import map_distinct_rows


@dataclass(frozen=True, eq=False)
class SquareRates:
    """The estimates for several plots or pools, each stated for its own hours and side."""

    posterior: PosteriorSummary[Floats]
    jackson: JacksonEstimates
    hours: Floats
    side_m: Floats

    @property
    def separable(self) -> Mask:
        """Whether death can be told from leaving."""
        return np.asarray(~np.isnan(self.posterior.survival_peak))

    @property
    def diffusion(self) -> Estimate[Floats]:
        """D = σ²/2t, in m²/h."""
        return self.posterior.sigma.transformed(lambda s: (s * self.side_m) ** 2 / (2 * self.hours))


def estimate_plots(plots: SquarePlots, period_hours: float) -> Steps[SquareRates]:
    """`period_hours` is the period of the rescaled rates."""
    numbers = yield from map_distinct_rows(
        lambda rescale, *counts: summarise_posterior((SquareEvidence(*counts),), rescale),
        period_hours / plots.hours,
        plots.counts,
        plots.efficiency,
    )
    in_square = plots.home[:, 0] / plots.released / plots.efficiency
    jackson = estimate_jackson(in_square, plots.recaught / plots.stocked / plots.efficiency)
    return SquareRates(PosteriorSummary.unpack(numbers), jackson, plots.hours, plots.side_m)


def estimate_pools(
    plots: SquarePlots, pools: Sequence[PlotPool], period_hours: float
) -> Steps[SquareRates]:
    """Each pool's posterior, stated for `period_hours`, with Jackson's estimates."""
    numbers = yield from map_steps(
        lambda pool: summarise_posterior(pool.evidence, period_hours / pool.hours), pools
    )
    # Jackson's shares can only be added over plots that ran for the same time and size.
    alike = [(pool.conditions[:, 1:] == 1).all() for pool in pools]

    def share_retained(recaught: Floats, stock: Floats) -> Floats:
        catchable = stock * plots.efficiency
        shares = [recaught[pool.rows].sum() / catchable[pool.rows].sum() for pool in pools]
        return np.where(alike, shares, np.nan)

    in_square = share_retained(plots.home[:, 0], plots.released)
    jackson = estimate_jackson(in_square, share_retained(plots.recaught, plots.stocked))
    hours, side_m = np.array([(pool.hours, pool.side_m) for pool in pools]).T
    return SquareRates(PosteriorSummary.unpack(np.array(numbers)), jackson, hours, side_m)


def peak_rates(plots: SquarePlots) -> tuple[Floats, Floats]:
    """M and ε at each plot's grid peak; NaN where it has none."""
    survival, emigration = np.array([grid_peak(plots.evidence(at)) for at in range(len(plots))]).T
    return 1 - survival, emigration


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
    home = check_counts("The counts", (stayed, adjacent_1, diagonal, adjacent_2))
    stock = check_counts(
        "The counts", (released, 3 * released if others_released is None else others_released)
    )
    if not stock[0] or home.sum() > stock[0] or check_counts("others", others) > stock[1]:
        raise InputError("Some animals must be released, and no more can be recaught than were.")
    if not 0 < efficiency <= 1:
        raise InputError("efficiency must be above 0 and at most 1.")
    missing = stock.sum() - home.sum() - others
    evidence = SquareEvidence(
        stayed, adjacent_1 + adjacent_2, diagonal, others, missing, efficiency
    )
    summary: PosteriorSummary[float] = PosteriorSummary.unpack(summarise_posterior((evidence,)))
    separable = not np.isnan(summary.survival_peak)
    return SquareEstimate(
        survival=summary.survival.value,
        survival_low=summary.survival.low,
        survival_high=summary.survival.high,
        emigration=summary.emigration.value,
        emigration_low=summary.emigration.low,
        emigration_high=summary.emigration.high,
        survival_peak=float(summary.survival_peak) if separable else None,
        emigration_peak=float(summary.emigration_peak) if separable else None,
        separable=separable,
    )
