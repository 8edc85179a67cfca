"""A survey's maps: its hauls and outline, and any value by haul."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from crabwise.core.analysis.figure import (
    INK,
    ColourScale,
    Figure,
    Handle,
    Line,
    Mark,
    Points,
    Sample,
)
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.analysis.table import Field
from crabwise.core.common.arrays import Array, Floats, Ints, Mask
from crabwise.core.geo.earth import Shape
from crabwise.core.geo.shapes import convex_hull, covers
from crabwise.core.methods.shared.map_scenery import area_marks
from crabwise.core.methods.shared.maps import (
    MANY_HAULS,
    MapView,
    choose_colour_scale,
    corner_handles,
    describe_colour_scale,
    interpolate_surface,
    join_with_gaps,
    zero_marks,
)
from crabwise.core.methods.trawl.inputs import SurveySeries
from crabwise.core.methods.trawl.settings import SurveyMapSettings
from crabwise.core.trawl.survey import TrawlSurvey
from crabwise.core.trawl.survey_area import trace_stock

# The series of the two kinds of map that show the hauls themselves.
HAUL_SERIES = ("zero_excluded", "zero", "catch_excluded", "catch")
VALUE_SERIES = ("zero", "value", "haul")
ALL_SURVEYS = "All surveys"


@dataclass(frozen=True, eq=False)
class SurveyMap:
    """The hauls of one survey, or of several together."""

    series: SurveySeries
    surveys: Sequence[TrawlSurvey]
    settings: SurveyMapSettings

    @cached_property
    def rows(self) -> Ints:
        return np.concatenate([survey.rows for survey in self.surveys])

    @cached_property
    def points(self) -> Floats:
        return np.vstack([survey.points for survey in self.surveys])

    @property
    def catch(self) -> Floats:
        return self.series.catches.whole_kg[self.rows]

    @cached_property
    def names(self) -> Array:
        hauls = self.series.hauls
        names = np.where(hauls["haul"] == "", hauls.names("haul"), "Haul " + hauls["haul"])
        return names[self.rows]

    def haul_marks(self, rows: Mask | Ints, named: bool = True, **style: Any) -> list[Points]:
        """One mark for these hauls, or none if there are none."""
        x, y = self.points[rows].T
        return [Points(x, y, self.names[rows].tolist() if named else (), **style)] if len(x) else []

    def figure(
        self, marks: list[Mark], caption: str, colour_bar: str = "", handles: Sequence[Handle] = ()
    ) -> Figure:
        # The view follows the hauls, and so holds still while the outline is dragged near them.
        view = MapView.around(self.points)
        if outline := self.surveys[0].area.outline:
            corners = np.reshape([c for patch in outline.corners for c in patch[0]], (-1, 2))
            if not ((view.box[:2] <= corners) & (corners <= view.box[2:])).all():
                view = MapView.around(np.vstack([self.points, corners]))
        hauls = sum(int(np.isfinite(m.x + m.y).sum()) for m in marks if isinstance(m, Points))
        title = ALL_SURVEYS if len(self.surveys) > 1 else self.surveys[0].name
        return view.figure(
            marks, self.settings.overlay, title, caption, Sample(hauls, "haul"), colour_bar, handles
        )


def survey_maps(
    draw: Callable[..., Figure], series: SurveySeries, settings: SurveyMapSettings, *more: Any
) -> LazyFigure | None:
    """A map of each survey that has positions, the latest first, and one of all together."""
    placed = [s for s in series.surveys[::-1] if not np.isnan(s.points.sum(axis=1)).all()]
    names, subjects = [s.name or "No survey" for s in placed], [[s] for s in placed]
    if len(placed) > 1:
        names, subjects = [*names, ALL_SURVEYS], [*subjects, placed]

    def draw_surveys(surveys: Sequence[TrawlSurvey]) -> Figure:
        return draw(SurveyMap(series, surveys, settings), *more)

    maps = replace(LazyFigure.each(draw_surveys, names, subjects), pooled=ALL_SURVEYS)
    return maps if placed else None


def draw_hauls(chart: SurveyMap) -> Figure:
    area, marks, handles = chart.surveys[0].area, list[Mark](), list[Handle]()
    settings, is_one = chart.series.settings, len(chart.surveys) == 1
    is_common = bool(settings.outline) and dict(settings.outlines).keys().isdisjoint(
        survey.name for survey in chart.surveys
    )
    if (outline := area.outline) and (is_one or is_common):
        marks += area_marks(outline.shape, series="outline", colour=3, label="Outline", keyed=True)
        name = chart.surveys[0].name
        # Only on the map of all surveys does a drag change the outline that they share.
        is_shared = not is_one or (
            is_common and set(chart.series.hauls.every_row["survey"]) == {name}
        )
        handles = corner_handles("outline" if is_shared else "outlines", outline.corners, name)
        if len(outline.open_edges):
            x, y = join_with_gaps(outline.open_edges)
            marks.append(
                Line(x, y, "dashed", series="open_edge", colour=2, label="Open edge", keyed=True)
            )
    in_mean = np.concatenate([survey.in_mean for survey in chart.surveys])
    zero, caught, is_crowded = chart.catch == 0, chart.catch > 0, len(in_mean) > MANY_HAULS
    # So many hauls would bury the outline, so it is then drawn over them.
    marks, on_top = ([], marks) if is_crowded else (marks, [])
    for series, label, rows, colour, symbol, small in (
        ("zero_excluded", "Zero, not in the mean", zero & ~in_mean, INK, "cross", True),
        ("zero", "Zero, in the mean", zero & in_mean, 2, "cross", False),
        ("catch_excluded", "Catch, not in the mean", caught & ~in_mean, 1, None, is_crowded),
        ("catch", "Catch, in the mean", caught & in_mean, 0, None, is_crowded),
    ):
        marks += chart.haul_marks(
            rows,
            series=series,
            label=label,
            keyed=True,
            colour=colour,
            symbol=symbol,
            small=small,
            hollow=is_crowded and symbol == "cross",
        )
    caption = "Positions of the hauls, and which of them enter the mean density."
    caption += " Crosses caught nothing."
    if any(
        each.area.outline and len(each.area.outline.open_edges) for each in chart.series.surveys
    ):
        caption += " Beyond an open edge there is no empty haul."
    return chart.figure([*marks, *on_top], caption, handles=handles)


def draw_values(chart: SurveyMap, amounts: Floats, quantity: Field, is_density: bool) -> Figure:
    """A density is drawn as bubbles, with a cross for each zero."""
    values, marks = amounts[chart.rows], list[Mark]()
    known = np.isfinite(values + chart.points.sum(axis=1))
    zero = known & (values == 0) & is_density
    zeros = zero_marks(chart.points[zero], "zero", "Zero", len(values) > MANY_HAULS)
    outline = chart.surveys[0].area.outline if len(chart.surveys) == 1 else None
    # Of every survey's hauls, so that all their maps have the same kind of scale.
    scale = choose_colour_scale(amounts) if is_density else ColourScale()
    if chart.settings.map_style == "interpolated" and known.any():
        shape = outline.shape if outline else _surface_extent(chart, known)
        # Zeros beyond the edge say where the stock ends, not how it thins out.
        inside = known & covers(shape, chart.points)
        if scale.is_log and not scale.range[0] and (caught := values[inside & ~zero]).size:
            # Towards a zero, the surface falls through any number of powers of ten.
            scale = replace(scale, range=(float(caught.min()), None))
        surface = interpolate_surface(chart.points[inside], values[inside], shape, quantity.header)
        marks += [*(replace(image, colour_scale=scale) for image in surface), *zeros]
        marks += chart.haul_marks(
            known & ~zero, False, series="haul", label="Haul", small=True, colour=INK, keyed=True
        )
        caption = f"{quantity.label}, interpolated linearly between the hauls inside the outline."
        return chart.figure(
            marks, " ".join([caption, *describe_colour_scale(scale)]), quantity.header
        )
    if outline:
        marks += area_marks(
            outline.shape, series="outline", label="Outline", colour=3, scenery=True
        )
    rows = np.flatnonzero(known & ~zero)
    marks += zeros + chart.haul_marks(
        rows,
        series="value",
        label=quantity.label,
        values=values[rows],
        bubbles=is_density,
        small=len(values) > MANY_HAULS,
        colour_scale=scale,
    )
    sentences = [
        f"{quantity.label} at each haul, shown by the colour and size of its circle. Crosses are "
        "hauls with none."
        if is_density
        else f"{quantity.label} at each haul, shown by colour.",
        *describe_colour_scale(scale),
    ]
    # The same for every survey, so that a grid of them can keep it.
    if any(survey.area.outline for survey in chart.series.surveys):
        sentences.append("Any shaded area at sea is the stock's outline.")
    return chart.figure(marks, " ".join(sentences), quantity.header)


def _surface_extent(chart: SurveyMap, known: Mask) -> Shape:
    """Where to interpolate, for an estimate that has no outline."""
    shape = trace_stock(chart.points, chart.catch, chart.series.settings.outline_options)[0].shape
    return convex_hull(chart.points[known], 0.005) if shape.is_empty else shape
