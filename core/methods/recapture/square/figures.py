"""The figures of `square`."""

from collections.abc import Mapping, Sequence

import numpy as np

from crabwise.core.analysis.estimates import error_bars, estimate_marks
from crabwise.core.analysis.figure import (
    INK,
    Axis,
    Bars,
    Figure,
    Line,
    Mark,
    Panel,
    Points,
    Sample,
    category_axis,
    stack_panels,
)
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.common.arrays import Floats, Ints
from crabwise.core.common.text import format_exact
from crabwise.core.methods.recapture.square.inputs import SquareResults
from crabwise.core.methods.recapture.square.posterior_figure import posterior_figure
from crabwise.core.methods.recapture.square.recapture_figure import design_figure, recapture_figure
from crabwise.core.methods.recapture.square.wording import ALL_PLOTS, BLANK_LABEL, pool_names
from crabwise.core.recapture.square.movement import emigration_ratio
from crabwise.core.recapture.square.plots import split_emigration
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.intervals import mean_and_se, plus_minus_se

TITLES = {
    "plots": "Estimates by plot",
    "posterior": "Joint posterior",
    "treatments": "Mortality and emigration by treatment",
    "shares": "Shares of loss",
    "loss": "Loss and colonisation",
    "routes": "Benthic and planktonic emigration",
    "ratio": "Jackson's ratio r(ε)",
    "recaptures": "Recaptures by plot",
    "design": "The plot, with its recaptures",
}
# Each series' label and colour.
_SERIES = {
    "mortality": ("Mortality", 0),
    "emigration": ("Emigration", 1),
    "loss": ("Loss", 2),
    "colonisation": ("Colonisation", 3),
    "benthic": ("Benthic", 1),
    "planktonic": ("Planktonic", 3),
}
_POOLED_NOTE = (
    "Bars are pooled posterior means with 95 % credible intervals, which take a group's plots to "
    "share the same rates."
)


def figures(results: SquareResults, row_ids: Ints) -> dict[str, LazyFigure]:
    plots = results.plots
    subjects = [f"Plot {name}" for name in results.plot_names]
    subjects += [f"{name} (pooled)" for name in pool_names(results)]

    def draw_posterior(at: int) -> Figure:
        if at < len(plots):
            return posterior_figure(
                plots.evidence(at), subjects[at], plots.hours[at], plots.stocked[at]
            )
        pool = results.pools[at - len(plots)]
        return posterior_figure(
            pool.evidence, subjects[at], pool.hours, plots.stocked[pool.rows].sum()
        )

    drawings = {
        "plots": LazyFigure.of(_by_plot, results),
        "posterior": LazyFigure(draw_posterior, subjects, row_ids.tolist()),
        "treatments": LazyFigure.of(_by_treatment, results),
        "shares": LazyFigure.of(_shares_of_loss, results),
        "loss": LazyFigure.of(_loss_and_colonisation, results),
        "ratio": LazyFigure.of(_ratio_curve, results),
        "recaptures": LazyFigure.of(recapture_figure, results),
        "design": LazyFigure.of(design_figure, results),
    }
    if not np.isnan(plots.planktonic).all():
        drawings["routes"] = LazyFigure.of(_routes, results)
    return drawings


def _count_plots(results: SquareResults) -> Sample:
    return Sample(len(results.plots), "plot")


def _common_hours(results: SquareResults) -> str:
    """Blank if the plots' durations differ."""
    hours = results.plots.hours
    return format_exact(hours[0]) if (hours == hours[0]).all() else ""


def _pool_axis(results: SquareResults, rows: Sequence[Ints] = ()) -> Axis:
    """With the number of each pool's plots, or of its `rows`. A pool with none is left out."""
    rows = rows or [pool.rows for pool in results.pools]
    pools = [
        (labels, len(own))
        for labels, own in zip(results.pool_labels, rows, strict=True)
        if len(own)
    ]
    names = [
        "\n".join(label or BLANK_LABEL for label in labels or (ALL_PLOTS,)) for labels, _ in pools
    ]
    title, counts = " × ".join(results.pool_by), [count for _, count in pools]
    if len(pools) > 1 and len(set(counts)) == 1:
        return category_axis(f"{title} (n = {counts[0]} each)", names)
    return category_axis(title, [f"{name}\nn = {n}" for name, n in zip(names, counts, strict=True)])


def _bars(
    series: str, estimate: Estimate[Floats], offset: float = 0, width: float = 0.7
) -> Sequence[Mark]:
    """Pooled estimates have a key, and means ± SE a panel of their own."""
    (label, colour), is_mean = _SERIES[series], estimate.kind == "se"
    return estimate_marks(
        np.arange(float(len(estimate.value))) + offset,
        estimate,
        "bars",
        series=series,
        colour=colour,
        interval_label=f"{label}, ± 1 SE" if is_mean else f"{label}, 95 % interval",
        width=width,
        label=label,
        keyed=not is_mean,
    )


def _paired_bars(pair: Mapping[str, Estimate[Floats]]) -> tuple[Mark, ...]:
    left, right = pair.items()
    return *_bars(*left, -0.19, 0.38), *_bars(*right, 0.19, 0.38)


def _by_plot(results: SquareResults) -> Figure:
    posterior, separable = results.by_plot.posterior, results.by_plot.separable
    x, hours = np.arange(float(len(separable))), _common_hours(results)
    x_axis, panels = category_axis("Plot", results.plot_names.tolist()), []
    for series, rate in (("mortality", posterior.mortality), ("emigration", posterior.emigration)):
        label, colour = _SERIES[series]
        marks: list[Mark] = [
            error_bars(x, rate, series=series, colour=colour),
            Points(x[separable], rate.value[separable], series=series, colour=colour, label=label),
        ]
        if not separable.all():
            marks.append(
                Points(
                    x[~separable],
                    rate.value[~separable],
                    hollow=True,
                    series="inseparable",
                    colour=INK,
                    label="Cannot tell death from leaving",
                    keyed=True,
                )
            )
        y_label = f"{label} in {hours} h" if hours else f"{label} in the plot's own time"
        panels.append(Panel(series, x_axis, Axis(y_label, range=(0, 1)), tuple(marks)))
    caption = "Mortality and emigration in each plot: posterior means with 95 % credible intervals."
    return Figure(stack_panels(panels), caption=caption, sample=_count_plots(results))


def _by_treatment(results: SquareResults) -> Figure:
    pooled = results.by_pool.posterior
    marks = _paired_bars({"mortality": pooled.mortality, "emigration": pooled.emigration})
    axis = Axis(f"Probability in {format_exact(results.pools[0].hours)} h", range=(0, 1))
    panel = Panel("main", _pool_axis(results), axis, marks)
    return Figure(
        (panel,),
        caption=f"Probabilities of mortality and emigration. {_POOLED_NOTE}",
        sample=_count_plots(results),
    )


def _shares_of_loss(results: SquareResults) -> Figure:
    share = results.by_pool.posterior.mortality_share
    x, (label, colour) = np.arange(float(len(share.value))), _SERIES["emigration"]
    mortality, interval = _bars("mortality", share)
    top = np.ones(len(x))
    emigration = Bars(
        x, top, base=share.value, series="emigration", colour=colour, label=label, keyed=True
    )
    axis = Axis("Share of loss", range=(0, 1))
    panel = Panel("main", _pool_axis(results), axis, (mortality, emigration, interval))
    caption = "Mortality's and emigration's shares of the loss, scaled to sum to one."
    return Figure((panel,), caption=f"{caption} {_POOLED_NOTE}", sample=_count_plots(results))


def _loss_and_colonisation(results: SquareResults) -> Figure:
    losses, panels = results.losses, []
    densities = {"loss": losses.loss_per_m2, "colonisation": losses.colonisation_per_m2}
    for series, values in densities.items():
        if not np.isnan(values).all():
            mean, se = np.array([mean_and_se(values[pool.rows]) for pool in results.pools]).T
            axis = Axis(f"{_SERIES[series][0]} (per m²)", range=(0, None))
            marks = tuple(_bars(series, plus_minus_se(mean, se)))
            panels.append(Panel(series, _pool_axis(results), axis, marks))
    hours = _common_hours(results)
    if len(panels) > 1:
        caption = (
            f"Marked animals lost, and unmarked animals arrived, in {hours} h: means ± 1 SE over "
            "plots."
            if hours
            else "Marked animals lost, and unmarked animals arrived, in the plot's own time: means "
            "± 1 SE over plots."
        )
    elif hours:
        caption = f"Marked animals lost in {hours} h: means ± 1 SE over plots."
    else:
        caption = "Marked animals lost in the plot's own time: means ± 1 SE over plots."
    return Figure(stack_panels(panels), caption=caption, sample=_count_plots(results))


def _routes(results: SquareResults) -> Figure:
    """Emigration as the paper splits it, in the plots that had plankton nets."""
    has_nets = ~np.isnan(results.plots.planktonic)
    netted = [pool.rows[has_nets[pool.rows]] for pool in results.pools]
    shown = [at for at, rows in enumerate(netted) if len(rows)]
    share = results.by_pool.posterior.emigration_share[shown]
    benthic, planktonic = split_emigration(results.plots, [netted[at] for at in shown], share)
    marks = _paired_bars({"benthic": benthic, "planktonic": planktonic})
    return Figure(
        (Panel("main", _pool_axis(results, netted), Axis("Share of released animals"), marks),),
        caption="Emigration by route. Planktonic emigrants are those caught in the nets; benthic "
        "ones are the rest of emigration's pooled share of the loss. Error bars are approximate "
        "95 % intervals.",
        sample=Sample(int(has_nets.sum()), "plot"),
    )


def _ratio_curve(results: SquareResults) -> Figure:
    x, pooled = np.linspace(0, 0.995, 200), results.by_pool.posterior.emigration.value
    ends, two = np.array([0.0, 1.0]), np.full(2, 2.0)
    marks = (
        Line(
            ends, two, "dashed", series="reference", colour=INK, label="Jackson's r = 2", keyed=True
        ),
        Line(x, emigration_ratio(x), series="model", label="Random movement", keyed=True),
        Points(
            pooled,
            emigration_ratio(pooled),
            pool_names(results),
            series="pooled",
            colour=1,
            label="Pooled estimates",
            keyed=True,
        ),
    )
    x_axis = Axis("Emigration from a square, ε", range=(0, 1))
    y_axis = Axis("Square ÷ plot emigration, r(ε)", range=(1, 2.1))
    return Figure(
        (Panel("main", x_axis, y_axis, marks),),
        caption="Ratio of emigration from a square to that from the whole plot, if animals move at "
        "random (curve), with the pooled estimates (points). Jackson took it to be 2 (dashed), "
        "which overstates mortality unless few animals leave.",
        sample=_count_plots(results),
    )
