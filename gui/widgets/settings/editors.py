"""An editor for each kind of setting. They pass on raw input, which the controller parses."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QHeaderView,
    QLineEdit,
    QMenu,
    QPushButton,
    QSizePolicy,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from crabwise.core.analysis.setting_kinds import (
    Choice,
    Columns,
    DateList,
    DayOfYear,
    Labels,
    Lines,
    NumberList,
    NumericSetting,
    Outline,
    SmallTable,
    Switch,
)
from crabwise.core.analysis.settings import Setting
from crabwise.core.common.dates import format_month_day
from crabwise.core.common.text import count_of, format_exact, truncate
from crabwise.gui.widgets.controls import (
    STRETCH,
    Picker,
    escape_mnemonics,
    format_tooltip,
    make_hbox,
    make_label,
    make_tool_button,
    make_vbox,
)
from crabwise.gui.widgets.qt_errors import report_exceptions
from crabwise.gui.widgets.settings.slider import SettingSlider, SliderDragCallback

ChangeCallback = Callable[[Any], object]
# Stands for "ask the user for a file" in place of a value.
FROM_FILE = object()
_ROWS_SHOWN = 8


class SettingEditor:
    widget: QWidget
    # Whether it needs the form's whole width.
    is_wide = False
    slider: SettingSlider | None = None

    def show(self, value: Any, decimal: str, headers: Sequence[str]) -> None:
        raise NotImplementedError

    def commit(self) -> None:
        """Pass on any edit that is still in progress."""


@report_exceptions
class _SettingBox(QLineEdit):
    def event(self, event: QEvent) -> bool:
        """Undo and redo are the project's, unless there is typing here to take back."""
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            keys = QKeySequence.StandardKey
            if not self.isModified() and (event.matches(keys.Undo) or event.matches(keys.Redo)):
                return False
        return super().event(event)


class TextEditor(SettingEditor):
    def __init__(self, setting: Setting[Any], on_change: ChangeCallback) -> None:
        self.widget = self._box = _SettingBox()
        self._on_change, self._is_list = on_change, isinstance(setting, NumberList | DateList)
        self.is_wide = self._is_list
        self._box.editingFinished.connect(self.commit)

    def show(self, value: Any, decimal: str, headers: Sequence[str]) -> None:
        numbers = value if self._is_list else [] if value is None else [value]
        self._box.setText(
            "; ".join(
                n
                if isinstance(n, str)
                else np.format_float_positional(n, trim="-").replace(".", decimal)
                for n in numbers
            )
        )

    def commit(self) -> None:
        if self._box.isModified():
            self._box.setModified(False)
            self._on_change(self._box.text())


class SliderEditor(TextEditor):
    slider: SettingSlider

    def __init__(
        self, setting: NumericSetting[Any], on_change: ChangeCallback, on_drag: SliderDragCallback
    ) -> None:
        super().__init__(setting, on_change)
        assert setting.slider
        self.slider = SettingSlider(*setting.slider, on_drag)
        self.slider.setAccessibleName(setting.label)
        self.slider.setToolTip(format_setting_tooltip(setting))

    def show(self, value: Any, decimal: str, headers: Sequence[str]) -> None:
        super().show(value, decimal, headers)
        self.slider.show_value(value)


class DayEditor(TextEditor):
    def show(self, value: Any, decimal: str, headers: Sequence[str]) -> None:
        self._box.setText(format_month_day(value, short=True))


class ChoiceEditor(SettingEditor):
    def __init__(self, name: str, options: Mapping[Any, str], on_change: ChangeCallback) -> None:
        self.widget = self._picker = Picker(name, on_change, min_chars=6)
        self._options = options
        self.is_wide = max(map(len, options.values())) > 4

    def show(self, value: Any, decimal: str, headers: Sequence[str]) -> None:
        self._picker.set_options(self._options, value)


class ColumnsEditor(SettingEditor):
    is_wide = True

    def __init__(self, setting: Columns | Labels, on_change: ChangeCallback) -> None:
        self.widget = self._button = QPushButton()
        self._button.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._button.setMenu(menu := QMenu(self._button))
        # A long list scrolls, where it would otherwise spread in columns over the whole screen.
        menu.setStyleSheet("menu-scrollable: 1;")
        self._menu, self._on_change = menu, on_change
        if isinstance(setting, Columns):
            self._max_selected, self._noun = setting.most, "column"
            self._empty_text = "The sheet has no column to choose yet"
        else:
            self._max_selected, self._noun = 1000, "label"
            self._empty_text = "The sheet has no label to choose yet"

    def show(self, value: Any, decimal: str, headers: Sequence[str]) -> None:
        text = ", ".join(value) or "None"
        self._button.setText(
            escape_mnemonics(text)
            if len(text) < 32
            else count_of(len(value), self._noun)
            if len(value) > 1
            else escape_mnemonics(truncate(text, 28))
        )
        self._menu.clear()
        for header in dict.fromkeys([*headers, *value]):
            toggled = (
                [h for h in value if h != header]
                if header in value
                else [*value, header][-self._max_selected :]
            )
            action = self._menu.addAction(escape_mnemonics(header))
            action.setCheckable(True)
            action.setChecked(header in value)
            action.triggered.connect(lambda _checked, toggled=toggled: self._on_change(toggled))
        if not headers:
            self._menu.addAction(self._empty_text).setEnabled(False)


@report_exceptions
class _NumberTable(QTableWidget):
    def commit(self) -> None:
        for editor in self.viewport().findChildren(QLineEdit):
            if editor.isVisible():
                self.commitData(editor)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter moves along the row and Delete clears, as in a sheet."""
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.commit()
            at = self.currentRow() * self.columnCount() + self.currentColumn() + 1
            if at < self.rowCount() * self.columnCount():
                self.setCurrentCell(*divmod(at, self.columnCount()))
        elif event.key() == Qt.Key.Key_Delete and (items := self.selectedItems()):
            self.blockSignals(True)
            for item in items:
                item.setText("")
            self.blockSignals(False)
            self.itemChanged.emit(items[0])
        else:
            super().keyPressEvent(event)


class TableEditor(SettingEditor):
    """Its last row is blank, for adding one; a row that is emptied is removed."""

    is_wide = True

    def __init__(self, setting: SmallTable, on_change: ChangeCallback) -> None:
        self._on_change = on_change
        self.table = _NumberTable(0, len(setting.headers))
        self.table.setTabKeyNavigation(False)
        self.table.setHorizontalHeaderLabels(setting.headers)
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setDefaultSectionSize(self.table.fontMetrics().height() + 6)
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.table.horizontalHeader().setMinimumSectionSize(48)
        self.table.itemChanged.connect(self._on_item_changed)
        self.widget = QWidget()
        self.widget.setLayout(
            make_vbox(
                self.table,
                make_hbox(STRETCH, make_tool_button("Import…", lambda: on_change(FROM_FILE))),
            )
        )
        self.widget.setFocusProxy(self.table)

    def show(self, value: Any, decimal: str, headers: Sequence[str]) -> None:
        self.table.blockSignals(True)
        self.table.setRowCount(len(value) + 1)
        row_height = self.table.verticalHeader().defaultSectionSize()
        self.table.setFixedHeight(row_height * min(len(value) + 2, _ROWS_SHOWN) + 8)
        for row_index, numbers in enumerate([*value, [None] * self.table.columnCount()]):
            for column_index, number in enumerate(numbers):
                self.table.setItem(
                    row_index,
                    column_index,
                    QTableWidgetItem(
                        "" if number is None else format_exact(number).replace(".", decimal)
                    ),
                )
        self.table.blockSignals(False)

    def _on_item_changed(self) -> None:
        items = [
            [self.table.item(r, c) for c in range(self.table.columnCount())]
            for r in range(self.table.rowCount())
        ]
        rows = [[item.text().strip() if item else "" for item in line] for line in items]
        self._on_change([texts for texts in rows if any(texts)])

    def commit(self) -> None:
        self.table.commit()


class OutlineEditor(SettingEditor):
    is_wide = True

    def __init__(self, on_change: ChangeCallback) -> None:
        self._summary = make_label(muted=True)
        self.widget = QWidget()
        self.widget.setLayout(
            make_hbox(
                self._summary,
                STRETCH,
                make_tool_button("Import…", lambda: on_change(FROM_FILE)),
                make_tool_button("Clear", lambda: on_change(())),
            )
        )

    def show(self, value: Any, decimal: str, headers: Sequence[str]) -> None:
        self._summary.setText(count_of(len(value), "part") if value else "None")


def create_editor(
    setting: Setting[Any], on_change: ChangeCallback, on_drag: SliderDragCallback
) -> SettingEditor:
    editor: SettingEditor
    match setting:
        case NumericSetting() if setting.slider:
            editor = SliderEditor(setting, on_change, on_drag)
        case Switch():
            editor = ChoiceEditor(setting.label, {False: "No", True: "Yes"}, on_change)
        case DayOfYear():
            editor = DayEditor(setting, on_change)
        case Choice():
            editor = ChoiceEditor(setting.label, setting.options, on_change)
        case Columns() | Labels():
            editor = ColumnsEditor(setting, on_change)
        case SmallTable():
            editor = TableEditor(setting, on_change)
        case Outline() | Lines():
            editor = OutlineEditor(on_change)
        case _:
            editor = TextEditor(setting, on_change)
    editor.widget.setAccessibleName(setting.label)
    editor.widget.setToolTip(format_setting_tooltip(setting))
    return editor


def format_setting_tooltip(setting: Setting[Any]) -> str:
    return format_tooltip(setting.help, _describe_default(setting), f"Source: {setting.source}.")


def _describe_default(setting: Setting[Any]) -> str:
    """A sentence that gives the default, or "" if that is not a single value."""
    default = setting.default
    match setting:
        case Choice():
            default = setting.options[default]
        case DayOfYear():
            default = format_month_day(default)
        case Switch():
            default = "yes" if default else "no"
    if not isinstance(default, str | int | float):
        return ""
    if setting.unit[:1].isalpha():
        return f"Default: {default} {setting.unit}."
    return f"Default: {default}."
