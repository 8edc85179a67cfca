"""The figures of `settlement-counts`."""

from collections.abc import Mapping

import numpy as np

from crabwise.core.analysis.estimates import estimate_marks
from crabwise.core.analysis.figure import INK, Axis, Figure, Line, Mark, Panel, Points
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.common.arrays import Floats
from crabwise.core.methods.settlement.counts.inputs import DENSITY_LABELS, PulseRegressions
from crabwise.core.settlement.density_regression import DensityRegression, SettlerCounts

_ALL_PULSES = "over all pulses"
TITLES = {"counts": "Settlers against adults", "residuals": "Residuals"}
DATA_SERIES = {"counts": ("observed",)}


def figures(counts: SettlerCounts, fits: PulseRegressions | None) -> dict[str, LazyFigure]:
    """Every pulse has its points, and those that could be tested have a curve."""
    if fits is None:
        return {"counts": LazyFigure.of(_curves, counts, {})} if counts.pulses else {}
    curves = {name: fits.by_pulse[name] for name in fits.tested_pulses}
    if not fits.by_pulse:
        curves = {fits.together.counts.pulses[0]: fits.together}
    return {
        "counts": LazyFigure.of(_curves, counts, curves or {_ALL_PULSES: fits.together}),
        "residuals": LazyFigure.of(_residuals, fits.together, counts.pulses),
    }


def _pulse_points(x: Floats, y: Floats, series: str, pulse: str, colour: int, label: str) -> Points:
    """`label` stands in for the name of a pulse that has none."""
    label, keyed = pulse or label, bool(pulse)
    return Points(
        x, y, hollow=True, series=series, group=pulse, colour=colour, label=label, keyed=keyed
    )


def _curves(counts: SettlerCounts, regressions: Mapping[str, DensityRegression]) -> Figure:
    top, panels = 1.1 * max(counts.settlers.max(), 1), []
    for density, values in counts.densities.items():
        under, over = list[Mark](), list[Mark]()
        for at, pulse in enumerate(dict.fromkeys([*counts.pulses, *regressions])):
            if (rows := counts.pulse == pulse).any():
                x, y = values[rows], counts.settlers[rows]
                over.append(_pulse_points(x, y, "observed", pulse, at, "Counted"))
            if regression := regressions.get(pulse):
                own = regression.counts.densities[density]
                x = np.linspace(own.min(), own.max(), 120)
                curve, label = regression.curve(density, x), f"Fitted {pulse}".strip()
                band, line = estimate_marks(
                    x, curve, "curve", series="fit", group=pulse, colour=at, label=label
                )
                under.append(band)
                over.append(line)
        axes = Axis(DENSITY_LABELS[density]), Axis("Settlers", range=(-0.03 * top, top))
        panels.append(Panel(density, *axes, (*under, *over)))
    if not regressions:
        return Figure(tuple(panels), len(panels), caption="Settlers against density.")
    caption = "Settlers against density, with the fitted curves and their 95 % bands."
    if len(panels) > 1:
        caption += " Each curve holds the other density at its mean."
    return Figure(tuple(panels), len(panels), caption=caption)


def _residuals(regression: DensityRegression, pulses: list[str]) -> Figure:
    x, y, counts = regression.means, regression.residuals, regression.counts
    marks: list[Mark] = [
        Line(np.array([0, x.max()]), np.zeros(2), "dotted", series="reference", colour=INK)
    ]
    for pulse in counts.pulses:
        rows, colour = counts.pulse == pulse, pulses.index(pulse)
        marks.append(_pulse_points(x[rows], y[rows], "residual", pulse, colour, "Residual"))
    return Figure(
        (Panel("main", Axis("Fitted settlers"), Axis("Scaled deviance residual"), tuple(marks)),),
        caption="Residuals against the fit. Most should lie within ± 2, with no trend or funnel.",
    )
