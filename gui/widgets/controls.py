"""Small pieces that many widgets use. Each shows the user's text as text, never as markup."""

import html
from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMenu,
    QPushButton,
    QSizePolicy,
    QStyle,
    QStyleOptionComboBox,
    QStylePainter,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from crabwise.gui.widgets import theme
from crabwise.gui.widgets.qt_errors import report_exceptions

STRETCH = None


def label(text: str = "", *, wrap: bool = False, muted: bool = False, bold: bool = False) -> QLabel:
    made = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    if muted:
        made.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    if bold:
        made.setFont(make_bold(made.font()))
    return made


def make_bold(font: QFont) -> QFont:
    font = QFont(font)
    font.setWeight(QFont.Weight.DemiBold)
    return font


def tip(*lines: str) -> str:
    """A tooltip, which Qt would otherwise read as HTML and not wrap."""
    text = "<br>".join(html.escape(line).replace("\n", "<br>") for line in lines if line)
    return f"<p>{text}</p>" if text else ""


def escape_mnemonics(text: str) -> str:
    """For menus, tabs and buttons, where & would mark a shortcut."""
    return text.replace("&", "&&")


def button(text: str, pressed: Callable[[], object], about: str = "") -> QPushButton:
    made = QPushButton(text, autoDefault=False)
    made.setToolTip(tip(about))
    made.clicked.connect(lambda: pressed())
    return made


def tool(text: str, does: Callable[[], object] | QMenu, about: str = "") -> QToolButton:
    """A quiet button, for a bar."""
    made = QToolButton(autoRaise=True)
    made.setText(text)
    made.setToolTip(tip(about))
    if isinstance(does, QMenu):
        made.setText(f"{text}  ")
        made.setMenu(does)
        made.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    else:
        made.clicked.connect(lambda: does())
    return made


def row(*items: QWidget | QLayout | None, margin: int = 0) -> QHBoxLayout:
    layout = QHBoxLayout()
    _fill(layout, items, margin)
    return layout


def column(*items: QWidget | QLayout | None, margin: int = 0) -> QVBoxLayout:
    layout = QVBoxLayout()
    _fill(layout, items, margin)
    return layout


def _fill(layout: QBoxLayout, items: tuple[QWidget | QLayout | None, ...], margin: int) -> None:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(6)
    for item in items:
        if item is STRETCH:
            layout.addStretch(1)
        elif isinstance(item, QLayout):
            layout.addLayout(item)
        else:
            layout.addWidget(item)


def wrap_layout(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def dialog_buttons(dialog: QDialog, accept: str) -> tuple[QDialogButtonBox, QPushButton]:
    box = QDialogButtonBox()
    # Or Cancel, being the first button, would become the one that Enter presses.
    box.addButton("Cancel", QDialogButtonBox.ButtonRole.RejectRole).setAutoDefault(False)
    accepting = box.addButton(accept, QDialogButtonBox.ButtonRole.AcceptRole)
    accepting.setDefault(True)
    box.accepted.connect(dialog.accept)
    box.rejected.connect(dialog.reject)
    return box, accepting


def open_dialog(dialog: QDialog) -> None:
    """Show a dialog over its window without waiting for it, and free it when it closes."""
    dialog.finished.connect(dialog.deleteLater)
    dialog.open()


@report_exceptions
class Picker(QComboBox):
    """A choice among keys, shown by their labels. `picked` is only called for the user's own."""

    def __init__(
        self, name: str, picked: Callable[[Any], object] | None = None, letters: int = 10
    ) -> None:
        super().__init__(minimumContentsLength=letters, maxVisibleItems=20)
        self.setAccessibleName(name)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._keys: list[Any] = []
        self._labels: list[str] = []
        if picked:
            self.activated.connect(lambda index: picked(self._keys[index]))

    @property
    def key(self) -> Any:
        return self._keys[self.currentIndex()] if self.currentIndex() >= 0 else None

    def offer(self, options: Mapping[Any, str], chosen: Any = None) -> "Picker":
        self._keys, labels = list(options), list(options.values())
        if labels != self._labels:
            self._labels = labels
            self.clear()
            self.addItems(labels)
        self.setCurrentIndex(
            self._keys.index(chosen) if chosen in options else min(0, len(labels) - 1)
        )
        return self

    def paintEvent(self, event: Any) -> None:
        """Qt would cut a long label off with no sign that there is more."""
        option: Any = QStyleOptionComboBox()
        self.initStyleOption(option)
        box = QStyle.ComplexControl.CC_ComboBox
        room = self.style().subControlRect(
            box, option, QStyle.SubControl.SC_ComboBoxEditField, self
        )
        option.currentText = self.fontMetrics().elidedText(
            self.currentText(), Qt.TextElideMode.ElideRight, room.width()
        )
        painter = QStylePainter(self)
        with painter:
            painter.drawComplexControl(box, option)
            painter.drawControl(QStyle.ControlElement.CE_ComboBoxLabel, option)

    def showPopup(self) -> None:
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 30, 600))
        super().showPopup()

    def wheelEvent(self, event: Any) -> None:
        # Scrolling past a form must not change a setting unnoticed.
        event.ignore()


@report_exceptions
class Notice(QWidget):
    """A tinted line of text, with buttons. It is hidden while it has nothing to say."""

    def __init__(self, tone: str, *buttons: QWidget) -> None:
        super().__init__()
        self._tone = tone
        self._label = label(wrap=True)
        self._label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        policy = self._label.sizePolicy()
        policy.setHeightForWidth(True)
        self._label.setSizePolicy(policy)
        self._answers: list[QWidget] = []
        layout = self._row = row(self._label, *buttons)
        layout.setStretch(0, 1)
        layout.setContentsMargins(10, 3, 4, 3)
        self.setLayout(layout)
        self.hide()

    @property
    def text(self) -> str:
        return self._label.text()

    def say(self, text: str) -> None:
        self._label.setText(text)
        self.setVisible(bool(text))

    def ask(self, text: str, answers: Mapping[str, Callable[[], object]]) -> None:
        """Say something, with these buttons in place of the last question's."""
        if text != self.text:
            for old in self._answers:
                old.hide()
                old.deleteLater()
            self._answers = [tool(escape_mnemonics(words), act) for words, act in answers.items()]
            for each in self._answers:
                self._row.addWidget(each)
            self.say(text)

    def paintEvent(self, event: QPaintEvent) -> None:
        strong, tint = theme.current().tones[self._tone]
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(tint))
            painter.fillRect(QRectF(0, 0, 3, self.height()), QColor(strong))
