"""Shared labels and buttons. All show the user's text literally, never as markup."""

import html
import textwrap
from collections.abc import Callable, Mapping

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPalette, QResizeEvent, QShowEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QDialog,
    QDialogButtonBox,
    QLabel,
    QMenu,
    QPushButton,
    QSizePolicy,
    QToolButton,
    QWidget,
)

from crabwise.gui.widgets import icons, theme
from crabwise.gui.widgets.layouts import FlowLayout, make_hbox, wrap_layout
from crabwise.gui.widgets.qt_errors import report_exceptions
from crabwise.gui.widgets.theme import TextSize

# A notice's buttons go under its text if they would leave that less room than this.
_NARROWEST_TEXT = 300


@report_exceptions
class _WrappingLabel(QLabel):
    def sizeHint(self) -> QSize:
        """One line, where there is room. Qt's own guess would wrap it regardless."""
        metrics = self.fontMetrics()
        if self.textFormat() != Qt.TextFormat.PlainText or len(self.text()) > 90:
            return super().sizeHint()
        return metrics.size(0, self.text()).grownBy(self.contentsMargins()) + QSize(2, 0)


def make_label(
    text: str = "",
    *,
    wrap: bool = False,
    muted: bool = False,
    bold: bool = False,
    size: TextSize = "body",
) -> QLabel:
    widget = (_WrappingLabel if wrap else QLabel)(textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    widget.setText(text)
    if wrap:
        # Or one long word would widen the window.
        widget.setMinimumWidth(1)
    if muted:
        widget.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    if bold or size != "body":
        widget.setFont(theme.font(size, bold=bold))
    return widget


def show_text(label: QLabel, text: str) -> None:
    """An empty label takes no room."""
    label.setText(text)
    label.setVisible(bool(text))


def wrap_evenly(text: str, most_lines: int, narrowest: int = 1) -> str:
    """Broken between words, into lines as short as that many allow."""
    for width in range(max(len(text) // most_lines, narrowest), len(text)):
        lines = textwrap.wrap(text, width, break_long_words=False, break_on_hyphens=False)
        if len(lines) <= most_lines:
            return "\n".join(lines)
    return text


def keep_together(text: str) -> str:
    """So that no line begins with the sign of a percentage."""
    return text.replace(" %", "\N{NO-BREAK SPACE}%")


def format_tooltip(*lines: str) -> str:
    """Escape the lines and join them as rich text, which Qt wraps. Empty ones are dropped."""
    text = "<br>".join(html.escape(line).replace("\n", "<br>") for line in lines if line)
    return f"<p>{text}</p>" if text else ""


def escape_mnemonics(text: str) -> str:
    """For menus, tabs and buttons, where & would mark a shortcut."""
    return text.replace("&", "&&")


def make_button(
    text: str,
    on_click: Callable[[], object],
    tooltip: str = "",
    *,
    icon: str = "",
    primary: bool = False,
) -> QPushButton:
    widget = QPushButton(text, autoDefault=False)
    widget.setToolTip(format_tooltip(tooltip))
    widget.clicked.connect(lambda: on_click())
    if primary:
        widget.setProperty("look", "primary")
    if icon:
        icons.set_icon(widget, icon, "on_accent" if primary else "muted")
    return widget


@report_exceptions
class WrappingButton(QToolButton):
    """Its words go on two lines if it is given less room than they need."""

    def __init__(self) -> None:
        super().__init__()
        self._words, self._unwrapped_width = "", 0
        policy = QSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)

    def setText(self, text: str) -> None:
        if text != self._words:
            self._words = text
            super().setText(text)
            self._wrap()

    def sizeHint(self) -> QSize:
        # Worked out from two lines, it could differ by a pixel, and the words would stay wrapped.
        if self.text() == self._words:
            self._unwrapped_width = super().sizeHint().width()
        return QSize(self._unwrapped_width, theme.CONTROL_HEIGHT)

    def minimumSizeHint(self) -> QSize:
        return QSize(theme.CONTROL_HEIGHT, theme.CONTROL_HEIGHT)

    def heightForWidth(self, width: int) -> int:
        return theme.CONTROL_HEIGHT + self.fontMetrics().height() * (
            width < self.sizeHint().width()
        )

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._wrap()

    def showEvent(self, event: QShowEvent) -> None:
        self._wrap()

    def _wrap(self) -> None:
        is_short = (
            self.isVisible()
            and self.height() > theme.CONTROL_HEIGHT
            and self.width() < self.sizeHint().width()
        )
        super().setText(wrap_evenly(self._words, 2) if is_short else self._words)


def make_tool_button(
    text: str,
    action: Callable[[], object] | QMenu,
    tooltip: str = "",
    *,
    icon: str = "",
    look: str = "",
    wraps: bool = False,
) -> QToolButton:
    """A button that calls a function or opens a menu, and leaves the cursor where it is."""
    widget = WrappingButton() if wraps else QToolButton()
    widget.setText(text)
    widget.setToolTip(format_tooltip(tooltip))
    widget.setProperty("look", look)
    if icon:
        icons.set_icon(widget, icon)
        widget.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    if isinstance(action, QMenu):
        widget.setMenu(action)
        widget.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    else:
        widget.clicked.connect(lambda: action())
    return widget


def show_words(button: QToolButton, has_room: bool) -> None:
    """Without room for its words, its icon and its tooltip must do."""
    styles = Qt.ToolButtonStyle
    button.setToolButtonStyle(
        styles.ToolButtonTextBesideIcon if has_room else styles.ToolButtonIconOnly
    )


def make_icon_button(name: str, action: Callable[[], object] | QMenu, icon: str) -> QToolButton:
    """`name` is its tooltip, and what a screen reader says."""
    widget = make_tool_button(name, action, name, icon=icon, look="flat")
    widget.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)
    widget.setFixedSize(theme.CONTROL_HEIGHT, theme.CONTROL_HEIGHT)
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


def fit_screen(dialog: QDialog) -> None:
    """Shrink a dialog that asks for more than a small screen has, title bar included."""
    if dialog.testAttribute(Qt.WidgetAttribute.WA_Resized):
        room = dialog.screen().availableGeometry().size() - QSize(20, 50)
        dialog.resize(dialog.size().boundedTo(room))


def open_dialog(dialog: QDialog) -> None:
    """Show a dialog over its window without waiting for it, and free it when it closes."""
    dialog.finished.connect(dialog.deleteLater)
    fit_screen(dialog)
    dialog.open()


class FoldButton(WrappingButton):
    """The heading of something that folds away."""

    # Whether it is now open. Only the user's own click sends it.
    turned = Signal(bool)

    def __init__(self, text: str = "", *, bold: bool = False) -> None:
        super().__init__()
        self.is_open = False
        self.setText(text)
        self.setProperty("look", "flat")
        self.setFont(theme.font(bold=bold))
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.clicked.connect(self._turn)
        self.set_open(False)

    def set_open(self, is_open: bool) -> None:
        self.is_open = is_open
        self.setAccessibleDescription("Open" if is_open else "Folded")
        icons.set_icon(self, "unfolded" if is_open else "folded")

    def _turn(self) -> None:
        self.set_open(not self.is_open)
        self.turned.emit(self.is_open)


@report_exceptions
class IconLabel(QWidget):
    """An icon by itself. `colour` is the name of one of the theme's."""

    def __init__(self, name: str, colour: str = "muted", parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setFixedSize(icons.SIZE, icons.SIZE)
        self.show_icon(name, colour)

    def show_icon(self, name: str, colour: str) -> None:
        self._icon = name, colour
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            icons.paint_icon(painter, 0, self.height() // 2, *self._icon)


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
        self._buttons = FlowLayout(*buttons)
        self._button_bar = wrap_layout(self._buttons)
        self._layout = make_hbox(
            self.label, self._button_bar, margin=(10, 5, 6, 5), gap=4, grow=self.label
        )
        self.setLayout(self._layout)
        self.hide()

    @property
    def text(self) -> str:
        return self.label.text()

    def show_message(self, text: str) -> None:
        self.label.setText(text)
        if text:
            self._place_buttons()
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
                self._buttons.addWidget(button)
                button.show()
            self.show_message(text)

    def _place_buttons(self) -> None:
        needed = self._buttons.sizeHint().width()
        self._button_bar.setVisible(needed > 0)
        is_beside = not needed or self.width() - needed >= _NARROWEST_TEXT
        ways = QBoxLayout.Direction
        self._layout.setDirection(ways.LeftToRight if is_beside else ways.TopToBottom)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._place_buttons()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            paint_rounded(painter, self, theme.current().tones[self.tone][1])


def paint_rounded(painter: QPainter, widget: QWidget, fill: str) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(fill))
    painter.drawRoundedRect(widget.rect(), 5, 5)
