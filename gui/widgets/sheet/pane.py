"""The middle of the window: the sheet, with its notices and its list of problems."""

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QCheckBox,
    QLineEdit,
    QSizePolicy,
    QSplitter,
    QTabBar,
    QToolButton,
    QWidget,
)

from crabwise.gui.widgets.controls import (
    STRETCH,
    Notice,
    Picker,
    escape_mnemonics,
    make_button,
    make_hbox,
    make_label,
    make_tool_button,
    make_vbox,
    wrap_layout,
)
from crabwise.gui.widgets.qt_errors import report_exceptions
from crabwise.gui.widgets.sheet.problem_list import ProblemList
from crabwise.gui.widgets.sheet.view import SheetView


@report_exceptions
class SheetPane(QWidget):
    # Carries the name of one of the window's commands.
    command_requested = Signal(str)
    input_chosen = Signal(int)
    sheet_chosen = Signal(str)
    layout_chosen = Signal(str)
    find_requested = Signal(str, bool)
    all_rows_requested = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.view, self.problems = SheetView(), ProblemList()
        self.inputs = QTabBar(documentMode=True, expanding=False)
        self.inputs.tabBarClicked.connect(self.input_chosen)
        self.sheets = Picker("Sheet", self.sheet_chosen.emit, min_chars=3)
        self.sheets.setToolTip("The sheet that this analysis reads. Analyses can share one.")
        self.layouts = Picker("Layout", self.layout_chosen.emit, min_chars=3)
        self.layouts.setToolTip("How the counts are written down")
        self.summarise = self._make_command_button("Summarise", "summarise")
        bar = make_hbox(
            self.sheets,
            self.layouts,
            self._make_command_button("Add column…", "add_column"),
            self._make_command_button("Filter…", "filter"),
            self.summarise,
        )
        bar.setStretch(0, 1)
        bar.setStretch(1, 1)

        self.stale = Notice("query", self._make_command_button("Refresh", "refresh"))
        self.missing_columns_notice = Notice(
            "bad", self._make_command_button("Add it", "add_lacking")
        )
        self.example = Notice("info", self._make_command_button("Start my own", "new_analysis"))
        self.hide_filtered = self._make_command_button("Hide others", "hide_filtered")
        self.filtered = Notice(
            "info",
            self.hide_filtered,
            self._make_command_button("Change…", "filter"),
            self._make_command_button("Clear", "clear_filters"),
        )
        self.split = Notice(
            "info",
            self._make_command_button("Change…", "split"),
            self._make_command_button("Clear", "clear_split"),
        )
        self.sorted = Notice("info", self._make_command_button("Unsort", "unsort"))
        self.second_entry_notice = Notice(
            "info", self._make_command_button("Compare…", "second_entry")
        )
        self.date_order = Notice("query")
        self.search_bar = self._make_search_bar()
        self.empty = self._make_empty_state()
        self.companion: QWidget | None = None

        self._bottom_row = make_hbox(self.problems)
        self._bottom_row.setStretch(0, 1)
        notices = (
            self.stale,
            self.missing_columns_notice,
            self.example,
            self.second_entry_notice,
            self.filtered,
            self.split,
            self.sorted,
        )
        above = make_vbox(self.inputs, bar, *notices, self.date_order, self.search_bar, self.view)
        above.setStretchFactor(self.view, 1)
        self.splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self.splitter.addWidget(wrap_layout(above))
        self.splitter.addWidget(wrap_layout(self._bottom_row))
        self.splitter.setStretchFactor(0, 1)
        self.splitter.setSizes([520, 120])
        self.setLayout(make_vbox(self.splitter))

    def _make_command_button(self, text: str, command: str) -> QToolButton:
        return make_tool_button(text, lambda: self.command_requested.emit(command))

    def _make_search_bar(self) -> QWidget:
        self.search_box = QLineEdit(placeholderText="Find in this sheet")
        self.search_box.setAccessibleName("Find")
        self.match_label = make_label(muted=True)
        self.only_matches = QCheckBox("Only these rows")
        self.only_matches.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self.only_matches.setToolTip("Hides the other rows from view. The answer still uses them.")

        def find(backwards: bool) -> None:
            self.find_requested.emit(self.search_box.text(), backwards)

        def close() -> None:
            self.only_matches.setChecked(False)
            search_bar.hide()
            self.view.setFocus()

        self.search_box.returnPressed.connect(lambda: find(False))
        self.only_matches.toggled.connect(
            lambda is_on: find(False) if is_on else self.all_rows_requested.emit()
        )
        steps = (
            self.only_matches,
            make_tool_button("Previous", lambda: find(True)),
            make_tool_button("Next", lambda: find(False)),
        )
        search_bar = wrap_layout(
            make_hbox(self.search_box, self.match_label, *steps, make_tool_button("Close", close))
        )
        QShortcut(
            QKeySequence("Esc"),
            search_bar,
            close,
            context=Qt.ShortcutContext.WidgetWithChildrenShortcut,
        )
        search_bar.hide()
        return search_bar

    def _make_empty_state(self) -> QWidget:
        self.guide = make_label(wrap=True)
        instructions = make_label(
            "Just start typing. Enter moves along the row, and then to the next.",
            wrap=True,
            muted=True,
        )
        for text in (self.guide, instructions):
            text.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.load_example = make_button(
            "Load example", lambda: self.command_requested.emit("example")
        )
        import_button = make_button("Import…", lambda: self.command_requested.emit("import"))
        paste_button = make_button("Paste", lambda: self.command_requested.emit("paste"))
        buttons = make_hbox(STRETCH, self.load_example, import_button, paste_button, STRETCH)
        self._suggested_sheet_id = ""
        self.use_sheet_button = make_button(
            "", lambda: self.sheet_chosen.emit(self._suggested_sheet_id)
        )
        other = make_hbox(STRETCH, self.use_sheet_button, STRETCH)
        layout = make_vbox(STRETCH, self.guide, instructions, buttons, other, STRETCH, margin=16)
        layout.setSpacing(12)
        empty = wrap_layout(layout)
        # A child of the view and not of its viewport, which would scroll it away.
        empty.setParent(self.view)
        self.view.viewport().installEventFilter(self)
        return empty

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.Move):
            self.place_empty_state()
        return False

    def place_empty_state(self) -> None:
        rows = self.view.verticalHeader().defaultSectionSize() * self.view.cells.rowCount()
        self.empty.setGeometry(self.view.viewport().geometry().adjusted(0, rows + 2, 0, 0))

    def suggest_sheet(self, sheet_id: str, name: str) -> None:
        """Offer an empty analysis a sheet that another method has already filled."""
        self._suggested_sheet_id = sheet_id
        self.use_sheet_button.setText(escape_mnemonics(f"Use the sheet {name}"))
        self.use_sheet_button.setVisible(bool(sheet_id))

    def open_finder(self) -> None:
        self.search_bar.show()
        self.search_box.setFocus()
        self.search_box.selectAll()

    def set_companion(self, companion: QWidget | None) -> None:
        """Show the method's diagram beside the list of problems, or remove it."""
        if self.companion:
            self.companion.hide()
            self.companion.deleteLater()
        self.companion = companion
        if companion:
            self._bottom_row.insertWidget(0, companion)
