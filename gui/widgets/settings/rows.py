"""One setting in the form: its label and editor, where its value comes from, and any error."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtWidgets import QBoxLayout, QComboBox, QDialog, QLineEdit, QWidget

from crabwise.core.analysis.setting_kinds import SmallTable
from crabwise.core.analysis.settings import Setting
from crabwise.core.common.text import count_of
from crabwise.gui.widgets.controls import Notice, fit_screen, make_button, make_label
from crabwise.gui.widgets.layouts import STRETCH, make_hbox, make_vbox
from crabwise.gui.widgets.qt_errors import report_exceptions
from crabwise.gui.widgets.settings.editors import (
    ChangeCallback,
    TableEditor,
    create_editor,
    format_setting_tooltip,
)
from crabwise.gui.widgets.settings.slider import SliderDragCallback
from crabwise.gui.widgets.settings.species import SourceLine

_WIDTH, _NARROW_CONTROL, _USUAL_PICKER = 215, 90, 150


class LabelledControl(QWidget):
    """The control stands beside its label if both fit, and otherwise under it."""

    def __init__(self, text: str, control: QWidget) -> None:
        super().__init__()
        self.label, self._control = make_label(text, wrap=True), control
        self._layout = make_hbox(self.label, control, grow=self.label)
        self.setLayout(self._layout)

    def arrange(self, needed: int) -> None:
        """`needed` is the control's width. A narrow one lets its label wrap beside it."""
        room = _WIDTH - self.label.fontMetrics().horizontalAdvance(self.label.text()) - 10
        is_beside, ways = needed <= max(room, _NARROW_CONTROL), QBoxLayout.Direction
        if is_beside and isinstance(self._control, QComboBox):
            needed = max(needed, min(room, _USUAL_PICKER))
        self._control.setFixedWidth(needed if is_beside else _WIDTH)
        self._layout.setDirection(ways.LeftToRight if is_beside else ways.TopToBottom)
        self._layout.setSpacing(6 if is_beside else 2)


@report_exceptions
class TableDialog(QDialog):
    """A small table needs more room than the form has. The result follows each cell as it is."""

    def __init__(
        self, parent: QWidget, setting: SmallTable, editor: TableEditor, error: Notice
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(setting.label)
        self._editor = editor
        about = make_label(f"{setting.help} Clear a row to remove it.", wrap=True)
        close = make_hbox(STRETCH, make_button("Close", self.accept))
        self.setLayout(make_vbox(about, editor.widget, error, close, margin=12, grow=editor.widget))
        widest = max(map(self.fontMetrics().horizontalAdvance, setting.headers)) + 24
        self.resize(max(widest * len(setting.headers) + 50, 420), 500)
        fit_screen(self)

    def done(self, result: int) -> None:
        self._editor.commit()
        self._editor.forget_edits()
        super().done(result)


class SettingRow(QWidget):
    def __init__(
        self,
        setting: Setting[Any],
        on_change: ChangeCallback,
        on_drag: SliderDragCallback,
        on_follow: Callable[[], object],
    ) -> None:
        super().__init__()
        self.editor, self._error = create_editor(setting, on_change, on_drag), Notice("bad")
        self.control, self.dialog = self.editor.widget, None
        if isinstance(setting, SmallTable) and isinstance(self.editor, TableEditor):
            self.control = self._button = make_button("", self.open, setting.help, icon="enter")
            self.control.setAccessibleName(setting.label)
            self.dialog = TableDialog(self, setting, self.editor, table_error := Notice("bad"))
            self._notices = [self._error, table_error]
        else:
            self._notices = [self._error]
        self._line = LabelledControl(setting.header, self.control)
        self._line.label.setToolTip(format_setting_tooltip(setting))
        self.source = SourceLine(on_follow) if setting.constant else None
        parts = self._line, self.editor.slider, self.source, self._error
        self.setLayout(make_vbox(*filter(None, parts), gap=2))

    @property
    def error(self) -> str:
        return self._error.text

    def show_error(self, text: str) -> None:
        for notice in self._notices:
            notice.show_message(text)

    def show_value(self, value: Any, decimal: str, choices: Sequence[str]) -> None:
        self.editor.show(value, decimal, choices)
        if self.dialog:
            size = count_of(len(value), "row") if value else "empty"
            self._button.setText(f"Edit the table ({size})")
        self._line.arrange(self.editor.width)
        self.show_error("")

    def open(self) -> None:
        """Ready for the user's choice: with its list or table open, or its text selected."""
        if self.dialog:
            self.dialog.open()
            self.editor.widget.setFocus()
        elif isinstance(self.control, QLineEdit):
            self.control.selectAll()
        elif isinstance(self.control, QComboBox):
            self.control.showPopup()
