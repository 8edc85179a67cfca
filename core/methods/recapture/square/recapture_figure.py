"""The counts of `square` as they stand, with no model."""

import numpy as np

from crabwise.core.analysis.figure import (
    Axis,
    Bars,
    Figure,
    Panel,
    Points,
    Sample,
    category_axis,
)
from crabwise.core.methods.recapture.square.diagram import CLOCKWISE_PLACES, PLACES, label_squares
from crabwise.core.methods.recapture.square.inputs import SquareResults


def recapture_figure(results: SquareResults) -> Figure:
    plots, x = results.plots, np.arange(float(len(results.plots)))
    marks = (
        Points(
            x - 0.1,
            plots.home[:, 0] / plots.released,
            series="stayed",
            label="Home colour, in its square",
            keyed=True,
        ),
        Points(
            x + 0.1,
            plots.recaught / plots.stocked,
            hollow=True,
            series="recaught",
            colour=1,
            label="Both colours, in the plot",
            keyed=True,
        ),
    )
    x_axis = category_axis("Plot", results.plot_names.tolist())
    panel = Panel("main", x_axis, Axis("Share recaught", range=(0, 1)), marks)
    return Figure(
        (panel,),
        caption="The share of the released animals recaught in each plot.",
        sample=Sample(len(plots), "plot"),
    )


def design_figure(results: SquareResults) -> Figure:
    plots, hidden = results.plots, Axis("", "category", (-0.05, 2.05))
    counts = plots.home.sum(axis=0)
    home = Bars(
        np.array([0.5]),
        np.array([2.0]),
        1,
        np.ones(1),
        pale=True,
        series="home",
        label="Home square",
        scenery=True,
    )
    names = label_squares(
        f"{PLACES[place]}\n{counts[place]:,.0f} recaught" for place in CLOCKWISE_PLACES
    )
    return Figure(
        (Panel("main", hidden, hidden, (home, *names), aspect=1),),
        caption="A plot of four squares. Animals of one colour were released in the home square "
        "(shaded), and of another in the other three. Numbers say where the "
        f"{plots.released.sum():,.0f} of the home colour were recaught, over all plots.",
        sample=Sample(len(plots), "plot"),
    )
