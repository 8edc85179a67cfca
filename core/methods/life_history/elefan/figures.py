"""The figures of `elefan`."""

from dataclasses import replace

import numpy as np

from crabwise.core.analysis.figure import (
    INK,
    Axis,
    Figure,
    Image,
    Line,
    Mark,
    Panel,
    Points,
    Polygon,
)
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.common.arrays import Floats, Mask
from crabwise.core.life_history.elefan import Curve, score_surface
from crabwise.core.methods.life_history.elefan.fits import Growth, Record, to_days
from crabwise.core.methods.life_history.elefan.handles import curve_handles

TITLES = {
    "curves": "The curve through the samples",
    "peaks": "Peaks and troughs, as they are scored",
    "surface": "Scores of other curves",
    "windows": "With other windows",
}
DATA_SERIES = {"curves": ("classes", "peaks")}
_CELLS = 36


def figures(growth: Growth) -> dict[str, LazyFigure]:
    found = {
        "curves": LazyFigure.of(_histograms, growth, False),
        "peaks": LazyFigure.of(_histograms, growth, True),
        "surface": LazyFigure.of(_surface, growth),
    }
    return found | {"windows": LazyFigure.of(_windows, growth)} if growth.by_window else found


def _bars(record: Record, reach: Floats, is_drawn: Mask) -> tuple[Floats, ...]:
    """A rectangle for each class of each sample, from its date for so many days."""
    sample, at = np.nonzero(is_drawn)
    edges, start = record.samples.classes.edges, record.days[sample]
    end = start + reach[is_drawn]
    corners = [(start, edges[at]), (end, edges[at]), (end, edges[at + 1]), (start, edges[at + 1])]
    return tuple(np.transpose(corners, (2, 0, 1)))


def _cohorts(curve: Curve, years: tuple[float, float]) -> Line:
    times = np.linspace(*years, int(np.clip(40 * (years[1] - years[0]), 60, 400)))
    starts = np.arange(np.floor(years[0]) - curve.cohorts - 1, years[1]) + curve.anchor
    ages = np.append(times, np.nan) - starts[:, None]
    ages[(ages < 0) | (ages > curve.cohorts)] = np.nan
    x = np.tile(np.append(to_days(times), np.nan), len(starts))
    return Line(
        x,
        curve.length_at(ages).ravel(),
        series="fit",
        label="Cohorts",
        colour=INK,
        thin=curve.cohorts > 8,
    )


def _histograms(growth: Growth, is_scored: bool) -> Figure:
    record, curve, scores = growth.record, growth.curve, growth.scorer.peaks.scores
    counts, days = record.samples.counts, record.days
    room = 0.85 * float(np.median(np.diff(days))) if len(days) > 1 else 25
    # A sample stops short of the next, unless that would leave too little of it to see.
    widths = np.clip(0.9 * np.diff(days, append=np.inf), 0.4 * room, room)[:, None]
    if is_scored:
        reach = 0.6 * widths * scores / (abs(scores).max() or 1)
    else:
        reach = widths * counts / counts.max(axis=1, keepdims=True)
    kinds = {
        "classes": ("Other classes", reach * (scores <= 0), 1),
        "peaks": ("Peaks", reach * (scores > 0), 0),
    }
    marks: list[Mark] = [
        Polygon(rings, len(rings), series=series, label=label, colour=colour, keyed=True)
        for series, (label, own, colour) in kinds.items()
        if (rings := _bars(record, reach, own != 0))
    ]
    span = float(days[0] - 0.7 * room), float(days[-1] + 1.1 * room)
    times = record.samples.times
    years = times[0] - 0.7 * room / 365.25, times[-1] + 1.1 * room / 365.25
    marks.append(_cohorts(curve, years))
    # The range stays put while the curve is dragged.
    top = max(growth.space.l_infinity[1], record.samples.classes.edges[-1], curve.l_infinity)
    axes = Axis("Date", "date", span), Axis("Size (mm)", range=(0, 1.02 * float(top)))
    caption = (
        "Each sample's score in each class: peaks to the right of its date, and troughs to the "
        "left."
        if is_scored
        else "The sizes in each sample, scaled to its fullest class, with its peaks marked."
    )
    return Figure(
        (Panel("main", *axes, tuple(marks), handles=curve_handles(record, curve)),),
        caption=f"{caption} The lines follow each year's cohort along the growth curve.",
        sample=record.animals.sample,
    )


def _surface(growth: Growth) -> Figure:
    curve, space = growth.curve, growth.space
    sizes = min(space.l_infinity[0], curve.l_infinity), max(space.l_infinity[1], curve.l_infinity)
    top = min(max(space.k[1], curve.k), 2.5 * max(curve.k, 2 * space.k[0]))
    image = Image(
        np.zeros((_CELLS, _CELLS)),
        sizes,
        (min(space.k[0], curve.k), top),
        series="score",
        label="Score",
    )
    marks: list[Mark] = [
        replace(image, values=score_surface(growth.scorer, curve, *image.centres()))
    ]
    caption = (
        "The best score at each L∞ and K. Along a ridge, quite different curves do equally well."
    )
    if growth.resampled:
        x, y = growth.draws[:2]
        marks.append(
            Points(x, y, small=True, series="resamples", label="Resamples", keyed=True, colour=INK)
        )
    x, y = np.array(curve[:2])[:, None]
    marks.append(
        Points(x, y, series="best", label="This curve", keyed=True, colour=2, symbol="star")
    )
    axes = Axis("Final size L∞ (mm)"), Axis("Growth rate K (per year)", range=image.y_edges)
    panel = Panel("main", *axes, tuple(marks), colour_bar="Score")
    return Figure((panel,), caption=caption, sample=growth.record.animals.sample)


def _windows(growth: Growth) -> Figure:
    ages = np.linspace(0, growth.curve.cohorts, 200)
    marks = tuple(
        Line(
            ages,
            curve.length_at(ages),
            "solid" if window == growth.settings.window else "dashed",
            series="window",
            group=str(window),
            label=f"{window} classes",
            keyed=True,
            colour=at,
        )
        for at, (window, (curve, _)) in enumerate(growth.by_window.items())
    )
    return Figure(
        (Panel("main", Axis("Years from size 0"), Axis("Size (mm)", range=(0, None)), marks),),
        caption="The best curve with the chosen window (solid), and with its neighbours.",
        sample=growth.record.animals.sample,
    )
