"""Plots taken together: their joint evidence, and whether they agree."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats, Ints, Mask
from crabwise.core.recapture.square.movement import movement_chances, sigma_for_emigration
from crabwise.core.recapture.square.plots import SquarePlots
from crabwise.core.recapture.square.posterior import SquareEvidence
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.groups import distinct_rows
from crabwise.core.stats.intervals import Z
from crabwise.core.stats.significance import ChiSquareTest

# Only the home colour's recaptures tell death from leaving. With fewer, the prior shows.
FEWEST_HOME = 10
# Between the fates of one plot's animals. More would be plain to the test of agreement.
_MOST_CORRELATION = 0.1


@dataclass(frozen=True, eq=False)
class PlotPool:
    rows: Ints
    # The duration and the side for which the pool's rates are stated.
    hours: float
    side_m: float
    # Each plot's efficiency, duration and spread, as in SquareEvidence. Shape (rows, 3).
    conditions: Floats
    evidence: tuple[SquareEvidence, ...]

    @property
    def home(self) -> float:
        """The recaptures of the home colour."""
        return sum(counts.home for counts in self.evidence)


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


def check_agreement(
    plots: SquarePlots, pool: PlotPool, survival: float, emigration: float
) -> ChiSquareTest:
    """Pearson's test that the plots share the pooled rates. A single plot has no df.

    Each plot gives two binomials: how many animals were recaught, and how many of the home
    colour's recaptures had stayed.
    """
    if len(rows := pool.rows) < 2:
        return ChiSquareTest(0.0, 0)
    hits = np.append(plots.recaught[rows], plots.home[rows, 0])
    trials = np.append(plots.stocked[rows], plots.home[rows].sum(axis=1))
    chance = np.append(*_chances(pool, survival, emigration))
    hits, trials, chance = (values[trials > 0] for values in (hits, trials, chance))
    statistic = ((hits - trials * chance) ** 2 / (trials * chance * (1 - chance))).sum()
    return ChiSquareTest(float(statistic), max(len(trials) - 2, len(rows) - 1))


def find_disagreement(tests: Sequence[ChiSquareTest], alpha: float) -> Mask:
    """The pools whose plots differ, allowing for how many pools were tested.

    One fails by itself at Bonferroni's level. If the summed χ² fails at `alpha`, so do the pools
    with p ≤ `alpha`, or without any such, all that were tested.
    """
    p = np.array([test.p for test in tests])
    tested = ~np.isnan(p)
    total = ChiSquareTest(sum(t.statistic for t in tests), sum(t.df for t in tests))
    if total.p <= alpha:
        return p <= alpha if (p <= alpha).any() else tested
    return np.asarray(p * tested.sum() <= alpha)


def may_hide_variation(
    plots: SquarePlots, pool: PlotPool, survival: Estimate[float], emigration: float
) -> bool:
    """Whether variation that so few plots cannot rule out would double the variance of φ.

    The share recaught has dispersion ĉ = χ²/df among plots. At its upper 90 % limit c, the
    posterior's variance grows by (c − 1)·φ²/Σ(np/(1 − p)), for n stocked and recapture chance p.
    """
    if (df := len(pool.rows) - 1) < 1:
        return False
    stocked = plots.stocked[pool.rows]
    chance, _ = _chances(pool, survival.value, emigration)
    squares = (plots.recaught[pool.rows] - stocked * chance) ** 2 / (
        stocked * chance * (1 - chance)
    )
    dispersion = squares.sum() / scipy.special.chdtri(df, 0.9)
    dispersion = min(dispersion, 1 + (stocked.mean() - 1) * _MOST_CORRELATION)
    counting = survival.value**2 / (stocked * chance / (1 - chance)).sum()
    return bool((dispersion - 1) * counting > ((survival.high - survival.low) / (2 * Z)) ** 2)


def _chances(pool: PlotPool, survival: float, emigration: float) -> tuple[Floats, Floats]:
    """In each plot: of being recaught, and of having stayed for the home colour that is."""
    efficiency, duration, spread = pool.conditions.T
    moves = movement_chances(sigma_for_emigration(np.array(emigration)) * spread)
    recapture = efficiency * survival**duration * moves.anywhere
    recapture, stayed = np.clip([recapture, moves.stay / moves.anywhere], 1e-9, 1 - 1e-9)
    return recapture, stayed
