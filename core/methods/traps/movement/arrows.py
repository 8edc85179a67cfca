"""The map of `movement`: an arrow from each release to its recapture."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from crabwise.core.analysis.figure import INK, Figure, Line, Mark, Points, Sample, Text
from crabwise.core.common.arrays import Floats
from crabwise.core.geo.earth import middle_longitude, unwrap_longitudes
from crabwise.core.methods.shared.figure_parts import sex_colour
from crabwise.core.methods.shared.map_scenery import aspect_of
from crabwise.core.methods.shared.maps import MapView, join_with_gaps
from crabwise.core.methods.shared.placement import label_points
from crabwise.core.methods.traps.movement.inputs import Movement

# The smallest map, about 50 m across, and the smallest that has a coast.
_LEAST_DEGREES, _LEAST_COAST_KM = 0.0004, 5
# An arrow's head, as a share of the map's side.
_HEAD = 0.022
_MANY_ARROWS, _MOST_ARROWS, _MOST_NAMED = 40, 3000, 15


def style_of_sex(movement: Movement, sex: str) -> dict[str, Any]:
    if not movement.by_sex:
        return {"label": "Move"}
    return {"group": sex, "label": sex.capitalize(), "colour": sex_colour(sex), "keyed": True}


def map_moves(movement: Movement, overlay: Sequence[Any]) -> Figure:
    records, moves = movement.records, movement.records.moves
    known, has_arrow = ~np.isnan(moves.km), ~np.isnan(movement.bearings)
    # Shape (moves, ends, longitude and latitude).
    ends = np.stack([moves.start, moves.end], axis=1)
    ends[..., 0] = unwrap_longitudes(ends[..., 0], middle_longitude(ends[known, :, 0].ravel()))
    view = MapView.around(ends[known].reshape(-1, 2), _LEAST_DEGREES, _LEAST_COAST_KM)
    step = max(-(-int(has_arrow.sum()) // _MOST_ARROWS), 1)
    marks: list[Mark] = []
    for sex, rows in records.sexes.items():
        if len(paths := np.unique(ends[rows & has_arrow][::step], axis=0)):
            x, y = join_with_gaps(_outline_arrows(paths, view))
            thin = bool(has_arrow.sum() > _MANY_ARROWS)
            marks.append(Line(x, y, thin=thin, series="moves", **style_of_sex(movement, sex)))
    x, y = np.unique(ends[known, 0], axis=0).T
    marks.append(Points(x, y, small=True, series="releases", label="Release", colour=INK))
    sentences = [
        "Map of the moves of tagged animals.",
        "Arrows run straight from each release (dot) to the next capture.",
    ]
    if (known & ~has_arrow).any():
        sentences.append("A move shorter than the position error has none.")
    if step > 1:
        sentences.append(f"One move in {step} is drawn.")
    figure = view.figure(marks, overlay, "", " ".join(sentences), Sample(int(known.sum()), "move"))
    return _with_site_names(figure, movement, ends)


def _outline_arrows(paths: Floats, view: MapView) -> Floats:
    """Each as one stroke: its tail, tip, one barb, the tip again and the other barb."""
    west, south, east, north = view.box
    aspect = aspect_of(view.box)
    tail, tip = (paths[:, at, 0] / aspect + 1j * paths[:, at, 1] for at in (0, 1))
    head = _HEAD * max((east - west) / aspect, north - south)
    back = np.exp(1j * np.angle(tail - tip)) * np.minimum(head, abs(tail - tip) / 2)
    stroke = np.column_stack([tail, tip, tip + back * np.exp(0.4j), tip, tip + back / np.exp(0.4j)])
    return np.stack([stroke.real * aspect, stroke.imag], axis=-1)


def _with_site_names(figure: Figure, movement: Movement, ends: Floats) -> Figure:
    """Each in the middle of its captures."""
    moves = movement.records.moves
    sites = np.column_stack([moves.from_site, moves.to_site])
    is_named = (sites != "") & ~np.isnan(moves.km)[:, None]
    if not 1 < len(names := sorted(set(sites[is_named]))) <= _MOST_NAMED:
        return figure
    x, y = np.transpose([np.median(ends[is_named & (sites == name)], axis=0) for name in names])
    (panel,) = figure.panels
    labels = label_points(panel, Points(x, y, names, series="sites"), series="sites", label="Site")
    boxed = (replace(m, boxed=True) if isinstance(m, Text) else m for m in labels)
    return replace(figure, panels=(replace(panel, marks=(*panel.marks, *boxed)),))
