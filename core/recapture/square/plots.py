"""The counts from plots of four squares, and the losses that need no model."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crabwise.core.common.arrays import Floats, Ints, safe_divide
from crabwise.core.recapture.square.posterior import SquareEvidence
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.intervals import binomial_interval


@dataclass(frozen=True, eq=False)
class SquarePlots:
    """Each array has a row for each plot. NaN is a count that was not made."""

    # In the home square, and in the other three together.
    released: Floats
    others_released: Floats
    # Recaptures of each colour, with a column for each square going anticlockwise from home.
    home: Floats
    others_by_square: Floats
    # In the whole plot.
    others: Floats
    unmarked: Floats
    # Marked animals caught in nets round the plot.
    planktonic: Floats
    hours: Floats
    side_m: Floats
    # The chance of catching an animal that is there.
    efficiency: Floats

    def __len__(self) -> int:
        return len(self.released)

    @cached_property
    def stocked(self) -> Floats:
        return self.released + self.others_released

    @cached_property
    def recaught(self) -> Floats:
        recaught: Floats = self.home.sum(axis=1) + self.others
        return recaught

    @cached_property
    def counts(self) -> Floats:
        """The counts of SquareEvidence, shape (plots, 5)."""
        stayed, first, diagonal, second = self.home.T
        return np.column_stack(
            [stayed, first + second, diagonal, self.others, self.stocked - self.recaught]
        )

    def evidence(self, at: int) -> tuple[SquareEvidence]:
        """One plot by itself, for its own hours and side."""
        return (SquareEvidence(*np.append(self.counts[at], self.efficiency[at])),)


@dataclass(frozen=True, eq=False)
class PlotLosses:
    # The shares of marked animals that were not recaught.
    observed_loss_square: Floats
    observed_loss_plot: Floats
    # Allowing for efficiency.
    loss_per_m2: Floats
    colonisation_per_m2: Floats
    # The loss times emigration's share, of which those not caught in the nets are benthic.
    emigrants_per_m2: Estimate[Floats]
    planktonic_per_m2: Floats
    benthic_per_m2: Floats
    # The unmarked share of the catch.
    turnover: Floats


def count_losses(plots: SquarePlots, emigration_share: Estimate[Floats]) -> PlotLosses:
    """Loss per m² is (stocked − recaught/efficiency)/area, and emigrants are their share of it."""
    area = 4 * plots.side_m**2
    lost = np.maximum(plots.stocked - plots.recaught / plots.efficiency, 0) / area
    emigrants, planktonic = emigration_share.scaled(lost), plots.planktonic / area
    return PlotLosses(
        observed_loss_square=1 - plots.home[:, 0] / plots.released,
        observed_loss_plot=1 - plots.recaught / plots.stocked,
        loss_per_m2=lost,
        colonisation_per_m2=plots.unmarked / plots.efficiency / area,
        emigrants_per_m2=emigrants,
        planktonic_per_m2=planktonic,
        benthic_per_m2=emigrants.value - planktonic,
        turnover=safe_divide(plots.unmarked, plots.unmarked + plots.recaught),
    )


def split_emigration(
    plots: SquarePlots, groups: Sequence[Ints], emigration_share: Estimate[Floats]
) -> tuple[Estimate[Floats], Estimate[Floats]]:
    """Benthic and planktonic emigrants, as shares of those released in each group of netted plots.

    Benthic ones are the difference from all emigrants. Their limits add the two margins in
    quadrature.
    """
    stocked, netted, present = (
        np.array([values[rows].sum() for rows in groups])
        for values in (plots.stocked, plots.planktonic, plots.recaught / plots.efficiency)
    )
    total = emigration_share.scaled(np.maximum(1 - present / stocked, 0))
    planktonic = binomial_interval(netted, stocked)
    benthic = total.value - planktonic.value
    below = np.hypot(total.value - total.low, planktonic.high - planktonic.value)
    above = np.hypot(total.high - total.value, planktonic.value - planktonic.low)
    return Estimate(benthic, low=benthic - below, high=benthic + above), planktonic
