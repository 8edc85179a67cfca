"""A sheet's problems: one in a line, with its repair, and the rest folded under it."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QColor, QResizeEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from crabwise.core.common.text import truncate
from crabwise.core.sheets.findings import Problem, Repair
from crabwise.gui.widgets import theme
from crabwise.gui.widgets.controls import (
    FoldButton,
    IconLabel,
    escape_mnemonics,
    make_label,
    make_tool_button,
    show_words,
)
from crabwise.gui.widgets.layouts import FlowLayout, make_hbox, make_vbox, wrap_layout
from crabwise.gui.widgets.qt_errors import report_exceptions

_LEVEL_SYMBOLS = {"bad": "✕", "query": "?", "unfinished": "○"}
_LIST_HEIGHT, _WIDTH_FOR_WORDS = 120, 560
# A longer text than any check writes can only be a cell's own, which the list shows in full.
_LONGEST_LINE = 400


@report_exceptions
class ProblemBar(QWidget):
    chosen = Signal(object)
    repair_requested = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._problems: Sequence[Problem] = ()
        self.first: Problem | None = None
        self._repair: Repair | None = None
        self.fold, self._icon = FoldButton(bold=True), IconLabel("good", "good")
        self.fold.turned.connect(self._show_list)
        self.line, self.summary = make_label(wrap=True), make_label(muted=True, wrap=True)
        self.line.setMinimumHeight(theme.CONTROL_HEIGHT)
        self.repair = make_tool_button(
            "", lambda: self.repair_requested.emit(self._repair), wraps=True
        )
        self.go = make_tool_button(
            "Go to it", lambda: self.chosen.emit(self.first), "Go to the cell (F8)", icon="go_to"
        )
        self.list = QListWidget()
        self.list.setWordWrap(True)
        self.list.setAccessibleName("Problems in the sheet")
        self.list.setProperty("look", "plain")
        self.list.setMaximumHeight(_LIST_HEIGHT)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.list.setResizeMode(QListWidget.ResizeMode.Adjust)
        for signal in (self.list.itemClicked, self.list.itemActivated):
            signal.connect(lambda item: self.chosen.emit(self._problems[self.list.row(item)]))
        self._repair_row = wrap_layout(FlowLayout(self.repair))
        self._unfolded = wrap_layout(make_vbox(self.summary, self.list, gap=2))
        top = make_hbox(self.fold, self._icon, self.line, self.go, gap=6, grow=self.line)
        self.setLayout(
            make_vbox(top, self._repair_row, self._unfolded, margin=(10, 3, 8, 3), gap=2)
        )
        self.show_problems("", (), 0, None)
        self.show_repair(None)

    def show_problems(
        self, summary: str, problems: Sequence[Problem], count: int, first: Problem | None
    ) -> None:
        """`count` may be more than are listed. `first` is the one to put in the line."""
        self.first = first
        self.summary.setText(summary)
        self._count = count
        self._fit()
        self.line.setText(truncate(str(first), _LONGEST_LINE) if first else summary)
        self._icon.show_icon(*[first.level if first else "good"] * 2)
        for widget in (self.fold, self.go):
            widget.setVisible(first is not None)
        if problems != self._problems:
            self._problems = problems
            self._fill_list()
        self._unfolded.setVisible(self.fold.is_open and bool(problems))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _fit(self) -> None:
        """In a narrow card, the problem's own words need the room."""
        is_wide = self.width() >= _WIDTH_FOR_WORDS
        self.fold.setText(f"{self._count:,} to look at" if is_wide else f"{self._count:,}")
        show_words(self.go, is_wide)

    def _show_list(self, is_open: bool) -> None:
        self._fill_list()
        self._unfolded.setVisible(is_open)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._fill_list()

    def _fill_list(self) -> None:
        self.list.clear()
        for problem in self._problems if self.fold.is_open else ():
            item = QListWidgetItem(f"{_LEVEL_SYMBOLS[problem.level]}  {problem}", self.list)
            item.setForeground(QColor(theme.current().tones[problem.level][0]))

    def show_repair(self, repair: Repair | None, shortcut: str = "") -> None:
        """Show a button for the repair, which names its keyboard shortcut if it has one."""
        self._repair = repair
        text = repair.label if repair else ""
        if repair and shortcut:
            text = f"{text} ({shortcut})"
        self.repair.setText(escape_mnemonics(text))
        self._repair_row.setVisible(repair is not None)
