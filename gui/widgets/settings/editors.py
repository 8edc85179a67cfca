"""An editor for each kind of setting. They pass on what was typed; the controller reads it."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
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
    column,
    escape_mnemonics,
    label,
    row,
    tip,
    tool,
)
from crabwise.gui.widgets.settings.slider import Dragged, Slider

Changed = Callable[[Any], object]
# Stands for "ask the user for a file" in place of a value.
FROM_FILE = object()
_ROWS_SHOWN = 8


class Editor:
    widget: QWidget
    # Whether it needs the form's whole width.
    wide = False
    slider: Slider | None = None

    def show(self, value: Any, decimal: str, headers: Sequence[str]) -> None:
        raise NotImplementedError

    def commit(self) -> None:
        """Pass on whatever is typed but not yet entered."""


class TextEditor(Editor):
    def __init__(self, setting: Setting[Any], changed: Changed) -> None:
        self.widget = self._box = QLineEdit()
        self._changed, self._is_list = changed, isinstance(setting, NumberList | DateList)
        self.wide = self._is_list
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
            self._changed(self._box.text())


class SliderEditor(TextEditor):
    slider: Slider

    def __init__(self, setting: NumericSetting[Any], changed: Changed, dragged: Dragged) -> None:
        super().__init__(setting, changed)
        assert setting.slider
        self.slider = Slider(*setting.slider, dragged)
        self.slider.setAccessibleName(setting.label)
        self.slider.setToolTip(about(setting))

    def show(self, value: Any, decimal: str, headers: Sequence[str]) -> None:
        super().show(value, decimal, headers)
        self.slider.show_value(value)


class DayEditor(TextEditor):
    def show(self, value: Any, decimal: str, headers: Sequence[str]) -> None:
        self._box.setText(format_month_day(value, short=True))


class ChoiceEditor(Editor):
    def __init__(self, name: str, options: Mapping[Any, str], changed: Changed) -> None:
        self.widget = self._picker = Picker(name, changed, letters=6)
        self._options = options
        self.wide = max(map(len, options.values())) > 4

    def show(self, value: Any, decimal: str, headers: Sequence[str]) -> None:
        self._picker.offer(self._options, value)


class ColumnsEditor(Editor):
    wide = True

    def __init__(self, setting: Columns | Labels, changed: Changed) -> None:
        self.widget = self._button = QPushButton()
        self._button.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._button.setMenu(menu := QMenu(self._button))
        # A long list scrolls, where it would otherwise spread in columns over the whole screen.
        menu.setStyleSheet("menu-scrollable: 1;")
        self._menu, self._changed = menu, changed
        self._most, self._noun = (
            (setting.most, "column") if isinstance(setting, Columns) else (1000, "label")
        )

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
                else [*value, header][-self._most :]
            )
            action = self._menu.addAction(escape_mnemonics(header))
            action.setCheckable(True)
            action.setChecked(header in value)
            action.triggered.connect(lambda _checked, toggled=toggled: self._changed(toggled))
        if not headers:
            self._menu.addAction(f"The sheet has no {self._noun} to choose yet").setEnabled(False)


class TableEditor(Editor):
    """Its last row is blank, for adding one; a row that is emptied is removed."""

    wide = True

    def __init__(self, setting: SmallTable, changed: Changed) -> None:
        self._changed = changed
        self.table = QTableWidget(0, len(setting.headers))
        self.table.setTabKeyNavigation(False)
        self.table.setHorizontalHeaderLabels(setting.headers)
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setDefaultSectionSize(self.table.fontMetrics().height() + 6)
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.table.horizontalHeader().setMinimumSectionSize(48)
        self.table.itemChanged.connect(self._edited)
        self.widget = QWidget()
        self.widget.setLayout(
            column(self.table, row(STRETCH, tool("Import…", lambda: changed(FROM_FILE))))
        )
        self.widget.setFocusProxy(self.table)

    def show(self, value: Any, decimal: str, headers: Sequence[str]) -> None:
        self.table.blockSignals(True)
        self.table.setRowCount(len(value) + 1)
        row_height = self.table.verticalHeader().defaultSectionSize()
        self.table.setFixedHeight(row_height * min(len(value) + 2, _ROWS_SHOWN) + 8)
        for at, numbers in enumerate([*value, [None] * self.table.columnCount()]):
            for place, number in enumerate(numbers):
                self.table.setItem(
                    at,
                    place,
                    QTableWidgetItem(
                        "" if number is None else format_exact(number).replace(".", decimal)
                    ),
                )
        self.table.blockSignals(False)

    def _edited(self) -> None:
        items = [
            [self.table.item(r, c) for c in range(self.table.columnCount())]
            for r in range(self.table.rowCount())
        ]
        rows = [[item.text().strip() if item else "" for item in line] for line in items]
        self._changed([texts for texts in rows if any(texts)])

    def commit(self) -> None:
        if editor := self.table.viewport().findChild(QLineEdit):
            self.table.commitData(editor)


class OutlineEditor(Editor):
    wide = True

    def __init__(self, changed: Changed) -> None:
        self._summary = label(muted=True)
        self.widget = QWidget()
        self.widget.setLayout(
            row(
                self._summary,
                STRETCH,
                tool("Import…", lambda: changed(FROM_FILE)),
                tool("Clear", lambda: changed(())),
            )
        )

    def show(self, value: Any, decimal: str, headers: Sequence[str]) -> None:
        self._summary.setText(count_of(len(value), "part") if value else "None")


def editor_for(setting: Setting[Any], changed: Changed, dragged: Dragged) -> Editor:
    editor: Editor
    match setting:
        case NumericSetting() if setting.slider:
            editor = SliderEditor(setting, changed, dragged)
        case Switch():
            editor = ChoiceEditor(setting.label, {False: "No", True: "Yes"}, changed)
        case DayOfYear():
            editor = DayEditor(setting, changed)
        case Choice():
            editor = ChoiceEditor(setting.label, setting.options, changed)
        case Columns() | Labels():
            editor = ColumnsEditor(setting, changed)
        case SmallTable():
            editor = TableEditor(setting, changed)
        case Outline() | Lines():
            editor = OutlineEditor(changed)
        case _:
            editor = TextEditor(setting, changed)
    editor.widget.setAccessibleName(setting.label)
    editor.widget.setToolTip(about(setting))
    return editor


def about(setting: Setting[Any]) -> str:
    default = setting.options[setting.default] if isinstance(setting, Choice) else setting.default
    default = format_month_day(default) if isinstance(setting, DayOfYear) else default
    default = ("no", "yes")[bool(default)] if isinstance(setting, Switch) else default
    shown = f"Default: {default} {setting.unit if setting.unit[:1].isalpha() else ''}".strip()
    return tip(
        setting.help,
        f"{shown}." if isinstance(default, str | int | float) else "",
        f"Source: {setting.source}.",
    )
