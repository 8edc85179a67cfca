"""A legend in as many columns as fit, which says how many entries it had no room for."""

from collections.abc import Hashable, Sequence
from itertools import accumulate

from crabwise.core.analysis.figure import Bars, Line, Mark, Points
from crabwise.core.analysis.layout.drawing import Box, Drawing, Face, Swatch
from crabwise.core.analysis.layout.typesetting import PLAIN, TextBlock, Typesetter
from crabwise.core.analysis.rendering import Palette, choose_hatch, mark_symbol

# In ems: an entry's swatch, that of a lone symbol, and the spaces before and after its name.
_SWATCH, _SYMBOL, _NAME_GAP, _GAP = 1.8, 0.8, 0.5, 1.3
_NAME_START = _SWATCH + _NAME_GAP
_ROW_GAP, _LONGEST_OF_MANY = 0.15, 15
_MANY, _MOST_ENTRIES = 12, 400
_SMALL = Face(0.85)


def identify_legend(marks: Sequence[Mark], palette: Palette) -> Hashable:
    """Equal for legends that say the same, in whatever order."""
    return frozenset(
        (
            type(mark).__name__,
            mark.label,
            palette.mark_colour(mark),
            isinstance(mark, Points) and (mark_symbol(mark), mark.hollow),
            isinstance(mark, Line) and (mark.dash, mark.symbol),
            isinstance(mark, Bars) and (mark.pale, choose_hatch(mark.colour)),
        )
        for mark in marks
    )


class Legend:
    """Entries fill it row by row. It is as wide as it may be or, if `is_tall`, as narrow."""

    def __init__(
        self, marks: Sequence[Mark], room: tuple[float, float], is_tall: bool, setter: Typesetter
    ) -> None:
        self._marks, self._room, self._is_tall, self._setter = marks, room, is_tall, setter
        # A name can always have two lines.
        self._room = room[0], max(room[1], 2 * setter.line + _ROW_GAP * setter.em)
        self._note = TextBlock()
        fits = self._fit(PLAIN) or (not setter.medium.is_screen and self._fit(_SMALL))
        # One that was unfolded from a corner may fit below, and must still have a way back.
        if not fits or setter.medium.unfolds_legend:
            self._shorten()
        self.width, self.height = self._measure()

    def _fit(self, face: Face) -> bool:
        setter, (width, height) = self._setter, self._room
        longest = width - _NAME_START * setter.em
        if len(self._marks) > _MANY:
            longest = min(longest, max(_LONGEST_OF_MANY * setter.em, width / 3))
        longest, self._face = max(longest, 3 * setter.em), face
        most_lines = min(int(height / setter.line), 3)
        self._names = [
            setter.wrap(mark.label, longest, most_lines, face)
            for mark in self._marks[:_MOST_ENTRIES]
        ]
        self._columns, count = 1, len(self._names)
        # Only numbers of columns that leave the last row as full as it can be.
        for columns in sorted({-(-count // rows) for rows in range(1, count + 1)}):
            across, down = self._measure(columns)
            if across <= width:
                self._columns = columns
                if self._is_tall and down <= height:
                    break
            elif columns * (_SYMBOL + _GAP) * setter.em > width:
                break
        return count == len(self._marks) and self._measure()[1] <= height

    def _shorten(self) -> None:
        """The note takes the last line."""
        setter, medium = self._setter, self._setter.medium
        if medium.unfolds_legend and not self._is_tall:
            self._note = setter.set("Show fewer")
        else:
            bottoms = accumulate(self._measure_cells(self._columns)[1])
            rows = sum(bottom + setter.line <= self._room[1] for bottom in bottoms)
            self._names = self._names[: max(rows, 1) * self._columns]
        if rest := len(self._marks) - len(self._names):
            can_unfold = medium.is_screen and not medium.unfolds_legend
            text = f"Show {rest} more" if can_unfold else f"and {rest} more"
            self._note = setter.set(text, self._face)

    def _measure_swatch(self, column: int, columns: int) -> float:
        """In ems. With room for a line, a symbol would seem to belong to the name before it."""
        marks = self._marks[column : len(self._names) : columns]
        return _SYMBOL if all(isinstance(mark, Points) for mark in marks) else _SWATCH

    def _measure_cells(self, columns: int) -> tuple[list[float], list[float]]:
        """The width of each column and the height of each row."""
        names, em = self._names, self._setter.em * self._face.scale
        widths = [
            max(name.width for name in names[at::columns])
            + (self._measure_swatch(at, columns) + _NAME_GAP + _GAP) * em
            for at in range(min(columns, len(names)))
        ]
        heights = [
            max(em, *(name.height for name in names[at : at + columns])) + _ROW_GAP * em
            for at in range(0, len(names), columns)
        ]
        return widths, heights

    def _measure(self, columns: int = 0) -> tuple[float, float]:
        widths, heights = self._measure_cells(columns or self._columns)
        width = sum(widths) - _GAP * self._setter.em * self._face.scale
        return max(width, self._note.width), sum(heights) + self._note.height

    def draw(self, box: Box, drawing: Drawing) -> None:
        setter, em = self._setter, self._setter.em * self._face.scale
        widths, heights = self._measure_cells(self._columns)
        lefts = list(accumulate(widths, initial=box.left))
        tops = list(accumulate(heights, initial=box.top))
        scale = min(setter.look.mark_scale, 1.6) * self._face.scale
        for index, (mark, name) in enumerate(zip(self._marks, self._names, strict=False)):
            row, column = divmod(index, self._columns)
            width = self._measure_swatch(column, self._columns) * em
            cell = Box(lefts[column], tops[row], width, heights[row])
            swatch = cell.part(cell.width, 0.8 * em)
            drawing.swatches.append(Swatch(mark, swatch, setter.palette, scale))
            point = cell.right + _NAME_GAP * em, cell.at(0, 0.5)[1]
            drawing.labels.append(setter.place(name, point, (0, 0.5), "key", mark=mark))
        if self._note.lines:
            drawing.labels.append(setter.place(self._note, box.at(0.5, 1), (0.5, 1), "more"))
