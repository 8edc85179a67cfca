"""The dialog for filtering the rows that an analysis uses."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QDialog, QLineEdit, QWidget

from crabwise.core.sheets.filters import Filter
from crabwise.gui.widgets.controls import (
    STRETCH,
    Notice,
    Picker,
    make_button,
    make_dialog_buttons,
    make_hbox,
    make_label,
    make_tool_button,
    make_vbox,
    wrap_layout,
)
from crabwise.gui.widgets.qt_errors import report_exceptions

_COMPARISONS = {
    "=": "is",
    "!=": "is not",
    "<": "is below",
    "<=": "is at most",
    ">": "is above",
    ">=": "is at least",
}


class ConditionRow:
    def __init__(
        self, headers: Sequence[str], initial: Filter, on_remove: Callable[["ConditionRow"], None]
    ) -> None:
        self.column = Picker("Column", min_chars=16).set_options(
            {h: h for h in (*headers, initial.column)}, initial.column
        )
        self.comparison = Picker("Comparison").set_options(_COMPARISONS, initial.comparison)
        self.value = QLineEdit(initial.value, placeholderText="blank")
        self.value.setAccessibleName("Value")
        self.widget = wrap_layout(
            make_hbox(
                self.column,
                self.comparison,
                self.value,
                make_tool_button("Remove", lambda: on_remove(self)),
            )
        )


@report_exceptions
class FilterDialog(QDialog):
    def __init__(
        self,
        parent: QWidget,
        headers: Sequence[str],
        filters: Sequence[Filter],
        suggestion: Filter,
        submit: Callable[[list[Filter]], str],
    ) -> None:
        """`submit` applies the filters, or returns the reason why it cannot."""
        super().__init__(parent)
        self.setWindowTitle("Filter rows")
        self._headers, self._submit = headers, submit
        self.conditions: list[ConditionRow] = []
        self._rows, self.error_notice = make_vbox(), Notice("bad")
        add_row = make_hbox(
            make_button("Add a condition", lambda: self._add_condition(suggestion)), STRETCH
        )
        explanation = make_label(
            "Use only the rows that meet every condition. The others stay in the sheet.", wrap=True
        )
        self.setLayout(
            make_vbox(
                explanation,
                self._rows,
                add_row,
                self.error_notice,
                STRETCH,
                make_dialog_buttons(self, "Apply")[0],
                margin=12,
            )
        )
        for condition in filters or [suggestion]:
            self._add_condition(condition)

    def _add_condition(self, initial: Filter) -> None:
        self.conditions.append(
            condition := ConditionRow(self._headers, initial, self._remove_condition)
        )
        self._rows.addWidget(condition.widget)
        condition.value.setFocus()
        condition.value.selectAll()

    def _remove_condition(self, condition: ConditionRow) -> None:
        self.conditions.remove(condition)
        condition.widget.deleteLater()

    def accept(self) -> None:
        filters = [
            Filter(c.column.key, c.comparison.key, c.value.text().strip()) for c in self.conditions
        ]
        self.error_notice.show_message(self._submit(filters))
        if not self.error_notice.text:
            super().accept()
