"""A survey's maps: its hauls and outline, and any value by haul."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from crabwise.core.analysis.figure import INK, Figure, Line, Mark, Points
from crabwise.core.analysis.result import LazyFigure
from crabwise.core.common.arrays import Array, Floats
from crabwise.core.geo.shapes import convex_hull, covers
from crabwise.core.methods.shared.maps import (
    MapView,
    area_marks,
    corner_handles,
    interpolate_surface,
    join_with_gaps,
)
from crabwise.core.methods.trawl.ground import traced
from crabwise.core.methods.trawl.survey import Survey

_CROWD = 150


def mapped(draw: Callable[..., Figure], surveys: Sequence[Survey], *more: Any) -> LazyFigure | None:
    """A map of each survey that has positions, the latest first, and one of all together."""
    placed = [[each] for each in surveys[::-1] if not np.isnan(each.points.sum(axis=1)).all()]
    names = [own[0].name or "No survey" for own in placed]
    if len(placed) > 1:
        placed, names = [*placed, [own[0] for own in placed]], [*names, "All surveys"]
    return LazyFigure.each(draw, names, placed, *more) if placed else None


def _joined(surveys: Sequence[Survey], amounts: Floats) -> tuple[Floats, Floats, Array]:
    """The positions, amounts and names of the hauls."""
    rows = np.concatenate([survey.rows for survey in surveys])
    hauls = surveys[0].catches.hauls
    names = np.where(hauls["haul"] == "", hauls.names("haul"), "Haul " + hauls["haul"])
    return np.vstack([survey.points for survey in surveys]), amounts[rows], names[rows]


def _chart(surveys: Sequence[Survey], points: Floats) -> MapView:
    """It follows the hauls, and so holds still while the outline is dragged near them."""
    chart = MapView.around(points)
    corners = np.reshape([c for patch in surveys[0].ground.outline for c in patch[0]], (-1, 2))
    within = ((chart.box[:2] <= corners) & (corners <= chart.box[2:])).all()
    return chart if within else MapView.around(np.vstack([points, corners]))


def _title(surveys: Sequence[Survey]) -> str:
    return "All surveys" if len(surveys) > 1 else surveys[0].name


def hauls_and_outline(surveys: Sequence[Survey]) -> Figure:
    first, marks = surveys[0], list[Mark]()
    points, catch, names = _joined(surveys, first.catches.whole_kg)
    in_mean = np.concatenate([survey.in_mean for survey in surveys])
    own = first.ground if len(surveys) == 1 or first.ground.source == "drawn" else None
    if own and own.shape is not None:
        marks += area_marks(own.shape, colour=3, label="Outline", keyed=True)
        if own.open_edges is not None and len(own.open_edges):
            marks.append(
                Line(
                    *join_with_gaps(own.open_edges),
                    "dashed",
                    colour=2,
                    label="Open edge",
                    keyed=True,
                )
            )
    for label, rows, series, hollow in (
        ("Zero, not in the mean", ~in_mean & (catch == 0), INK, True),
        ("Zero, in the mean", in_mean & (catch == 0), 0, True),
        ("Catch, not in the mean", ~in_mean & (catch > 0), 1, False),
        ("Catch, in the mean", in_mean & (catch > 0), 0, False),
    ):
        if rows.any():
            style: dict[str, Any] = {"label": label, "keyed": True, "colour": series}
            small = series == INK and len(points) > _CROWD
            x, y = points[rows].T
            marks.append(Points(x, y, names[rows].tolist(), hollow, small, **style))
    return _chart(surveys, points).figure(
        marks,
        first.settings["overlay"],
        _title(surveys),
        "The hauls, and which of them enter the mean.",
        handles=corner_handles("outline", own.outline) if own else (),
    )


def values_by_haul(
    surveys: Sequence[Survey], amounts: Floats, label: str, is_density: bool
) -> Figure:
    """A density is drawn as bubbles, with a dot for each zero."""
    first, marks = surveys[0], list[Mark]()
    points, values, names = _joined(surveys, amounts)
    known = np.isfinite(values + points.sum(axis=1))
    shape = first.ground.shape if len(surveys) == 1 else None
    if first.settings["map_style"] == "interpolated" and known.any():
        if shape is None:
            catch = _joined(surveys, first.catches.whole_kg)[1]
            shape = traced(points, catch, first.settings)[0].shape
            shape = convex_hull(points[known], 0.005) if shape.is_empty else shape
        # Zeros beyond the edge say where the stock ends, not how it thins out.
        inside = known & covers(shape, points)
        marks += interpolate_surface(points[inside], values[inside], shape, label)
        x, y = points[known].T
        marks.append(Points(x, y, small=True, colour=INK, label="Haul"))
        how = "interpolated linearly between the hauls inside the outline"
    else:
        marks += [] if shape is None else area_marks(shape, colour=3, scenery=True)
        zero = known & (values == 0) & is_density
        x, y = points[zero].T
        marks += [Points(x, y, small=True, colour=INK, label="Zero", keyed=True)] * bool(zero.any())
        rows = np.flatnonzero(known & ~zero)
        rows = rows[np.argsort(-values[rows], kind="stable")]
        x, y = points[rows].T
        marks += [
            Points(x, y, names[rows].tolist(), values=values[rows], bubbles=is_density)
        ] * bool(len(rows))
        how = "at each haul"
    caption = f"{label.partition(' (')[0]}, {how}."
    return _chart(surveys, points).figure(
        marks, first.settings["overlay"], _title(surveys), caption, label
    )
