"""What a report's Methods say of `square`."""

from collections.abc import Iterator

import numpy as np

from crabwise.core.analysis.inputs import Inputs
from crabwise.core.analysis.prose import (
    Definition,
    Detail,
    ProseContext,
    format_count_of,
    format_range,
    format_value,
)
from crabwise.core.common.text import count_of, join_words, quote
from crabwise.core.methods.recapture.square.inputs import SquareResults, plots_from
from crabwise.core.methods.recapture.square.settings import SquareSettings
from crabwise.core.methods.recapture.square.sheets import BY_SQUARE
from crabwise.core.recapture.square.drift import DRIFT_SIMULATIONS

AIM = (
    "We set out to divide the loss of marked animals into mortality and emigration by the "
    "square-within-a-square method (Etherington et al. 2003)."
)


def describe_data(inputs: Inputs[SquareSettings], context: ProseContext) -> Iterator[str]:
    plots = plots_from(inputs.sheets["plots"], inputs.settings)
    yield (
        f"The experiment had {count_of(len(plots), 'plot')} of four adjoining squares, each "
        f"{format_range(plots.side_m)} m on a side, and lasted {format_range(plots.hours)} h from "
        "release to recapture."
    )
    if inputs.sheets["plots"].layout == BY_SQUARE.name:
        order = "in order round the plot" if inputs.settings.numbering == "around" else "row by row"
        yield f"The squares were numbered {order}."
    released = np.unique(plots.released)
    each = f"{format_range(released)} {context.animals}"
    if len(released) <= 3:
        each = join_words(
            [*map(format_value, released[:-1]), context.count(released[-1])], joint="or"
        )
    yield f"One square of each plot, its home square, held {each} with a mark of their own."
    total = (plots.released + plots.others_released).sum()
    recaught = plots.home.sum() + plots.others.sum()
    yield (
        f"In all four squares together, the plots held {context.count(total)} with marks, and "
        f"gave {format_count_of(recaught, 'recapture')}."
    )


def _describe_pooling(results: SquareResults) -> Iterator[str]:
    if results.pool_by:
        yield (
            f"Plots with the same {join_words(map(quote, results.pool_by))} were pooled by adding "
            "their log-likelihoods."
        )
        yield Detail(f"That made {count_of(len(results.pools), 'group')}.")
    elif len(results.plots) > 1:
        yield Definition("The plots were pooled by adding their log-likelihoods.")
    pool = results.pools[0]
    if (results.plots.hours != pool.hours).any() or (results.plots.side_m != pool.side_m).any():
        yield (
            "Plots of different duration or size shared one death rate and diffusion coefficient, "
            f"and pooled rates are given for {format_value(pool.hours)} h and squares of "
            f"{format_value(pool.side_m)} m."
        )


def describe_procedure(
    results: SquareResults, alpha: float, context: ProseContext
) -> Iterator[str]:
    yield (
        f"We divided the loss of marked {context.animals} into mortality and emigration (the "
        "chance that a survivor ended outside its own square) by the square-within-a-square method "
        "of Etherington et al. (2003)."
    )
    yield (
        "Movement was modelled as a normally distributed step from a random start, the recaptures "
        "from the home square as multinomial, and the others as binomial."
    )
    if (results.plots.efficiency == 1).all():
        yield f"We took every {context.animal} still in a plot to have been recaught."
    else:
        efficiency = format_range(100 * results.plots.efficiency)
        yield f"We took the chance of recatching one that was still in a plot to be {efficiency} %."
    yield (
        "Estimates are posterior means under flat priors, with equal-tailed 95 % credible "
        "intervals."
    )
    yield from _describe_pooling(results)
    level = f"p ≤ {format_value(alpha)}"
    if len(results.plots) > 1:
        yield Definition(
            f"We used Pearson's χ² test to check that pooled plots agreed, at {level}."
        )
    if results.drift.simulated.any():
        yield Definition(
            f"We tested for directional drift at {level}, by a χ² statistic over a plot's four "
            f"squares against {DRIFT_SIMULATIONS:,} simulations of the fitted model."
        )
    if not results.drift.simulated.all():
        yield Definition(
            "Where the other marks were not counted by square, we tested for directional drift at "
            f"{level} by an exact test of the two squares adjacent to the home square."
        )
    yield (
        "The method assumes that survival was the same in all four squares, that movement was "
        "random, that no marks were lost, and that pooled plots shared their rates."
    )
