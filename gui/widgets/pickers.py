"""Choosing from a list: one item or several, with a search where the list is long."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

from PySide6.QtCore import QEvent, QObject, QPoint, QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QSizePolicy,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionComboBox,
    QStylePainter,
    QWidget,
)

from crabwise.core.common.text import count_of, join_words
from crabwise.gui.widgets import theme
from crabwise.gui.widgets.controls import make_button, make_label, show_text
from crabwise.gui.widgets.layouts import STRETCH, make_frame, make_hbox, make_vbox
from crabwise.gui.widgets.qt_errors import report_exceptions

# A list longer than this scrolls, and can be searched.
_MOST_ROWS = 14
# A picker's padding and arrow, as the stylesheet has them.
_LEFT, _RIGHT = 9, 23
_WIDEST = 420
_WRAPPED = int(Qt.AlignmentFlag.AlignVCenter) | int(Qt.TextFlag.TextWordWrap)
_LIST_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)


@report_exceptions
class ChoiceList(QWidget):
    """Labels to choose from. The controller of a list with ticks answers with `show_ticks`."""

    # The place of the label that was clicked, or that Enter or Space was pressed on.
    picked = Signal(int)

    def __init__(self, name: str) -> None:
        super().__init__()
        self.search = QLineEdit(placeholderText="Search")
        self.search.setAccessibleName(f"Search {name}")
        self.list = QListWidget()
        self.list.setWordWrap(True)
        self.list.setAccessibleName(name)
        self.list.setProperty("look", "plain")
        self.list.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.list.itemClicked.connect(lambda item: self.picked.emit(self.list.row(item)))
        self.search.textChanged.connect(self._narrow)
        for widget in (self.search, self.list):
            widget.installEventFilter(self)
        self.setLayout(make_vbox(self.search, self.list, gap=4))

    def show_labels(self, labels: Sequence[str], current: int = 0) -> None:
        self.search.clear()
        self.list.clear()
        for label in labels:
            # A click anywhere on it counts, and a tick only shows that.
            flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
            QListWidgetItem(label, self.list).setFlags(flags)
        self.list.setCurrentRow(current)
        self.search.setVisible(is_long := len(labels) > _MOST_ROWS)
        self.setFocusProxy(self.search if is_long else self.list)

    def show_ticks(self, ticked: Collection[str]) -> None:
        states = Qt.CheckState.Unchecked, Qt.CheckState.Checked
        for item in map(self.list.item, range(self.list.count())):
            item.setCheckState(states[item.text() in ticked])

    @property
    def found(self) -> list[int]:
        """The places of the labels that the search leaves."""
        return [at for at in range(self.list.count()) if not self.list.isRowHidden(at)]

    def sizeHint(self) -> QSize:
        rows = min(self.list.count(), _MOST_ROWS)
        height = sum(map(self.list.sizeHintForRow, range(rows))) + 4
        texts = (self.list.item(row).text()[:80] for row in range(self.list.count()))
        width = max(map(self.fontMetrics().horizontalAdvance, texts), default=0) + 56
        return QSize(min(width, _WIDEST), height + (0 if self.search.isHidden() else 30))

    def _narrow(self, sought: str) -> None:
        words, shown = sought.casefold().split(), []
        for item in map(self.list.item, range(self.list.count())):
            item.setHidden(not all(word in item.text().casefold() for word in words))
            shown += [] if item.isHidden() else [item]
        self.list.setCurrentRow(self.list.row(shown[0]) if shown else -1)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.KeyPress:
            return False
        key = event.key()
        if watched is self.search and key in _LIST_KEYS:
            self.list.setFocus()
            return QApplication.sendEvent(self.list, event)
        is_letter = event.text().isalnum() or key == Qt.Key.Key_Backspace
        if watched is self.list and is_letter and self.search.isVisible():
            self.search.setFocus()
            return QApplication.sendEvent(self.search, event)
        is_enter = key in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        # In a dialog, Enter on the list is the dialog's.
        is_own = watched is self.search or self.window().windowType() == Qt.WindowType.Popup
        if (is_enter and is_own) or (watched is self.list and key == Qt.Key.Key_Space):
            if self.list.currentRow() >= 0:
                self.picked.emit(self.list.currentRow())
            return True
        return False


class ChoicePopup(QWidget):
    def __init__(self, owner: QWidget, *buttons: QWidget) -> None:
        """A list with ticks has `buttons`, and also one that closes it."""
        super().__init__(owner, Qt.WindowType.Popup)
        self.setAttribute(Qt.WidgetAttribute.WA_NoMouseReplay)
        self.choices = ChoiceList(owner.accessibleName())
        self.remark = make_label(muted=True, wrap=True, size="caption")
        self.remark.hide()
        layout = make_vbox(self.choices, self.remark, margin=5, gap=4, grow=self.choices)
        if buttons:
            layout.addLayout(make_hbox(*buttons, STRETCH, make_button("Done", self.hide)))
        self.setLayout(make_vbox(make_frame("popup", layout)))
        self._owner = owner

    def pop_up(self) -> None:
        """Under its owner, or above it if there is no room."""
        owner, screen = self._owner, self._owner.screen().availableGeometry()
        self.choices.updateGeometry()
        size = self.sizeHint().expandedTo(QSize(owner.width(), 0)).boundedTo(screen.size())
        box = QRect(owner.mapToGlobal(QPoint(0, owner.height())), size)
        if box.bottom() > screen.bottom():
            box.moveTop(max(box.top() - owner.height() - box.height(), screen.top()))
        box.moveRight(min(box.right(), screen.right()))
        self.setGeometry(box)
        self.show()
        self.choices.setFocus()


@report_exceptions
class Picker(QComboBox):
    """A combo box of labelled keys. `on_pick` gets the key, only when the user chooses it."""

    # Its list is about to open, and can still be filled.
    opening = Signal()

    def __init__(
        self, name: str, on_pick: Callable[[Any], object] | None = None, min_chars: int = 10
    ) -> None:
        super().__init__(minimumContentsLength=min_chars, maxVisibleItems=_MOST_ROWS)
        self.setAccessibleName(name)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.popup: ChoicePopup | None = None
        self._keys: list[Any] = []
        self._labels: list[str] = []
        self.currentIndexChanged.connect(self.updateGeometry)
        if on_pick:
            self.activated.connect(lambda index: on_pick(self._keys[index]))

    @property
    def key(self) -> Any:
        return self._keys[self.currentIndex()] if self.currentIndex() >= 0 else None

    def set_options(self, options: Mapping[Any, str], current: Any = None) -> "Picker":
        self._keys, labels = list(options), list(options.values())
        if labels != self._labels:
            self._labels = labels
            self.clear()
            self.addItems(labels)
        self.setCurrentIndex(
            self._keys.index(current) if current in options else min(0, len(labels) - 1)
        )
        return self

    def wrap(self) -> "Picker":
        """Let it grow downwards for a label that is longer than it is wide."""
        policy = QSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)
        self.setMinimumWidth(60)
        return self

    def width_for(self, label: str) -> int:
        return self.fontMetrics().horizontalAdvance(label[:80]) + _LEFT + _RIGHT + 2

    def sizeHint(self) -> QSize:
        wanted = min(self.width_for(self.currentText()), _WIDEST)
        return QSize(max(super().sizeHint().width(), wanted), theme.CONTROL_HEIGHT)

    def heightForWidth(self, width: int) -> int:
        room = QRect(0, 0, max(width - _LEFT - _RIGHT, 1), 0)
        text = self.fontMetrics().boundingRect(room, _WRAPPED, self.currentText()[:200])
        return max(text.height() + 8, theme.CONTROL_HEIGHT)

    @property
    def shown_text(self) -> str:
        """Elided if it cannot fit, which Qt would do with no ellipsis."""
        text, width = self.currentText()[:200], self.width() - _LEFT - _RIGHT
        needed = self.fontMetrics().boundingRect(QRect(0, 0, width, 0), _WRAPPED, text)
        if needed.width() <= width and needed.height() <= self.height():
            return text
        return self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, width)

    def paintEvent(self, event: Any) -> None:
        option, colours = QStyleOptionComboBox(), theme.current()
        self.initStyleOption(option)
        painter = QStylePainter(self)
        with painter:
            painter.drawComplexControl(QStyle.ComplexControl.CC_ComboBox, option)
            painter.setPen(QColor(colours.text if self.isEnabled() else colours.edge))
            painter.drawText(self.rect().adjusted(_LEFT, 0, -_RIGHT, 0), _WRAPPED, self.shown_text)

    def showPopup(self) -> None:
        self.opening.emit()
        if self.count() <= _MOST_ROWS:
            # The combo box's own delegate takes no notice of the stylesheet.
            if not isinstance(self.itemDelegate(), QStyledItemDelegate):
                self.setItemDelegate(QStyledItemDelegate(self))
            self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 30, 600))
            super().showPopup()
            return
        if self.popup is None:
            self.popup = ChoicePopup(self)
            self.popup.choices.picked.connect(self._pick)
        self.popup.choices.show_labels(self._labels, self.currentIndex())
        self.popup.pop_up()

    def _pick(self, index: int) -> None:
        assert self.popup
        self.popup.hide()
        if index < self.count():
            self.setCurrentIndex(index)
            self.activated.emit(index)

    def wheelEvent(self, event: Any) -> None:
        # Scrolling past a form must not change a setting unnoticed.
        event.ignore()


@report_exceptions
class MultiPicker(Picker):
    """Its list stays open while the user ticks. `on_change` gets all that are then ticked."""

    def __init__(
        self,
        name: str,
        noun: str,
        most: int,
        on_change: Callable[[list[str]], object],
        blank: str = "None",
    ) -> None:
        super().__init__(name)
        self._blank = blank
        self._noun, self._most, self._on_change = noun, most, on_change
        self._offered: Sequence[str] = ()
        self._listed: list[str] = []
        self._ticked: Sequence[str] = ()

    def show_choices(self, offered: Sequence[str], ticked: Sequence[str]) -> None:
        self._offered, self._ticked = offered, ticked
        text = join_words(ticked, most=len(ticked)) or self._blank
        is_long = len(text) > 90 and len(ticked) > 1
        self.set_options({"": count_of(len(ticked), self._noun) if is_long else text})
        if self.popup:
            self.popup.choices.show_ticks(ticked)

    def showPopup(self) -> None:
        if self.popup is None:
            self._tick_found = make_button("Tick those found", self._pick_found)
            clear = make_button("Clear", lambda: self._on_change([]))
            self.popup = ChoicePopup(self, clear, self._tick_found)
            self.popup.choices.search.textChanged.connect(
                lambda sought: self._tick_found.setVisible(bool(sought))
            )
            self._tick_found.hide()
            self.popup.choices.picked.connect(self._pick)
        # In a long list, what is ticked would otherwise be hard to find again.
        first = self._ticked if len(self._offered) > _MOST_ROWS else ()
        self._listed = list(dict.fromkeys([*first, *self._offered, *self._ticked]))
        self.popup.choices.show_labels(self._listed)
        self.popup.choices.show_ticks(self._ticked)
        lacking = f"The sheet has no {self._noun} to choose yet."
        show_text(self.popup.remark, "Enter ticks, and Escape closes." if self._listed else lacking)
        self.popup.pop_up()

    def _pick_found(self) -> None:
        assert self.popup
        found = (self._listed[at] for at in self.popup.choices.found)
        self._on_change(list(dict.fromkeys([*self._ticked, *found]))[-self._most :])

    def _pick(self, index: int) -> None:
        label = self._listed[index]
        others = [each for each in self._ticked if each != label]
        self._on_change(others if label in self._ticked else [*others, label][-self._most :])
