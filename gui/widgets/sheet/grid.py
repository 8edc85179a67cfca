"""How a sheet is laid out and drawn, with its key columns frozen."""

from collections.abc import Iterable, Sequence

import numpy as np
from PySide6.QtCore import (
    QEvent,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QPoint,
    QRect,
    QSignalBlocker,
    Qt,
    Signal,
)
from PySide6.QtGui import (
    QColor,
    QPainter,
    QPaintEvent,
    QPen,
    QResizeEvent,
)
from PySide6.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QFrame,
    QTableView,
)

from crabwise.core.sheets.sheet import RowIds
from crabwise.gui.widgets import icons, theme
from crabwise.gui.widgets.qt_errors import report_exceptions
from crabwise.gui.widgets.sheet.headers import ColumnHeader, RowHeader
from crabwise.gui.widgets.sheet.model import Index, SheetModel
from crabwise.gui.widgets.sheet.painting import CELL_PADDING, Span, paint_cells

_Hint = QAbstractItemView.ScrollHint
_ROWS_MEASURED = 40
# In characters. The line under the sheet shows the whole of a longer text.
_LONGEST_FITTED = 40
# Columns that need less than this between them get some more each.
_ROOMY_WIDTH, _MOST_SPARE = 600, 32
# Frozen columns may take this share of the width.
_MOST_FROZEN = 0.45


@report_exceptions
class SheetGrid(QTableView):
    cursor_moved = Signal()
    # From where a column stands to where it was dropped.
    column_dragged = Signal(int, int)

    def __init__(self) -> None:
        super().__init__(wordWrap=False)
        self.cells = SheetModel()
        self._fitted_headers: list[str] = []
        self._columns, self._rows = ColumnHeader(self), RowHeader(self)
        self.setHorizontalHeader(self._columns)
        self.setVerticalHeader(self._rows)
        self.setModel(self.cells)
        self.setShowGrid(False)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setCornerButtonEnabled(False)
        self.setSelectionMode(QAbstractItemView.SelectionMode.ContiguousSelection)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self._columns.ignore_selection()
        self._rows.ignore_selection()
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)

    def fit(self, columns_changed: bool, widths: Sequence[int]) -> None:
        """Follow the model's new sheet. `widths` are those that its columns last had, if known."""
        if columns_changed or self.cells.headers != self._fitted_headers:
            self._fitted_headers = self.cells.headers
            if len(widths) == len(self.cells.specs):
                self._set_widths(widths)
            else:
                self.fit_columns()
        self.updateGeometries()
        self.repaint_all()

    def repaint_all(self) -> None:
        for part in (self, self._columns, self._rows):
            part.viewport().update()

    @property
    def natural_width(self) -> int:
        """What it takes to show every column."""
        bar = self.verticalScrollBar().sizeHint().width()
        return self._rows.sizeHint().width() + self._columns.length() + bar

    def fit_columns(self) -> None:
        count = len(self.cells.rows)
        first = range(min(count, _ROWS_MEASURED))
        spread = range(count - 1, len(first), -(count // _ROWS_MEASURED + 1))
        widths = [self._measure_width(at, [*first, *spread]) for at in range(len(self.cells.specs))]
        spare = min(max((_ROOMY_WIDTH - sum(widths)) // max(len(widths), 1), 0), _MOST_SPARE)
        self._set_widths([width + spare for width in widths])

    @property
    def widths(self) -> list[int]:
        return list(map(self.columnWidth, range(len(self.cells.specs))))

    def _set_widths(self, widths: Sequence[int]) -> None:
        # Told of each width, the view would paint itself once more a moment later.
        with QSignalBlocker(self._columns):
            for column, width in enumerate(widths):
                self.setColumnWidth(column, width)
        self.updateGeometries()
        self.repaint_all()

    def _measure_width(self, column: int, rows: Iterable[int]) -> int:
        spec = self.cells.specs[column]
        texts = {self.cells.text(row, column)[:_LONGEST_FITTED] for row in rows}
        if spec.group or spec.entry == "count" or spec.kind in ("count", "choice"):
            texts.add("00")
        elif not any(texts):
            texts.add("0000.0" if spec.kind == "number" else "0000-00-00")
        longest = sorted(texts, key=len)[-8:]
        needed = max(map(self.fontMetrics().horizontalAdvance, longest)) + 2 * CELL_PADDING + 2
        needed += icons.SIZE * (column == self.cells.log_columns.tag)
        return max(needed, self._columns.width_for(column))

    def is_cut_short(self, row: int, column: int) -> bool:
        needed = self.fontMetrics().horizontalAdvance(self.cells.text(row, column)[:200])
        return needed > self.columnWidth(column) - 2 * CELL_PADDING + 2

    def widen_to_fit(self, row: int, column: int) -> None:
        """Widen the column if this cell's text does not fit."""
        self.setColumnWidth(
            column, max(self.columnWidth(column), self._measure_width(column, [row]))
        )

    def _stack_key_columns(self) -> list[Span]:
        """Where each would stand at the left edge, of as many as leave the others room."""
        spans, left = [], 0
        for at in self.cells.key_columns:
            if left + (width := self.columnWidth(at)) <= _MOST_FROZEN * self.viewport().width():
                spans.append(Span(at, left, width))
                left += width
        return spans

    @property
    def frozen(self) -> list[Span]:
        """The key columns that have reached the left edge, and stay as others scroll under them."""
        stacked = self._stack_key_columns() if self._columns.offset() else []
        return [span for span in stacked if self.columnViewportPosition(span.at) < span.start]

    def find_frozen_at(self, x: float) -> Span | None:
        return next((span for span in self.frozen if 0 <= x - span.start < span.size), None)

    def find_visible_rows(self, area: QRect) -> list[Span]:
        first, last = self.rowAt(max(area.top(), 0)), self.rowAt(area.bottom())
        rows = range(first, self.cells.rowCount() if last < 0 else last + 1) if first >= 0 else ()
        top, height = self.rowViewportPosition(first), self._rows.defaultSectionSize()
        return [Span(row, top + (row - first) * height, height) for row in rows]

    def find_visible_columns(self) -> tuple[list[Span], list[Span]]:
        """Those that scroll, and then the frozen ones, which are painted over them."""
        header = self._columns
        first, last = header.logicalIndexAt(0), header.logicalIndexAt(self.viewport().width())
        moving = range(max(first, 0), header.count() if last < 0 else last + 1)
        return [
            Span(at, self.columnViewportPosition(at), self.columnWidth(at)) for at in moving
        ], self.frozen

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, rows = theme.current(), self.find_visible_rows(event.rect())
        (row, column), selected = self.cursor_cell, self.selected_block()
        with QPainter(self.viewport()) as painter:
            for columns in self.find_visible_columns():
                paint_cells(painter, self.cells, rows, columns, selected, row)
                if any(span.at == column for span in columns):
                    ink = colours.accent if self.hasFocus() else colours.edge
                    painter.setPen(QPen(QColor(ink), 2, j=Qt.PenJoinStyle.MiterJoin))
                    painter.setBrush(Qt.BrushStyle.NoBrush)
                    painter.drawRect(self.visualRect(self.currentIndex()).adjusted(1, 1, -1, -1))
            for last in self.frozen[-1:] if rows else ():
                bottom = rows[-1].start + rows[-1].size
                painter.fillRect(last.start + last.size - 1, 0, 1, bottom, QColor(colours.edge))

    def visualRect(self, index: Index) -> QRect:
        rect = super().visualRect(index)
        for span in self.frozen:
            if span.at == index.column():
                rect.moveLeft(span.start)
        return rect

    def indexAt(self, point: QPoint) -> QModelIndex:
        if span := self.find_frozen_at(point.x()):
            return self.cells.index(self.rowAt(point.y()), span.at)
        return super().indexAt(point)

    def scrollTo(self, index: Index, hint: _Hint = _Hint.EnsureVisible) -> None:
        bar, column = self.horizontalScrollBar(), index.column()
        before, is_frozen = bar.value(), any(span.at == column for span in self.frozen)
        super().scrollTo(index, hint)
        edge = sum(span.size for span in self._stack_key_columns() if span.at < column)
        if is_frozen:
            bar.setValue(before)
        elif (hidden := edge - self.columnViewportPosition(column)) > 0:
            bar.setValue(bar.value() - hidden)

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        super().scrollContentsBy(dx, dy)
        if dx:
            self.repaint_all()
            self.updateEditorGeometries()

    def resizeEvent(self, event: QResizeEvent) -> None:
        """The cursor's row stays in view when a notice or a longer hint takes some of the room."""
        top = self.rowViewportPosition(self.cursor_cell[0])
        super().resizeEvent(event)
        # Qt shows or hides the scroll bars a moment later, which would mean painting twice.
        QApplication.sendPostedEvents(self, QEvent.Type.MetaCall)
        if event.size().height() - theme.ROW_HEIGHT < top < event.oldSize().height():
            self.scrollTo(self.currentIndex())

    @property
    def cursor_cell(self) -> tuple[int, int]:
        index = self.currentIndex()
        return max(index.row(), 0), max(index.column(), 0)

    def go_to(self, row: int, column: int) -> None:
        index = self.cells.index(min(row, len(self.cells.rows)), column)
        self.selectionModel().setCurrentIndex(
            index, QItemSelectionModel.SelectionFlag.ClearAndSelect
        )
        self.scrollTo(index)

    def select(self, rows: range, columns: range) -> None:
        self.go_to(rows[0], columns[0])
        block = QItemSelection(self.currentIndex(), self.cells.index(rows[-1], columns[-1]))
        self.selectionModel().select(block, QItemSelectionModel.SelectionFlag.ClearAndSelect)

    def selected_block(self) -> tuple[range, range]:
        """The selected block's rows and columns, or the cursor's cell."""
        blocks, (row, column) = self.selectionModel().selection().toList(), self.cursor_cell
        if not blocks:
            return range(row, row + 1), range(column, column + 1)
        return (
            range(min(b.top() for b in blocks), max(b.bottom() for b in blocks) + 1),
            range(min(b.left() for b in blocks), max(b.right() for b in blocks) + 1),
        )

    def selected_ids(self) -> tuple[RowIds, list[str]]:
        rows, columns = self.selected_block()
        ids = np.array(self.cells.rows.array[rows.start : rows.stop])
        return RowIds(ids), self.cells.sheet.column_ids[columns.start : columns.stop]

    def currentChanged(self, current: Index, previous: Index) -> None:
        super().currentChanged(current, previous)
        self.repaint_all()
        self.cursor_moved.emit()

    def selectionChanged(self, selected: QItemSelection, deselected: QItemSelection) -> None:
        super().selectionChanged(selected, deselected)
        self.viewport().update()
