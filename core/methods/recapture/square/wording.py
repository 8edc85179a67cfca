"""The sentences of `square`."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.estimates import format_estimate
from crabwise.core.common.arrays import Floats, Mask
from crabwise.core.common.text import count_of, format_exact, format_percent, join_words, name_items
from crabwise.core.methods.recapture.square.inputs import SquareResults
from crabwise.core.stats.estimate import Estimate

BLANK_LABEL, ALL_PLOTS = "(blank)", "All plots"


def pool_names(results: SquareResults) -> list[str]:
    return [
        ", ".join(label or BLANK_LABEL for label in labels) or ALL_PLOTS
        for labels in results.pool_labels
    ]


def _format_rate(rates: Estimate[Floats], at: int | np.intp = 0) -> str:
    return format_estimate(rates.at(int(at)), format_percent, "%", brief=True)


def _format_extremes(rates: Estimate[Floats]) -> tuple[str, str]:
    return _format_rate(rates, rates.value.argmin()), _format_rate(rates, rates.value.argmax())


def answer(results: SquareResults) -> str:
    pooled, hours = results.by_pool.posterior, format_exact(results.pools[0].hours)
    basis = f"Posterior means with 95 % intervals, from {count_of(len(results.plots), 'plot')}."
    if (groups := len(results.pools)) > 1:
        fewest_died, most_died = _format_extremes(pooled.mortality)
        fewest_left, most_left = _format_extremes(pooled.emigration)
        return (
            f"Over {groups} groups, mortality ran from {fewest_died} to {most_died} in {hours} h, "
            f"and emigration ran from {fewest_left} to {most_left}. {basis}"
        )
    if not results.by_pool.separable[0]:
        return (
            f"In {hours} h, {_format_rate(pooled.loss)} died or left their square, but these "
            "counts cannot tell which. Posterior means with 95 % intervals."
        )
    died, left = _format_rate(pooled.mortality), _format_rate(pooled.emigration)
    return f"In {hours} h, {died} died, and {left} of the survivors left their square. {basis}"


def warnings(results: SquareResults, alpha: float) -> Iterator[str]:
    plots, jackson, pool = results.plots, results.by_plot.jackson, results.pools[0]

    def name_plots(which: Mask) -> str:
        return name_items("Plot", results.plot_names[which])

    if (inseparable := ~results.by_plot.separable).any():
        yield (
            f"{name_plots(inseparable)}: with no recapture of the home colour, a plot cannot tell "
            "death from leaving, and has no peak. Pooling, more animals or a shorter time would "
            "help."
        )
    if (drifted := results.drift.p <= alpha).any():
        warning = (
            f"{name_plots(drifted)}: the animals seem to have drifted one way "
            f"(p ≤ {format_exact(alpha)}), which the method does not allow for. Nothing was left "
            "out; exclude the row if you agree."
        )
        expected = alpha * len(plots)
        by_chance = f"Of {len(plots)} plots, up to about {expected:.0f} would fail by chance."
        yield f"{warning} {by_chance}" if expected >= 1 else warning
    if len(disagree := np.flatnonzero(results.agreement_p <= alpha)):
        names = pool_names(results)
        groups = join_words(f"“{names[at]}”" for at in disagree)
        yield (
            f"{groups}: the pooled plots differ more than chance explains, so the pooled intervals "
            "are too narrow. Pool by treatment, or read the plots one by one."
        )
    if (plots.hours != pool.hours).any() or (plots.side_m != pool.side_m).any():
        yield (
            "The plots differ in duration or size. Each plot's rates are for its own; pooled rates "
            f"are for {format_exact(pool.hours)} h and squares of {format_exact(pool.side_m)} m."
        )
    if (failed := jackson.undefined | jackson.outside_range).any():
        yield (
            f"{name_plots(failed)}: Jackson's own formulas give no value, or one outside 0–1, as "
            "they often do with few animals. The estimates above do not rest on them."
        )
    if (negative := results.losses.benthic_per_m2 < 0).any():
        yield (
            f"{name_plots(negative)}: the nets caught more than the estimated emigrants, so "
            "benthic emigration comes out negative."
        )
