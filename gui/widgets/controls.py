"""Shared controls and layout helpers. All show the user's text literally, never as markup."""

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


def make_label(
    text: str = "", *, wrap: bool = False, muted: bool = False, bold: bool = False
) -> QLabel:
    widget = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    if muted:
        widget.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    if bold:
        widget.setFont(make_bold(widget.font()))
    return widget


def make_bold(font: QFont) -> QFont:
    font = QFont(font)
    font.setWeight(QFont.Weight.DemiBold)
    return font


def format_tooltip(*lines: str) -> str:
    """Escape the lines and join them as rich text, which Qt wraps. Empty ones are dropped."""
    text = "<br>".join(html.escape(line).replace("\n", "<br>") for line in lines if line)
    return f"<p>{text}</p>" if text else ""


def escape_mnemonics(text: str) -> str:
    """For menus, tabs and buttons, where & would mark a shortcut."""
    return text.replace("&", "&&")


def make_button(text: str, on_click: Callable[[], object], tooltip: str = "") -> QPushButton:
    widget = QPushButton(text, autoDefault=False)
    widget.setToolTip(format_tooltip(tooltip))
    widget.clicked.connect(lambda: on_click())
    return widget


def make_tool_button(
    text: str, action: Callable[[], object] | QMenu, tooltip: str = ""
) -> QToolButton:
    """A flat button that calls a function or opens a menu."""
    widget = QToolButton(autoRaise=True)
    widget.setText(text)
    widget.setToolTip(format_tooltip(tooltip))
    if isinstance(action, QMenu):
        widget.setText(f"{text}  ")
        widget.setMenu(action)
        widget.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    else:
        widget.clicked.connect(lambda: action())
    return widget


def make_hbox(*items: QWidget | QLayout | None, margin: int = 0) -> QHBoxLayout:
    layout = QHBoxLayout()
    _fill_layout(layout, items, margin)
    return layout


def make_vbox(*items: QWidget | QLayout | None, margin: int = 0) -> QVBoxLayout:
    layout = QVBoxLayout()
    _fill_layout(layout, items, margin)
    return layout


def _fill_layout(
    layout: QBoxLayout, items: tuple[QWidget | QLayout | None, ...], margin: int
) -> None:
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


def make_dialog_buttons(dialog: QDialog, accept_text: str) -> tuple[QDialogButtonBox, QPushButton]:
    box = QDialogButtonBox()
    # Or Cancel, being the first button, would become the one that Enter presses.
    box.addButton("Cancel", QDialogButtonBox.ButtonRole.RejectRole).setAutoDefault(False)
    accept_button = box.addButton(accept_text, QDialogButtonBox.ButtonRole.AcceptRole)
    accept_button.setDefault(True)
    box.accepted.connect(dialog.accept)
    box.rejected.connect(dialog.reject)
    return box, accept_button


def open_dialog(dialog: QDialog) -> None:
    """Show a dialog over its window without waiting for it, and free it when it closes."""
    dialog.finished.connect(dialog.deleteLater)
    dialog.open()


@report_exceptions
class Picker(QComboBox):
    """A combo box of labelled keys. `on_pick` gets the key, only when the user chooses it."""

    def __init__(
        self, name: str, on_pick: Callable[[Any], object] | None = None, min_chars: int = 10
    ) -> None:
        super().__init__(minimumContentsLength=min_chars, maxVisibleItems=20)
        self.setAccessibleName(name)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._keys: list[Any] = []
        self._labels: list[str] = []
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

    def paintEvent(self, event: Any) -> None:
        """Elide a long label, which Qt would clip with no ellipsis."""
        option: Any = QStyleOptionComboBox()
        self.initStyleOption(option)
        box = QStyle.ComplexControl.CC_ComboBox
        text_rect = self.style().subControlRect(
            box, option, QStyle.SubControl.SC_ComboBoxEditField, self
        )
        option.currentText = self.fontMetrics().elidedText(
            self.currentText(), Qt.TextElideMode.ElideRight, text_rect.width()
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
    """A tinted line of text, with buttons. It is hidden while its text is empty."""

    def __init__(self, tone: str, *buttons: QWidget) -> None:
        super().__init__()
        self.tone = tone
        self.label = make_label(wrap=True)
        self.label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        policy = self.label.sizePolicy()
        policy.setHeightForWidth(True)
        self.label.setSizePolicy(policy)
        self._answer_buttons: list[QWidget] = []
        layout = self._layout = make_hbox(self.label, *buttons)
        layout.setStretch(0, 1)
        layout.setContentsMargins(10, 3, 4, 3)
        self.setLayout(layout)
        self.hide()

    @property
    def text(self) -> str:
        return self.label.text()

    def show_message(self, text: str) -> None:
        self.label.setText(text)
        self.setVisible(bool(text))

    def ask(self, text: str, answers: Mapping[str, Callable[[], object]]) -> None:
        """Show a question, with a button for each answer in place of the last question's."""
        if text != self.text:
            for old in self._answer_buttons:
                old.hide()
                old.deleteLater()
            self._answer_buttons = [
                make_tool_button(escape_mnemonics(answer), callback)
                for answer, callback in answers.items()
            ]
            for button in self._answer_buttons:
                self._layout.addWidget(button)
            self.show_message(text)

    def paintEvent(self, event: QPaintEvent) -> None:
        strong, tint = theme.current().tones[self.tone]
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(tint))
            painter.fillRect(QRectF(0, 0, 3, self.height()), QColor(strong))
