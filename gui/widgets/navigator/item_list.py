"""A list of things in the project, each of which can be opened, renamed, copied or deleted."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QPoint, QRect, QSize, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QFontMetrics,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QTextOption,
)
from PySide6.QtWidgets import QListWidget, QMenu, QStyle, QStyledItemDelegate

from crabwise.gui.widgets import icons, theme
from crabwise.gui.widgets.controls import format_tooltip
from crabwise.gui.widgets.qt_errors import report_exceptions

Index = QModelIndex | QPersistentModelIndex
_Key = Qt.Key
_KEYS = {
    _Key.Key_Return: "open",
    _Key.Key_Enter: "open",
    _Key.Key_Space: "open",
    _Key.Key_F2: "rename",
    _Key.Key_Delete: "delete",
}
# Room for the text, whether or not the list scrolls; the rest is for the verdict and the menu.
_TEXT_WIDTH, _LEFT, _ICON_ROOM = 172, 8, 22
_MOST_HEIGHT, _LONGEST_NAME = 250, 120
_WRAPPED = int(Qt.TextFlag.TextWordWrap)


class Item(NamedTuple):
    id: str
    name: str
    detail: str
    # The name of an icon that is also a tone, and that in words.
    tone: str = ""
    status: str = ""


@report_exceptions
class _ItemDelegate(QStyledItemDelegate):
    def __init__(self, owner: "ItemList") -> None:
        super().__init__(owner)
        self._owner, self._fonts = owner, (theme.font(bold=True), theme.font("caption"))

    def _measure(self, item: Item) -> list[int]:
        heights = []
        for font, text in zip(self._fonts, (item.name[:_LONGEST_NAME], item.detail), strict=True):
            metrics, room = QFontMetrics(font), QRect(0, 0, _TEXT_WIDTH, 0)
            box = metrics.boundingRect(room, _WRAPPED, text)
            # A word that is wider than the column is broken.
            heights.append(box.height() + metrics.height() * (box.width() // (_TEXT_WIDTH + 1)))
        return heights

    def sizeHint(self, option: Any, index: Index) -> QSize:
        return QSize(_TEXT_WIDTH, sum(self._measure(self._owner.entries[index.row()])) + 9)

    def paint(self, painter: QPainter, option: Any, index: Index) -> None:
        owner, colours, rect, flags = self._owner, theme.current(), option.rect, QStyle.StateFlag
        item = owner.entries[index.row()]
        is_pointed_at = bool(option.state & flags.State_MouseOver)
        has_focus = owner.hasFocus() and index.row() == owner.currentRow()
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if (is_shown := item.id == owner.shown) or is_pointed_at or has_focus:
            painter.setPen(QColor(colours.accent) if has_focus else Qt.PenStyle.NoPen)
            painter.setBrush(QColor(colours.selection if is_shown else colours.page))
            painter.drawRoundedRect(rect.toRectF().adjusted(0.5, 0.5, -0.5, -1.5), 5, 5)
        top, wrapping = rect.top() + 4, QTextOption()
        wrapping.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        lines = (item.name[:_LONGEST_NAME], colours.text), (item.detail, colours.muted)
        for font, (text, ink), height in zip(self._fonts, lines, self._measure(item), strict=True):
            painter.setFont(font)
            painter.setPen(QColor(ink))
            painter.drawText(QRect(rect.left() + _LEFT, top, _TEXT_WIDTH, height), text, wrapping)
            top += height
        right, middle = rect.right() - _ICON_ROOM, rect.center().y()
        if item.tone:
            icons.paint_icon(painter, right, middle, item.tone, item.tone)
        if is_pointed_at or has_focus:
            icons.paint_icon(painter, right - _ICON_ROOM * bool(item.tone), middle, "more", "muted")
        painter.restore()


@report_exceptions
class ItemList(QListWidget):
    # "open", or the name of one of its commands; and the item's id.
    requested = Signal(str, str)
    # The user wants to work on what is open. Carries the key that they began typing with, if any.
    left = Signal(object)

    def __init__(self, name: str, commands: Mapping[str, str]) -> None:
        """`commands` are those of an item's menu after Open, from name to label."""
        super().__init__()
        self.setAccessibleName(name)
        self.setMouseTracking(True)
        self.setProperty("look", "plain")
        self.entries: Sequence[Item] = ()
        self.shown, self._commands = "", {"open": "&Open", **commands}
        self.setItemDelegate(_ItemDelegate(self))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setFixedHeight(0)
        self.setEnabled(False)

    def show_items(self, items: Sequence[Item], shown: str = "") -> None:
        if (items, shown) == (self.entries, self.shown):
            return
        while self.count() > len(items):
            self.takeItem(self.count() - 1)
        old, self.entries = self.entries, items
        self.addItems([""] * (len(items) - self.count()))
        if [item[1:3] for item in items] != [item[1:3] for item in old]:
            self.scheduleDelayedItemsLayout()
            self.setFixedHeight(min(sum(map(self.sizeHintForRow, range(len(items)))), _MOST_HEIGHT))
        for at, item in enumerate(items):
            self.item(at).setText(item.name)
            self.item(at).setData(
                Qt.ItemDataRole.AccessibleDescriptionRole, f"{item.detail}. {item.status}"
            )
            self.item(at).setToolTip(format_tooltip(item.status))
            if item.id == shown != self.shown or self.currentRow() < 0:
                self.setCurrentRow(at)
        self.shown = shown
        self.setEnabled(bool(items))
        self.viewport().update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        point = event.position().toPoint()
        if event.button() == Qt.MouseButton.LeftButton and (row := self.indexAt(point).row()) >= 0:
            item, from_right = self.entries[row], self.viewport().width() - point.x()
            if from_right <= _ICON_ROOM * (1 + bool(item.tone)) + 4:
                self._show_menu(row, point)
            else:
                self.requested.emit("open", item.id)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if (command := _KEYS.get(_Key(event.key()))) and self.currentRow() >= 0:
            self.requested.emit(command, self.entries[self.currentRow()].id)
            if command == "open" and event.key() != _Key.Key_Space:
                self.left.emit(None)
        elif event.text().strip() and event.text().isprintable():
            self.left.emit(event)
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        is_by_mouse = event.reason() == QContextMenuEvent.Reason.Mouse
        if (row := self.indexAt(event.pos()).row() if is_by_mouse else self.currentRow()) >= 0:
            self._show_menu(row, event.pos())

    def _show_menu(self, row: int, point: QPoint) -> None:
        menu, item_id = QMenu(self), self.entries[row].id
        for name, label in self._commands.items():
            menu.addAction(label, partial(self.requested.emit, name, item_id))
        menu.aboutToHide.connect(menu.deleteLater)
        menu.popup(self.viewport().mapToGlobal(point))
