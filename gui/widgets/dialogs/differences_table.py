"""The table of a merge's differences, in which a click on a value keeps it."""

from collections.abc import Hashable, Sequence
from heapq import nlargest
from operator import attrgetter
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
_TEXTS_MEASURED, _PADDING, _TICK_WIDTH, _MOST_LETTERS = 20, 16, 26, 1500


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
        self.setProperty("look", "choices")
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
        for column, name in enumerate(FIELDS):
            longest = nlargest(_TEXTS_MEASURED, map(attrgetter(name), differences), key=len)
            self.setColumnHidden(column, not any(longest))
            if any(longest):
                extra = _PADDING + _TICK_WIDTH * (name in _CHOICES)
                self._widths[column] = max(map(measure, (headers[column], *longest))) + extra
        self.go_to(0)
        self._fit_columns()

    def go_to(self, row: int) -> None:
        """Just before its choices, none of which should look chosen by having the cursor."""
        column = max((c for c in self._widths if FIELDS[c] not in _CHOICES), default=0)
        self.setCurrentIndex(self.cells.index(row, column))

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
