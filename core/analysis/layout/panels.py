"""A figure's panels in rows and columns: all the same size, with their axes in line."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from crabwise.core.analysis.figure import Axis, Figure
from crabwise.core.analysis.layout.axes import (
    FittedAxis,
    Side,
    Ticks,
    fit_label,
    fit_ticks,
    measure_label,
)
from crabwise.core.analysis.layout.colour_key import ColourKey, find_shaded
from crabwise.core.analysis.layout.drawing import (
    Box,
    Drawing,
    Face,
    Limits,
    Margins,
    PlacedPanel,
    View,
    widest_margins,
)
from crabwise.core.analysis.layout.overlays import draw_overlays, true_shape
from crabwise.core.analysis.layout.sharing import share_between_panels
from crabwise.core.analysis.layout.typesetting import TextBlock, Typesetter

# In ems. Symbols shrink in a panel whose mean side is less than the last.
_HEADING_GAP, _LONGEST_NAME, _FULL_SIZE = 0.25, 20, 16


@dataclass(frozen=True)
class _Cell:
    heading: TextBlock
    x: FittedAxis
    y: FittedAxis
    key: ColourKey | None
    margins: Margins


class PanelGrid:
    """Ticks and words depend on the room that they leave, so `fit` is repeated until it settles."""

    def __init__(
        self, figure: Figure, views: Sequence[View], columns: int, room: Box, setter: Typesetter
    ) -> None:
        self._figure, self._views, self._setter = figure, views, setter
        self._columns = min(columns, len(figure.panels))
        self._rows = -(-len(figure.panels) // self._columns)
        self.shared = share_between_panels(figure, views, self._columns)
        self._column_gaps, self._row_gaps = [0.0] * (self._columns - 1), [0.0] * (self._rows - 1)
        self._ticks: dict[Hashable, Ticks] = {}
        # How far a category's name may reach from its axis.
        share = 0.36 / (1 if figure.is_grid else self._columns)
        self._longest = {"left": min(_LONGEST_NAME * setter.em, share * room.width)}
        named = sum(
            p.x.scale == "category" and not p.x.bare for p in figure.panels[:: self._columns]
        )
        share = 0.5 / (1 if figure.is_grid else max(named, 1))
        height = 14 * setter.em if setter.medium.is_screen else share * room.height
        self._longest["bottom"] = min(_LONGEST_NAME * setter.em, height)
        self._face = Face(0.9 if figure.is_grid else 1)
        self.symbol_scale = 1.0

    def _measure_cell(self, width: float, height: float) -> tuple[float, float]:
        width = max((width - sum(self._column_gaps)) / self._columns, 1)
        height = max((height - sum(self._row_gaps)) / self._rows, 1)
        sizes = [self._shape(at, width, height) for at in range(len(self._views))]
        return max(each[0] for each in sizes), max(each[1] for each in sizes)

    def _shape(self, index: int, width: float, height: float) -> tuple[float, float]:
        aspect = self.shared.panels[index].aspect
        return true_shape(self._views[index], aspect, width, height) if aspect else (width, height)

    def measure(self, width: float, height: float) -> tuple[float, float]:
        """How much of that the panels span: less, where they have a true aspect."""
        width, height = self._measure_cell(width, height)
        return self._columns * width + sum(self._column_gaps), self._rows * height + self.gap_height

    @property
    def gap_height(self) -> float:
        return sum(self._row_gaps)

    def fit(self, width: float, height: float) -> Margins:
        """Given what the panels may span, returns the room that they need around that."""
        em, columns = self._setter.em, self._columns
        width, height = self._measure_cell(width, height)
        self._shrink = round(min(max(math.sqrt(width * height) / (_FULL_SIZE * em), 0.3), 1), 1)
        self.symbol_scale = self._shrink**0.75 * self._setter.look.mark_scale
        self._cells = cells = [
            self._fit_cell(at, *self._shape(at, width, height)) for at in range(len(self._views))
        ]
        by_column = [self._measure_column(at) for at in range(columns)]
        rows = [cells[at : at + columns] for at in range(0, len(cells), columns)]
        gap = (0.5 if self._figure.is_grid else 0.9) * em
        self._column_gaps = [a.right + gap + b.left for a, b in pairwise(by_column)]
        # The ticks above a gap in the last row hang into that gap.
        self._row_gaps = [
            max(cell.margins.bottom for cell in upper[: len(lower)])
            + 0.4 * gap
            + max(cell.margins.top for cell in lower)
            for upper, lower in pairwise(rows)
        ]
        hanging = [c.margins.bottom - height for row in rows[-2:-1] for c in row]
        bottom = max(*(cell.margins.bottom for cell in rows[-1]), *hanging, 0)
        top = max(cell.margins.top for cell in rows[0])
        return Margins(by_column[0].left, top, by_column[-1].right, bottom)

    def _align_labels(self, column: int) -> float:
        """How far out a column's y labels start, so that they stand in line."""
        axes = (cell.y for cell in self._cells[column :: self._columns])
        return max((axis.names_depth for axis in axes if axis.label.lines), default=0)

    def _measure_column(self, column: int) -> Margins:
        cells = self._cells[column :: self._columns]
        label = max(measure_label(cell.y.label, self._setter) for cell in cells)
        aligned = Margins(left=self._align_labels(column) + label)
        return widest_margins([aligned, *(cell.margins for cell in cells)])

    def _fit_cell(self, index: int, width: float, height: float) -> _Cell:
        panel, setter, (x_view, y_view) = (
            self.shared.panels[index],
            self._setter,
            self._views[index],
        )
        x = self._fit_axis(panel.x, x_view, width, "bottom")
        y = self._fit_axis(panel.y, y_view, height, "left")
        has_key = find_shaded(panel) and not self.shared.key
        key = ColourKey(panel, height, self.symbol_scale, setter) if has_key else None
        heading = setter.wrap(self._figure.heading(index), max(width, 2 * setter.em), 4, self._face)
        # Half a symbol can stand beyond the panel's edge.
        spill = setter.medium.point_size * self.symbol_scale * 0.6
        top = heading.height and heading.height + _HEADING_GAP * setter.em
        own = Margins(0, max(top, spill), spill, 0)
        margins = widest_margins([own, x.margins, y.margins, key.margins if key else own])
        return _Cell(heading, x, y, key, margins)

    def _fit_axis(self, axis: Axis, limits: Limits, length: float, side: Side) -> FittedAxis:
        setter, name = self._setter, (axis.scale, axis.categories, axis.whole, limits, length, side)
        if name not in self._ticks:
            self._ticks[name] = fit_ticks(
                axis, limits, length, side, setter, self._longest[side], self._face
            )
        label = fit_label(axis.label, length, setter)
        return FittedAxis(side, length, self._ticks[name], label, setter, axis.bare)

    def locate(self, box: Box) -> list[Box]:
        """Each panel's box, given the one that they span."""
        width, height = self._measure_cell(box.width, box.height)
        lefts = list(accumulate((width + gap for gap in self._column_gaps), initial=box.left))
        tops = list(accumulate((height + gap for gap in self._row_gaps), initial=box.top))
        cells = [Box(left, top, width, height) for top in tops for left in lefts]
        return [cells[at].part(*self._shape(at, width, height)) for at in range(len(self._views))]

    def draw(self, boxes: Sequence[Box], drawing: Drawing, taken: Sequence[Box]) -> None:
        setter, columns = self._setter, self._columns
        line_scale = max(self._shrink**0.5, 0.7) * setter.look.mark_scale
        for at, (cell, box) in enumerate(zip(self._cells, boxes, strict=True)):
            panel, view = self.shared.panels[at], self._views[at]
            place = PlacedPanel(panel, box, view, setter.palette, self.symbol_scale, line_scale)
            drawing.panels.append(place)
            if panel.x.scale == "longitude":
                drawing.frame(box)
            elif not panel.x.is_hidden:
                drawing.rules.append((box.at(0, 0), box.at(0, 1), box.at(1, 1)))
            if cell.heading.lines:
                point = box.left, box.top - _HEADING_GAP * setter.em
                drawing.labels.append(setter.place(cell.heading, point, (0, 1), "heading"))
            cell.x.draw(box, drawing)
            cell.y.draw(box, drawing, self._align_labels(at % columns))
            if cell.key:
                cell.key.draw(box, drawing)
            draw_overlays(place, setter, drawing, taken)
