"""The figures of `settlement-counts`."""

from collections.abc import Mapping

import numpy as np

from crabwise.core.analysis.figure import INK, Axis, Band, Figure, Line, Mark, Panel, Points
from crabwise.core.methods.settlement.counts.regression import Regression
from crabwise.core.methods.settlement.poisson import row_deviances


def curves(fits: Mapping[str, Regression]) -> Figure:
    names, panels = list(next(iter(fits.values())).densities), []
    top = 1.1 * max(fit.counts.max() for fit in fits.values())
    for name in names:
        under, over = list[Mark](), list[Mark]()
        for series, (pulse, fit) in enumerate(fits.items()):
            density = fit.densities[name]
            x = np.linspace(density.min(), density.max(), 120)
            mean, low, high = fit.curve(name, x)
            under.append(Band(x, low, high, colour=series, label="95 % band"))
            over.append(
                Points(
                    density,
                    fit.counts,
                    hollow=True,
                    colour=series,
                    label=pulse or "Counted",
                    keyed=bool(pulse),
                )
            )
            over.append(Line(x, mean, colour=series, label=f"Fitted {pulse}".strip()))
        panels.append(
            Panel(
                name.lower(),
                Axis(name),
                Axis("Settlers", range=(-0.03 * top, top)),
                (*under, *over),
            )
        )
    other = " Each curve holds the other density at its mean." * (len(names) > 1)
    return Figure(
        tuple(panels),
        len(panels),
        caption=f"Settlers against density, with the fitted curves and their 95 % bands.{other}",
    )


def residuals(fit: Regression) -> Figure:
    scaled = row_deviances(fit.counts, fit.means).clip(0) / np.nan_to_num(fit.dispersion, nan=1)
    y = np.sign(fit.counts - fit.means) * np.sqrt(scaled)
    marks: list[Mark] = [Line(np.array([0, fit.means.max()]), np.zeros(2), "dotted", colour=INK)]
    for series, pulse in enumerate(dict.fromkeys(fit.pulse)):
        own = fit.pulse == pulse
        marks.append(
            Points(
                fit.means[own],
                y[own],
                hollow=True,
                colour=series,
                label=pulse or "Residual",
                keyed=bool(pulse),
            )
        )
    return Figure(
        (Panel("main", Axis("Fitted settlers"), Axis("Scaled deviance residual"), tuple(marks)),),
        caption="Residuals against the fit. Most should lie within ± 2, with no trend or funnel.",
    )
