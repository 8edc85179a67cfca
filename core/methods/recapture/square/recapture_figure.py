"""The counts of `square` as they stand, with no model."""

import numpy as np

from crabwise.core.analysis.figure import Axis, Figure, Panel, Points, Sample, category_axis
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
