"""Lays out a figure or a plate on a page of a given size."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace
from itertools import accumulate

from crabwise.core.analysis.figure import Figure, Look, Panel, Plate, letter_part
from crabwise.core.analysis.figure_style import default_style
from crabwise.core.analysis.layout.drawing import (
    Box,
    Drawing,
    Face,
    Margins,
    Medium,
    PlacedPanel,
    View,
    widest_margins,
)
from crabwise.core.analysis.layout.legend import identify_legend
from crabwise.core.analysis.layout.marks import fit_view
from crabwise.core.analysis.layout.overlays import draw_overlays
from crabwise.core.analysis.layout.typesetting import Typesetter
from crabwise.core.analysis.layout.whole_figure import FigureLayout, SideLegend
from crabwise.core.analysis.rendering import choose_palette

_TITLE, _LETTER = Face(1.1, bold=True), Face(1.25, bold=True)
# In ems.
_EDGE, _PART_GAP = 0.35, 1.2
# After the first few passes, margins only grow: or two arrangements could take turns for ever.
_FREE_PASSES, _MOST_PASSES = 3, 8


def look_of(figure: Figure | Plate) -> Look:
    """A plate takes its first part's, with the italics of them all."""
    if isinstance(figure, Figure):
        return figure.look
    italics = tuple(name for part in figure.parts for name in part.look.italics)
    return replace(figure.parts[0].look, italics=italics) if figure.parts else Look()


def lay_out(figure: Figure | Plate, width: float, height: float, medium: Medium) -> Drawing:
    drawing, setter = Drawing(), Typesetter(medium, look_of(figure))
    room = Box(0, 0, width, height).padded(-_EDGE * medium.em)
    title = setter.wrap_evenly(figure.title, room.width, 4, _TITLE)
    if title.lines:
        drawing.labels.append(setter.place(title, room.at(0.5, 0), (0.5, 0), "title"))
        room = room.inside(Margins(top=title.height + 0.4 * medium.em))
    if isinstance(figure, Figure):
        views = [fit_view(panel) for panel in figure.panels]
        lay_out_panels(figure, views, figure.columns, room, medium, drawing)
    elif figure.parts:
        _lay_out_plate(figure, room, setter, drawing)
    return drawing


def lay_out_panels(
    figure: Figure, views: Sequence[View], columns: int, room: Box, medium: Medium, drawing: Drawing
) -> None:
    """All of a figure but its title, with each panel showing the view that is given."""
    layout = FigureLayout(figure, views, columns, room, medium)
    (margins,) = _settle([layout], [room], 1, [Margins()])
    drawing.margin_height += margins.top + margins.bottom
    layout.draw(room.inside(margins), drawing, 0.5)


def lay_out_sketch(panel: Panel, box: Box, medium: Medium) -> Drawing:
    """A panel's marks alone, without axes."""
    setter = Typesetter(medium, Look())
    drawing = Drawing([PlacedPanel(panel, box, fit_view(panel), setter.palette)])
    draw_overlays(drawing.panels[0], setter, drawing)
    return drawing


def _settle(
    layouts: Sequence[FigureLayout], rooms: Sequence[Box], columns: int, extra: Sequence[Margins]
) -> list[Margins]:
    """The margins of each, which are alike along each row and each column."""
    margins = [Margins()] * len(layouts)
    for done in range(_MOST_PASSES):
        own = [
            layout.fit(*room.inside(each)[2:]).plus(more)
            for layout, room, each, more in zip(layouts, rooms, margins, extra, strict=True)
        ]
        before, margins = margins, []
        for at in range(len(own)):
            column, row = own[at % columns :: columns], own[at - at % columns :][:columns]
            left, right = max(m.left for m in column), max(m.right for m in column)
            margins.append(
                Margins(left, max(m.top for m in row), right, max(m.bottom for m in row))
            )
        if done >= _FREE_PASSES:
            margins = list(map(widest_margins, zip(before, margins, strict=True)))
        pairs = zip(before, margins, strict=True)
        if all(abs(a - b) < 0.2 for pair in pairs for a, b in zip(*pair, strict=True)):
            break
    return margins


def _lay_out_plate(plate: Plate, room: Box, setter: Typesetter, drawing: Drawing) -> None:
    parts, speaker = _merge_legends(plate.parts)
    if speaker:
        place = speaker.legend_place if speaker.legend_place in ("above", "right") else "below"
        own = Typesetter(setter.medium, replace(speaker.look, italics=setter.look.italics))
        legend = SideLegend(speaker.legend(), place, room, own)
        whole, room = room, room.inside(legend.margins)
        legend.draw(room, room, whole, drawing)
    columns = min(plate.columns, len(parts))
    rooms = _divide(room, parts, columns, _PART_GAP * setter.em)
    letters = [setter.set(letter_part(at), _LETTER) for at in range(len(parts))]
    layouts = [
        FigureLayout(part, list(map(fit_view, part.panels)), part.columns, each, setter.medium)
        for part, each in zip(parts, rooms, strict=True)
    ]
    margins = _settle(layouts, rooms, columns, [Margins(top=letter.height) for letter in letters])
    for layout, letter, each, around in zip(layouts, letters, rooms, margins, strict=True):
        drawing.labels.append(setter.place(letter, each.at(0, 0), (0, 0), "title"))
        layout.draw(each.inside(around), drawing, 0)


def _divide(room: Box, parts: Sequence[Figure], columns: int, gap: float) -> list[Box]:
    """Equal columns, and rows whose heights suit their parts."""
    width = max((room.width - (columns - 1) * gap) / columns, 1)
    wishes = [
        max(default_style(part, 160 / columns, 8).height_mm for part in parts[at : at + columns])
        for at in range(0, len(parts), columns)
    ]
    spare = max(room.height - (len(wishes) - 1) * gap / 2, 1)
    heights = [spare * wish / sum(wishes) for wish in wishes]
    tops = accumulate((height + gap / 2 for height in heights), initial=room.top)
    return [
        Box(room.left + column * (width + gap), top, width, height)
        for top, height in zip(tops, heights, strict=False)
        for column in range(columns)
    ][: len(parts)]


def _merge_legends(parts: Sequence[Figure]) -> tuple[list[Figure], Figure | None]:
    """The parts without repeated legends, and one whose legend serves the whole plate, if any.

    Beside a different legend, a common one stays with the last part that has it.
    """
    alike: defaultdict[Hashable, list[int]] = defaultdict(list)
    for at, part in enumerate(parts):
        if marks := part.legend():
            alike[identify_legend(marks, choose_palette(part.look.palette))].append(at)
    groups = list(alike.values())
    is_common = len(groups) == 1 and len(groups[0]) > 1
    kept = set() if is_common else {group[-1] for group in groups}
    merged = [p if at in kept else replace(p, legend_place="none") for at, p in enumerate(parts)]
    return merged, parts[groups[0][0]] if is_common else None
