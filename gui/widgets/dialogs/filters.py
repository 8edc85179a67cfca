"""The dialog for filtering the rows that an analysis uses."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QDialog, QLineEdit, QWidget

from crabwise.core.sheets.filters import Filter
from crabwise.gui.widgets.controls import (
    Notice,
    make_button,
    make_dialog_buttons,
    make_label,
    make_tool_button,
)
from crabwise.gui.widgets.layouts import STRETCH, make_hbox, make_vbox, wrap_layout
from crabwise.gui.widgets.pickers import ChoiceList, Picker
from crabwise.gui.widgets.qt_errors import report_exceptions

_COMPARISONS = {
    "=": "is",
    "!=": "is not",
    "<": "is below",
    "<=": "is at most",
    ">": "is above",
    ">=": "is at least",
    "in": "is one of",
    "between": "is between",
}


class ConditionRow:
    def __init__(
        self,
        headers: Sequence[str],
        initial: Filter,
        list_labels: Callable[[str], Sequence[str]],
        on_remove: Callable[["ConditionRow"], None],
    ) -> None:
        self._list_labels = list_labels
        self.column = Picker("Column", lambda _: self._show(()), min_chars=16).set_options(
            {h: h for h in (*headers, initial.column)}, initial.column
        )
        self.comparison = Picker("Comparison", lambda _: self._show(()))
        self.comparison.set_options(_COMPARISONS, initial.comparison)
        self.value = QLineEdit(initial.value, placeholderText="blank")
        self.value.setAccessibleName("Value")
        self.upper = QLineEdit("".join(initial.more[:1] if initial.comparison == "between" else ()))
        self.upper.setAccessibleName("Upper end")
        self._upper_part = wrap_layout(make_hbox(make_label("and"), self.upper))
        self.labels, self._listed, self._ticked = ChoiceList("Values"), list[str](), set[str]()
        self.labels.picked.connect(self._toggle)
        remove = make_tool_button("Remove", lambda: on_remove(self))
        layout = make_hbox(
            self.column, self.comparison, self.value, self._upper_part, self.labels, remove
        )
        for widget in (self.column, self.comparison, remove):
            layout.setAlignment(widget, Qt.AlignmentFlag.AlignTop)
        self.widget = wrap_layout(layout)
        self._show([initial.value, *initial.more])

    def _show(self, ticked: Sequence[str]) -> None:
        is_list = self.comparison.key == "in"
        self.value.setVisible(not is_list)
        self._upper_part.setVisible(self.comparison.key == "between")
        self.labels.setVisible(is_list)
        known = self._list_labels(self.column.key) if is_list else ()
        self._listed = list(dict.fromkeys(filter(None, (*known, *ticked))))
        self._ticked = set(ticked)
        self.labels.show_labels(self._listed)
        self.labels.show_ticks(self._ticked)
        self.labels.setMinimumSize(self.labels.sizeHint().boundedTo(QSize(240, 240)))

    def _toggle(self, at: int) -> None:
        self._ticked ^= {self._listed[at]}
        self.labels.show_ticks(self._ticked)

    def to_filter(self) -> Filter | None:
        """None while nothing is ticked in a list."""
        values = [self.value.text().strip()]
        if self.comparison.key == "between":
            values.append(self.upper.text().strip())
        elif self.comparison.key == "in":
            values = [label for label in self._listed if label in self._ticked]
        if not values:
            return None
        return Filter(self.column.key, self.comparison.key, values[0], tuple(values[1:]))


@report_exceptions
class FilterDialog(QDialog):
    def __init__(
        self,
        parent: QWidget,
        headers: Sequence[str],
        filters: Sequence[Filter],
        suggestion: Filter,
        list_labels: Callable[[str], Sequence[str]],
        submit: Callable[[list[Filter]], str],
    ) -> None:
        """`submit` applies the filters, or returns the reason why it cannot."""
        super().__init__(parent)
        self.setWindowTitle("Filter rows")
        self._headers, self._list_labels, self._submit = headers, list_labels, submit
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
            condition := ConditionRow(
                self._headers, initial, self._list_labels, self._remove_condition
            )
        )
        self._rows.addWidget(condition.widget)
        condition.value.setFocus()
        condition.value.selectAll()

    def _remove_condition(self, condition: ConditionRow) -> None:
        self.conditions.remove(condition)
        condition.widget.hide()
        condition.widget.deleteLater()

    def accept(self) -> None:
        filters = [each for row in self.conditions if (each := row.to_filter())]
        is_complete = len(filters) == len(self.conditions)
        self.error_notice.show_message(
            self._submit(filters) if is_complete else "Tick at least one value."
        )
        if not self.error_notice.text:
            super().accept()
