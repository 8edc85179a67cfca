"""The sheet's card: its name and commands, its notices, the grid, and what to look at."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QFrame, QToolButton

from crabwise.gui.widgets import theme
from crabwise.gui.widgets.controls import (
    IconLabel,
    Notice,
    escape_mnemonics,
    make_label,
    make_tool_button,
    show_words,
)
from crabwise.gui.widgets.layouts import FlowLayout, make_frame, make_hbox, make_vbox, wrap_layout
from crabwise.gui.widgets.qt_errors import report_exceptions
from crabwise.gui.widgets.sheet.companions import Companion
from crabwise.gui.widgets.sheet.empty_state import EmptyState
from crabwise.gui.widgets.sheet.log_aids import LogStrip
from crabwise.gui.widgets.sheet.problem_bar import ProblemBar
from crabwise.gui.widgets.sheet.search_bar import SearchBar
from crabwise.gui.widgets.sheet.view import SheetView

# With less than these, the rows need the room more than the method's diagram and the hint do.
_LEAST_FOR_COMPANION, _LEAST_FOR_HINT = (470, 470), 340
_WIDTH_FOR_COMPANION_BESIDE = 980
_ICONS_WIDTH, _NARROW = 140, 460


@report_exceptions
class SheetPane(QFrame):
    # Carries the name of one of the window's commands.
    command_requested = Signal(str)
    input_chosen = Signal(int)
    all_rows_requested = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("look", "card")
        self.view, self.problems, self.search = SheetView(), ProblemBar(), SearchBar()
        self.search.closed.connect(self.view.setFocus)
        self.empty = EmptyState(self.view, self.command_requested.emit)
        self.companion: Companion | None = None
        self.inputs: list[QToolButton] = []
        self._icon, self.name = IconLabel("sheet"), make_label(bold=True, wrap=True)
        self.size_label = make_label(muted=True)
        self._titles = FlowLayout(self._icon, self.name, self.size_label, gap=5)
        self.summarise = self._make_command_button("Summarise", "summarise", "summarise")
        self._commands = (
            self._make_command_button("Find", "find", "find"),
            self._make_command_button("Add column", "add_column", "add_column"),
            self._make_command_button("Import", "import", "import_file"),
            self.summarise,
        )
        for button in self._commands:
            button.setToolTip(button.text())
        measure = self.fontMetrics().horizontalAdvance
        self._commands_width = sum(measure(button.text()) + 48 for button in self._commands)

        self.stale = Notice("query", self._make_command_button("Refresh", "refresh"))
        self.missing_columns_notice = Notice(
            "bad", self._make_command_button("Add it", "add_lacking")
        )
        self.sorted = Notice("info", self._make_command_button("Unsort", "unsort"))
        self.narrowed = Notice(
            "info", make_tool_button("Show all rows", self.all_rows_requested.emit)
        )
        self.second_entry_notice = Notice(
            "info", self._make_command_button("Compare…", "second_entry")
        )
        self.date_order = Notice("query")
        self._command_bar = wrap_layout(make_hbox(*self._commands, gap=6))
        above = make_vbox(
            make_hbox(
                self._titles, self._command_bar, margin=(4, 0, 0, 0), gap=6, grow=self._titles
            ),
            self.stale,
            self.missing_columns_notice,
            self.second_entry_notice,
            self.sorted,
            self.narrowed,
            self.date_order,
            self.search,
            margin=(8, 6, 8, 6),
            gap=4,
        )
        self.column_name, self.hint = make_label(bold=True), make_label(muted=True, wrap=True)
        hints = make_hbox(self.column_name, self.hint, margin=(12, 3, 8, 4), grow=self.hint)
        hints.setAlignment(self.column_name, Qt.AlignmentFlag.AlignTop)
        self._hint_row = wrap_layout(make_vbox(make_frame("rule"), hints, gap=0))
        self._companion_layout = make_vbox(gap=0)
        self._companion_box = make_frame("under", self._companion_layout)
        self._companion_box.hide()
        self.log_strip = LogStrip(self.command_requested.emit)
        grid = make_vbox(self.view, self.log_strip, self._hint_row, gap=0, grow=self.view)
        self._middle = make_vbox(grid, self._companion_box, gap=0, grow=grid)
        parts = above, make_frame("rule"), self._middle, make_frame("rule"), self.problems
        self.setLayout(make_vbox(*parts, gap=0, grow=self._middle))
        self.view.setMinimumHeight(4 * theme.ROW_HEIGHT)

    def _make_command_button(self, text: str, command: str, icon: str = "") -> QToolButton:
        return make_tool_button(text, partial(self.command_requested.emit, command), icon=icon)

    def show_title(self, name: str, size: str, inputs: Sequence[str], current: int) -> None:
        """A method with several sheets shows its `inputs` as tabs, in place of the sheet's name."""
        while len(self.inputs) < len(inputs):
            choose = partial(self.input_chosen.emit, len(self.inputs))
            self.inputs.append(tab := make_tool_button("", choose, look="tab"))
            tab.setCheckable(True)
            tab.setFont(theme.font(bold=True))
            self._titles.addWidget(tab)
        has_tabs = len(inputs) > 1
        for at, tab in enumerate(self.inputs):
            tab.setText(escape_mnemonics(inputs[at]) if at < len(inputs) else "")
            tab.setChecked(at == current)
            tab.setVisible(has_tabs and at < len(inputs))
        self.name.setText(name)
        self.size_label.setText(size)
        for widget in (self._icon, self.name, self.size_label):
            widget.setVisible(not has_tabs)
        self._fit()

    def show_hint(self, column: str, text: str) -> None:
        self.column_name.setText(column)
        self.hint.setText(text)

    def set_companion(self, companion: Companion | None) -> None:
        """Show the method's diagram under or beside the sheet, or none."""
        if self.companion and self.companion is not companion:
            self.companion.hide()
        self.companion = companion
        if companion:
            if self._companion_layout.indexOf(companion) < 0:
                self._companion_layout.addWidget(companion)
            companion.show()
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _fit(self) -> None:
        spare = self.width() - self._titles.sizeHint().width() - 24
        has_room = spare >= self._commands_width
        # The menus have them too, and the sheets' names would otherwise stack up.
        self._command_bar.setVisible(spare >= _ICONS_WIDTH or self.width() >= _NARROW)
        for button in self._commands:
            show_words(button, has_room)
        self._hint_row.setVisible(self.height() >= _LEAST_FOR_HINT)
        self.log_strip.show_tally_line(self.height() >= _LEAST_FOR_COMPANION[1])
        width, height = _LEAST_FOR_COMPANION
        is_large = self.width() >= width and self.height() >= height
        is_beside = self.width() >= _WIDTH_FOR_COMPANION_BESIDE and self.height() >= _LEAST_FOR_HINT
        self._companion_box.setVisible(self.companion is not None and (is_large or is_beside))
        look, ways = "beside" if is_beside else "under", QBoxLayout.Direction
        if self.companion:
            self.companion.set_upright(is_beside)
        if look != self._companion_box.property("look"):
            self._middle.setDirection(ways.LeftToRight if is_beside else ways.TopToBottom)
            self._companion_box.setProperty("look", look)
            self.style().polish(self._companion_box)
