"""The table for merging labels: each of a column's labels beside its replacement."""

from collections.abc import Callable, Mapping

from PySide6.QtWidgets import QHeaderView, QTableWidgetItem, QWidget

from crabwise.gui.widgets.controls import make_button
from crabwise.gui.widgets.dialogs.transform import make_plain_table, make_read_only_item
from crabwise.gui.widgets.layouts import STRETCH, make_hbox, make_vbox

_NEW_LABEL_COLUMN = 2


class MergeTable(QWidget):
    def __init__(self, on_change: Callable[[], object]) -> None:
        super().__init__()
        self._on_change, self._suggestions = on_change, dict[str, str]()
        self._cells: dict[str, QTableWidgetItem] = {}
        self.table = make_plain_table("Labels", ("Label", "Rows", "Becomes"))
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.table.setMinimumHeight(200)
        self.table.itemChanged.connect(lambda: on_change())
        self._suggest_button = make_button(
            "Fill in the look-alikes", self._fill_suggestions, "Such as 3 and T3, or Reef and reef"
        )
        self.setLayout(make_vbox(self.table, make_hbox(self._suggest_button, STRETCH)))
        self.setFocusProxy(self.table)

    @property
    def merges(self) -> dict[str, str]:
        return {old: new for old, cell in self._cells.items() if (new := cell.text().strip())}

    def show_labels(self, counts: Mapping[str, int], suggestions: dict[str, str]) -> None:
        self._suggestions, self._cells = (
            suggestions,
            {label: QTableWidgetItem() for label in counts},
        )
        self._suggest_button.setEnabled(bool(suggestions))
        self.table.blockSignals(True)
        self.table.setRowCount(len(counts))
        for row_index, (label, count) in enumerate(counts.items()):
            items = (
                make_read_only_item(label),
                make_read_only_item(str(count)),
                self._cells[label],
            )
            for column_index, item in enumerate(items):
                self.table.setItem(row_index, column_index, item)
        self.table.blockSignals(False)
        self.table.setCurrentCell(0, _NEW_LABEL_COLUMN)
        self._on_change()

    def _fill_suggestions(self) -> None:
        for old, new in self._suggestions.items():
            self._cells[old].setText(self._cells[old].text() or new)
