"""What stands inside a panel, over its marks: an inset, annotations, and the words of marks."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from crabwise.core.analysis.figure import Annotation, Bars, Guide, Inset, Line, Points, Text
from crabwise.core.analysis.layout.drawing import (
    SHARE_BEFORE,
    Box,
    Drawing,
    Face,
    Label,
    Margins,
    Patch,
    PlacedPanel,
    Point,
    View,
)
from crabwise.core.analysis.layout.marks import fit_view, is_in_view, to_view
from crabwise.core.analysis.layout.typesetting import Typesetter
from crabwise.core.common.arrays import Floats

_SMALL = Face(0.8)
# In ems.
_PADDING = 0.3
# An inset's longer side, as a share of the panel's mean side.
_INSET_SHARE = 0.28
_NOTE_LINES = 5


def corner_of(box: Box, corner: str, width: float, height: float) -> Box:
    return box.part(width, height, corner.endswith("right"), corner.startswith("bottom"))


def true_shape(view: View, aspect: float, width: float, height: float) -> tuple[float, float]:
    """The largest width and height, within those, that keep the aspect."""
    (left, right), (bottom, top) = view
    shape = aspect * (top - bottom) / (right - left)
    return max(min(width, height / shape), 1), max(min(height, width * shape), 1)


def draw_overlays(
    place: PlacedPanel, setter: Typesetter, drawing: Drawing, taken: Sequence[Box] = ()
) -> None:
    """The words of guides keep clear of each other, of the rest, and of `taken`."""
    marks, taken = place.panel.marks, list(taken)
    inset = place.panel.inset and _draw_inset(place.panel.inset, place, setter, drawing)
    taken += [inset] if inset else []
    for text in (mark for mark in marks if isinstance(mark, Text)):
        label = _place_text(text, place, setter)
        if label and not any(each.overlap(label.box) for each in taken):
            drawing.labels.append(label)
            drawing.patches += [Patch(label.box, 0.9)] * text.boxed
    fixed, annotated = list(taken), defaultdict[Point, list[Box]](list)
    for note in (mark for mark in marks if isinstance(mark, Annotation) and mark.text.strip()):
        earlier = annotated[note.across, note.up]
        label = _place_annotation(note, place, setter, [*fixed, *earlier])
        earlier.append(label.box)
        taken.append(label.box)
        drawing.labels.append(label)
        drawing.patches.append(Patch(label.box, 0.7))
    spans = {m: span for m in marks if isinstance(m, Guide) and (span := _locate_guide(m, place))}
    for guide, span in spans.items():
        if guide.text.strip():
            lines = [each.padded(0.5) for other, each in spans.items() if other.to is None]
            label = _place_guide_text(guide, span, place, setter, taken, lines)
            taken.append(label.box)
            drawing.labels.append(label)
            drawing.patches += [Patch(label.box, 0.7)] * (guide.to is None)


def _draw_inset(inset: Inset, place: PlacedPanel, setter: Typesetter, drawing: Drawing) -> Box:
    view, room = fit_view(inset.panel), place.box.padded(-_PADDING * setter.em)
    side = min(_INSET_SHARE * math.sqrt(room.width * room.height), room.width, room.height)
    aspect = inset.panel.aspect
    size = true_shape(view, aspect, side, side) if aspect else (side, side)
    box = corner_of(room, inset.corner, *size)
    scales = 0.7 * place.symbol_scale, 0.7 * place.line_scale
    drawing.insets.append(inner := PlacedPanel(inset.panel, box, view, place.palette, *scales))
    drawing.frame(box)
    draw_overlays(inner, setter, drawing)
    return box


def _choose_face(place: PlacedPanel, setter: Typesetter, usual: float) -> Face:
    return _SMALL if min(place.box.width, 1.5 * place.box.height) < 13 * setter.em else Face(usual)


def _place_text(text: Text, place: PlacedPanel, setter: Typesetter) -> Label | None:
    x, y = to_view(place.panel.x, [text.x]), to_view(place.panel.y, [text.y])
    if not is_in_view(x, y, place.view)[0]:
        return None
    face = _SMALL if text.boxed else _choose_face(place, setter, 1)
    block, box = setter.wrap(text.text, place.box.width, 4, face), place.box
    left, middle = place.to_page(x[0], y[0])
    # Spaces at its ends keep it clear of what it names.
    spaces = text.text.startswith(" ") - text.text.endswith(" ")
    left += spaces * setter.width(" ", face) - SHARE_BEFORE[text.align] * block.width
    point = _keep_inside(Box(left, middle - block.height / 2, block.width, block.height), box)[:2]
    colour = setter.palette.stroke_colour(text)
    return setter.place(block, point, (0, 0), "mark", align=text.align, colour=colour, mark=text)


def _place_annotation(
    note: Annotation, place: PlacedPanel, setter: Typesetter, obstacles: Sequence[Box]
) -> Label:
    """It steps up or down, out of the way of each obstacle."""
    room, face = place.box.padded(-_PADDING * setter.em), _choose_face(place, setter, 0.9)
    # However long it is, it leaves half of a large panel to the data.
    lines = int(room.height / (setter.line * face.scale))
    block = setter.wrap(note.text, room.width, min(lines, max(lines // 2, _NOTE_LINES)), face)
    anchor = note.across, 1 - note.up
    box = room.part(block.width, block.height, *anchor)
    for each in obstacles:
        if box.overlap(each):
            box = box._replace(top=each.bottom if note.up >= 0.5 else each.top - box.height)
    x, y = _keep_inside(box, room).at(*anchor)
    colour = setter.palette.stroke_colour(note)
    return setter.place(block, (x, y), anchor, "mark", colour=colour, mark=note, within=room)


def locate_annotation(label: Label, moved_by: Point) -> Point:
    """The `across` and `up` at which it would stand after a move."""
    assert label.within
    box, room = label.box, label.within
    across, down = np.clip(
        np.add((box.left - room.left, box.top - room.top), moved_by)
        / np.maximum((room.width - box.width, room.height - box.height), 1e-9),
        0,
        1,
    ).tolist()
    return round(across, 3), round(1 - down, 3)


def _locate_guide(guide: Guide, place: PlacedPanel) -> Box | None:
    """The part of the panel that it covers, which for a line has no thickness."""
    is_upright, box = guide.along == "x", place.box
    ends = guide.at, guide.at if guide.to is None else guide.to
    low, high = np.sort(to_view(getattr(place.panel, guide.along), ends, floor=True))
    start, end = place.view[not is_upright]
    if not (low <= end and high >= start):
        return None
    low, high = ((value - start) / (end - start) for value in (max(low, start), min(high, end)))
    if is_upright:
        return Box(box.at(low, 0)[0], box.top, (high - low) * box.width, box.height)
    return Box(box.left, box.at(0, 1 - high)[1], box.width, (high - low) * box.height)


def _place_guide_text(
    guide: Guide,
    span: Box,
    place: PlacedPanel,
    setter: Typesetter,
    taken: Sequence[Box],
    lines: Sequence[Box],
) -> Label:
    gap, face = _PADDING * setter.em, _choose_face(place, setter, 0.9)
    room = place.box.inside(Margins(gap, 0, gap, 0))
    block = setter.wrap(guide.text, max(room.width / 2, min(room.width, 9 * setter.em)), 3, face)
    spots = _list_spots(guide, span, room, block.width, block.height, gap)

    x, y = _sample_data(place)

    def measure_clash(spot: Box) -> tuple[float, bool, int]:
        near = spot.padded(gap)
        covered = sum(spot.padded(gap / 3).overlap(each) for each in taken)
        hidden = (near.left < x) & (x < near.right) & (near.top < y) & (y < near.bottom)
        return covered, any(spot.overlap(line) for line in lines), int(hidden.sum())

    box = min((_keep_inside(spot, room) for spot in spots), key=measure_clash)
    colour = setter.palette.stroke_colour(guide)
    return setter.place(block, box[:2], (0, 0), "mark", colour=colour, mark=guide)


def _sample_data(place: PlacedPanel) -> tuple[Floats, Floats]:
    """Where on the page there are points, lines and the tops of bars."""
    panel = place.panel

    def sample(mark: Points | Line | Bars, along: str) -> Any:
        values = to_view(getattr(panel, along), getattr(mark, along)[:: len(mark.x) // 200 + 1])
        if not isinstance(mark, Line) or not 1 < len(values) < 100:
            return values
        return np.interp(np.linspace(0, len(values) - 1, 200), np.arange(len(values)), values)

    marks = [mark for mark in panel.marks if isinstance(mark, Points | Line | Bars)]
    x, y = (np.concatenate([[], *(sample(mark, along) for mark in marks)]) for along in "xy")
    return place.to_page(x, y)


def _list_spots(
    guide: Guide, span: Box, room: Box, width: float, height: float, gap: float
) -> Iterator[Box]:
    """The best first: in a band or beside a line, from the top or from the right."""
    if guide.along == "x":
        lefts = [span.right + gap, span.left - gap - width]
        lefts = lefts if guide.to is None else [span.at(0.5, 0)[0] - width / 2]
        for top in np.arange(room.top, max(room.bottom - height, room.top + 1), 2 * gap)[:40]:
            yield from (Box(left, top, width, height) for left in lefts)
    else:
        tops = [span.top - height - gap / 2, span.bottom + gap / 2]
        tops = tops if guide.to is None or span.height < height else [span.top]
        for left in np.linspace(room.right - width, room.left, 20):
            yield from (Box(left, top, width, height) for top in tops)


def _keep_inside(box: Box, room: Box) -> Box:
    return box._replace(
        left=max(min(box.left, room.right - box.width), room.left),
        top=max(min(box.top, room.bottom - box.height), room.top),
    )
