"""A sheet's headers: its columns' names in one or two tiers, and its rows' numbers."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QItemSelectionModel, QPoint, QRect, QSize, Qt
from PySide6.QtGui import QColor, QFontMetrics, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QHeaderView

from crabwise.gui.widgets import theme
from crabwise.gui.widgets.qt_errors import report_exceptions
from crabwise.gui.widgets.sheet.painting import (
    CELL_PADDING,
    Span,
    paint_corner,
    share_left_of_text,
)

if TYPE_CHECKING:
    from crabwise.gui.widgets.sheet.grid import SheetGrid

_Flag = Qt.AlignmentFlag
_ALIGNMENTS = {0.0: _Flag.AlignLeft, 0.5: _Flag.AlignHCenter, 1.0: _Flag.AlignRight}
TINTS = {"red": "bad", "blue": "accent", "": "muted"}


class _Header(QHeaderView):
    def __init__(self, orientation: Qt.Orientation, view: "SheetGrid") -> None:
        super().__init__(orientation, view)
        self._view, self._cells = view, view.cells
        self.setSectionsClickable(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)

    def ignore_selection(self) -> None:
        """To repaint itself, a header would ask about every cell of a selected column."""
        self.setSelectionModel(QItemSelectionModel(self._cells, self))


@report_exceptions
class ColumnHeader(_Header):
    def __init__(self, view: "SheetGrid") -> None:
        super().__init__(Qt.Orientation.Horizontal, view)
        self.setMinimumSectionSize(20)
        self._font = theme.font("caption", bold=True)
        self._metrics = QFontMetrics(self._font)
        # The column that the button went down on, and where; then the gap that it is held over.
        self._pressed: tuple[int, int] | None = None
        self._gap: int | None = None
        # A press selects the column from its top, but a drag leaves the cursor in its row.
        self._row_before = 0

    def width_for(self, column: int) -> int:
        lines = self._cells.headers[column].split("\n")
        return max(map(self._metrics.horizontalAdvance, lines)) + 2 * CELL_PADDING

    def sizeHint(self) -> QSize:
        lines = max((header.count("\n") + 1 for header in self._cells.headers), default=1)
        return QSize(0, max(lines * self._metrics.height() + 10, 40 if self._cells.groups else 0))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        # Qt takes no account of a frozen column, so it is scrolled back to where it seems to be.
        if span := self._view.find_frozen_at(event.position().x()):
            self._view.horizontalScrollBar().setValue(self.sectionPosition(span.at) - span.start)
        self._row_before = self._view.cursor_cell[0]
        super().mousePressEvent(event)
        x = round(event.position().x())
        is_resizing = self.cursor().shape() == Qt.CursorShape.SplitHCursor
        is_plain = event.button() == Qt.MouseButton.LeftButton and not event.modifiers()
        can_drag = is_plain and not is_resizing and self.logicalIndexAt(x) >= 0
        self._pressed = (self.logicalIndexAt(x), x) if can_drag else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed is None or not event.buttons():
            super().mouseMoveEvent(event)
            return
        x = round(event.position().x())
        if self._gap is None and abs(x - self._pressed[1]) < QApplication.startDragDistance():
            return
        bar = self._view.horizontalScrollBar()
        bar.setValue(bar.value() + min(x, 0) + max(x - self.width(), 0))
        middles = (self._find_edge(at) + self.sectionSize(at) // 2 for at in range(self.count()))
        self._gap = sum(middle < x for middle in middles)
        self.viewport().update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed, gap, self._pressed, self._gap = self._pressed, self._gap, None, None
        super().mouseReleaseEvent(event)
        if pressed and gap is not None:
            self._view.go_to(self._row_before, pressed[0])
            self._view.column_dragged.emit(pressed[0], gap - (gap > pressed[0]))

    def _find_edge(self, gap: int) -> int:
        is_last = gap == self.count()
        return self.length() - self.offset() if is_last else self.sectionViewportPosition(gap)

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme.current()
        with QPainter(self.viewport()) as painter:
            painter.setFont(self._font)
            painter.fillRect(self.rect(), QColor(colours.page))
            for columns in self._view.find_visible_columns():
                self._paint_columns(painter, columns)
            painter.fillRect(0, self.height() - 1, self.width(), 1, QColor(colours.line))
            if self._gap is not None:
                x = max(self._find_edge(self._gap) - 2, 0)
                painter.fillRect(x, 0, 3, self.height(), QColor(colours.accent))

    def _paint_columns(self, painter: QPainter, columns: list[Span]) -> None:
        colours, cells, height = theme.current(), self._cells, self.height()
        line, current, tier = QColor(colours.line), self._view.cursor_cell[1], height // 2
        grouped = {column for _, members in cells.groups for column in members}
        for column, x, width in columns:
            spec, top = cells.specs[column], tier * (column in grouped)
            box = QRect(x, top, width, height - top)
            painter.fillRect(box, QColor(colours.selection if column == current else colours.page))
            painter.fillRect(box.right(), top, 1, box.height(), line)
            is_letter = spec.group and len(cells.headers[column]) == 1
            tint = TINTS[spec.group.tint] if spec.group and is_letter else "text"
            painter.setPen(QColor(colours.colour(tint)))
            place = _ALIGNMENTS[share_left_of_text(spec)] | _Flag.AlignVCenter
            inside = box.adjusted(CELL_PADDING - 1, 0, -CELL_PADDING, 0)
            painter.drawText(inside, place, cells.headers[column])
        for heading, members in cells.groups:
            if spans := [span for span in columns if span.at in members]:
                box = QRect(spans[0].start, 0, sum(span.size for span in spans), tier)
                painter.fillRect(box, QColor(colours.page))
                painter.fillRect(box.left(), tier - 1, box.width(), 1, line)
                painter.fillRect(box.right(), 0, 1, height, QColor(colours.edge))
                painter.setPen(QColor(colours.text))
                painter.drawText(box, _Flag.AlignCenter, heading)


@report_exceptions
class RowHeader(_Header):
    """A number takes the colour of its row's worst mark, since that cell may be off screen."""

    def __init__(self, view: "SheetGrid") -> None:
        super().__init__(Qt.Orientation.Vertical, view)
        self.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.setMinimumSectionSize(theme.ROW_HEIGHT)
        self.setDefaultSectionSize(theme.ROW_HEIGHT)

    def sizeHint(self) -> QSize:
        widest = "0" * len(str(max(len(self._cells.sheet), 10))) + " •" * bool(
            self._cells.sheet.notes
        )
        return QSize(self.fontMetrics().horizontalAdvance(widest) + 14, 0)

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, cells, width = theme.current(), self._cells, self.width()
        current, line = self._view.cursor_cell[0], QColor(colours.line)
        with QPainter(self.viewport()) as painter:
            painter.fillRect(self.rect(), QColor(colours.card))
            for row, y, height in self._view.find_visible_rows(event.rect()):
                level = cells.mark_of_row(row) or ("info" if row == current else "")
                ink, tint = colours.tones.get(level, (colours.muted, colours.page))
                painter.fillRect(0, y, width, height, line)
                painter.fillRect(0, y, width - 1, height - 1, QColor(tint))
                if level in ("bad", "query"):
                    paint_corner(painter, QPoint(0, y), ink)
                painter.setPen(QColor(ink))
                place = _Flag.AlignRight | _Flag.AlignVCenter
                painter.drawText(QRect(0, y, width - 6, height), place, cells.row_label(row))
