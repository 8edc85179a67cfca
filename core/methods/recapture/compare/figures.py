"""The figures of `compare`."""

from dataclasses import replace
from typing import Any, Literal

import numpy as np

from crabwise.core.analysis.estimates import estimate_marks
from crabwise.core.analysis.figure import (
    INK,
    Axis,
    Figure,
    Line,
    Mark,
    Panel,
    Points,
    Sample,
    Text,
    category_axis,
)
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.common.arrays import Floats
from crabwise.core.methods.recapture.compare.inputs import CompareResults, TermMeans
from crabwise.core.methods.recapture.compare.settings import CompareSettings
from crabwise.core.methods.recapture.compare.wording import term_name
from crabwise.core.methods.shared.figure_parts import marks_by_label
from crabwise.core.stats.estimate import Estimate
from crabwise.core.stats.intervals import plus_minus_sd, plus_minus_se
from crabwise.core.stats.linear_model import LinearModel, normal_scores

TITLES = {
    "bars": "Bars",
    "adjusted": "Adjusted means",
    "residuals": "Residuals",
    "values": "Values by group",
}
_ERROR_LABELS = CompareSettings.error_bars.options


def figures(results: CompareResults, settings: CompareSettings) -> dict[str, LazyFigure]:
    means, names = results.means, list(results.anovas)
    models = [anova.model for anova in results.anovas.values()]
    drawings = {"residuals": LazyFigure(lambda at: _residuals(names[at], models[at]), names)}
    if subjects := [_subject(each) for each in means]:
        drawings["bars"] = LazyFigure(lambda at: _observed(means[at], settings), subjects)
        drawings["adjusted"] = LazyFigure(lambda at: _adjusted(means[at], settings), subjects)
    if measured := [each for each in means if each.statistics]:
        titles = list(map(_subject, measured))
        drawings["values"] = LazyFigure(lambda at: _values(measured[at]), titles)
    return drawings


def _subject(means: TermMeans) -> str:
    return f"{means.response.name} by {term_name(means.cells.term)}"


def _observed(means: TermMeans, settings: CompareSettings) -> Figure:
    estimate, errors = means.observed, "interval" if means.response.scores else settings.error_bars
    if errors == "se":
        estimate = plus_minus_se(estimate.value, estimate.se)
    elif errors == "sd":
        estimate = plus_minus_sd(estimate.value, means.sd)
    caption = (
        f"{_subject(means)}: pooled estimates, allowing for variation between plots, "
        "with 95 % intervals."
        if means.response.scores
        else f"{_subject(means)}: means with {_ERROR_LABELS[errors]}."
    )
    panel = _cell_panel(means, estimate, "bars", _ERROR_LABELS[errors], settings)
    return _means_figure(means, panel, caption, settings)


def _adjusted(means: TermMeans, settings: CompareSettings) -> Figure:
    panel = _cell_panel(means, means.cells.adjusted, "points", _ERROR_LABELS["interval"], settings)
    if settings.transform != "none" and not means.response.scores:
        panel = replace(panel, y=Axis(f"{means.response.name}, transformed"))
    caption = (
        f"{_subject(means)}: means adjusted for the other factors and the covariates, on the scale "
        "analysed, with 95 % intervals."
    )
    return _means_figure(means, panel, caption, settings)


def _values(means: TermMeans) -> Figure:
    cells, name = means.cells.rows, means.response.name
    # Side by side, so that equal values do not hide each other.
    x = [at + np.linspace(-0.3, 0.3, len(rows) + 2)[1:-1] for at, rows in enumerate(cells.values())]
    y = means.response.values[np.concatenate(list(cells.values()))]
    points = Points(np.concatenate(x), y, small=len(y) > 150, series="value", label=name)
    axis = category_axis(term_name(means.cells.term), ["\n".join(levels) for levels in cells])
    panel = Panel(_subject(means), axis, Axis(name), (points,))
    return Figure(
        (panel,), caption=f"{_subject(means)}: every value.", sample=Sample(len(y), "value")
    )


def _means_figure(
    means: TermMeans, panel: Panel, caption: str, settings: CompareSettings
) -> Figure:
    if any(mark.series == "letters" for mark in panel.marks):
        test = CompareSettings.letters.options[settings.letters]
        caption += f" Groups that share a letter do not differ ({test}, α = {settings.alpha:g})."
    sample = Sample(int(means.counts.sum()), "plot" if means.response.scores else "value")
    return Figure((panel,), caption=caption, sample=sample)


def _cell_panel(
    means: TermMeans,
    estimate: Estimate[Floats],
    shape: Literal["points", "bars"],
    interval_label: str,
    settings: CompareSettings,
) -> Panel:
    """With several factors, the last one's levels stand side by side."""
    term, cells = means.cells.term, list(means.cells.rows)
    inner_levels = list(dict.fromkeys(cell[-1] for cell in cells)) if len(term) > 1 else [""]
    outer_term, count = term[:-1] or term, len(inner_levels)
    outer, inner = np.divmod(np.arange(len(cells), dtype=float), count)
    width = 0.76 / count
    x = outer + (inner - (count - 1) / 2) * width
    style: dict[str, Any] = {"series": "mean", "interval_label": interval_label}
    style |= {"width": width} if shape == "bars" else {}
    marks: list[Mark] = []
    if len(term) == 1:
        marks += marks_by_label([cell[0] for cell in cells], estimate, shape, label="Mean", **style)
    for at, level in enumerate(inner_levels if len(term) > 1 else ()):
        style |= {"group": level, "colour": at, "keyed": count > 1}
        label = f"{term[-1]}: {level}" if level else "Mean"
        marks += estimate_marks(x[at::count], estimate[at::count], shape, label=label, **style)
    letters = comparison.letters[settings.letters] if (comparison := means.cells.comparison) else []
    # Letters say nothing unless some groups differ.
    if len(set(letters)) > 1:
        places = zip(x, _letter_heights(estimate, from_zero=shape == "bars"), letters, strict=True)
        marks += [Text(*place, series="letters", label="Letters", colour=INK) for place in places]
    names = [
        "\n".join([*cell[: len(outer_term)], "n = " + ", ".join(map(str, counts))])
        for cell, counts in zip(cells[::count], means.counts.reshape(-1, count), strict=True)
    ]
    axis = category_axis(term_name(outer_term), names)
    # Named by its subject, so that each response keeps its own edits to the labels.
    return Panel(_subject(means), axis, Axis(means.response.name), tuple(marks))


def _letter_heights(estimate: Estimate[Floats], from_zero: bool) -> Floats:
    """A little above each mark and its error bar."""
    drawn = np.array([estimate.value, estimate.low, estimate.high])
    if from_zero:
        drawn = np.vstack([drawn, np.zeros(len(estimate.value))])
    return np.asarray(np.fmax.reduce(drawn) + 0.06 * np.ptp(drawn[np.isfinite(drawn)]))


def _residuals(response: str, model: LinearModel) -> Figure:
    residuals, fitted = model.standardised_residuals, model.y - model.residuals

    def panel(name: str, label: str, x: Floats, y: Floats, slope: float) -> Panel:
        ends = np.array([x.min(), x.max()])
        marks = (
            Line(ends, slope * ends, "dotted", series="reference", label="Expected", colour=INK),
            Points(x, y, series="residual", label="Residual"),
        )
        return Panel(name, Axis(label), Axis("Residual (SDs)"), marks)

    panels = (
        panel("fitted", "Fitted value", fitted, residuals, slope=0),
        panel("normal", "Normal quantile", normal_scores(len(fitted)), np.sort(residuals), slope=1),
    )
    caption = (
        "Standardised residuals against (a) the fitted values, where they should form an even "
        "band, and (b) normal quantiles, where they should follow the dotted line."
    )
    return Figure(panels, 2, response, caption, Sample(len(fitted), "value"))
