"""The import dialog: a preview of a file, with controls to correct how it is read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import (
    QAbstractItemView,
    QCheckBox,
    QDialog,
    QGridLayout,
    QLineEdit,
    QRadioButton,
    QSpinBox,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from crabwise.core.sheets.findings import CheckedSheet, RowState
from crabwise.gui.widgets import theme
from crabwise.gui.widgets.controls import (
    format_tooltip,
    make_button,
    make_dialog_buttons,
    make_label,
)
from crabwise.gui.widgets.dialogs.codes_button import CodesButton
from crabwise.gui.widgets.dialogs.import_questions import QuestionList, QuestionPrompt
from crabwise.gui.widgets.layouts import STRETCH, make_hbox, make_vbox, wrap_layout
from crabwise.gui.widgets.pickers import Picker
from crabwise.gui.widgets.progress_bar import ProgressBar

_ROWS_SHOWN, _OPTIONS_PER_ROW = 60, 4
_OPTIONS = {
    "worksheet": "Worksheet or file",
    "table": "Table",
    "encoding": "Encoding",
    "separator": "Separator",
    "decimal": "Decimal mark",
    "dates": "Order of dates",
    "layout": "Layout",
    "groups": "Groups",
}


@dataclass(frozen=True)
class ColumnChoices:
    """A file column's current role, unit and codes, and the alternatives to offer."""

    role: str
    unit: str
    units: Sequence[str]
    # For a column of choices: each code with its meaning, and the meanings that there are.
    codes: Mapping[str, str]
    meanings: Sequence[str]


class ImportDialog(QDialog):
    # An option's name and its new value; a header and its role; a header and its unit.
    option_chosen = Signal(str, object)
    role_chosen = Signal(str, str)
    unit_chosen = Signal(str, str)
    # A role, a code and its meaning.
    code_chosen = Signal(str, str, str)
    undo_requested = Signal()

    def __init__(self, parent: QWidget, file_name: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import {file_name}")
        self.pickers = {
            name: Picker(text, partial(self.option_chosen.emit, name), 14)
            for name, text in _OPTIONS.items()
        }
        self.header_row = QSpinBox(maximum=2000000)
        self.header_row.setSpecialValueText("None")
        self.header_row.setKeyboardTracking(False)
        self.header_row.setAccessibleName("Header in row")
        self.header_row.valueChanged.connect(
            lambda line: self.option_chosen.emit("header_row", line)
        )
        self.missing = QLineEdit(placeholderText="such as 999")
        self.missing.setAccessibleName("More codes for missing")
        self.missing.textEdited.connect(lambda text: self.option_chosen.emit("missing", text))
        self.label_header = QLineEdit(placeholderText="no column")
        self.label_text = QLineEdit()
        for box, name in ((self.label_header, "Label’s column"), (self.label_text, "Label")):
            box.setAccessibleName(name)
            box.textEdited.connect(self._on_label_edited)
        fields = {
            **{_OPTIONS[name]: picker for name, picker in self.pickers.items()},
            "Header in row": self.header_row,
            "More codes for missing": self.missing,
            "Label its rows: a column such as Year": wrap_layout(
                make_hbox(self.label_header, self.label_text)
            ),
        }
        self._fields = {
            field: wrap_layout(make_vbox(make_label(text, muted=True), field))
            for text, field in fields.items()
        }
        self._options_grid = QGridLayout()
        for at in range(_OPTIONS_PER_ROW):
            self._options_grid.setColumnStretch(at, 1)
        self.table = QTableWidget()
        self.table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.table.setWordWrap(False)
        self.table.setTabKeyNavigation(False)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)
        self.questions, self.summary = QuestionList(), make_label(wrap=True)
        self.progress = ProgressBar(width=None)
        self.progress.show_fraction(0)
        self.append = QRadioButton("&Add to the rows already there")
        self.append.setChecked(True)
        self.replace = QRadioButton("&Replace them")
        self.skip_repeats = QCheckBox()
        self.skip_repeats.setChecked(True)
        self.append.toggled.connect(self.skip_repeats.setEnabled)
        self.show_append_options(False)
        self.undo = make_button("&Undo my last choice", self.undo_requested.emit)
        self.undo.hide()
        buttons, self.accept_button = make_dialog_buttons(self, "Import")
        bottom = make_hbox(self.append, self.replace, STRETCH, self.undo, buttons)
        layout = make_vbox(
            self._options_grid,
            self.questions,
            self.table,
            self.summary,
            self.skip_repeats,
            self.progress,
            bottom,
            margin=12,
        )
        layout.setStretchFactor(self.table, 1)
        self.setLayout(layout)
        self.resize(min(1100, parent.width() - 30), min(660, parent.height() - 30))
        self.show_options({}, None)

    def _on_label_edited(self) -> None:
        header, text = self.label_header.text().strip(), self.label_text.text().strip()
        self.option_chosen.emit("label", (header, text) if header else None)

    def show_text_options(self, missing: str, label: tuple[str, str]) -> None:
        """Fill the boxes for the missing-value codes and for the label's header and text."""
        for box, text in zip(
            (self.missing, self.label_header, self.label_text), (missing, *label), strict=True
        ):
            box.setText(text)

    def show_append_options(self, has_rows: bool, skip_repeats_text: str = "") -> None:
        """Offer to append or replace if the sheet has rows, and to skip repeats if given a text."""
        self.skip_repeats.setText(skip_repeats_text)
        self.skip_repeats.setVisible(bool(skip_repeats_text))
        self.append.setVisible(has_rows)
        self.replace.setVisible(has_rows)

    def show_options(
        self, options: Mapping[str, tuple[Mapping[Any, str], Any]], header_row: int | None
    ) -> None:
        """For each option that applies, its choices and the one in force."""
        for name, (choices, chosen) in options.items():
            self.pickers[name].set_options(choices, chosen)
        if header_row is not None:
            self.header_row.blockSignals(True)
            self.header_row.setValue(header_row)
            self.header_row.blockSignals(False)
        hidden = [picker for name, picker in self.pickers.items() if name not in options]
        shown = [container for field, container in self._fields.items() if field not in hidden]
        for container in self._fields.values():
            self._options_grid.addWidget(
                container,
                *divmod(shown.index(container) if container in shown else 0, _OPTIONS_PER_ROW),
            )
            container.setVisible(container in shown)

    def show_rows(
        self, checked: CheckedSheet, roles: Mapping[str, str], columns: Sequence[ColumnChoices]
    ) -> None:
        sheet, table, colours = checked.sheet, self.table, theme.current()
        count, picker_rows = (
            min(len(sheet), _ROWS_SHOWN),
            1 + any(len(choices.units) > 1 or choices.codes for choices in columns),
        )
        scroll_position = table.horizontalScrollBar().value()
        table.setRowCount(0)
        table.setRowCount(count + picker_rows)
        table.setColumnCount(len(columns))
        table.setHorizontalHeaderLabels(sheet.headers)
        table.setVerticalHeaderLabels(
            [*("Use as", "Read as")[:picker_rows], *map(str, checked.row_numbers[:count])]
        )
        for index, (sheet_column, choices) in enumerate(zip(sheet.columns, columns, strict=True)):
            header = sheet_column.heading.header
            table.setCellWidget(
                0,
                index,
                Picker(
                    f"Use {header} as",
                    partial(self.role_chosen.emit, header),
                ).set_options(roles, choices.role),
            )
            if len(choices.units) > 1:
                units = {unit: unit for unit in choices.units}
                table.setCellWidget(
                    1,
                    index,
                    Picker(
                        f"Unit of {header}",
                        partial(self.unit_chosen.emit, header),
                    ).set_options(units, choices.unit),
                )
            elif choices.codes:
                codes = CodesButton(choices.meanings, partial(self.code_chosen.emit, choices.role))
                codes.show_codes(choices.codes)
                table.setCellWidget(1, index, codes)
            for position in range(count):
                item = QTableWidgetItem(sheet_column.cells[position][:60])
                if checked.states[position] == RowState.EXCLUDED:
                    item.setForeground(QColor(colours.muted))
                    font = item.font()
                    font.setStrikeOut(True)
                    item.setFont(font)
                elif finding := checked.at(position, sheet_column.heading.id):
                    item.setBackground(QColor(colours.tones[finding.level][1]))
                    item.setToolTip(format_tooltip(finding.reason(position)))
                if checked.specs[sheet_column.heading.id].kind in ("count", "number"):
                    item.setTextAlignment(
                        Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
                    )
                table.setItem(position + picker_rows, index, item)
        table.resizeColumnsToContents()
        table.horizontalScrollBar().setValue(scroll_position)

    def show_refusal(self, reason: str) -> None:
        self.table.setRowCount(0)
        self.table.setColumnCount(0)
        self.questions.show_questions([QuestionPrompt(reason, {}, is_required=True)], ())
        self.summary.clear()
