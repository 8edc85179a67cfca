"""The table of a merge's differences, in which a click on a value keeps it."""

from collections.abc import Hashable, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QTableView

from crabwise.core.common.text import truncate
from crabwise.core.sheets.transforms.differences import Choice, Difference
from crabwise.gui.widgets import theme
from crabwise.gui.widgets.qt_errors import report_exceptions

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
# Each column shows the attribute of this name. The last three are also the choices.
FIELDS = ("place", "row", "what", "mine", "theirs", "both")
_CHOICES: dict[str, Choice] = {"mine": "mine", "theirs": "theirs", "both": "both"}
_ROOT = QModelIndex()
_ROWS_MEASURED, _PADDING, _TICK_WIDTH, _MOST_LETTERS = 200, 20, 26, 1500


@report_exceptions
class DifferencesModel(QAbstractTableModel):
    def __init__(self, choices: dict[Hashable, Choice]) -> None:
        super().__init__()
        self._choices = choices
        self.differences: Sequence[Difference] = ()
        self.headers: Sequence[str] = FIELDS

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.differences)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(FIELDS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation != Qt.Orientation.Horizontal:
            return None
        return self.headers[section] if role == Role.DisplayRole else None

    def option(self, index: Index) -> Choice | None:
        """What a click on the cell chooses."""
        choice = _CHOICES.get(FIELDS[index.column()])
        return choice if choice in self.differences[index.row()].options else None

    def data(self, index: Index, role: int = 0) -> Any:
        difference, option = self.differences[index.row()], self.option(index)
        if role == Role.DisplayRole:
            return truncate(getattr(difference, FIELDS[index.column()]), _MOST_LETTERS)
        if option is None:
            return None
        chosen = self._choices.get(difference.key, difference.default)
        if role == Role.CheckStateRole:
            return Qt.CheckState.Checked if chosen == option else Qt.CheckState.Unchecked
        if role == Role.BackgroundRole and chosen in (option, None):
            return QColor(theme.current().tones["good" if chosen else "query"][1])
        return None


@report_exceptions
class DifferencesTable(QTableView):
    # A difference, and the choice that was made for it.
    chosen = Signal(object, str)

    def __init__(self, choices: dict[Hashable, Choice]) -> None:
        super().__init__()
        self.cells = DifferencesModel(choices)
        self.setModel(self.cells)
        self.setAccessibleName("Differences")
        self.setTabKeyNavigation(False)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        # A selection's colour would hide the tint that shows what is chosen.
        self.setSelectionMode(QTableView.SelectionMode.NoSelection)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(theme.CONTROL_HEIGHT)
        self.verticalHeader().setDefaultSectionSize(theme.CONTROL_HEIGHT)
        header = self.horizontalHeader()
        header.setProperty("look", "plain")
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self._widths: dict[int, int] = {}
        self.clicked.connect(self._choose)
        self.verticalScrollBar().valueChanged.connect(self._fit_rows)

    def show_differences(self, differences: Sequence[Difference], headers: Sequence[str]) -> None:
        self.cells.beginResetModel()
        self.cells.differences, self.cells.headers = differences, headers
        self.cells.endResetModel()
        self._widths, measure = {}, self.fontMetrics().horizontalAdvance
        sample = differences[:: len(differences) // _ROWS_MEASURED + 1]
        for column, name in enumerate(FIELDS):
            is_used = any(getattr(each, name) for each in differences)
            self.setColumnHidden(column, not is_used)
            if is_used:
                texts = (headers[column], *(getattr(each, name) for each in sample))
                extra = _PADDING + _TICK_WIDTH * (name in _CHOICES)
                self._widths[column] = max(map(measure, texts)) + extra
        if differences:
            first = FIELDS.index(next(iter(differences[0].options), "place"))
            self.setCurrentIndex(self.cells.index(0, first))
        self._fit_columns()

    def _fit_columns(self) -> None:
        """Short columns get what they need, long ones wrap, and the values share what is left."""
        room, widths = self.viewport().width(), dict[int, int]()
        for column in sorted(self._widths, key=self._widths.__getitem__):
            widths[column] = min(self._widths[column], room // (len(self._widths) - len(widths)))
            room -= widths[column]
        values = [column for column in widths if FIELDS[column] in _CHOICES]
        for column, width in widths.items():
            self.setColumnWidth(column, width + (room // len(values) if column in values else 0))
        self._fit_rows()

    def _fit_rows(self) -> None:
        """Only those in view, since there may be a hundred thousand."""
        first = max(self.rowAt(0), 0)
        last = first + self.viewport().height() // theme.CONTROL_HEIGHT + 2
        for row in range(first, min(last, self.cells.rowCount())):
            self.resizeRowToContents(row)

    def _choose(self, index: Index) -> None:
        if index.isValid() and (option := self.cells.option(index)):
            self.chosen.emit(self.cells.differences[index.row()], option)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space:
            self._choose(self.currentIndex())
        else:
            super().keyPressEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_columns()
