"""The list of a sheet's problems, with a button for a suggested repair."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from crabwise.core.sheets.findings import Problem, Repair
from crabwise.gui.widgets import theme
from crabwise.gui.widgets.controls import (
    STRETCH,
    escape_mnemonics,
    make_button,
    make_hbox,
    make_label,
    make_vbox,
)
from crabwise.gui.widgets.qt_errors import report_exceptions

_LEVEL_SYMBOLS = {"bad": "✕", "query": "?", "unfinished": "…"}


@report_exceptions
class ProblemList(QWidget):
    chosen = Signal(object)
    repair_requested = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._problems: Sequence[Problem] = ()
        self.summary = make_label(muted=True, wrap=True)
        self.list = QListWidget()
        self.list.setWordWrap(True)
        self.list.setAccessibleName("Problems in the sheet")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.list.setResizeMode(QListWidget.ResizeMode.Adjust)
        for signal in (self.list.itemClicked, self.list.itemActivated):
            signal.connect(lambda item: self.chosen.emit(self._problems[self.list.row(item)]))
        self._repair: Repair | None = None
        self.repair = make_button("", lambda: self.repair_requested.emit(self._repair))
        self.repair.hide()
        self.setLayout(make_vbox(self.summary, self.list, make_hbox(self.repair, STRETCH)))

    def show_problems(self, summary: str, problems: Sequence[Problem]) -> None:
        self.summary.setText(summary)
        if problems != self._problems:
            self._problems = problems
            self._fill_list()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._fill_list()

    def _fill_list(self) -> None:
        problems = self._problems
        self.list.clear()
        for problem in problems:
            item = QListWidgetItem(f"{_LEVEL_SYMBOLS[problem.level]}  {problem}", self.list)
            item.setForeground(QColor(theme.current().tones[problem.level][0]))

    def show_repair(self, repair: Repair | None, shortcut: str = "") -> None:
        """Show a button for the repair, which names its keyboard shortcut if it has one."""
        self._repair = repair
        text = repair.label if repair else ""
        if repair and shortcut:
            text = f"{text} ({shortcut})"
        self.repair.setText(escape_mnemonics(text))
        self.repair.setVisible(repair is not None)
