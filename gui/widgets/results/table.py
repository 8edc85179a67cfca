"""A result table on screen: whole, with each estimate beside its interval."""

from collections.abc import Callable, Iterable
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QRect, QSize, Qt, QTimer
from PySide6.QtGui import QColor, QFontMetrics, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractItemView, QFrame, QHeaderView, QSizePolicy, QTableView

from crabwise.core.analysis.table import Table
from crabwise.core.analysis.table_columns import ReadingColumn, reading_columns
from crabwise.gui.widgets import theme
from crabwise.gui.widgets.controls import format_tooltip
from crabwise.gui.widgets.qt_errors import report_exceptions
from crabwise.gui.widgets.sheet.columns import wrap_header
from crabwise.gui.widgets.sheet.model import Index, Role

_ROOT = QModelIndex()
_Flag = Qt.AlignmentFlag
_LEFT, _RIGHT = _Flag.AlignLeft | _Flag.AlignVCenter, _Flag.AlignRight | _Flag.AlignVCenter
# A longer table than the first scrolls inside a frame of the second.
_MOST_WHOLE_ROWS, _SCROLLED_ROWS = 100, 18
# Further rows are measured as they come into view.
_ROWS_MEASURED = 12
_PADDING, _SPACE, _MOST_SPARE = 7, 5, 110
# Sentences wrap at this width. No cell shows more than this many characters, but its tooltip does.
_WIDEST_TEXT, _LONGEST_TEXT = 380, 600
_WRAPPED = int(_LEFT) | int(Qt.TextFlag.TextWordWrap)


@report_exceptions
class _ResultTableModel(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.table: Table | None = None
        self.columns: list[ReadingColumn] = []
        self.headers: list[str] = []
        self._writers: list[Callable[[int], tuple[str, str]]] = []
        self._texts: dict[int, list[tuple[str, str]]] = {}

    def show(self, table: Table | None, decimal: str) -> bool:
        """Returns whether the table has another shape than the last."""
        old, columns = self.table, reading_columns(table) if table else []
        is_reshaped = columns != self.columns or len(table or ()) != len(old or ())
        if is_reshaped:
            self.beginResetModel()
        self.table, self.columns, self._texts = table, columns, {}
        self._writers = [each.writer(table, decimal) for each in columns] if table else []
        if is_reshaped:
            self.headers = [
                wrap_header(each.header, 18) + "\n(95 % interval)" * bool(each.limits)
                for each in columns
            ]
            self.endResetModel()
        return is_reshaped

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.table) if self.table else 0

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.columns)

    def texts(self, row: int) -> list[tuple[str, str]]:
        """Each column's value and interval."""
        if row not in self._texts:
            self._texts[row] = [write(row) for write in self._writers]
        return self._texts[row]

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role in (Role.DisplayRole, Role.AccessibleTextRole):
            return " ".join(self.texts(index.row())[index.column()]).strip()
        if (
            role == Role.ToolTipRole
            and len(text := self.texts(index.row())[index.column()][0]) > 40
        ):
            return format_tooltip(text[:5000])
        return None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        if orientation == Qt.Orientation.Vertical or section >= len(self.headers):
            return None
        field = self.columns[section].field
        if role == Role.DisplayRole:
            return self.headers[section]
        if role == Role.TextAlignmentRole:
            return (_Flag.AlignRight if field.numeric else _Flag.AlignLeft) | _Flag.AlignBottom
        return format_tooltip(field.header, field.help) if role == Role.ToolTipRole else None


@report_exceptions
class ResultTable(QTableView):
    def __init__(self) -> None:
        super().__init__(wordWrap=False, showGrid=False)
        self.setAccessibleName("Result table")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setTabKeyNavigation(False)
        self.cells = _ResultTableModel()
        self.setModel(self.cells)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._bold = theme.font(bold=True)
        header = self.horizontalHeader()
        header.setProperty("look", "plain")
        header.setFont(theme.font("caption", bold=True))
        header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        header.setSectionsClickable(False)
        header.setHighlightSections(False)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setMinimumSectionSize(theme.ROW_HEIGHT)
        self.verticalHeader().setDefaultSectionSize(theme.ROW_HEIGHT)
        # For each column, the room that its header, its values and its intervals need.
        self._needs: list[list[int]] = []
        self._measured: set[int] = set()
        self._marked_row = -1

    def show_table(self, table: Table | None, decimal: str) -> None:
        position, old_columns = self.verticalScrollBar().value(), self.cells.columns
        is_reshaped = self.cells.show(table, decimal)
        if self.cells.columns != old_columns:
            measure = QFontMetrics(self.horizontalHeader().font()).horizontalAdvance
            self._needs = [[max(map(measure, h.split("\n"))), 0, 0] for h in self.cells.headers]
        self._measured = set()
        if is_reshaped:
            self._measure(range(min(self.cells.rowCount(), _ROWS_MEASURED)))
            self._fit()
            self.verticalScrollBar().setValue(position)
        elif any(needs[1] == _WIDEST_TEXT for needs in self._needs):
            self._fit()
        self.viewport().update()

    def _measure(self, rows: Iterable[int]) -> bool:
        """Returns whether some column needs more room than it did."""
        plain, bold, has_grown = self.fontMetrics(), QFontMetrics(self._bold), False
        for row in set(rows) - self._measured:
            self._measured.add(row)
            for needs, (value, interval) in zip(self._needs, self.cells.texts(row), strict=True):
                widths = (
                    min(
                        (bold if interval else plain).horizontalAdvance(value[:_LONGEST_TEXT]) + 1,
                        _WIDEST_TEXT,
                    ),
                    plain.horizontalAdvance(interval) + _SPACE if interval else 0,
                )
                has_grown |= widths[0] > needs[1] or widths[1] > needs[2]
                needs[1:] = map(max, needs[1:], widths)
        return has_grown

    def _fit(self) -> None:
        """Spare room is shared out. A table that is too wide scrolls sideways."""
        rows, bar = self.cells.rowCount(), self.verticalScrollBar().sizeHint().width()
        is_whole, policies = rows <= _MOST_WHOLE_ROWS, Qt.ScrollBarPolicy
        widths = [max(head, value + rest) + 2 * _PADDING + 2 for head, value, rest in self._needs]
        spare = self.width() - bar * (not is_whole) - sum(widths)
        for column, width in enumerate(widths):
            self.setColumnWidth(column, width + min(max(spare // len(widths), 0), _MOST_SPARE))
        for set_policy, is_needed in (
            (self.setVerticalScrollBarPolicy, not is_whole),
            (self.setHorizontalScrollBarPolicy, spare < 0),
        ):
            set_policy(policies.ScrollBarAlwaysOn if is_needed else policies.ScrollBarAlwaysOff)
        lines = max((header.count("\n") + 1 for header in self.cells.headers), default=1)
        head = lines * self.horizontalHeader().fontMetrics().height() + 7
        self.horizontalHeader().setFixedHeight(head)
        self._fit_rows()
        body = self.verticalHeader().length() if is_whole else theme.ROW_HEIGHT * _SCROLLED_ROWS
        self.setFixedHeight(head + body + bar * (spare < 0))

    def _fit_rows(self) -> None:
        wrapped = [at for at, needs in enumerate(self._needs) if needs[1] == _WIDEST_TEXT]
        measure = self.fontMetrics().boundingRect
        for row in range(min(self.cells.rowCount(), _MOST_WHOLE_ROWS)) if wrapped else ():
            heights = (
                measure(
                    QRect(0, 0, self.columnWidth(at) - 2 * _PADDING, 0),
                    _WRAPPED,
                    self.cells.texts(row)[at][0][:_LONGEST_TEXT],
                ).height()
                for at in wrapped
            )
            self.setRowHeight(row, max(max(heights) + 5, theme.ROW_HEIGHT))

    def sizeHint(self) -> QSize:
        return self.minimumSize()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._fit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Up and down is the page's, unless the table has rows of its own to scroll."""
        is_sideways = abs(event.angleDelta().x()) > abs(event.angleDelta().y())
        if is_sideways or self.verticalScrollBar().maximum():
            super().wheelEvent(event)
        else:
            event.ignore()

    def paintEvent(self, event: QPaintEvent) -> None:
        """Only the rows in view are ever put into words."""
        first, last = self.rowAt(event.rect().top()), self.rowAt(event.rect().bottom())
        rows = range(first, last + 1 if last >= 0 else self.cells.rowCount()) if first >= 0 else ()
        if self._measure(rows):
            QTimer.singleShot(0, self, self._refit)
        colours, selected = theme.current(), self.selectionModel().selection().toList()
        width = self.horizontalHeader().length()
        with QPainter(self.viewport()) as painter:
            for row in rows:
                top, height = self.rowViewportPosition(row), self.rowHeight(row)
                if row == self._marked_row or any(b.top() <= row <= b.bottom() for b in selected):
                    painter.fillRect(0, top, width, height, QColor(colours.selection))
                if row < self.cells.rowCount() - 1:
                    painter.fillRect(0, top + height - 1, width, 1, QColor(colours.line))
                self._paint_row(painter, row, top)

    def _refit(self) -> None:
        self._fit()
        self.viewport().update()

    def _paint_row(self, painter: QPainter, row: int, top: int) -> None:
        colours = theme.current()
        for column, (value, interval) in enumerate(self.cells.texts(row)):
            left, width = self.columnViewportPosition(column), self.columnWidth(column)
            if left + width < 0 or left > self.viewport().width():
                continue
            rest = self._needs[column][2]
            box = QRect(left + _PADDING, top, width - 2 * _PADDING - rest, self.rowHeight(row))
            painter.setFont(self._bold if interval else self.font())
            painter.setPen(QColor(colours.text))
            is_number = self.cells.columns[column].field.numeric
            painter.drawText(box, _RIGHT if is_number else _WRAPPED, value[:_LONGEST_TEXT])
            if interval:
                painter.setFont(self.font())
                painter.setPen(QColor(colours.muted))
                after = QRect(box.right() + _SPACE, top, rest + _PADDING, box.height())
                painter.drawText(after, _LEFT, interval)

    def mark_row(self, row: int) -> None:
        """Tint the result of the row that is being typed; -1 for none."""
        if row != self._marked_row:
            self._marked_row = row
            self.viewport().update()
        if row >= 0 and self.verticalScrollBar().maximum():
            self.scrollTo(self.cells.index(row, max(self.columnAt(self.columnWidth(0) // 2), 0)))

    def selected_rows(self) -> list[int]:
        blocks = self.selectionModel().selection().toList()
        return sorted({row for block in blocks for row in range(block.top(), block.bottom() + 1)})
