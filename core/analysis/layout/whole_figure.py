"""One figure: its panels, with the labels, keys and legend that serve them all."""

from collections.abc import Sequence

from crabwise.core.analysis.figure import Figure, LegendPlace, Mark
from crabwise.core.analysis.layout.axes import fit_label, measure_label
from crabwise.core.analysis.layout.colour_key import ColourKey
from crabwise.core.analysis.layout.drawing import Box, Drawing, Margins, Medium, Patch, View
from crabwise.core.analysis.layout.legend import Legend
from crabwise.core.analysis.layout.overlays import corner_of
from crabwise.core.analysis.layout.panels import PanelGrid
from crabwise.core.analysis.layout.typesetting import Typesetter

# In ems.
_LEGEND_GAP = 0.6
_SIDES = ("below", "above", "right")


class SideLegend:
    """A legend outside the panels, which leaves them most of the room."""

    def __init__(
        self, marks: Sequence[Mark], place: LegendPlace, room: Box, setter: Typesetter
    ) -> None:
        self._place, self._gap = place, _LEGEND_GAP * setter.em
        height = 4.4 * setter.line if setter.medium.is_screen else 0.36 * room.height
        size = (0.36 * room.width, room.height) if place == "right" else (room.width, height)
        self._legend = legend = Legend(marks, size, place == "right", setter)
        across, down = legend.width + 2 * self._gap, legend.height + self._gap
        self.margins = Margins(
            0, down * (place == "above"), across * (place == "right"), down * (place == "below")
        )

    def draw(self, panels: Box, around: Box, room: Box, drawing: Drawing) -> None:
        """In line with the middle of the panels, just outside what is `around` them."""
        box = panels.part(self._legend.width, self._legend.height)
        if self._place == "right":
            top = max(min(box.top, room.bottom - box.height), room.top)
            box = box._replace(left=around.right + 2 * self._gap, top=top)
        else:
            above, below = around.top - self._gap - box.height, around.bottom + self._gap
            left = max(min(box.left, room.right - box.width), room.left)
            box = box._replace(left=left, top=above if self._place == "above" else below)
        self._legend.draw(box, drawing)


class FigureLayout:
    def __init__(
        self, figure: Figure, views: Sequence[View], columns: int, room: Box, medium: Medium
    ) -> None:
        self._room, self._setter = room, Typesetter(medium, figure.look)
        self._grid = PanelGrid(figure, views, columns, room, self._setter)
        self._entries, self._place = figure.legend(), figure.legend_place
        # Only below the panels can it grow as long as it needs.
        if medium.unfolds_legend and self._place != "above":
            self._place = "below"
        self._legend = None
        if self._entries and self._place in _SIDES:
            self._legend = SideLegend(self._entries, self._place, room, self._setter)

    def fit(self, width: float, height: float) -> Margins:
        """As `PanelGrid.fit`."""
        grid, setter, shared = self._grid, self._setter, self._grid.shared
        self._axes = grid.fit(width, height)
        width, height = grid.measure(width, height)
        self._x_label = fit_label(shared.x_label, width, setter)
        self._y_label = fit_label(shared.y_label, height, setter)
        left, bottom = (measure_label(each, setter) for each in (self._y_label, self._x_label))
        self._key = shared.key and ColourKey(shared.key, height, grid.symbol_scale, setter)
        right = self._key.margins.right if self._key else 0
        top = max(self._key.margins.top - self._axes.top, 0) if self._key else 0
        self._around = self._axes.plus(Margins(left, top, right, bottom))
        return self._around.plus(self._legend.margins if self._legend else Margins())

    def draw(self, box: Box, drawing: Drawing, slide: float) -> None:
        """`slide` says how far from the top left corner to stand, in room that is not needed."""
        setter = self._setter
        box = box.part(*self._grid.measure(box.width, box.height), slide, slide)
        around = box.inside(Margins(*(-side for side in self._around)))
        boxes = self._grid.locate(box)
        corner = None
        if self._entries and self._place not in _SIDES:
            room = boxes[0].padded(-_LEGEND_GAP * setter.em)
            legend = Legend(self._entries, (0.7 * room.width, room.height), True, setter)
            corner = corner_of(room, self._place, legend.width, legend.height)
            drawing.patches.append(Patch(corner.padded(0.2 * setter.em), 0.85))
            legend.draw(corner, drawing)
        self._grid.draw(boxes, drawing, [corner] if corner else [])
        drawing.margin_height += self._grid.gap_height
        x, y = box.at(0.5, 0.5)
        if self._x_label.lines:
            drawing.labels.append(setter.place(self._x_label, (x, around.bottom), (0.5, 1), "axis"))
        if self._y_label.lines:
            label = setter.place(self._y_label, (around.left, y), (0, 0.5), "axis", is_turned=True)
            drawing.labels.append(label)
        if self._key:
            self._key.draw(box._replace(width=box.width + self._axes.right), drawing)
        if self._legend:
            self._legend.draw(box, around, self._room, drawing)
