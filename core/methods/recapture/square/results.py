"""Filling the tables of `square`."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from crabwise.core.analysis.inputs import SheetData
from crabwise.core.analysis.table import Table
from crabwise.core.common.arrays import Array, Floats, safe_divide
from crabwise.core.common.steps import Steps, map_steps
from crabwise.core.methods.recapture.square import tables
from crabwise.core.methods.recapture.square.plots import Plots
from crabwise.core.methods.recapture.square.pooling import Pool, agreement_p
from crabwise.core.methods.recapture.square.sheet import HOME
from crabwise.core.recapture.square import direction, jackson
from crabwise.core.recapture.square.estimator import QUANTITIES, summary
from crabwise.core.recapture.square.posterior import Evidence
from crabwise.core.stats.groups import map_distinct_rows
from crabwise.core.stats.significance import binomial_p

_ENDS = ("", "_low", "_high")
_NOTE = "Posterior means with 95 % equal-tailed intervals, under a flat prior."
_DRIFT_TESTS = np.array(["two adjacent squares, exact", "four squares, simulated"], dtype=object)
Columns = dict[str, Array]


def plots_table(plots: Plots, data: SheetData, settings: Mapping[str, Any]) -> Steps[Table]:
    summaries = yield from map_distinct_rows(
        lambda rescale, *counts: summary((Evidence(*counts),), rescale),
        settings["period_hours"] / plots.hours,
        plots.counts,
        plots.efficiency,
    )
    columns = _from_summaries(summaries, plots.hours, plots.side_m, settings)
    in_square = plots.home[:, 0] / plots.released / plots.efficiency
    columns |= _jackson(in_square, plots.recaught / plots.stocked / plots.efficiency)
    columns |= _counted(plots, columns)
    columns |= yield from _drift(plots, columns, settings)
    columns |= dict(zip(HOME, plots.home.T, strict=True))
    columns |= {
        "plot": plots.names,
        "released": plots.released,
        "others_released": plots.others_released,
        "efficiency": plots.efficiency,
        "others": plots.others,
        "unmarked": plots.unmarked,
    }
    return tables.PLOTS.from_columns(columns, note=_NOTE, row_ids=data.row_ids, extras=data.extras)


def pooled_table(
    plots: Plots,
    pools: Sequence[Pool],
    by: Sequence[str],
    hours: float,
    side_m: float,
    settings: Mapping[str, Any],
) -> Steps[Table]:
    ones, rescale = np.ones(len(pools)), settings["period_hours"] / hours
    summaries = yield from map_steps(lambda pool: summary(pool.evidence, rescale), pools)
    columns = _from_summaries(np.array(summaries), hours * ones, side_m * ones, settings)

    def retained(recaught: Floats, stock: Floats) -> Floats:
        """Jackson's shares can only be added over plots that ran for the same time and size."""
        return np.array(
            [
                recaught[p.rows].sum() / (stock * plots.efficiency)[p.rows].sum()
                if (p.conditions[:, 1:] == 1).all()
                else np.nan
                for p in pools
            ]
        )

    columns |= _jackson(
        retained(plots.home[:, 0], plots.released), retained(plots.recaught, plots.stocked)
    )
    fits = zip(pools, columns["survival"], columns["emigration"], strict=True)
    columns["agreement_p"] = np.array([agreement_p(plots, *fit) for fit in fits])
    columns["group"] = np.array([p.name for p in pools], dtype=object)
    columns["plots"] = np.array([len(p.rows) for p in pools])
    labels = {
        header: np.array([p.labels[at] for p in pools], dtype=object)
        for at, header in enumerate(by)
    }
    note = f"{_NOTE} The plots of a group are taken to share the same rates."
    return tables.POOLED.from_columns(columns, note=note, extras=labels)


def _from_summaries(
    summaries: Floats, hours: Floats, side_m: Floats, settings: Mapping[str, Any]
) -> Columns:
    columns = dict(zip(QUANTITIES, summaries.T, strict=True))
    columns |= {
        f"diffusion{end}": (columns[f"sigma{end}"] * side_m) ** 2 / (2 * hours) for end in _ENDS
    }
    return columns | {
        "separable": columns["separable"] > 0,
        "hours": hours,
        "side_m": side_m,
        "period_hours": np.full(len(hours), settings["period_hours"]),
    }


def _jackson(in_square: Floats, in_plot: Floats) -> Columns:
    estimates = np.array(
        [
            *jackson.with_fixed_ratio(in_square, in_plot),
            *jackson.with_modelled_ratio(in_square, in_plot),
        ]
    )
    names = [
        f"jackson_{how}{what}" for how in ("", "iterated_") for what in ("survival", "emigration")
    ]
    outside: Array = np.asarray((abs(estimates - 0.5) > 0.5 + 1e-9).any(axis=0))
    return dict(zip(names, estimates, strict=True)) | {"jackson_outside": outside}


def _counted(plots: Plots, columns: Columns) -> Columns:
    area = 4 * plots.side_m**2
    lost = np.maximum(plots.stocked - plots.recaught / plots.efficiency, 0) / area
    emigrants = {
        f"emigrants_per_m2{end}": lost * columns[f"emigration_share{end}"] for end in _ENDS
    }
    return emigrants | {
        "observed_loss_square": 1 - plots.home[:, 0] / plots.released,
        "observed_loss_plot": 1 - plots.recaught / plots.stocked,
        "loss_per_m2": lost,
        "planktonic_per_m2": plots.planktonic / area,
        "benthic_per_m2": emigrants["emigrants_per_m2"] - plots.planktonic / area,
        "colonisation_per_m2": plots.unmarked / plots.efficiency / area,
        "turnover": safe_divide(plots.unmarked, plots.unmarked + plots.recaught),
    }


def _drift(plots: Plots, columns: Columns, settings: Mapping[str, Any]) -> Steps[Columns]:
    statistic = direction.chi_square(plots.home + plots.others_by_square)
    by_square = ~np.isnan(statistic)
    found = columns["survival"] * plots.efficiency
    fits = (statistic, plots.released, plots.others_released, found, columns["emigration"])
    p = binomial_p(plots.home[:, 1], plots.home[:, 3])
    p[by_square] = yield from map_distinct_rows(
        partial(direction.simulated_p, settings["seed"]), *(fit[by_square] for fit in fits)
    )
    return {
        "drift_chi_square": statistic,
        "drift_p_tabled": direction.tabled_p(statistic),
        "drift_p": p,
        "drift_test": _DRIFT_TESTS[by_square.astype(int)],
        "drift": p <= settings["alpha"],
    }
