"""What a map has around its data: land, a scale bar and a locator, made for the ranges shown."""

import math
from dataclasses import replace
from functools import lru_cache, partial
from itertools import product
from typing import Any

import numpy as np

from crabwise.core.analysis.figure import (
    INK,
    Axis,
    Image,
    Inset,
    Line,
    Mark,
    Panel,
    Points,
    Polygon,
    Text,
)
from crabwise.core.analysis.rendering import compute_axis_range
from crabwise.core.common.arrays import Floats, Mask
from crabwise.core.geo.coast import Box, land_to_draw
from crabwise.core.geo.earth import KM_A_DEGREE, Shape
from crabwise.core.geo.shapes import polygons_in
from crabwise.core.methods.shared.placement import (
    corner_centre,
    free_corners,
    is_within,
    places_of,
)
from crabwise.core.stats.groups import distinct_rows

# A locator's side as a share of the map's mean side, with a bubble's room around it.
_LOCATOR_SIDE = 0.37
# A locator spans so many times the map, and at least so many degrees of latitude.
_LOCATOR_ZOOM, _LEAST_LOCATOR_SPAN = 4, 8
# Of the map's longer side: the room for a letter beside the scale bar, and for its height.
_LETTER, _BAR_HEIGHT = 0.033, 0.075
# On a map more than so many times as high as wide, smaller words stand above the bar.
_SLENDER, _SMALL_LETTER, _RAISED = 2, 0.023, 0.025


def area_marks(shape: Shape, **style: Any) -> list[Polygon]:
    """One mark for all of a shape's patches and holes, or none if it is empty.

    `style` takes the mark's other fields. Its series is "outline" unless that names another.
    """
    import shapely

    style.setdefault("series", "outline")
    patches = polygons_in(shape)
    rings, patch = shapely.get_rings(np.array(patches, object), return_index=True)
    # The outer rings come first, and then the holes.
    rings = rings[np.argsort(np.diff(patch, prepend=-1) == 0, kind="stable")]
    ends = np.cumsum(shapely.get_num_coordinates(rings))[:-1]
    corners = tuple(ring[:-1] for ring in np.split(shapely.get_coordinates(rings), ends))
    return [Polygon(corners, len(patches), **style)] if patches else []


def aspect_of(box: Box) -> float:
    return 1 / max(math.cos(math.radians((box[1] + box[3]) / 2)), 0.05)


def locator_room(box: Box) -> Floats:
    """The shares of a map's width and height that a locator may cover."""
    shape = aspect_of(box) * (box[3] - box[1]) / (box[2] - box[0])
    return np.asarray(_LOCATOR_SIDE * np.sqrt([shape, 1 / shape]))


def frame_map(panel: Panel, least_coast_km: float = 0) -> Panel:
    """With the scenery and aspect that suit its ranges, in place of any that it had.

    If it spans less than `least_coast_km`, only its locator has land.
    """
    (west, east), (south, north) = (compute_axis_range(panel, along) for along in "xy")
    box = (west, south, east, north)
    own = [mark for mark in panel.marks if mark.series not in ("land", "scale_bar")]
    # Solid lines are data, such as arrows. Edges and imported lines are broken.
    solid = (mark for mark in own if isinstance(mark, Line) and mark.dash == "solid")
    hauls = places_of(panel, (*(mark for mark in own if isinstance(mark, Points)), *solid))
    has_coast = span_km(box) >= least_coast_km
    inset, reframe = _locator(box, hauls), partial(frame_map, least_coast_km=least_coast_km)
    marks = (
        *(mark for mark in own if isinstance(mark, Image)),
        *(_coast_marks(box) if has_coast else ()),
        *(mark for mark in own if not isinstance(mark, Image)),
        *_scale_bar(box, has_coast, hauls, inset),
    )
    return replace(panel, marks=marks, aspect=aspect_of(box), inset=inset, reframe=reframe)


def _land_marks(land: Shape) -> list[Polygon]:
    return area_marks(land, series="land", label="Land", colour=INK, scenery=True)


# The maps of a grid all have the same frame.
@lru_cache(maxsize=8)
def _coast_marks(box: Box) -> tuple[Polygon, ...]:
    return tuple(_land_marks(_land_around(box)))


@lru_cache(maxsize=24)
def _meets_land(box: Box, rectangles: bytes) -> Mask:
    """The bytes of an array with a `Box` in each row."""
    import shapely

    shapely.prepare(land := _land_around(box))
    sides = np.frombuffer(rectangles).reshape(-1, 4).T
    return np.asarray(shapely.intersects(land, shapely.box(*sides)))


def _longer_side(box: Box) -> float:
    """In degrees of latitude."""
    return max(box[3] - box[1], (box[2] - box[0]) / aspect_of(box))


def span_km(box: Box) -> float:
    return _longer_side(box) * KM_A_DEGREE


def _land_around(box: Box) -> Shape:
    """Well beyond the frame, for a wide window and for panning."""
    west, south, east, north = box
    up = _longer_side(box)
    across, middle = min(2 * up * aspect_of(box), 180), (west + east) / 2
    south, north = np.clip([south - up / 2, north + up / 2], -90, 90).tolist()
    return land_to_draw((middle - across, south, middle + across, north), up / 1500)


def _locator(box: Box, hauls: Floats) -> Inset | None:
    """None if every corner has hauls, or if the map is of a large part of the world already."""
    import shapely

    west, south, east, north = box
    corners = free_corners(hauls, locator_room(box))
    if not corners or _longer_side(box) > 45:
        return None
    up = min(max(_LOCATOR_ZOOM * _longer_side(box), _LEAST_LOCATOR_SPAN), 70)
    x, y = (west + east) / 2, float(np.clip((south + north) / 2, up / 2 - 90, 90 - up / 2))
    # In the open ocean, it widens until there is a coast to recognise.
    while True:
        aspect = aspect_of((x, y, x, y))
        across = min(up * aspect, 360)
        region = (x - across / 2, y - up / 2, x + across / 2, y + up / 2)
        land = land_to_draw(region, up / 250)
        has_coast = shapely.clip_by_rect(land, *region).area > 0.08 * across * up
        if has_coast or 1.5 * up > min(70, 180 - 2 * abs(y)):
            break
        up *= 1.5
    # A box that is too small to see is drawn larger.
    half = np.maximum([east - west, north - south], np.array([across, up]) / 20) / 2
    ring = half * [(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)] + [x, (south + north) / 2]
    mapped = Line(*ring.T, series="mapped", label="Mapped area", colour=2, scenery=True)
    axes = Axis("", "longitude", region[::2]), Axis("", "latitude", region[1::2])
    panel = Panel("locator", *axes, (*_land_marks(land), mapped), aspect=aspect)
    # Over land, it leaves the sea to the scale bar.
    corner = max(corners, key=lambda each: _land_under(box, corner_centre(each, locator_room(box))))
    return Inset(panel, corner)


def _land_under(box: Box, place: Floats) -> bool:
    import shapely

    x, y = box[:2] + place * np.subtract(box[2:], box[:2])
    return bool(shapely.contains_xy(_land_around(box), x, y))


def _round_lengths(most: float) -> list[float]:
    """The three longest round numbers up to this one."""
    decade = 10.0 ** math.floor(math.log10(most))
    steps = (5, 2, 1, 0.5, 0.2)
    return [step * decade for step in steps if step * decade <= most * 1.000001][:3]


def _scale_bar(box: Box, has_coast: bool, hauls: Floats, inset: Inset | None) -> list[Mark]:
    """In open water, as low and as near a side as may be; else wherever it hides fewest hauls."""
    origin, span = np.array(box[:2]), np.subtract(box[2:], box[:2])
    # From shares of the longer side to those of the width and height.
    stretch = _longer_side(box) * np.array([aspect_of(box), 1]) / span
    hauls = distinct_rows((100 * hauls[np.isfinite(hauls).all(axis=1)]).round())[0] / 100
    is_slender = stretch[0] > _SLENDER

    def candidates(km: float) -> tuple[Floats, Floats, Floats, Mask]:
        """Where the bar might start, its length in degrees, its cost, and if it meets land."""
        across, up = np.array(list(product(np.linspace(0, 1, 13), np.linspace(0, 1, 19)))).T
        height = min(_BAR_HEIGHT * stretch[1], 0.5)
        y = height / 2 + 0.01 + up * (0.98 - height)
        latitude = origin[1] + y * span[1]
        degrees = km / (KM_A_DEGREE * np.maximum(np.cos(np.radians(latitude)), 0.01))
        bar, letters = degrees / span[0], stretch[0] * len(_length_label(km))
        width = np.maximum(bar, _SMALL_LETTER * letters) if is_slender else bar + _LETTER * letters
        x = 0.04 + across * np.maximum(0.94 - width, 0)
        centre = np.column_stack([x + width / 2, y])
        size = np.column_stack([width, np.full(len(x), height)])
        low, high = (origin + (centre + side * size / 2) * span for side in (-1, 1))
        hidden = is_within(hauls, centre[:, None], size[:, None] + 0.04 * stretch).sum(axis=1)
        rectangles = np.hstack([low, high]).tobytes()
        on_land = _meets_land(box, rectangles) if has_coast else np.zeros(len(x), bool)
        cost = 100.0 * hidden + 10 * on_land
        # Near a pole, the same distance spans far more of the map.
        cost += 1e7 * np.maximum(width - 0.94, 0)
        if inset:
            middle = corner_centre(inset.corner, locator_room(box))
            cost += 1e6 * is_within(centre, middle, size + locator_room(box))
        cost += 4 * np.minimum(up, 1.1 - up) + np.minimum(across, 1.05 - across)
        return origin + np.column_stack([x, y]) * span, degrees, cost, on_land

    lengths = _round_lengths(0.3 * span[0] * KM_A_DEGREE / aspect_of(box))
    starts, degrees, costs, on_land = map(np.array, zip(*map(candidates, lengths), strict=True))
    # A shorter bar is only for want of room.
    costs += 0.8 * np.arange(len(lengths))[:, None]
    best = np.unravel_index(costs.argmin(), costs.shape)
    (x, y), text = starts[best], _length_label(lengths[best[0]])
    ends = x + np.array([0, degrees[best]])
    style: dict[str, Any] = {"series": "scale_bar", "label": "Scale bar", "scenery": True}
    words = (x, y + _RAISED * span[1], text.strip()) if is_slender else (ends[1], y, text)
    bar = Line(ends, np.full(2, y), colour=INK, **style)
    # A coastline through the words would make them hard to read.
    return [bar, Text(*words, "left", boxed=bool(on_land[best]), colour=INK, **style)]


def _length_label(km: float) -> str:
    return f" {km:g} km" if km >= 1 else f" {1000 * km:g} m"
