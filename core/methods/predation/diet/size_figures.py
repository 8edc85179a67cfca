"""The figures of `diet` that show the sizes of the prey."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from crabwise.core.analysis.figure import (
    INK,
    Axis,
    Bars,
    Figure,
    Line,
    Mark,
    Panel,
    Points,
    Sample,
    stack_panels,
)
from crabwise.core.analysis.grids import MOST_PANELS, make_grid
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.common.arrays import Floats
from crabwise.core.common.text import with_true_signs
from crabwise.core.methods.predation.diet.inputs import DietFindings
from crabwise.core.methods.predation.diet.size_inputs import SizeRelation
from crabwise.core.methods.predation.diet.subjects import by_prey, by_prey_and_year
from crabwise.core.methods.predation.wording import format_year
from crabwise.core.methods.shared.figure_parts import histogram_outline
from crabwise.core.predation.comparisons import PreyWidthSample

# With more years than this, each has one panel of outlines.
_MOST_ACROSS = 4
# Fewer prey in a class of predators say little about their tenth and ninetieth percentiles.
_FEWEST_IN_CLASS = 10


def size_figures(every: Sequence[DietFindings]) -> dict[str, LazyFigure]:
    """Single years start with the latest."""
    found = {}
    if pairs := [(each, year) for each in every for year in _list_years(each)[::-1]]:
        found["sizes"] = by_prey_and_year(_widths, pairs)
    if several := [each for each in every if len(_list_years(each)) > 1]:
        found["sizes_by_year"] = by_prey(_widths_by_year, several)
    return found


def _list_years(findings: DietFindings) -> list[str]:
    return list(dict.fromkeys(format_year(sample.year) for sample in findings.width_samples))


def _widths_by_year(findings: DietFindings) -> Figure:
    years = {y: _widths(findings, y) for y in _list_years(findings)[-MOST_PANELS:]}
    if len(years) <= _MOST_ACROSS and len({len(each.panels) for each in years.values()}) == 1:
        years = {year: _spread_out(each) for year, each in years.items()}
    measured = round(sum(each.counts.sum() for each in findings.width_samples))
    return replace(make_grid(years, ""), title="", sample=Sample(measured, "animal"))


def _spread_out(figure: Figure) -> Figure:
    """With a panel for each sample in a grid, which a legend names since their titles are long."""
    panels = tuple(
        replace(
            panel,
            title=panel.title.rpartition(", ")[2],
            marks=tuple(replace(mark, keyed=True) for mark in panel.marks),
        )
        for panel in figure.panels
    )
    return replace(figure, panels=panels, cell=None)


def _widths(findings: DietFindings, year: str) -> Figure:
    """One year's samples, in classes that suit those of every year."""
    samples = findings.width_samples
    widest = max(sample.widths.max() for sample in samples)
    steps = (0.1, 0.2, 0.5, 1, 2, 5, 10, 20, widest / 25)
    step = next(step for step in steps if widest / step <= 25.001)
    edges, panels = step * np.arange(widest // step + 2), []
    axes = (Axis("Width (mm)", range=(0, edges[-1])), Axis("Prey (%)", range=(0, None)))
    shown, outlines = [each for each in samples if format_year(each.year) == year], []
    groups = list(dict.fromkeys(each.size_group for each in samples if each.size_group))
    for at, sample in enumerate(shown):
        n, source, group = sample.counts.sum(), _describe_source(sample), sample.size_group
        percent = 100 * np.histogram(sample.widths, edges, weights=sample.counts)[0] / n
        style: dict[str, Any] = {
            "series": "survey" if sample.from_survey else "eaten",
            "group": group,
            "colour": INK if sample.from_survey else groups.index(group) if group else len(groups),
            "label": source,
        }
        bars = Bars(edges[:-1] + step / 2, percent, step, pale=sample.from_survey, **style)
        panels.append(Panel(f"sample-{at + 1}", *axes, (bars,), f"{source}, n = {n:.0f}"))
        dash = "dotted" if sample.from_survey else "solid"
        outlines.append(histogram_outline(edges, percent, dash=dash, keyed=True, **style))
    return Figure(
        stack_panels(panels),
        title=year,
        caption=f"Widths of the prey, as percentages of each sample, in classes of {step:g} mm.",
        sample=Sample(round(sum(each.counts.sum() for each in shown)), "animal"),
        cell=Panel("main", *axes, tuple(outlines)) if panels[1:] else None,
    )


def _describe_source(sample: PreyWidthSample) -> str:
    if sample.size_group:
        return with_true_signs(f"In predators of {sample.size_group} cm")
    return "In the survey" if sample.from_survey else "In predators of any size"


def draw_relation(relation: SizeRelation) -> Figure:
    x, y, counts = relation.lengths, relation.widths.values, relation.widths.counts
    ends = np.array([x.min(), x.max()])
    fitted = relation.intercept + relation.slope.value * ends
    marks: list[Mark] = [
        Points(x, y, small=True, hollow=len(x) > 300, series="prey", label="Measured prey"),
        Line(ends, fitted, series="fit", colour=2, label="Least squares", keyed=True),
    ]
    caption = "Size of each measured prey against the length of the predator that ate it."
    classes = np.minimum(((x - ends[0]) / np.ptp(ends) * 6).astype(int), 5)
    full = [rows for at in range(6) if counts[rows := classes == at].sum() >= _FEWEST_IN_CLASS]
    if len(full) > 1:
        middles = np.array([np.average(x[rows], weights=counts[rows]) for rows in full])
        limits = np.array([_deciles(y[rows], counts[rows]) for rows in full])
        label = "10th and 90th percentiles"
        for name, heights in zip(("small", "large"), limits.T, strict=True):
            marks.append(
                Line(middles, heights, "dashed", series=name, colour=INK, label=label, keyed=True)
            )
        caption += " The percentiles are of classes of predator length."
    axes = Axis("Predator length (cm)"), Axis("Prey size (mm)", range=(0, None))
    return Figure(
        (Panel("main", *axes, tuple(marks)),),
        title=relation.prey,
        caption=caption,
        sample=Sample(round(counts.sum()), "animal"),
    )


def _deciles(values: Floats, counts: Floats) -> Floats:
    """The first and the last."""
    order = np.argsort(values)
    below = counts[order].cumsum() / counts.sum()
    return np.asarray(values[order][below.searchsorted([0.1, 0.9])])
