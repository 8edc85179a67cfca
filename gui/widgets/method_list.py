"""A tab's methods, by the question that each answers."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStyle, QStyledItemDelegate

from crabwise.core.analysis.method import MethodEntry
from crabwise.gui.widgets import theme
from crabwise.gui.widgets.controls import make_bold
from crabwise.gui.widgets.qt_errors import report_exceptions
from crabwise.gui.widgets.sheet.model import Index, Role


@report_exceptions
class _MethodDelegate(QStyledItemDelegate):
    def sizeHint(self, option: Any, index: Index) -> QSize:
        return QSize(100, 2 * option.fontMetrics.height() + 6)

    def paint(self, painter: QPainter, option: Any, index: Index) -> None:
        colours, rect = theme.current(), option.rect
        painter.save()
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(rect, QColor(colours.tones["info"][1]))
            painter.fillRect(
                rect.x(),
                rect.y(),
                6 if option.state & QStyle.StateFlag.State_HasFocus else 3,
                rect.height(),
                QColor(colours.accent),
            )
        inside = rect.adjusted(11, 2, -2, -3)
        for text, font, colour, edge in (
            (index.data(), make_bold(option.font), colours.plot.ink, Qt.AlignmentFlag.AlignTop),
            (
                index.data(Role.AccessibleDescriptionRole),
                option.font,
                colours.muted,
                Qt.AlignmentFlag.AlignBottom,
            ),
        ):
            painter.setFont(font)
            painter.setPen(QColor(colour))
            painter.drawText(
                inside,
                edge,
                painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, inside.width()),
            )
        painter.restore()


class MethodList(QListWidget):
    chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Methods")
        self._names: list[str] = []
        self.setItemDelegate(_MethodDelegate(self))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.currentRowChanged.connect(lambda row: self.chosen.emit(self._names[row]))

    def show_methods(self, methods: Sequence[MethodEntry], current: str) -> None:
        self.blockSignals(True)
        if (names := [method.name for method in methods]) != self._names:
            self._names = names
            self.clear()
            for method in methods:
                QListWidgetItem(method.question, self).setData(
                    Role.AccessibleDescriptionRole, method.title
                )
            row, frame = self.sizeHintForRow(0), 2 * self.frameWidth()
            self.setMinimumHeight(min(len(methods), 3) * row + frame)
            self.setMaximumHeight(len(methods) * row + frame)
        self.setCurrentRow(names.index(current))
        self.blockSignals(False)
