"""The middle of the window: the sheet, what is said about it, and what is wrong in it."""

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QLineEdit, QSplitter, QTabBar, QWidget

from crabwise.gui.widgets.controls import (
    STRETCH,
    Notice,
    Picker,
    button,
    column,
    escape_mnemonics,
    label,
    row,
    tool,
    wrap_layout,
)
from crabwise.gui.widgets.qt_errors import report_exceptions
from crabwise.gui.widgets.sheet.problem_list import ProblemList
from crabwise.gui.widgets.sheet.view import SheetView


@report_exceptions
class SheetPane(QWidget):
    # Carries the name of one of the window's commands.
    commanded = Signal(str)
    input_chosen = Signal(int)
    sheet_chosen = Signal(str)
    layout_chosen = Signal(str)
    find_wanted = Signal(str, bool)

    def __init__(self) -> None:
        super().__init__()
        self.view, self.problems = SheetView(), ProblemList()
        self.inputs = QTabBar(documentMode=True, expanding=False)
        self.inputs.tabBarClicked.connect(self.input_chosen)
        self.sheets = Picker("Sheet", self.sheet_chosen.emit, letters=3)
        self.sheets.setToolTip("The sheet that this analysis reads. Analyses can share one.")
        self.layouts = Picker("Layout", self.layout_chosen.emit, letters=3)
        self.layouts.setToolTip("How the counts are written down")
        self.summarise = self._tool("Summarise", "summarise")
        bar = row(
            self.sheets,
            self.layouts,
            self._tool("Add column…", "add_column"),
            self._tool("Filter…", "filter"),
            self.summarise,
        )
        bar.setStretch(0, 1)
        bar.setStretch(1, 1)

        self.stale = Notice("query", self._tool("Refresh", "refresh"))
        self.lacking = Notice("bad", self._tool("Add it", "add_lacking"))
        self.example = Notice("info", self._tool("Start my own", "new_analysis"))
        self.filtered = Notice(
            "info", self._tool("Change…", "filter"), self._tool("Clear", "clear_filters")
        )
        self.sorted = Notice("info", self._tool("Unsort", "unsort"))
        self.retyped = Notice("info", self._tool("Compare…", "second_entry"))
        self.date_order = Notice("query")
        self.finder = self._make_finder()
        self.empty = self._make_empty_state()
        self.companion: QWidget | None = None

        self._below = row(self.problems)
        self._below.setStretch(0, 1)
        notices = (self.stale, self.lacking, self.example, self.retyped, self.filtered, self.sorted)
        above = column(self.inputs, bar, *notices, self.date_order, self.finder, self.view)
        above.setStretchFactor(self.view, 1)
        self.splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self.splitter.addWidget(wrap_layout(above))
        self.splitter.addWidget(wrap_layout(self._below))
        self.splitter.setStretchFactor(0, 1)
        self.splitter.setSizes([520, 120])
        self.setLayout(column(self.splitter))

    def _tool(self, text: str, command: str) -> QWidget:
        return tool(text, lambda: self.commanded.emit(command))

    def _make_finder(self) -> QWidget:
        self.sought = QLineEdit(placeholderText="Find in this sheet")
        self.sought.setAccessibleName("Find")
        self.found = label(muted=True)

        def seek(backwards: bool) -> None:
            self.find_wanted.emit(self.sought.text(), backwards)

        def close() -> None:
            finder.hide()
            self.view.setFocus()

        self.sought.returnPressed.connect(lambda: seek(False))
        steps = (tool("Previous", lambda: seek(True)), tool("Next", lambda: seek(False)))
        finder = wrap_layout(row(self.sought, self.found, *steps, tool("Close", close)))
        QShortcut(
            QKeySequence("Esc"),
            finder,
            close,
            context=Qt.ShortcutContext.WidgetWithChildrenShortcut,
        )
        finder.hide()
        return finder

    def _make_empty_state(self) -> QWidget:
        self.guide = label(wrap=True)
        how = label(
            "Just start typing. Enter moves along the row, and then to the next.",
            wrap=True,
            muted=True,
        )
        for text in (self.guide, how):
            text.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.load_example = button("Load example", lambda: self.commanded.emit("example"))
        importing = button("Import…", lambda: self.commanded.emit("import"))
        pasting = button("Paste", lambda: self.commanded.emit("paste"))
        buttons = row(STRETCH, self.load_example, importing, pasting, STRETCH)
        self._offered = ""
        self.use_other = button("", lambda: self.sheet_chosen.emit(self._offered))
        other = row(STRETCH, self.use_other, STRETCH)
        layout = column(STRETCH, self.guide, how, buttons, other, STRETCH, margin=16)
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

    def offer_sheet(self, sheet_id: str, name: str) -> None:
        """Offer an empty analysis a sheet that another method has already filled."""
        self._offered = sheet_id
        self.use_other.setText(escape_mnemonics(f"Use the sheet {name}"))
        self.use_other.setVisible(bool(sheet_id))

    def open_finder(self) -> None:
        self.finder.show()
        self.sought.setFocus()
        self.sought.selectAll()

    def set_companion(self, companion: QWidget | None) -> None:
        """The method's own picture, if it has one."""
        if self.companion:
            self.companion.hide()
            self.companion.deleteLater()
        self.companion = companion
        if companion:
            self._below.insertWidget(0, companion)
