"""The figures of `square` that compare plots and treatments."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from crabwise.core.analysis.figure import (
    INK,
    Axis,
    Bars,
    ErrorBars,
    Figure,
    Line,
    Mark,
    Panel,
    Points,
    category_axis,
    stack_panels,
)
from crabwise.core.analysis.table import Table
from crabwise.core.common.arrays import Floats
from crabwise.core.common.text import format_exact
from crabwise.core.methods.recapture.square.plots import Plots
from crabwise.core.methods.recapture.square.pooling import Pool
from crabwise.core.recapture.square.movement import emigration_ratio
from crabwise.core.stats.intervals import binomial_limits, mean_and_se

_RATES = ("mortality", "emigration")
_POOLED = (
    "Pooled posterior means with 95 % intervals, which take a group's plots to share "
    "the same rates."
)


@dataclass(frozen=True, eq=False)
class Study:
    plots: Plots
    pools: Sequence[Pool]
    by: Sequence[str]
    each: Table
    pooled: Table

    @property
    def groups(self) -> Axis:
        names = [
            "\n".join(
                [
                    *(label or "(blank)" for label in pool.labels or (pool.name,)),
                    f"n = {len(pool.rows)}",
                ]
            )
            for pool in self.pools
        ]
        return category_axis(" × ".join(self.by), names)

    @property
    def places(self) -> Floats:
        return np.arange(len(self.pools), dtype=float)


def period(hours: Floats) -> str:
    return (
        f"in {format_exact(hours[0])} h" if (hours == hours[0]).all() else "in the plot's own time"
    )


def _estimate(table: Table, name: str) -> Floats:
    return np.array([table.columns[name + end] for end in ("", "_low", "_high")])


def _bars(
    x: Floats,
    estimate: Floats,
    label: str,
    series: int,
    width: float,
    keyed: bool = True,
    errors: str = "95 % interval",
) -> list[Mark]:
    return [
        Bars(x, estimate[0], width, colour=series, label=label, keyed=keyed),
        ErrorBars(x, estimate[1], estimate[2], colour=INK, label=f"{label}, {errors}"),
    ]


def by_plot(study: Study) -> Figure:
    names, x = study.plots.names.tolist(), np.arange(len(study.plots), dtype=float)
    separable = study.each.columns["separable"].astype(bool)
    panels = []
    for series, name in enumerate(_RATES):
        mean, low, high = _estimate(study.each, name)
        marks: list[Mark] = [
            ErrorBars(x, low, high, colour=series, label="95 % interval"),
            Points(x[separable], mean[separable], colour=series, label=name.capitalize()),
        ]
        if not separable.all():
            label = "Cannot tell death from leaving"
            marks.append(
                Points(
                    x[~separable],
                    mean[~separable],
                    hollow=True,
                    colour=series,
                    label=label,
                    keyed=True,
                )
            )
        axis = Axis(f"{name.capitalize()} {period(study.plots.hours)}", range=(0, 1))
        panels.append(Panel(name, category_axis("Plot", names), axis, tuple(marks)))
    return Figure(
        stack_panels(panels),
        caption="Mortality and emigration in each plot: posterior means with 95 % intervals.",
    )


def by_treatment(study: Study) -> Figure:
    marks = [
        mark
        for series, name in enumerate(_RATES)
        for mark in _bars(
            study.places + 0.38 * (series - 0.5),
            _estimate(study.pooled, name),
            name.capitalize(),
            series,
            0.38,
        )
    ]
    axis = Axis(f"Probability {period(study.pooled.columns['hours'])}", range=(0, 1))
    return Figure(
        (Panel("main", study.groups, axis, tuple(marks)),),
        caption=f"Mortality and emigration. {_POOLED}",
    )


def shares_of_loss(study: Study) -> Figure:
    x, share = study.places, _estimate(study.pooled, "mortality_share")
    emigration = Bars(x, np.ones(len(x)), base=share[0], colour=1, label="Emigration", keyed=True)
    mortality, errors = _bars(x, share, "Mortality", 0, emigration.width)
    panel = Panel(
        "main", study.groups, Axis("Share of loss", range=(0, 1)), (mortality, emigration, errors)
    )
    return Figure(
        (panel,),
        caption=f"Mortality's and emigration's shares of the loss, scaled to sum to one. {_POOLED}",
    )


def loss_and_colonisation(study: Study) -> Figure:
    panels = []
    for name, label, series in (("loss", "Loss", 2), ("colonisation", "Colonisation", 3)):
        values = study.each.columns[f"{name}_per_m2"]
        if not np.isnan(values).all():
            mean, se = np.array([mean_and_se(values[pool.rows]) for pool in study.pools]).T
            marks = _bars(
                study.places,
                np.array([mean, mean - se, mean + se]),
                label,
                series,
                0.7,
                keyed=False,
                errors="± 1 SE",
            )
            panels.append(
                Panel(name, study.groups, Axis(f"{label} (per m²)", range=(0, None)), tuple(marks))
            )
    arrived = ", and unmarked animals arrived," if len(panels) > 1 else ""
    return Figure(
        stack_panels(panels),
        caption=f"Marked animals lost{arrived} {period(study.plots.hours)}: means ± 1 "
        "SE over plots.",
    )


def routes(study: Study) -> Figure:
    """Emigration as the paper splits it, in the plots that had plankton nets."""
    plots = study.plots
    with_nets = [replace(p, rows=p.rows[~np.isnan(plots.planktonic[p.rows])]) for p in study.pools]
    shown = np.array([len(p.rows) > 0 for p in with_nets])
    study = replace(study, pools=[p for p in with_nets if len(p.rows)])

    def total(values: Floats) -> Floats:
        return np.array([values[p.rows].sum() for p in study.pools])

    stocked, caught = total(plots.stocked), total(plots.planktonic)
    lost = np.maximum(1 - total(plots.recaught / plots.efficiency) / stocked, 0)
    everything = lost * _estimate(study.pooled, "emigration_share")[:, shown]
    planktonic = np.array([caught / stocked, *binomial_limits(caught, stocked)])
    middle = everything[0] - planktonic[0]
    below = np.hypot(everything[0] - everything[1], planktonic[2] - planktonic[0])
    above = np.hypot(everything[2] - everything[0], planktonic[0] - planktonic[1])
    marks = (
        *_bars(
            study.places - 0.19,
            np.array([middle, middle - below, middle + above]),
            "Benthic",
            1,
            0.38,
        ),
        *_bars(study.places + 0.19, planktonic, "Planktonic", 3, 0.38),
    )
    return Figure(
        (Panel("main", study.groups, Axis("Share of released animals"), marks),),
        caption="Planktonic emigrants are those caught in the nets; benthic ones are the rest of "
        "emigration's pooled share of the loss. Approximate 95 % intervals.",
    )


def ratio_curve(study: Study) -> Figure:
    x, fitted = np.linspace(0, 0.995, 200), study.pooled.columns["emigration"]
    marks = (
        Line(
            np.array([0.0, 1.0]),
            np.array([2.0, 2.0]),
            "dashed",
            colour=INK,
            label="Jackson's r = 2",
            keyed=True,
        ),
        Line(x, emigration_ratio(x), label="Random movement", keyed=True),
        Points(
            fitted,
            emigration_ratio(fitted),
            [p.name for p in study.pools],
            colour=1,
            label="Pooled estimates",
            keyed=True,
        ),
    )
    return Figure(
        (
            Panel(
                "main",
                Axis("Emigration from a square, ε", range=(0, 1)),
                Axis("Square ÷ plot emigration, r(ε)", range=(1, 2.1)),
                marks,
            ),
        ),
        caption="Jackson took a square to lose twice the share that the plot does. That holds only "
        "while few animals leave; beyond it his method overstates mortality.",
    )
