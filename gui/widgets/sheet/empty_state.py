"""What an empty sheet says and offers, under its first row."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt, Signal

from crabwise.gui.widgets import theme
from crabwise.gui.widgets.controls import escape_mnemonics, make_label, make_tool_button
from crabwise.gui.widgets.layouts import STRETCH, FlowLayout, ScrollingPage, make_hbox, make_vbox
from crabwise.gui.widgets.qt_errors import report_exceptions
from crabwise.gui.widgets.sheet.view import SheetView


@report_exceptions
class EmptyState(ScrollingPage):
    sheet_chosen = Signal(str)
    result_chosen = Signal()

    def __init__(self, view: SheetView, command: Callable[[str], object]) -> None:
        # A child of the view and not of its viewport, which would scroll it away.
        super().__init__(layout := make_vbox(margin=(theme.PADDING, 4, theme.PADDING, 4)))
        self.setParent(view)
        self._view, self._suggested_id = view, ""
        self.guide = make_label(wrap=True)
        instructions = make_label(
            "Just start typing. Enter moves along the row, and then to the next.",
            wrap=True,
            muted=True,
        )
        for text in (self.guide, instructions):
            text.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.load_example = make_tool_button(
            "Load example", partial(command, "example"), icon="example"
        )
        self.use_sheet = make_tool_button(
            "", lambda: self.sheet_chosen.emit(self._suggested_id), icon="sheet", wraps=True
        )
        self.use_result = make_tool_button("", self.result_chosen.emit, icon="next", wraps=True)
        buttons = FlowLayout(
            self.use_result,
            self.use_sheet,
            make_tool_button("Import…", partial(command, "import"), icon="import_file"),
            make_tool_button("Paste", partial(command, "paste"), icon="copy"),
            self.load_example,
        )
        centred = make_hbox(STRETCH, buttons, STRETCH)
        layout.addLayout(make_vbox(STRETCH, self.guide, instructions, centred, STRETCH))
        view.viewport().installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.Move) and watched is not self.content:
            self.place()
        return super().eventFilter(watched, event)

    def place(self) -> None:
        rows = theme.ROW_HEIGHT * self._view.cells.rowCount()
        self.setGeometry(self._view.viewport().geometry().adjusted(0, rows + 2, 0, 0))

    def suggest_sheet(self, sheet_id: str, name: str) -> None:
        """Offer an empty analysis a sheet that another method has already filled."""
        self._suggested_id = sheet_id
        self.use_sheet.setText(escape_mnemonics(f"Use the sheet {name}"))
        self.use_sheet.setVisible(bool(sheet_id))

    def suggest_result(self, name: str) -> None:
        """Offer it the results of the analysis of this name, if there is one."""
        self.use_result.setText(escape_mnemonics(f"Use the results of {name}"))
        self.use_result.setVisible(bool(name))
