"""Plots taken together: their joint evidence, and whether they agree."""

from dataclasses import dataclass

import numpy as np
import scipy

from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.methods.recapture.square.plots import Plots
from crabwise.core.recapture.square.movement import chances, sigma_for_emigration
from crabwise.core.recapture.square.posterior import Evidence
from crabwise.core.stats.groups import distinct_rows


@dataclass(frozen=True, eq=False)
class Pool:
    labels: tuple[str, ...]
    rows: Ints
    # For each plot: its efficiency, duration and spread, as in Evidence.
    conditions: Floats
    evidence: tuple[Evidence, ...]

    @property
    def name(self) -> str:
        return ", ".join(label or "(blank)" for label in self.labels) or "All plots"


def pool(
    plots: Plots,
    labels: tuple[str, ...],
    rows: Ints,
    hours: float,
    side_m: float,
    worth: Floats | None = None,
) -> Pool:
    """Plots share one death rate and one diffusion coefficient, stated for these hours and side.

    `worth` scales down each plot's counts, where plots vary more than counting alone explains.
    """
    duration = plots.hours[rows] / hours
    spread = np.sqrt(duration) * side_m / plots.side_m[rows]
    conditions = np.column_stack([plots.efficiency[rows], duration, spread])
    distinct, which = distinct_rows(conditions)
    totals = np.zeros((len(distinct), plots.counts.shape[1]))
    np.add.at(totals, which, plots.counts[rows] * (1 if worth is None else worth[rows, None]))
    evidence = tuple(Evidence(*row) for row in np.hstack([totals, distinct]).tolist())
    return Pool(labels, rows, conditions, evidence)


def agreement_p(plots: Plots, pooled: Pool, survival: float, emigration: float) -> float:
    """Pearson's test that the plots share the pooled rates; NaN for a single plot.

    Each plot gives two binomials: how many animals were recaught, and how many of the home
    colour's recaptures had stayed.
    """
    rows = pooled.rows
    efficiency, duration, spread = pooled.conditions.T
    where = chances(sigma_for_emigration(np.array(emigration)) * spread)
    hits = np.concatenate([plots.recaught[rows], plots.home[rows, 0]])
    trials = np.concatenate([plots.stocked[rows], plots.home[rows].sum(axis=1)])
    chance = np.concatenate(
        [efficiency * survival**duration * where.anywhere, where.stay / where.anywhere]
    )
    hits, trials, chance = (
        hits[trials > 0],
        trials[trials > 0],
        np.clip(chance[trials > 0], 1e-9, 1 - 1e-9),
    )
    statistic = ((hits - trials * chance) ** 2 / (trials * chance * (1 - chance))).sum()
    degrees = max(len(trials) - 2, len(rows) - 1)
    return float(scipy.special.chdtrc(degrees, statistic)) if len(rows) > 1 else np.nan
