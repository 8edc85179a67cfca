"""The figures of `compare`."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import scipy

from crabwise.core.analysis.figure import (
    INK,
    Axis,
    Bars,
    ErrorBars,
    Figure,
    Line,
    Mark,
    Panel,
    Points,
    Text,
    category_axis,
)
from crabwise.core.common.arrays import Floats
from crabwise.core.methods.recapture.compare.analysis import Analysis, term_name
from crabwise.core.methods.recapture.compare.means import Means

ERROR_BARS = {"se": "± 1 SE", "sd": "± 1 SD", "interval": "95 % interval"}
COMPARISONS = {"tukey": "Tukey", "snk": "Student–Newman–Keuls"}


def _column(means: Means, name: str) -> Floats:
    return np.array([cell.get(name, np.nan) for cell in means.cells], dtype=float)


def bars(means: Means, settings: Mapping[str, Any]) -> Figure:
    is_pooled, mean = means.analysis.response.pooled is not None, _column(means, "mean")
    errors = "interval" if is_pooled else settings["error_bars"]
    if errors == "interval":
        low, high = _column(means, "mean_low"), _column(means, "mean_high")
    else:
        low, high = mean - _column(means, errors), mean + _column(means, errors)
    what = "Pooled estimates, allowing for variation between plots," if is_pooled else "Means"
    caption = f"{what} with {ERROR_BARS[errors]}."
    return _by_cell(
        means, settings, np.array([mean, low, high]), ERROR_BARS[errors], caption, as_bars=True
    )


def adjusted(means: Means, settings: Mapping[str, Any]) -> Figure:
    numbers = np.array([_column(means, f"adjusted_mean{end}") for end in ("", "_low", "_high")])
    caption = (
        "Means adjusted for the other factors and the covariates, on the scale analysed, with "
        "95 % intervals."
    )
    return _by_cell(means, settings, numbers, ERROR_BARS["interval"], caption, as_bars=False)


def _by_cell(
    means: Means,
    settings: Mapping[str, Any],
    numbers: Floats,
    errors: str,
    caption: str,
    as_bars: bool,
) -> Figure:
    """With several factors, the last one's levels stand side by side."""
    term, cells = means.term, means.cells
    inner = means.analysis.model.factors[term[-1]].levels if len(term) > 1 else ("",)
    count, width = len(inner), 0.76 / len(inner)
    outer, within = np.divmod(np.arange(len(cells), dtype=float), count)
    x = outer + (within - (count - 1) / 2) * width
    marks: list[Mark] = []
    for series, level in enumerate(inner):
        at, (mean, low, high) = x[series::count], numbers[:, series::count]
        style: dict[str, Any] = {
            "colour": series,
            "label": f"{term[-1]}: {level}" if level else "Mean",
            "keyed": count > 1,
        }
        whiskers = ErrorBars(at, low, high, colour=INK if as_bars else series, label=errors)
        marks += (
            [Bars(at, mean, width, **style), whiskers]
            if as_bars
            else [whiskers, Points(at, mean, **style)]
        )
    shown = np.append(numbers[np.isfinite(numbers)], [0.0] * as_bars)
    # Letters are only worth their ink where some groups differ.
    if len({cell.get(settings["letters"]) for cell in cells}) > 1:
        tops = np.fmax(np.fmax(numbers[0], numbers[2]), 0 if as_bars else -np.inf) + 0.06 * np.ptp(
            shown
        )
        marks += [
            Text(at, top, cell[settings["letters"]], colour=INK)
            for at, top, cell in zip(x, tops, cells, strict=True)
        ]
        test = f"{COMPARISONS[settings['letters']]}, α = {settings['alpha']:g}"
        caption += f" Groups that share a letter do not differ ({test})."
    names = [
        "\n".join(
            [
                *cells[at]["levels"][: len(term) - (count > 1)],
                "n = " + ", ".join(str(c["n"]) for c in cells[at : at + count]),
            ]
        )
        for at in range(0, len(cells), count)
    ]
    axis = category_axis(term_name(term[:-1] if count > 1 else term), names)
    name = means.analysis.response.name
    label = (
        name
        if as_bars or settings["transform"] == "none" or means.analysis.response.pooled
        else f"{name}, transformed"
    )
    # Each response keeps its own edits to the labels.
    return Figure(
        (Panel(f"{name} by {term_name(term)}", axis, Axis(label), tuple(marks)),), caption=caption
    )


def residuals(analysis: Analysis) -> Figure:
    model, count = analysis.model, len(analysis.rows)
    scaled = (
        model.residuals
        * np.sqrt(model.weights)
        / (np.sqrt(model.residual_ss / model.residual_df) or 1)
    )
    fitted, normal = (
        model.y - model.residuals,
        scipy.special.ndtri((np.arange(count) + 0.5) / count),
    )
    level = Line(np.array([fitted.min(), fitted.max()]), np.zeros(2), "dotted", colour=INK)
    diagonal = Line(normal[[0, -1]], normal[[0, -1]], "dotted", colour=INK)
    axis = Axis("Residual (SDs)")
    panels = (
        Panel(
            "fitted", Axis("Fitted value"), axis, (level, Points(fitted, scaled, label="Residual"))
        ),
        Panel(
            "normal",
            Axis("Normal quantile"),
            axis,
            (diagonal, Points(normal, np.sort(scaled), label="Residual")),
        ),
    )
    return Figure(
        panels,
        2,
        analysis.response.name,
        "(a) should be an even band, and (b) should follow the line.",
    )
