"""Choosing which rows an analysis uses."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QDialog, QLineEdit, QWidget

from crabwise.core.sheets.filters import Filter
from crabwise.gui.widgets.controls import (
    STRETCH,
    Notice,
    Picker,
    button,
    column,
    dialog_buttons,
    label,
    row,
    tool,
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


class Condition:
    def __init__(
        self, headers: Sequence[str], start: Filter, remove: Callable[["Condition"], None]
    ) -> None:
        self.column = Picker("Column", letters=16).offer(
            {h: h for h in (*headers, start.column)}, start.column
        )
        self.comparison = Picker("Comparison").offer(_COMPARISONS, start.comparison)
        self.value = QLineEdit(start.value, placeholderText="blank")
        self.value.setAccessibleName("Value")
        self.widget = wrap_layout(
            row(self.column, self.comparison, self.value, tool("Remove", lambda: remove(self)))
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
        self.conditions: list[Condition] = []
        self._lines, self.refusal = column(), Notice("bad")
        more = row(button("Add a condition", lambda: self._add(suggestion)), STRETCH)
        about = label(
            "Use only the rows that meet every condition. The others stay in the sheet.", wrap=True
        )
        self.setLayout(
            column(
                about,
                self._lines,
                more,
                self.refusal,
                STRETCH,
                dialog_buttons(self, "Apply")[0],
                margin=12,
            )
        )
        for condition in filters or [suggestion]:
            self._add(condition)

    def _add(self, start: Filter) -> None:
        self.conditions.append(condition := Condition(self._headers, start, self._remove))
        self._lines.addWidget(condition.widget)
        condition.value.setFocus()
        condition.value.selectAll()

    def _remove(self, condition: Condition) -> None:
        self.conditions.remove(condition)
        condition.widget.deleteLater()

    def accept(self) -> None:
        filters = [
            Filter(c.column.key, c.comparison.key, c.value.text().strip()) for c in self.conditions
        ]
        self.refusal.say(self._submit(filters))
        if not self.refusal.text:
            super().accept()
