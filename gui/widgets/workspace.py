"""An analysis on screen, in one of its three views."""

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSplitter, QWidget

from crabwise.gui.widgets import theme
from crabwise.gui.widgets.analysis_bar import AnalysisBar
from crabwise.gui.widgets.layouts import make_hbox, make_vbox, wrap_layout
from crabwise.gui.widgets.qt_errors import report_exceptions
from crabwise.gui.widgets.results.answer import AnswerStrip
from crabwise.gui.widgets.results.page import ResultsPage
from crabwise.gui.widgets.sheet.log_aids import LogPanel
from crabwise.gui.widgets.sheet.pane import SheetPane

if TYPE_CHECKING:
    from crabwise.gui.widgets.style.editor import StyleEditor

# Beside the results, the sheet takes what its columns need, between the first two shares of the
# width. If they cannot all fit, it takes the third.
_SHEET_SHARES = 0.43, 0.64, 0.6
_NARROWEST = 290
_LEAST_FOR_LOG_PANEL = 880, 520


@report_exceptions
class Workspace(QWidget):
    def __init__(self, command: Callable[[str], object]) -> None:
        super().__init__()
        self.bar, self.sheet, self.results = AnalysisBar(command), SheetPane(), ResultsPage()
        self.strip = AnswerStrip(command)
        for pane in (self.sheet, self.results):
            pane.command_requested.connect(command)
        self.log_panel, self._is_log = LogPanel(command), False
        beside = make_hbox(self.sheet, self.log_panel, grow=self.sheet)
        self._entry_layout = make_vbox(beside, self.strip, grow=beside)
        self._entry = wrap_layout(self._entry_layout)
        self._splitter = QSplitter(childrenCollapsible=False, handleWidth=theme.GAP)
        for side in (self._entry, self.results):
            side.setMinimumSize(_NARROWEST, 1)
            self._splitter.addWidget(side)
        # The user's own division holds until they go to another analysis.
        self._is_dragged = False
        self._splitter.splitterMoved.connect(lambda: setattr(self, "_is_dragged", True))
        top = make_hbox(self.bar, margin=(0, 0, theme.MARGIN, 0))
        margins = theme.MARGIN, 10, 0, 0
        self._command, self._body = command, make_hbox(self._splitter, gap=0, grow=self._splitter)
        self.setLayout(make_vbox(top, self._body, margin=margins, gap=10, grow=self._body))
        self._shown, self.is_styling = ("", ""), False

    @cached_property
    def style_editor(self) -> "StyleEditor":
        from crabwise.gui.widgets.style.editor import StyleEditor

        editor = StyleEditor(self._command)
        self._body.addWidget(editor)
        editor.hide()
        return editor

    def show_style_editor(self, is_shown: bool) -> None:
        self.is_styling = is_shown
        self.style_editor.setVisible(is_shown)
        self._body.setContentsMargins(0, 0, theme.GAP * is_shown, theme.GAP * is_shown)

    def show_view(self, analysis_id: str, view: str) -> None:
        if analysis_id != self._shown[0]:
            self._is_dragged = False
        if view != self._shown[1]:
            self._entry_layout.setContentsMargins(
                0, 0, theme.MARGIN * (view == "enter"), theme.PADDING
            )
            self.strip.setVisible(view == "enter")
            self._entry.setVisible(view != "results")
            self.results.setVisible(view != "enter")
            # At once, or the page would first be laid out at its old width.
            self._splitter.refresh()
        self._shown = analysis_id, view
        self._divide()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._divide()

    def show_log_aids(self, is_log: bool) -> None:
        self._is_log = is_log
        self._place_log_aids()

    def _place_log_aids(self) -> None:
        """In cards beside the sheet if it has the room, and otherwise in lines under it."""
        width, height = _LEAST_FOR_LOG_PANEL
        is_beside = self._shown[1] == "enter" and self.width() >= width and self.height() >= height
        self.log_panel.setVisible(self._is_log and is_beside)
        self.sheet.log_strip.setVisible(self._is_log and not is_beside)

    def _divide(self) -> None:
        self._place_log_aids()
        if self._shown[1] == "both" and not self._is_dragged:
            room = self.width() - theme.MARGIN - theme.GAP
            least, most, usual = (round(share * room) for share in _SHEET_SHARES)
            needed = self.sheet.view.natural_width + 2
            width = max(needed, least) if needed <= most else usual
            if [width, room - width] != self._splitter.sizes():
                self._splitter.setSizes([width, room - width])
