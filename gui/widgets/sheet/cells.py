"""Painting a sheet's cells, and the box in which one is typed."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QEvent, QObject, QPoint, Qt
from PySide6.QtGui import QColor, QKeyEvent, QPainter, QPen
from PySide6.QtWidgets import QLineEdit, QStyle, QStyledItemDelegate, QWidget

from crabwise.core.analysis.sheets import NUMERIC_KINDS
from crabwise.core.sheets.findings import RowState
from crabwise.gui.widgets import theme
from crabwise.gui.widgets.qt_errors import report_exceptions
from crabwise.gui.widgets.sheet.decimal_key import with_mark
from crabwise.gui.widgets.sheet.model import Index, SheetModel

_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_ALIGNMENTS = {"count": _RIGHT, "number": _RIGHT, "choice": Qt.AlignmentFlag.AlignCenter}
_LEFT_OUT = (RowState.EXCLUDED, RowState.FILTERED, RowState.CUT_OFF)


@report_exceptions
class CellEditor(QLineEdit):
    def __init__(
        self, parent: QWidget, text: str, complete: Callable[[str], str], mark: str
    ) -> None:
        """`mark` is what the number pad's decimal key types; blank where no number is typed."""
        super().__init__(parent, maxLength=2**30)
        self.setText(text)
        # The box turns line breaks into spaces, so only what the user changed may be written back.
        self.changed = False
        self._complete, self._mark = complete, mark
        self.textEdited.connect(lambda: setattr(self, "changed", True))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        super().keyPressEvent(with_mark(event, self._mark) if self._mark else event)
        typed = self.text()
        if (
            event.text().isalpha()
            and self.cursorPosition() == len(typed)
            and (whole := self._complete(typed))
        ):
            self.setText(whole)
            self.setSelection(len(typed), len(whole) - len(typed))


@report_exceptions
class CellDelegate(QStyledItemDelegate):
    """`view` supplies the completions, takes the typed text and decides what keys do."""

    def __init__(self, view: Any, model: SheetModel) -> None:
        super().__init__(view)
        self._view, self._model = view, model

    def paint(self, painter: QPainter, option: Any, index: Index) -> None:
        model, look, rect = self._model, theme.current(), option.rect
        row, column = index.row(), index.column()
        finding, state, is_current = (
            model.finding(row, column),
            model.state(row),
            index == self._view.currentIndex(),
        )
        painter.save()
        painter.fillRect(rect, QColor(look.plot.paper))
        if finding:
            strong, tint = look.tones[finding.level]
            painter.fillRect(rect, QColor(tint))
            if finding.level != "unfinished":
                # A corner as well as a tint, for those who cannot tell the tints apart.
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(QColor(strong))
                corner = rect.topLeft()
                painter.drawPolygon([corner, corner + QPoint(8, 0), corner + QPoint(0, 8)])
        if option.state & QStyle.StateFlag.State_Selected and not is_current:
            wash = QColor(look.accent)
            wash.setAlpha(45)
            painter.fillRect(rect, wash)
        painter.setPen(QColor(look.line))
        painter.drawPolyline([rect.bottomLeft(), rect.bottomRight(), rect.topRight()])
        if text := model.text(row, column):
            is_missing = text.lower() in model.sheet.columns[column].heading.reading.missing
            faint = state in _LEFT_OUT or row >= len(model.rows) or is_missing
            font = option.font
            font.setStrikeOut(bool(state == RowState.EXCLUDED))
            font.setItalic(bool(faint))
            painter.setFont(font)
            painter.setPen(QColor(look.muted if faint else look.plot.ink))
            inside = rect.adjusted(5, 0, -5, 0)
            shown = option.fontMetrics.elidedText(
                text[:200].replace("\n", " "), Qt.TextElideMode.ElideRight, inside.width()
            )
            painter.drawText(inside, _ALIGNMENTS.get(model.specs[column].kind, _LEFT), shown)
        if is_current:
            painter.setPen(QPen(QColor(look.accent if self._view.hasFocus() else look.muted), 2))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(rect.adjusted(1, 1, -1, -1))
        painter.restore()

    def createEditor(self, parent: QWidget, option: Any, index: Index) -> QWidget:
        row, column = index.row(), index.column()
        editor = CellEditor(
            parent,
            self._model.text(row, column),
            lambda typed: self._view.completion(column, typed),
            self._view.decimal_mark() if self._model.specs[column].kind in NUMERIC_KINDS else "",
        )
        self._view.editing(editor)
        return editor

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """Qt calls this whenever the model changes, which would wipe out what is being typed."""

    def setModelData(self, editor: QWidget, model: Any, index: Index) -> None:
        if isinstance(editor, CellEditor) and editor.changed:
            editor.changed = False
            self._view.typed.emit(
                self._model.row_id(index.row()),
                self._model.column_id(index.column()),
                editor.text(),
            )

    def updateEditorGeometry(self, editor: QWidget, option: Any, index: Index) -> None:
        editor.setGeometry(option.rect)

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        # Qt's own handling of Enter is deferred, and a quick typist's next key would overtake it.
        if (
            isinstance(event, QKeyEvent)
            and event.type() == QEvent.Type.KeyPress
            and self._view.key_in_editor(event)
        ):
            return True
        return super().eventFilter(editor, event)
