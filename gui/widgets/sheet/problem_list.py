"""What is wrong in a sheet, cell by cell."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from crabwise.core.sheets.findings import Problem, Repair
from crabwise.gui.widgets import theme
from crabwise.gui.widgets.controls import STRETCH, button, column, escape_mnemonics, label, row
from crabwise.gui.widgets.qt_errors import report_exceptions

_SIGNS = {"bad": "✕", "query": "?", "unfinished": "…"}


@report_exceptions
class ProblemList(QWidget):
    chosen = Signal(object)
    repair_wanted = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._problems: Sequence[Problem] = ()
        self.summary = label(muted=True, wrap=True)
        self.list = QListWidget()
        self.list.setWordWrap(True)
        self.list.setAccessibleName("Problems in the sheet")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.list.setResizeMode(QListWidget.ResizeMode.Adjust)
        for signal in (self.list.itemClicked, self.list.itemActivated):
            signal.connect(lambda item: self.chosen.emit(self._problems[self.list.row(item)]))
        self._repair: Repair | None = None
        self.repair = button("", lambda: self.repair_wanted.emit(self._repair))
        self.repair.hide()
        self.setLayout(column(self.summary, self.list, row(self.repair, STRETCH)))

    def show_problems(self, summary: str, problems: Sequence[Problem]) -> None:
        self.summary.setText(summary)
        if problems != self._problems:
            self._problems = problems
            self._fill()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._fill()

    def _fill(self) -> None:
        problems = self._problems
        self.list.clear()
        for problem in problems:
            item = QListWidgetItem(f"{_SIGNS[problem.level]}  {problem}", self.list)
            item.setForeground(QColor(theme.current().tones[problem.level][0]))

    def offer(self, repair: Repair | None, key: str = "") -> None:
        """`key` is the shortcut that makes it too, if one does."""
        self._repair = repair
        self.repair.setText(
            escape_mnemonics(f"{repair.label} ({key})".removesuffix(" ()")) if repair else ""
        )
        self.repair.setVisible(repair is not None)
