"""The figures of `jolly-seber`."""

from dataclasses import replace

import numpy as np

from crabwise.core.analysis.estimates import error_bars
from crabwise.core.analysis.figure import INK, Axis, Figure, Line, Mark, Panel, Points, stack_panels
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.common.arrays import Floats, Mask
from crabwise.core.methods.recapture.captures.figures import (
    CATCHES_TITLE,
    catches_figure,
    count_captures,
    time_axis,
)
from crabwise.core.methods.recapture.captures.wording import survival_field
from crabwise.core.recapture.histories import Captures
from crabwise.core.recapture.jolly_seber import JollySeberEstimates
from crabwise.core.stats.estimate import Estimate

TITLES = {"estimates": "Population and survival", "recruits": "Recruits", **CATCHES_TITLE}
_BARS = "Error bars are 95 % intervals. Occasions with too few recaptures are left blank."


def figures(
    captures: Captures, estimates: JollySeberEstimates, supported: Mask
) -> dict[str, LazyFigure]:
    """An estimate from an occasion with hardly a recapture would set the scale for the rest."""
    leads_to_one = np.append(supported[1:], False)
    estimates = replace(
        estimates,
        population=_only(estimates.population, supported),
        survival_per_unit=_only(estimates.survival_per_unit, leads_to_one),
        recruits=_only(estimates.recruits, supported & leads_to_one),
    )
    return {
        "estimates": LazyFigure.of(_population_and_survival, captures, estimates),
        "recruits": LazyFigure.of(_recruits, captures, estimates),
        "catches": LazyFigure.of(catches_figure, captures),
    }


def _only(estimate: Estimate[Floats], shown: Mask) -> Estimate[Floats]:
    return estimate.transformed(lambda values: np.where(shown, values, np.nan))


def _population_and_survival(captures: Captures, estimates: JollySeberEstimates) -> Figure:
    animals = Axis("Population (animals)", range=(0, None))
    survival = Axis(survival_field(captures).label, range=(0, 1.05))
    panels = (
        _panel("population", captures, animals, estimates.population),
        _panel("survival_per_unit", captures, survival, estimates.survival_per_unit),
    )
    caption = (
        "Jolly–Seber estimates of (a) the population on each occasion and (b) survival from that "
        f"occasion to the next. {_BARS}"
    )
    return Figure(stack_panels(panels), caption=caption, sample=count_captures(captures))


def _recruits(captures: Captures, estimates: JollySeberEstimates) -> Figure:
    axis = Axis("Recruits (animals)")
    panel = _panel("recruits", captures, axis, estimates.recruits, reference=0)
    caption = (
        "Jolly–Seber estimates of the animals that joined the population between each occasion "
        f"and the next. {_BARS}"
    )
    return Figure((panel,), caption=caption, sample=count_captures(captures))


def _panel(
    name: str,
    captures: Captures,
    y_axis: Axis,
    estimate: Estimate[Floats],
    reference: float | None = None,
) -> Panel:
    """A dotted line marks `reference`, a bound that only sampling error crosses."""
    x_axis, x = time_axis(captures)
    marks: tuple[Mark, ...] = (
        error_bars(x, estimate, series="estimate"),
        Line(x, estimate.value, series="estimate", label="Estimate"),
        Points(x, estimate.value, series="estimate", label="Estimate"),
    )
    if reference is not None:
        level = np.full(2, reference, float)
        marks = (
            Line(x[[0, -1]], level, "dotted", series="reference", colour=INK, label="Zero"),
            *marks,
        )
    return Panel(name, x_axis, y_axis, marks)
