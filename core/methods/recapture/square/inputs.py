"""From the sheet and the settings of `square` to its estimates."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.common.arrays import Array, Floats, Mask
from crabwise.core.common.steps import Steps
from crabwise.core.methods.recapture.square import sheets
from crabwise.core.methods.recapture.square.settings import SquareSettings
from crabwise.core.recapture.square.drift import DriftTests, check_drift
from crabwise.core.recapture.square.estimator import SquareRates, estimate_plots, estimate_pools
from crabwise.core.recapture.square.plots import PlotLosses, SquarePlots, count_losses
from crabwise.core.recapture.square.pooling import (
    PlotPool,
    check_agreement,
    may_hide_variation,
    pool_plots,
)
from crabwise.core.stats.groups import group_rows
from crabwise.core.stats.significance import ChiSquareTest


@dataclass(frozen=True, eq=False)
class SquareResults:
    plots: SquarePlots
    plot_names: Array
    by_plot: SquareRates
    losses: PlotLosses
    drift: DriftTests
    pools: Sequence[PlotPool]
    # The headers of the columns to pool by, and each pool's labels in them.
    pool_by: Sequence[str]
    pool_labels: Sequence[tuple[str, ...]]
    by_pool: SquareRates
    agreement: Sequence[ChiSquareTest]
    may_hide_variation: Mask

    @property
    def agreement_p(self) -> Floats:
        return np.array([test.p for test in self.agreement])


def estimate_experiment(data: SheetData, settings: SquareSettings) -> Steps[SquareResults]:
    plots, pool_by = plots_from(data, settings), data.chosen["pool_by"]
    # Pooled rates are stated for what the plots share, and where they differ for the settings.
    hours, side_m = (
        float(values[0]) if (values == values[0]).all() else fallback
        for values, fallback in ((plots.hours, settings.hours), (plots.side_m, settings.side_m))
    )
    groups = group_rows(list(pool_by.values()), len(plots))
    pools = [pool_plots(plots, rows, hours, side_m) for rows in groups.values()]
    by_plot = yield from estimate_plots(plots, settings.period_hours)
    each = by_plot.posterior
    drift = yield from check_drift(plots, each.survival.value, each.emigration.value, settings.seed)
    by_pool = yield from estimate_pools(plots, pools, settings.period_hours)
    pooled = by_pool.posterior
    fits = [
        (pool, pooled.survival.at(at), pooled.emigration.value[at]) for at, pool in enumerate(pools)
    ]
    return SquareResults(
        plots=plots,
        plot_names=data.names("plot"),
        by_plot=by_plot,
        losses=count_losses(plots, each.emigration_share),
        drift=drift,
        pools=pools,
        pool_by=list(pool_by),
        pool_labels=list(groups),
        by_pool=by_pool,
        agreement=[check_agreement(plots, pool, phi.value, epsilon) for pool, phi, epsilon in fits],
        may_hide_variation=np.array([may_hide_variation(plots, *fit) for fit in fits]),
    )


def plots_from(data: SheetData, settings: SquareSettings) -> SquarePlots:
    """The counts as seen from each home square, whichever way they were written down."""
    rows = data.columns
    if data.layout == sheets.BY_SQUARE.name:
        home, others_by_square = _rotate_to_home(rows, settings.numbering)
        others = others_by_square.sum(axis=1)
        unmarked = sheets.stack_columns(rows, sheets.by_square("unmarked")).sum(axis=1)
    else:
        home = sheets.stack_columns(rows, sheets.HOME)
        others_by_square = sheets.stack_columns(rows, sheets.OTHERS)
        others, unmarked = sheets.others_recaught(rows), rows["unmarked"]
    return SquarePlots(
        released=rows["released"],
        others_released=sheets.others_released(rows),
        home=home,
        others_by_square=others_by_square,
        others=others,
        unmarked=unmarked,
        planktonic=rows["planktonic"],
        hours=np.nan_to_num(rows["hours"], nan=settings.hours),
        side_m=np.nan_to_num(rows["side_m"], nan=settings.side_m),
        efficiency=np.nan_to_num(rows["efficiency"], nan=settings.efficiency),
    )


def _rotate_to_home(rows: sheets.PlotColumns, numbering: str) -> tuple[Floats, Floats]:
    """The home colour and the other colour, in the squares going anticlockwise from home."""
    ring = np.array(sheets.CLOCKWISE[numbering]) - 1
    start = np.argsort(ring)[rows["home_square"].astype(int) - 1]
    squares = ring[(start[:, None] - np.arange(4)) % 4]
    red, blue = (
        np.take_along_axis(sheets.stack_columns(rows, sheets.by_square(colour)), squares, axis=1)
        for colour in sheets.COLOURS
    )
    home_is_red = (rows["home_colour"] == "red")[:, None]
    return np.where(home_is_red, red, blue), np.where(home_is_red, blue, red)
