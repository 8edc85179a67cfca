"""The figures of `settlement-counts`."""

from collections.abc import Mapping

import numpy as np

from crabwise.core.analysis.estimates import estimate_marks
from crabwise.core.analysis.figure import INK, Axis, Figure, Line, Mark, Panel, Points
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.common.arrays import Floats
from crabwise.core.methods.settlement.counts.inputs import DENSITY_LABELS, PulseRegressions
from crabwise.core.settlement.density_regression import DensityRegression

TITLES = {"counts": "Settlers against adults", "residuals": "Residuals"}


def figures(fits: PulseRegressions) -> dict[str, LazyFigure]:
    return {
        "counts": LazyFigure.of(
            _curves, fits.by_pulse or {fits.together.counts.pulses[0]: fits.together}
        ),
        "residuals": LazyFigure.of(_residuals, fits.together),
    }


def _pulse_points(x: Floats, y: Floats, series: str, pulse: str, colour: int, label: str) -> Points:
    """`label` stands in for the name of a pulse that has none."""
    label, keyed = pulse or label, bool(pulse)
    return Points(
        x, y, hollow=True, series=series, group=pulse, colour=colour, label=label, keyed=keyed
    )


def _curves(regressions: Mapping[str, DensityRegression]) -> Figure:
    top, panels = 1.1 * max(each.counts.settlers.max() for each in regressions.values()), []
    for density in next(iter(regressions.values())).counts.densities:
        under, over = list[Mark](), list[Mark]()
        for colour, (pulse, regression) in enumerate(regressions.items()):
            values, settlers = regression.counts.densities[density], regression.counts.settlers
            x = np.linspace(values.min(), values.max(), 120)
            curve, label = regression.curve(density, x), f"Fitted {pulse}".strip()
            band, line = estimate_marks(
                x, curve, "curve", series="fit", group=pulse, colour=colour, label=label
            )
            under.append(band)
            over += [_pulse_points(values, settlers, "observed", pulse, colour, "Counted"), line]
        axes = Axis(DENSITY_LABELS[density]), Axis("Settlers", range=(-0.03 * top, top))
        panels.append(Panel(density, *axes, (*under, *over)))
    caption = "Settlers against density, with the fitted curves and their 95 % bands."
    if len(panels) > 1:
        caption += " Each curve holds the other density at its mean."
    return Figure(tuple(panels), len(panels), caption=caption)


def _residuals(regression: DensityRegression) -> Figure:
    x, y, counts = regression.means, regression.residuals, regression.counts
    marks: list[Mark] = [
        Line(np.array([0, x.max()]), np.zeros(2), "dotted", series="reference", colour=INK)
    ]
    for colour, pulse in enumerate(counts.pulses):
        rows = counts.pulse == pulse
        marks.append(_pulse_points(x[rows], y[rows], "residual", pulse, colour, "Residual"))
    return Figure(
        (Panel("main", Axis("Fitted settlers"), Axis("Scaled deviance residual"), tuple(marks)),),
        caption="Residuals against the fit. Most should lie within ± 2, with no trend or funnel.",
    )
