"""The figure of the plain data in both open models, and their axis of time."""

from typing import Any

import numpy as np

from crabwise.core.analysis.figure import (
    Axis,
    Figure,
    Line,
    Mark,
    Panel,
    Points,
    Sample,
    stack_panels,
)
from crabwise.core.common.arrays import Floats
from crabwise.core.recapture.histories import Captures

CATCHES_TITLE = {"catches": "Caught and recaptured"}
DATA_SERIES = {"catches": ("caught", "released", "recaptured")}


def time_axis(captures: Captures) -> tuple[Axis, Floats]:
    """The axis, and each occasion's place on it."""
    if captures.dates is not None:
        return Axis("Date", "date"), captures.dates
    axis = Axis("Occasion", range=(0.5, captures.occasions + 0.5), whole=True)
    return axis, np.arange(1.0, captures.occasions + 1)


def count_captures(captures: Captures) -> Sample:
    return Sample(round(captures.caught.sum()), "capture")


def catches_figure(captures: Captures) -> Figure:
    """Recaptures have their own panel, since they can be a hundredth of the catch."""
    axis, x = time_axis(captures)

    def marks(
        series: str, counts: Floats, label: str, colour: int, **style: Any
    ) -> tuple[Mark, ...]:
        y = counts.sum(axis=0)
        return (
            Line(x, y, "dotted", series=series, colour=colour, label=label),
            Points(x, y, series=series, colour=colour, label=label, keyed=True, **style),
        )

    def count_axis(label: str, counts: Floats) -> Axis:
        return Axis(label, range=(0, 1.1 * max(counts.sum(axis=0).max(), 1)), whole=True)

    has_losses = bool((captures.released != captures.caught).any())
    catch = marks("caught", captures.caught, "Caught", 0, hollow=has_losses)
    if has_losses:
        # Nearly all are released, and a cross in a ring leaves both to be seen.
        catch += marks("released", captures.released, "Released with a mark", 2, symbol="cross")
        catch = tuple(sorted(catch, key=lambda mark: isinstance(mark, Points)))
    recaptures = marks("recaptured", captures.recaptured, "Recaptured", 1)
    panels = (
        Panel("caught", axis, count_axis("Animals", captures.caught), catch),
        Panel("recaptured", axis, count_axis("Recaptures", captures.recaptured), recaptures),
    )
    caption = "The animals caught on each occasion, and those among them that were already marked."
    cell = Panel("main", axis, panels[0].y, (*catch, *recaptures))
    return Figure(stack_panels(panels), caption=caption, sample=count_captures(captures), cell=cell)
