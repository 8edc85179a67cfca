"""The joint posterior of one plot or pool, with its credible regions and its margins."""

from collections.abc import Sequence

import numpy as np

from crabwise.core.analysis.figure import INK, Axis, Figure, Image, Line, Mark, Panel, Points
from crabwise.core.common.arrays import Floats
from crabwise.core.recapture.square.posterior import (
    MOST_EMIGRATION,
    Evidence,
    Posterior,
    log_likelihood,
    peak,
    posterior,
)
from crabwise.core.stats.contours import contour, credible_level

_PIXELS = 120


def joint_posterior(evidence: Sequence[Evidence], title: str, per: str) -> Figure:
    found = posterior(evidence)
    x_edges = _window(1 - found.survival_quantiles((0.9995, 0.0005)), 1.0)
    y_edges = _window(found.emigration_quantiles((0.0005, 0.9995)), MOST_EMIGRATION)
    x, y = Image(np.zeros((_PIXELS, _PIXELS)), x_edges, y_edges).centres()
    log_density = log_likelihood(evidence, 1 - x, y)
    density = np.exp(log_density - log_density.max())
    mean = np.array([[1 - found.mean(found.survival)], [found.mean(found.emigration)]])
    marks: list[Mark] = [
        Image(density, x_edges, y_edges, label="Relative density"),
        Line(
            *contour(x, y, density, credible_level(density, 0.5)),
            colour=INK,
            label="50 % region",
            keyed=True,
        ),
        Line(
            *contour(x, y, density, credible_level(density, 0.95)),
            "dashed",
            colour=INK,
            label="95 % region",
            keyed=True,
        ),
        Points(*mean, colour=INK, label="Mean", keyed=True),
    ]
    if any(part.home for part in evidence):
        survival, emigration = peak(evidence)
        marks.append(
            Points(
                np.array([1 - survival]),
                np.array([emigration]),
                hollow=True,
                colour=2,
                label="Grid peak",
                keyed=True,
            )
        )
    joint = Panel("joint", Axis(f"Mortality {per}"), Axis(f"Emigration {per}"), tuple(marks))
    margins = Panel(
        "margins",
        Axis(f"Probability {per}"),
        Axis("Posterior density", range=(0, None)),
        _margins(found, x_edges),
    )
    caption = (
        "(a) Joint posterior of mortality and emigration, with its credible regions. (b) "
        "Each by itself."
    )
    return Figure((joint, margins), columns=2, title=title, caption=caption)


def _window(ends: Floats, most: float) -> tuple[float, float]:
    """The whole range, unless the posterior would be a speck in it."""
    low, high = ends
    margin = 0.3 * (high - low)
    return (0.0, most) if high - low > 0.3 else (max(low - margin, 0.0), min(high + margin, most))


def _margins(found: Posterior, mortality_edges: tuple[float, float]) -> tuple[Mark, ...]:
    edges = np.linspace(*mortality_edges, 65)
    mortality = -np.diff(found.survival_below(1 - edges)) / np.diff(edges)
    emigration = found.row_weights / np.diff(found.emigration_edges)
    return (
        Line((edges[:-1] + edges[1:]) / 2, mortality, label="Mortality", keyed=True),
        Line(
            found.emigration[:, 0], emigration, "dashed", colour=1, label="Emigration", keyed=True
        ),
    )
