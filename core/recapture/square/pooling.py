"""Plots taken together: their joint evidence, and whether they agree."""

from dataclasses import dataclass

import numpy as np

from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.recapture.square.movement import movement_chances, sigma_for_emigration
from crabwise.core.recapture.square.plots import SquarePlots
from crabwise.core.recapture.square.posterior import SquareEvidence
from crabwise.core.stats.groups import distinct_rows
from crabwise.core.stats.significance import chi_square_p


@dataclass(frozen=True, eq=False)
class PlotPool:
    rows: Ints
    # The duration and the side for which the pool's rates are stated.
    hours: float
    side_m: float
    # Each plot's efficiency, duration and spread, as in SquareEvidence. Shape (rows, 3).
    conditions: Floats
    evidence: tuple[SquareEvidence, ...]


def pool_plots(
    plots: SquarePlots, rows: Ints, hours: float, side_m: float, weights: Floats | None = None
) -> PlotPool:
    """The plots share a death rate and a diffusion coefficient, so σ ∝ √hours/side.

    `weights`, one for each of all the plots, scale down the counts where plots vary more than
    counting alone explains.
    """
    duration = plots.hours[rows] / hours
    spread = np.sqrt(duration) * side_m / plots.side_m[rows]
    conditions = np.column_stack([plots.efficiency[rows], duration, spread])
    distinct, which = distinct_rows(conditions)
    totals = np.zeros((len(distinct), plots.counts.shape[1]))
    np.add.at(totals, which, plots.counts[rows] * (1 if weights is None else weights[rows, None]))
    evidence = tuple(SquareEvidence(*row) for row in np.hstack([totals, distinct]).tolist())
    return PlotPool(rows, hours, side_m, conditions, evidence)


def agreement_p(plots: SquarePlots, pool: PlotPool, survival: float, emigration: float) -> float:
    """Pearson's test that the plots share the pooled rates; NaN for a single plot.

    Each plot gives two binomials: how many animals were recaught, and how many of the home
    colour's recaptures had stayed.
    """
    if len(rows := pool.rows) < 2:
        return np.nan
    efficiency, duration, spread = pool.conditions.T
    moves = movement_chances(sigma_for_emigration(np.array(emigration)) * spread)
    hits = np.append(plots.recaught[rows], plots.home[rows, 0])
    trials = np.append(plots.stocked[rows], plots.home[rows].sum(axis=1))
    recapture = efficiency * survival**duration * moves.anywhere
    chance = np.clip(np.append(recapture, moves.stay / moves.anywhere), 1e-9, 1 - 1e-9)
    hits, trials, chance = (values[trials > 0] for values in (hits, trials, chance))
    statistic = ((hits - trials * chance) ** 2 / (trials * chance * (1 - chance))).sum()
    return chi_square_p(statistic, max(len(trials) - 2, len(rows) - 1))
