"""A list whose rows the user can drag, tick and remove, by mouse or by keyboard."""

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QSize, Qt, QTimer, Signal
from PySide6.QtGui import QDropEvent, QIcon, QKeyEvent
from PySide6.QtWidgets import QHBoxLayout, QListWidget, QListWidgetItem, QSizePolicy

from crabwise.gui.widgets import theme
from crabwise.gui.widgets.controls import format_tooltip, make_icon_button
from crabwise.gui.widgets.layouts import make_hbox
from crabwise.gui.widgets.qt_errors import report_exceptions

_PLACE = Qt.ItemDataRole.UserRole
_LONGEST = 120


class Row(NamedTuple):
    key: Hashable
    text: str
    # None for a row without a box to tick.
    ticked: bool | None = None
    icon: QIcon | None = None
    bold: bool = False
    # It stays where it is, above those that move.
    is_fixed: bool = False


@report_exceptions
class OrderedList(QListWidget):
    """It only asks for changes. Whoever owns it makes them, and shows the rows again."""

    chosen = Signal(object)
    # The keys of the rows that can move, in their new order.
    reordered = Signal(list)
    # A row's key, and whether it is now ticked.
    ticked = Signal(object, bool)
    removal_requested = Signal(object)

    def __init__(self, name: str, *, movable: bool = True, most_rows: int | None = 7) -> None:
        """It is as tall as its rows, up to `most_rows`; with None, it fills its room."""
        super().__init__()
        self.rows: Sequence[Row] = ()
        self._is_movable, self._most_rows = movable, most_rows
        self.setAccessibleName(name)
        self.setProperty("look", "boxed")
        self.setWordWrap(True)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        if most_rows:
            self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        if movable:
            self.setDragDropMode(QListWidget.DragDropMode.InternalMove)
        self.currentRowChanged.connect(lambda _: self.chosen.emit(self.key))
        self.itemChanged.connect(self._on_tick)

    @property
    def key(self) -> Any:
        """That of the current row, or None."""
        return self._row_of(item).key if (item := self.currentItem()) else None

    def _row_of(self, item: QListWidgetItem) -> Row:
        return self.rows[int(item.data(_PLACE))]

    def show_rows(self, rows: Sequence[Row], current: Hashable = None) -> None:
        """By default the current row stays so; if it has gone, the one in its place."""
        keys, current = [row.key for row in rows], self.key if current is None else current
        at = (
            keys.index(current)
            if current in keys
            else min(max(self.currentRow(), 0), len(rows) - 1)
        )
        self.blockSignals(True)
        # Items are kept, since Qt may be in the middle of handling a click on one.
        while self.count() > len(rows):
            self.takeItem(self.count() - 1)
        self.addItems([""] * (len(rows) - self.count()))
        for place, row in enumerate(rows):
            self._fill(self.item(place), place, row)
        self.rows = rows
        if at != self.currentRow():
            self.setCurrentRow(at)
        self.blockSignals(False)
        self.updateGeometry()

    @staticmethod
    def _fill(item: QListWidgetItem, place: int, row: Row) -> None:
        text = " ".join(row.text[: 4 * _LONGEST].split())
        item.setText(text if len(text) <= _LONGEST else f"{text[:_LONGEST]}…")
        item.setToolTip(format_tooltip(text) if len(text) > _LONGEST else "")
        item.setData(_PLACE, place)
        item.setIcon(row.icon or QIcon())
        item.setFont(theme.font(bold=row.bold))
        states = {True: Qt.CheckState.Checked, False: Qt.CheckState.Unchecked, None: None}
        item.setData(Qt.ItemDataRole.CheckStateRole, states[row.ticked])
        drag = Qt.ItemFlag.ItemIsDragEnabled
        item.setFlags(item.flags() & ~drag if row.is_fixed else item.flags() | drag)

    def sizeHint(self) -> QSize:
        shown = range(min(self.count(), self._most_rows or 5))
        return QSize(100, max(sum(map(self.sizeHintForRow, shown)), theme.ROW_HEIGHT) + 4)

    def minimumSizeHint(self) -> QSize:
        return QSize(60, theme.CONTROL_HEIGHT)

    def _on_tick(self, item: QListWidgetItem) -> None:
        row, is_ticked = self._row_of(item), item.checkState() == Qt.CheckState.Checked
        if row.ticked is not None and is_ticked != row.ticked:
            self.ticked.emit(row.key, is_ticked)

    def move_current(self, by: int) -> None:
        keys = [row.key for row in self.rows if not row.is_fixed]
        if self.key in keys and 0 <= (to := keys.index(self.key) + by) < len(keys):
            keys.insert(to, keys.pop(to - by))
            self.reordered.emit(keys)

    def dropEvent(self, event: QDropEvent) -> None:
        super().dropEvent(event)
        self.finish_drag()

    def finish_drag(self) -> None:
        rows = (self._row_of(self.item(at)) for at in range(self.count()))
        keys = [row.key for row in rows if not row.is_fixed]
        # Once Qt has finished with the drag.
        QTimer.singleShot(0, self, lambda: self._ask_for_order(keys))

    def _ask_for_order(self, keys: list[Hashable]) -> None:
        self.show_rows(self.rows)
        self.reordered.emit(keys)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        steps: dict[int, int] = {Qt.Key.Key_Up: -1, Qt.Key.Key_Down: 1}
        is_held = event.modifiers() & Qt.KeyboardModifier.ControlModifier
        if self._is_movable and is_held and event.key() in steps:
            self.move_current(steps[event.key()])
        elif event.key() == Qt.Key.Key_Delete and self.key is not None:
            self.removal_requested.emit(self.key)
        else:
            super().keyPressEvent(event)

    def make_buttons(self, *, removal: bool = False) -> QHBoxLayout:
        buttons = [
            make_icon_button("Move up (Ctrl+Up)", lambda: self.move_current(-1), "up"),
            make_icon_button("Move down (Ctrl+Down)", lambda: self.move_current(1), "down"),
        ]
        if removal:
            buttons.append(make_icon_button("Remove (Delete)", self._ask_removal, "remove"))
        return make_hbox(*buttons, gap=2)

    def _ask_removal(self) -> None:
        if self.key is not None:
            self.removal_requested.emit(self.key)
