"""The dialog that sheet transforms share: a form of options above a preview."""

from collections.abc import Iterable, Mapping, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QAbstractItemView,
    QDialog,
    QFormLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from crabwise.core.sheets.sheet import Column
from crabwise.gui.widgets.controls import Notice, make_dialog_buttons, make_label
from crabwise.gui.widgets.layouts import make_vbox
from crabwise.gui.widgets.pickers import Picker
from crabwise.gui.widgets.qt_errors import report_exceptions

_ROWS_SHOWN, _COLUMNS_SHOWN = 100, 40


def make_plain_table(name: str, headers: Sequence[str] = ()) -> QTableWidget:
    table = QTableWidget(0, len(headers))
    table.setAccessibleName(name)
    table.setHorizontalHeaderLabels(headers)
    table.setTabKeyNavigation(False)
    table.setWordWrap(False)
    table.horizontalHeader().setHighlightSections(False)
    table.verticalHeader().hide()
    table.verticalHeader().setDefaultSectionSize(table.fontMetrics().height() + 6)
    return table


def make_read_only_item(text: str) -> QTableWidgetItem:
    item = QTableWidgetItem(text)
    item.setFlags(Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable)
    return item


class CheckList(QListWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setFlow(QListWidget.Flow.LeftToRight)
        self.setWrapping(True)
        self.setSpacing(3)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setFixedHeight(4 * self.fontMetrics().height() + 20)
        self._items: dict[str, QListWidgetItem] = {}

    @property
    def checked_keys(self) -> list[str]:
        return [k for k, item in self._items.items() if item.checkState() == Qt.CheckState.Checked]

    def set_options(self, options: Mapping[str, str], checked: Iterable[str]) -> None:
        keys = set(checked)
        self.blockSignals(True)
        self.clear()
        self._items = {key: QListWidgetItem(text, self) for key, text in options.items()}
        for key, item in self._items.items():
            item.setCheckState(Qt.CheckState.Checked if key in keys else Qt.CheckState.Unchecked)
        self.blockSignals(False)

    def hide_only(self, *keys: str) -> None:
        for key, item in self._items.items():
            item.setHidden(key in keys)


@report_exceptions
class TransformDialog(QDialog):
    changed = Signal()
    # The user has accepted. The controller closes the dialog once the edit is made.
    confirmed = Signal()

    def __init__(self, parent: QWidget, title: str, explanation: str, accept_text: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.fields: dict[str, QWidget] = {}
        self.form = QFormLayout()
        self.form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.error_notice, self.notes = Notice("query"), Notice("info")
        self.preview, self._caption = make_plain_table("Preview"), make_label("Preview", muted=True)
        self.preview.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        buttons, self.accept_button = make_dialog_buttons(self, accept_text)
        parts = (self.form, self.error_notice, self.notes, self._caption, self.preview, buttons)
        self.setLayout(layout := make_vbox(make_label(explanation, wrap=True), *parts, margin=12))
        layout.setStretchFactor(self.preview, 1)
        self.resize(680, 600)

    def add(self, name: str, widget: QWidget) -> None:
        widget.setAccessibleName(name)
        self.fields[name] = widget
        self.form.addRow(name, widget)
        if len(self.fields) == 1:
            widget.setFocus()
        # The form is filled after the buttons are made, but Tab must reach it first.
        order = [*self.fields.values(), self.preview, self.accept_button]
        for at in range(len(order) - 1):
            self.setTabOrder(order[at], order[at + 1])

    def add_picker(self, name: str, options: Mapping[str, str], chosen: str = "") -> Picker:
        self.add(name, widget := Picker(name).set_options(options, chosen))
        widget.activated.connect(lambda: self.changed.emit())
        return widget

    def add_line_edit(self, name: str, text: str = "") -> QLineEdit:
        self.add(name, widget := QLineEdit(text))
        widget.textChanged.connect(lambda: self.changed.emit())
        return widget

    def add_check_list(
        self, name: str, options: Mapping[str, str], checked: Iterable[str]
    ) -> CheckList:
        self.add(name, widget := CheckList())
        widget.set_options(options, checked)
        widget.itemChanged.connect(lambda: self.changed.emit())
        return widget

    def show_preview(self, columns: Sequence[Column], notes: Sequence[str], error: str) -> None:
        self.error_notice.show_message(error)
        self.notes.show_message("\n".join(notes))
        columns, table = columns[:_COLUMNS_SHOWN], self.preview
        length = len(columns[0].cells) if columns else 0
        self._caption.setText(
            f"Preview of the first {_ROWS_SHOWN} of {length} rows"
            if length > _ROWS_SHOWN
            else "Preview"
        )
        table.setRowCount(min(length, _ROWS_SHOWN))
        table.setColumnCount(len(columns))
        table.setHorizontalHeaderLabels([each.heading.header for each in columns])
        for at, each in enumerate(columns):
            for row in range(table.rowCount()):
                table.setItem(row, at, make_read_only_item(each.cells[row][:80]))
        table.resizeColumnsToContents()

    def accept(self) -> None:
        # Moving the focus commits a table cell that is being edited.
        self.accept_button.setFocus()
        self.confirmed.emit()
