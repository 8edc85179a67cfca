"""A column's labels, each with a cell for what it should become."""

from collections.abc import Callable, Mapping

from PySide6.QtWidgets import QHeaderView, QTableWidgetItem, QWidget

from crabwise.gui.widgets.controls import STRETCH, button, column, row
from crabwise.gui.widgets.dialogs.transform import fixed_item, plain_table

_BECOMES = 2


class MergeTable(QWidget):
    def __init__(self, changed: Callable[[], object]) -> None:
        super().__init__()
        self._changed, self._likely = changed, dict[str, str]()
        self._cells: dict[str, QTableWidgetItem] = {}
        self.table = plain_table("Labels", ("Label", "Rows", "Becomes"))
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.table.setMinimumHeight(200)
        self.table.itemChanged.connect(lambda: changed())
        self._suggest = button(
            "Fill in the look-alikes", self._fill, "Such as 3 and T3, or Reef and reef"
        )
        self.setLayout(column(self.table, row(self._suggest, STRETCH)))
        self.setFocusProxy(self.table)

    @property
    def merges(self) -> dict[str, str]:
        return {old: new for old, cell in self._cells.items() if (new := cell.text().strip())}

    def show_labels(self, counts: Mapping[str, int], likely: dict[str, str]) -> None:
        self._likely, self._cells = likely, {label: QTableWidgetItem() for label in counts}
        self._suggest.setEnabled(bool(likely))
        self.table.blockSignals(True)
        self.table.setRowCount(len(counts))
        for at, (label, count) in enumerate(counts.items()):
            items = (fixed_item(label), fixed_item(str(count)), self._cells[label])
            for place, item in enumerate(items):
                self.table.setItem(at, place, item)
        self.table.blockSignals(False)
        self.table.setCurrentCell(0, _BECOMES)
        self._changed()

    def _fill(self) -> None:
        for old, new in self._likely.items():
            self._cells[old].setText(self._cells[old].text() or new)
