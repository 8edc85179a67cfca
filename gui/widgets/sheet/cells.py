"""The delegate that paints a sheet's cells, and their editor."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QEvent, QObject, QPoint, Qt
from PySide6.QtGui import QColor, QKeyEvent, QPainter, QPen
from PySide6.QtWidgets import QLineEdit, QStyle, QStyledItemDelegate, QWidget

from crabwise.core.analysis.sheets import NUMERIC_KINDS
from crabwise.core.sheets.findings import RowState
from crabwise.gui.widgets import theme
from crabwise.gui.widgets.qt_errors import report_exceptions
from crabwise.gui.widgets.sheet.decimal_key import translate_decimal_key
from crabwise.gui.widgets.sheet.model import Index, SheetModel

_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_ALIGNMENTS = {"count": _RIGHT, "number": _RIGHT, "choice": Qt.AlignmentFlag.AlignCenter}
_OMITTED_STATES = (RowState.EXCLUDED, RowState.FILTERED, RowState.CUT_OFF)


@report_exceptions
class CellEditor(QLineEdit):
    def __init__(
        self, parent: QWidget, text: str, complete: Callable[[str], str], decimal_mark: str
    ) -> None:
        """`decimal_mark` is what the keypad's decimal key types; "" in a non-numeric column."""
        super().__init__(parent, maxLength=2**30)
        self.setText(text)
        # The box turns line breaks into spaces, so only what the user changed may be written back.
        self.is_modified = False
        self._complete, self._decimal_mark = complete, decimal_mark
        self.textEdited.connect(lambda: setattr(self, "is_modified", True))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        super().keyPressEvent(
            translate_decimal_key(event, self._decimal_mark) if self._decimal_mark else event
        )
        typed = self.text()
        if (
            event.text().isalpha()
            and self.cursorPosition() == len(typed)
            and (completion := self._complete(typed))
        ):
            self.setText(completion)
            self.setSelection(len(typed), len(completion) - len(typed))


@report_exceptions
class CellDelegate(QStyledItemDelegate):
    """`view` supplies the completions, takes the typed text and decides what keys do."""

    def __init__(self, view: Any, model: SheetModel) -> None:
        super().__init__(view)
        self._view, self._model = view, model

    def paint(self, painter: QPainter, option: Any, index: Index) -> None:
        model, colours, rect = self._model, theme.current(), option.rect
        row, column = index.row(), index.column()
        finding, state, is_current = (
            model.finding(row, column),
            model.state(row),
            index == self._view.currentIndex(),
        )
        painter.save()
        painter.fillRect(rect, QColor(colours.plot.paper))
        if finding:
            strong, tint = colours.tones[finding.level]
            painter.fillRect(rect, QColor(tint))
            if finding.level != "unfinished":
                # A corner as well as a tint, for those who cannot tell the tints apart.
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(QColor(strong))
                corner = rect.topLeft()
                painter.drawPolygon([corner, corner + QPoint(8, 0), corner + QPoint(0, 8)])
        if option.state & QStyle.StateFlag.State_Selected and not is_current:
            highlight = QColor(colours.accent)
            highlight.setAlpha(45)
            painter.fillRect(rect, highlight)
        painter.setPen(QColor(colours.line))
        painter.drawPolyline([rect.bottomLeft(), rect.bottomRight(), rect.topRight()])
        if text := model.text(row, column):
            is_missing = text.lower() in model.sheet.columns[column].heading.parse_options.missing
            faint = state in _OMITTED_STATES or row >= len(model.rows) or is_missing
            font = option.font
            font.setStrikeOut(bool(state == RowState.EXCLUDED))
            font.setItalic(bool(faint))
            painter.setFont(font)
            painter.setPen(QColor(colours.muted if faint else colours.plot.ink))
            inside = rect.adjusted(5, 0, -5, 0)
            shown = option.fontMetrics.elidedText(
                text[:200].replace("\n", " "), Qt.TextElideMode.ElideRight, inside.width()
            )
            painter.drawText(inside, _ALIGNMENTS.get(model.specs[column].kind, _LEFT), shown)
        if is_current:
            painter.setPen(
                QPen(QColor(colours.accent if self._view.hasFocus() else colours.muted), 2)
            )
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
        self._view.attach_editor(editor)
        return editor

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """Qt calls this whenever the model changes, which would wipe out what is being typed."""

    def setModelData(self, editor: QWidget, model: Any, index: Index) -> None:
        if isinstance(editor, CellEditor) and editor.is_modified:
            editor.is_modified = False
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
            and self._view.handle_editor_key(event)
        ):
            return True
        return super().eventFilter(editor, event)
