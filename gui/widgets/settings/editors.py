"""An editor for each kind of setting. They pass on raw input, which the controller parses."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from PySide6.QtCore import QEvent, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QBrush, QColor, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QCheckBox,
    QHeaderView,
    QLineEdit,
    QMenu,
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
    ShapesByLabel,
    SmallTable,
    Switch,
    TextList,
)
from crabwise.core.analysis.settings import Setting
from crabwise.core.common.dates import format_month_day
from crabwise.core.common.text import count_of, format_exact
from crabwise.gui.widgets import theme
from crabwise.gui.widgets.controls import (
    escape_mnemonics,
    format_tooltip,
    make_label,
    make_tool_button,
)
from crabwise.gui.widgets.layouts import STRETCH, make_hbox, make_vbox, wrap_layout
from crabwise.gui.widgets.pickers import MultiPicker, Picker
from crabwise.gui.widgets.qt_errors import report_exceptions
from crabwise.gui.widgets.settings.slider import SettingSlider, SliderDragCallback

ChangeCallback = Callable[[Any], object]
# Stands for "ask the user for a file" in place of a value.
FROM_FILE = object()
_WIDE = 200
# Only for pointing at a slip. The controller decides what can be read.
_NUMBER = re.compile(r"[-−+]?[\d.,]*([eE][-+]?\d+)?")


class FileFor(NamedTuple):
    """As FROM_FILE, for the shape of one year or survey."""

    label: str


class SettingEditor:
    widget: QWidget
    # The room that it needs, in pixels.
    width = 64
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
        self._on_change, self._is_list = (
            on_change,
            isinstance(setting, NumberList | DateList | TextList),
        )
        if self._is_list:
            self.width = _WIDE
        else:
            self._box.setAlignment(Qt.AlignmentFlag.AlignRight)
        self._box.setPlaceholderText(setting.placeholder if setting.default in (None, ()) else "")
        if isinstance(setting, TextList):
            self._box.setPlaceholderText(f"optional: {setting.example}")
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
        self._box.setCursorPosition(0)
        if not self._is_list:
            self.width = max(self._box.fontMetrics().horizontalAdvance(self._box.text()) + 20, 64)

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
        self.widget = self._picker = Picker(name, on_change, min_chars=3).wrap()
        self._options = options
        self.width = max(map(self._picker.width_for, options.values()))

    def show(self, value: Any, decimal: str, headers: Sequence[str]) -> None:
        self._picker.set_options(self._options, value)


class SwitchEditor(SettingEditor):
    width = 18

    def __init__(self, on_change: ChangeCallback) -> None:
        self.widget = self._box = QCheckBox()
        self._box.clicked.connect(lambda: on_change(self._box.isChecked()))

    def show(self, value: Any, decimal: str, headers: Sequence[str]) -> None:
        self._box.setChecked(value)


class ColumnEditor(SettingEditor):
    width = _WIDE

    def __init__(self, setting: Columns, on_change: ChangeCallback) -> None:
        self.widget = self._picker = Picker(setting.label, on_change).wrap()
        self._setting = setting

    def show(self, value: Any, decimal: str, headers: Sequence[str]) -> None:
        specials = self._setting.specials
        options = {(each,): specials.get(each, each) for each in (*specials, *headers, *value)}
        self._picker.set_options({(): self._setting.blank, **options}, tuple(value))


class TicksEditor(SettingEditor):
    width = _WIDE

    def __init__(self, setting: Columns | Labels, on_change: ChangeCallback) -> None:
        noun, most = ("column", setting.most) if isinstance(setting, Columns) else ("label", 10_000)
        self._labels = setting.specials if isinstance(setting, Columns) else {}
        names = {label: name for name, label in self._labels.items()}
        self.widget = self._picker = MultiPicker(
            setting.label,
            noun,
            most,
            lambda ticked: on_change([names.get(t, t) for t in ticked]),
            setting.blank if isinstance(setting, Columns) else "None",
        )
        self._picker.wrap()

    def show(self, value: Any, decimal: str, headers: Sequence[str]) -> None:
        ticked = [self._labels.get(each, each) for each in value]
        self._picker.show_choices([*headers, *self._labels.values()], ticked)


@report_exceptions
class _NumberTable(QTableWidget):
    undo_requested = Signal()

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
        elif event.matches(QKeySequence.StandardKey.Undo):
            self.undo_requested.emit()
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

    width = _WIDE

    def __init__(self, setting: SmallTable, on_change: ChangeCallback) -> None:
        self._on_change = on_change
        self.table = _NumberTable(0, len(setting.headers))
        self.table.setTabKeyNavigation(False)
        self.table.setHorizontalHeaderLabels(setting.headers)
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setDefaultSectionSize(theme.ROW_HEIGHT)
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.table.horizontalHeader().setMinimumSectionSize(48)
        self.table.setAccessibleName(setting.label)
        self.table.itemChanged.connect(self._on_item_changed)
        self.table.undo_requested.connect(self._undo)
        self._rows: list[list[str]] = []
        self._earlier: list[list[list[str]]] = []
        self.widget = QWidget()
        self.widget.setLayout(
            make_vbox(
                self.table,
                make_hbox(
                    STRETCH,
                    make_tool_button("Undo", self._undo, "Ctrl+Z"),
                    make_tool_button("Import…", lambda: on_change(FROM_FILE)),
                ),
            )
        )
        self.widget.setFocusProxy(self.table)

    def show(self, value: Any, decimal: str, headers: Sequence[str]) -> None:
        self.table.setMinimumHeight(theme.ROW_HEIGHT * min(len(value) + 2, 8) + 8)
        self._fill(
            [
                ["" if n is None else format_exact(n).replace(".", decimal) for n in row]
                for row in value
            ]
        )

    def _fill(self, rows: list[list[str]]) -> None:
        self._rows = rows
        with QSignalBlocker(self.table):
            self.table.setRowCount(len(rows) + 1)
            for row, texts in enumerate([*rows, [""] * self.table.columnCount()]):
                for column, text in enumerate(texts):
                    self.table.setItem(row, column, QTableWidgetItem(text))

    def _on_item_changed(self) -> None:
        columns, rows = range(self.table.columnCount()), []
        with QSignalBlocker(self.table):
            for row in range(self.table.rowCount()):
                items = [self.table.item(row, at) or QTableWidgetItem() for at in columns]
                rows.append([item.text().strip() for item in items])
                for item in items:
                    is_number = _NUMBER.fullmatch(item.text().strip())
                    item.setBackground(
                        QBrush() if is_number else QColor(theme.current().tones["bad"][1])
                    )
        self._earlier.append(self._rows)
        self._rows = [texts for texts in rows if any(texts)]
        self._on_change(self._rows)

    def _undo(self) -> None:
        """A dialog keeps the project's Undo from the table, so it has its own."""
        if self._earlier:
            self._fill(self._earlier.pop())
            self._on_change(self._rows)

    def forget_edits(self) -> None:
        self._earlier.clear()

    def commit(self) -> None:
        self.table.commit()


class OutlineEditor(SettingEditor):
    width = _WIDE

    def __init__(self, on_change: ChangeCallback) -> None:
        self._summary = make_label(muted=True)
        load = make_tool_button("Import…", lambda: on_change(FROM_FILE))
        clear = make_tool_button("Clear", lambda: on_change(()))
        self.widget = wrap_layout(make_hbox(self._summary, STRETCH, load, clear))
        self.widget.setFocusProxy(load)

    def show(self, value: Any, decimal: str, headers: Sequence[str]) -> None:
        self._summary.setText(count_of(len(value), "part") if value else "None")


class ShapesEditor(SettingEditor):
    """Each label's shape can be imported and cleared by itself."""

    width = _WIDE

    def __init__(self, setting: ShapesByLabel, on_change: ChangeCallback) -> None:
        self._on_change, self._shapes, self._labels = on_change, dict[str, Any](), list[str]()
        self._noun, self.import_menu = setting.properties[0], QMenu()
        self.import_menu.aboutToShow.connect(self._list_imports)
        self._summary, self.menu = make_label(muted=True), QMenu()
        self.menu.aboutToShow.connect(self._list_labels)
        if setting.labels:
            load = make_tool_button("Import", self.import_menu)
        else:
            load = make_tool_button("Import…", lambda: on_change(FROM_FILE))
        self._clear = make_tool_button("Clear", self.menu)
        self.widget = wrap_layout(make_hbox(self._summary, STRETCH, load, self._clear))
        self.widget.setFocusProxy(load)

    def show(self, value: Any, decimal: str, headers: Sequence[str]) -> None:
        self._shapes, self._labels = dict(value), list(headers)
        self._summary.setText(f"{len(value)} set" if value else "None")
        self._summary.setToolTip(format_tooltip("; ".join(self._shapes)))
        self._clear.setEnabled(bool(value))

    def _list_imports(self) -> None:
        menu, change = self.import_menu, self._on_change
        menu.clear()
        for label in self._labels[::-1] or [""]:
            text = f"For {escape_mnemonics(label)}…" if label else f"For this {self._noun}…"
            menu.addAction(text, partial(change, FileFor(label)))
        if self._labels:
            menu.addSeparator()
            menu.addAction(f"From a file that names each {self._noun}…", partial(change, FROM_FILE))

    def _list_labels(self) -> None:
        self.menu.clear()
        for label in self._shapes:
            rest = self._shapes | {label: ()}
            self.menu.addAction(
                escape_mnemonics(label or "Unnamed"), partial(self._on_change, rest)
            )
        if len(self._shapes) > 1:
            self.menu.addAction("All of them", partial(self._on_change, ()))


def create_editor(
    setting: Setting[Any], on_change: ChangeCallback, on_drag: SliderDragCallback
) -> SettingEditor:
    editor: SettingEditor
    match setting:
        case NumericSetting() if setting.slider:
            editor = SliderEditor(setting, on_change, on_drag)
        case Switch():
            editor = SwitchEditor(on_change)
        case DayOfYear():
            editor = DayEditor(setting, on_change)
        case Choice():
            editor = ChoiceEditor(setting.label, setting.options, on_change)
        case Columns(most=1):
            editor = ColumnEditor(setting, on_change)
        case Columns() | Labels():
            editor = TicksEditor(setting, on_change)
        case SmallTable():
            editor = TableEditor(setting, on_change)
        case Outline() | Lines():
            editor = OutlineEditor(on_change)
        case ShapesByLabel():
            editor = ShapesEditor(setting, on_change)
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
