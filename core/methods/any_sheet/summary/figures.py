"""The everyday figures: histogram, boxes, bars, scatter and time series."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from crabwise.core.analysis.figure import (
    INK,
    Axis,
    Band,
    Bars,
    ErrorBars,
    Figure,
    Line,
    Mark,
    Panel,
    Points,
    category_axis,
    stack_panels,
)
from crabwise.core.analysis.rendering import axis_range
from crabwise.core.common.arrays import Floats, Mask
from crabwise.core.common.text import format_exact
from crabwise.core.methods.any_sheet.summary import trends
from crabwise.core.methods.any_sheet.summary.describing import (
    ERROR_BARS,
    described,
    error_ends,
    shares,
    whiskers,
)
from crabwise.core.methods.any_sheet.summary.study import MOST_ALONG, Split, Study
from crabwise.core.stats.bins import bin_index

_MOST_NAMED, _MANY_POINTS = 5000, 150
_GOLDEN = (5**0.5 - 1) / 2


def _figure(
    split: Split, x: Axis, y: Axis, marks: Callable[[int], Iterable[Mark]], caption: str
) -> Figure:
    """Panels share their axes, so that they can be compared by eye."""
    names = split.panels.names if split.panels.labels else [""]
    panels = [Panel(f"panel-{at + 1}", x, y, (*marks(at),), name) for at, name in enumerate(names)]
    if len(panels) > 1:
        whole = Panel("", x, y, tuple(mark for panel in panels for mark in panel.marks))
        x, y = replace(x, range=axis_range(whole, "x")), replace(y, range=axis_range(whole, "y"))
        panels = [replace(panel, x=x, y=y) for panel in panels]
    columns = 1 if len(panels) <= 3 else 2 if len(panels) <= 6 else 3
    keys = (("Colours", split.colours), ("Panels", split.panels))
    said = [caption, *(f"{what}: {g.title}." for what, g in keys if g.labels), split.note]
    shown = stack_panels(panels) if columns == 1 else tuple(panels)
    return Figure(shown, columns, caption=" ".join(filter(None, said)))


def _keyed(style: dict[str, Any]) -> dict[str, Any]:
    return {**style, "keyed": bool(style["label"])}


def _row_names(study: Study, rows: Mask) -> list[str]:
    numbers = study.row_numbers[rows]
    return [f"Row {number}" for number in numbers] if len(numbers) <= _MOST_NAMED else []


def _along(split: Split, panel: int) -> Iterator[tuple[dict[str, Any], Mask, Floats, float]]:
    """Each colour's style and rows, its place at every category, and its width."""
    width = 0.8 / len(split.colours) if len(split.along) > 1 else 0.5 / len(split.colours)
    for style, rows in split.series(panel):
        shift = width * (style["colour"] - (len(split.colours) - 1) / 2)
        yield style, rows, np.arange(len(split.along)) + shift, 0.88 * width


def histogram(study: Study, width: float) -> Figure:
    split = study.split(along=False)
    values = split.study.values
    classes = bin_index(values, width)
    first, size = classes.min(), int(np.ptp(classes)) + 1
    whole = width == 1 and not (values % 1).any()
    centres = (first + np.arange(size) + (0 if whole else 0.5)) * width

    def marks(panel: int) -> Iterator[Mark]:
        base = np.zeros(size)
        for style, rows in split.series(panel):
            counts = np.bincount((classes[rows] - first).astype(int), minlength=size)
            some, top = counts > 0, base + counts
            yield Bars(centres[some], top[some], width, base[some], **_keyed(style))
            base = top

    how = "" if whole else f" in classes of {format_exact(width)}, each including its lower end"
    how += ", stacked" * bool(split.colours.labels)
    x, y = Axis(study.header, whole=whole), Axis("Number", range=(0, None), whole=True)
    return _figure(split, x, y, marks, f"{study.header}{how} (n = {len(values)}).")


def boxes(study: Study) -> Figure:
    split = study.split(along=True)

    def marks(panel: int) -> Iterator[Mark]:
        for style, rows, at, width in _along(split, panel):
            values, group = split.study.values[rows], split.along.codes[rows]
            found = described(values, group, len(at))
            low, high = whiskers(values, group, found)
            q1, median, q3, some = found["q1"], found["median"], found["q3"], found["n"] > 0
            yield Bars(at[some], q3[some], width, q1[some], pale=True, **style)
            # Evenly spread and the same each time, where random scatter would clump.
            spread = (np.arange(len(values)) * _GOLDEN + 0.5) % 1 - 0.5
            yield Points(
                at[group] + 0.7 * width * spread,
                values,
                _row_names(split.study, rows),
                small=True,
                **_keyed(style),
            )
            left, right, gap = at - width / 2, at + width / 2, at * np.nan
            x = [left, right, right, left, left, gap, left, right, gap, at, at, gap, at, at, gap]
            y = [q1, q1, q3, q3, q1, gap, median, median, gap, low, q1, gap, q3, high, gap]
            yield Line(np.column_stack(x).ravel(), np.column_stack(y).ravel(), colour=INK)

    return _figure(
        split,
        category_axis(split.along.title, split.along.names),
        Axis(study.header),
        marks,
        f"{study.header}: every value (n = {len(split.study)}), with the median and quartiles. "
        "Whiskers reach the furthest value within 1.5 times the box.",
    )


def bars(study: Study) -> Figure:
    split, kind = study.split(along=True), study.settings["error_bars"]

    def marks(panel: int) -> Iterator[Mark]:
        for style, rows, at, width in _along(split, panel):
            found = described(split.study.values[rows], split.along.codes[rows], len(at))
            (low, high), some = error_ends(found, kind), found["n"] > 0
            yield Bars(at[some], found["mean"][some], width, **_keyed(style))
            yield ErrorBars(at[some], low[some], high[some], label=style["label"], colour=INK)

    x = category_axis(split.along.title, split.along.names)
    caption = f"Mean {study.header}, with its {ERROR_BARS[kind].lower()} (n = {len(split.study)})."
    return _figure(split, x, Axis(f"Mean {study.header}"), marks, caption)


def tallies(study: Study, proportions: bool) -> Figure:
    """Labels along the axis, as counts or as shares of each group."""
    split = study.by_its_labels().split(along=True)
    # Shares are of all a group's rows, even if only the commonest labels are drawn.
    groups = study.groups()
    totals = dict(zip(groups.names, np.bincount(groups.codes), strict=True))
    drawn = split.study.groups(slice(1, None))

    def marks(panel: int) -> Iterator[Mark]:
        for style, rows, at, width in _along(split, panel):
            others = totals[drawn.names[drawn.codes[rows][0]]] - rows.sum()
            labels = np.append(split.along.codes[rows], np.full(others, MOST_ALONG))
            every = shares(labels, MOST_ALONG + 1, np.zeros(len(labels), np.int64), 1)
            found = {name: numbers[: len(at)] for name, numbers in every.items()}
            yield Bars(at, found["proportion" if proportions else "count"], width, **_keyed(style))
            if proportions:
                yield ErrorBars(at, found["low"], found["high"], label=style["label"], colour=INK)

    y = Axis("Proportion" if proportions else "Number", range=(0, None), whole=not proportions)
    what = "Proportions, with exact 95 % intervals," if proportions else "Counts"
    x = category_axis(study.header, split.along.names)
    return _figure(split, x, y, marks, f"{what} of {study.header} (n = {len(study)}).")


def scatter(study: Study) -> Figure:
    split, kind = study.split(along=False), study.settings["fit"]
    # A band from three or four points can be so wide that the data would vanish.
    reach = np.ptp(study.values)
    limits = study.values.min() - reach, study.values.max() + reach

    def marks(panel: int) -> Iterator[Mark]:
        over: list[Mark] = []
        for style, rows in split.series(panel):
            x, y = split.study.x[rows], split.study.values[rows]
            small = len(study) > _MANY_POINTS
            yield Points(x, y, _row_names(split.study, rows), small=small, **_keyed(style))
            if fit := trends.fitted(x, y, kind):
                along, middle, low, high = fit.curve()
                over += [Band(along, *np.clip([low, high], *limits), **style)]
                over += [Line(along, middle, **style)]
        yield from over

    fits = {
        "linear": " Least-squares lines, with 95 % bands.",
        "power": " Power curves fitted to the logarithms, with 95 % bands.",
    }
    caption = (
        f"{study.header} against {study.against} (n = {len(split.study)}).{fits.get(kind, '')}"
    )
    return _figure(split, Axis(study.against), Axis(study.header), marks, caption)


def series(study: Study) -> Figure:
    split = (study if study.numeric else study.by_its_labels()).split(along=False)
    statistic, settings = trends.statistic_of(study), study.settings

    def marks(panel: int) -> Iterator[Mark]:
        for style, rows in split.series(panel):
            found = trends.course(split.study, rows)
            if statistic == "mean":
                yield ErrorBars(found["x"], found["low"], found["high"], **style)
            yield Line(found["x"], found["y"], **style)
            yield Points(found["x"], found["y"], small=len(found["x"]) > 40, **_keyed(style))

    name = "Number" if statistic == "n" else f"{trends.STATISTICS[statistic]} {study.header}"
    errors = f", with its {ERROR_BARS[settings['error_bars']].lower()}" * (statistic == "mean")
    step = settings["period"] if study.dated else study.against
    x = Axis(study.against, "date") if study.dated else Axis(study.against, whole=True)
    y = Axis(name, range=(0, None), whole=True) if statistic == "n" else Axis(name)
    caption = f"{name} by {step}{errors}. Times without rows have no point; they are not zeros."
    return _figure(split, x, y, marks, caption)
