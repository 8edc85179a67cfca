"""The preview of a file: how it was read, with every decision open to correction."""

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
    QProgressBar,
    QRadioButton,
    QSpinBox,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from crabwise.core.sheets.findings import CheckedSheet, RowState
from crabwise.gui.widgets import theme
from crabwise.gui.widgets.controls import (
    STRETCH,
    Picker,
    button,
    column,
    dialog_buttons,
    label,
    row,
    tip,
    wrap_layout,
)
from crabwise.gui.widgets.dialogs.codes_button import CodesButton
from crabwise.gui.widgets.dialogs.import_questions import Asked, QuestionList

_ROWS_SHOWN, _ACROSS = 60, 4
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
    """What one of the file's columns is taken for, and what else it could be."""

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
    undo_wanted = Signal()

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
            box.textEdited.connect(self._label_edited)
        fields = {
            **{_OPTIONS[name]: picker for name, picker in self.pickers.items()},
            "Header in row": self.header_row,
            "More codes for missing": self.missing,
            "Label its rows: a column such as Year": wrap_layout(
                row(self.label_header, self.label_text)
            ),
        }
        self._fields = {
            field: wrap_layout(column(label(text, muted=True), field))
            for text, field in fields.items()
        }
        self._options = QGridLayout()
        for at in range(_ACROSS):
            self._options.setColumnStretch(at, 1)
        self.table = QTableWidget()
        self.table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.table.setWordWrap(False)
        self.table.setTabKeyNavigation(False)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)
        self.questions, self.summary = QuestionList(), label(wrap=True)
        self.progress = QProgressBar(maximum=1000, textVisible=False)
        self.progress.setMaximumHeight(10)
        self.append = QRadioButton("&Add to the rows already there")
        self.append.setChecked(True)
        self.replace = QRadioButton("&Replace them")
        self.skip_repeats = QCheckBox()
        self.skip_repeats.setChecked(True)
        self.append.toggled.connect(self.skip_repeats.setEnabled)
        self.offer_replacing(False)
        self.undo = button("&Undo my last choice", self.undo_wanted.emit)
        self.undo.hide()
        buttons, self.accepting = dialog_buttons(self, "Import")
        bottom = row(self.append, self.replace, STRETCH, self.undo, buttons)
        layout = column(
            self._options,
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

    def _label_edited(self) -> None:
        header, text = self.label_header.text().strip(), self.label_text.text().strip()
        self.option_chosen.emit("label", (header, text) if header else None)

    def show_typed(self, missing: str, label: tuple[str, str]) -> None:
        """What the boxes held before the choice that was undone."""
        for box, text in zip(
            (self.missing, self.label_header, self.label_text), (missing, *label), strict=True
        ):
            box.setText(text)

    def offer_replacing(self, has_rows: bool, repeated: str = "") -> None:
        """`repeated` offers to leave out the rows that are there already."""
        self.skip_repeats.setText(repeated)
        self.skip_repeats.setVisible(bool(repeated))
        self.append.setVisible(has_rows)
        self.replace.setVisible(has_rows)

    def show_progress(self, fraction: float | None) -> None:
        self.progress.setVisible(fraction is not None)
        self.progress.setValue(round(1000 * (fraction or 0)))

    def show_options(
        self, options: Mapping[str, tuple[Mapping[Any, str], Any]], header_row: int | None
    ) -> None:
        """For each option that applies, its choices and the one in force."""
        for name, (choices, chosen) in options.items():
            self.pickers[name].offer(choices, chosen)
        if header_row is not None:
            self.header_row.blockSignals(True)
            self.header_row.setValue(header_row)
            self.header_row.blockSignals(False)
        hidden = [picker for name, picker in self.pickers.items() if name not in options]
        shown = [holder for field, holder in self._fields.items() if field not in hidden]
        for holder in self._fields.values():
            self._options.addWidget(
                holder, *divmod(shown.index(holder) if holder in shown else 0, _ACROSS)
            )
            holder.setVisible(holder in shown)

    def show_rows(
        self, checked: CheckedSheet, roles: Mapping[str, str], columns: Sequence[ColumnChoices]
    ) -> None:
        sheet, table, look = checked.sheet, self.table, theme.current()
        count, top = (
            min(len(sheet), _ROWS_SHOWN),
            1 + any(len(choices.units) > 1 or choices.codes for choices in columns),
        )
        across = table.horizontalScrollBar().value()
        table.setRowCount(0)
        table.setRowCount(count + top)
        table.setColumnCount(len(columns))
        table.setHorizontalHeaderLabels(sheet.headers)
        table.setVerticalHeaderLabels(
            [*("Use as", "Read as")[:top], *map(str, checked.row_numbers[:count])]
        )
        for at, (held, choices) in enumerate(zip(sheet.columns, columns, strict=True)):
            header = held.heading.header
            table.setCellWidget(
                0,
                at,
                Picker(
                    f"Use {header} as",
                    partial(self.role_chosen.emit, header),
                ).offer(roles, choices.role),
            )
            if len(choices.units) > 1:
                units = {unit: unit for unit in choices.units}
                table.setCellWidget(
                    1,
                    at,
                    Picker(
                        f"Unit of {header}",
                        partial(self.unit_chosen.emit, header),
                    ).offer(units, choices.unit),
                )
            elif choices.codes:
                codes = CodesButton(choices.meanings, partial(self.code_chosen.emit, choices.role))
                codes.show_codes(choices.codes)
                table.setCellWidget(1, at, codes)
            for position in range(count):
                item = QTableWidgetItem(held.cells[position][:60])
                if checked.states[position] == RowState.EXCLUDED:
                    item.setForeground(QColor(look.muted))
                    font = item.font()
                    font.setStrikeOut(True)
                    item.setFont(font)
                elif finding := checked.at(position, held.heading.id):
                    item.setBackground(QColor(look.tones[finding.level][1]))
                    item.setToolTip(tip(finding.reason(position)))
                if checked.specs[held.heading.id].kind in ("count", "number"):
                    item.setTextAlignment(
                        Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
                    )
                table.setItem(position + top, at, item)
        table.resizeColumnsToContents()
        table.horizontalScrollBar().setValue(across)

    def show_refusal(self, reason: str) -> None:
        self.table.setRowCount(0)
        self.table.setColumnCount(0)
        self.questions.show_all([Asked(reason, {}, is_needed=True)], ())
        self.summary.clear()
