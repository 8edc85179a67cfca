"""The joint posterior of one plot or pool, with its credible regions and its margins."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from crabwise.core.analysis.figure import (
    INK,
    Axis,
    Band,
    Figure,
    Image,
    Line,
    Mark,
    Panel,
    Points,
    Sample,
)
from crabwise.core.common.arrays import Floats
from crabwise.core.common.text import format_exact
from crabwise.core.recapture.square.posterior import (
    MOST_EMIGRATION,
    SquareEvidence,
    SquarePosterior,
    compute_posterior,
    grid_peak,
    relative_density,
)
from crabwise.core.stats.contours import contour, credible_level

_PIXELS = 120


def posterior_figure(
    evidence: Sequence[SquareEvidence], title: str, hours: float, released: float
) -> Figure:
    posterior = compute_posterior(evidence)
    x_edges = _axis_range(1 - posterior.survival_quantiles((0.9995, 0.0005)), 1.0)
    y_edges = _axis_range(posterior.emigration_quantiles((0.0005, 0.9995)), MOST_EMIGRATION)
    x, y = Image(np.zeros((_PIXELS, _PIXELS)), x_edges, y_edges, series="density").centres()
    density = relative_density(evidence, 1 - x, y)
    inner, outer = (contour(x, y, density, credible_level(density, mass)) for mass in (0.5, 0.95))
    mean = posterior.mean(posterior.survival), posterior.mean(posterior.emigration)
    marks: list[Mark] = [
        Image(density, x_edges, y_edges, series="density", label="Relative density"),
        Line(*inner, series="region_50", colour=INK, label="50 % region", keyed=True),
        Line(*outer, "dashed", series="region_95", colour=INK, label="95 % region", keyed=True),
        _point(*mean, series="mean", colour=INK, label="Mean"),
    ]
    if not np.isnan(peak := grid_peak(evidence)).any():
        marks.append(_point(*peak, hollow=True, series="peak", colour=2, label="Grid peak"))
    duration = format_exact(hours)
    x_axis = Axis(f"Mortality in {duration} h")
    top = 1 if y_edges[1] == MOST_EMIGRATION else None
    y_axis = Axis(f"Emigration in {duration} h", range=(None, top))
    joint = Panel("joint", x_axis, y_axis, tuple(marks))
    x_axis, y_axis = (
        Axis(f"Probability in {duration} h"),
        Axis("Posterior density", range=(0, None)),
    )
    margins = Panel("margins", x_axis, y_axis, _margins(posterior, x_edges))
    caption = (
        "(a) Joint posterior of mortality and emigration, darker where it is denser, with its 50 % "
        "and 95 % credible regions. (b) Marginal posterior of each."
    )
    return Figure(
        (joint, margins),
        columns=2,
        title=title,
        caption=caption,
        sample=Sample(round(released), "marked animal"),
    )


def _point(survival: float, emigration: float, **style: Any) -> Points:
    return Points(np.array([1 - survival]), np.array([emigration]), keyed=True, **style)


def _axis_range(quantiles: Floats, most: float) -> tuple[float, float]:
    """The whole range, unless the posterior would be a speck in it."""
    low, high = quantiles
    margin = 0.3 * (high - low)
    return (0.0, most) if high - low > 0.3 else (max(low - margin, 0.0), min(high + margin, most))


def _margins(posterior: SquarePosterior, mortality_range: tuple[float, float]) -> tuple[Mark, ...]:
    mortality = posterior.mortality_density(np.linspace(*mortality_range, 65))
    emigration = posterior.emigration_density()
    marks: list[Mark] = []
    for colour, (name, label, (x, y)) in enumerate(
        (("mortality", "Mortality", mortality), ("emigration", "Emigration", emigration))
    ):
        # Keyed by their fill, since in grey their lines look like those of the regions.
        marks.append(Band(x, 0 * y, y, series=name, colour=colour, label=label, keyed=True))
        marks.append(
            Line(x, y, "dashed" if colour else "solid", series=name, colour=colour, label=label)
        )
    return tuple(marks)
