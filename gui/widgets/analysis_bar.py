"""The line above an analysis: its name, its split and filter, and the three views."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QToolButton, QWidget

from crabwise.gui.widgets import icons, theme
from crabwise.gui.widgets.controls import (
    escape_mnemonics,
    format_tooltip,
    make_icon_button,
    make_label,
    make_tool_button,
    show_words,
)
from crabwise.gui.widgets.layouts import FlowLayout, make_frame, make_hbox, wrap_layout
from crabwise.gui.widgets.pickers import Picker
from crabwise.gui.widgets.qt_errors import report_exceptions

_VIEWS = {
    "enter": ("Enter", "first", "The sheet has the room (Alt+1)"),
    "both": ("Both", "middle", "The sheet beside its results (Alt+2)"),
    "results": ("Results", "last", "The results on one page (Alt+3)"),
}
_LONGEST_NAME, _WIDTH_FOR_ALL = 200, 860


@report_exceptions
class AnalysisBar(QWidget):
    # The key of the option that was picked under "Split by".
    split_chosen = Signal(object)

    def __init__(self, command: Callable[[str], object]) -> None:
        super().__init__()

        def ask(name: str) -> Callable[[], object]:
            return partial(command, name)

        self.title = make_label(bold=True, wrap=True, size="headline")
        rename = make_icon_button("Rename", ask("rename_analysis"), "rename")
        self.split = Picker("Split by", self.split_chosen.emit, min_chars=7).wrap()
        self._split = wrap_layout(make_hbox(make_label("Split by", muted=True), self.split))
        self.add_filter = make_tool_button(
            "Filter", ask("filter"), "Use only some rows", icon="filter"
        )
        self.filter = make_tool_button("", ask("filter"), icon="filter", look="flat")
        self.hide_filtered = make_icon_button("", ask("hide_filtered"), "hide")
        clear = make_icon_button("Clear the filter", ask("clear_filters"), "close")
        chip = make_hbox(self.filter, self.hide_filtered, clear, margin=(7, 0, 5, 0), gap=0)
        self._chip = make_frame("chip", chip)
        self.start_own = make_tool_button(
            "Start my own", ask("new_site"), "Leave this example for an empty sheet", icon="add"
        )
        name = wrap_layout(
            make_hbox(self.title, rename, margin=(0, 0, 4, 0), gap=2, grow=self.title)
        )
        left = FlowLayout(name, self._split, self.add_filter, self._chip, self.start_own)
        self.views: dict[str, QToolButton] = {}
        for view, (text, place, tooltip) in _VIEWS.items():
            button = make_tool_button(text, ask(f"view_{view}"), tooltip, icon=view, look="segment")
            button.setProperty("place", place)
            button.setCheckable(True)
            self.views[view] = button
        self._help = make_tool_button(
            "Help", ask("method_help"), "This method's page (F1)", icon="help"
        )
        views = make_hbox(*self.views.values(), gap=0)
        self.setLayout(make_hbox(left, views, self._help, gap=theme.PADDING, grow=left))

    def resizeEvent(self, event: QResizeEvent) -> None:
        styles, has_room = Qt.ToolButtonStyle, self.width() >= _WIDTH_FOR_ALL
        for button in (self._help, self.add_filter):
            show_words(button, has_room)
        for button in self.views.values():
            button.setToolButtonStyle(
                styles.ToolButtonTextBesideIcon if has_room else styles.ToolButtonTextOnly
            )

    def show_analysis(self, name: str, view: str, has_sheet: bool, is_example: bool) -> None:
        self.title.setText(name[:_LONGEST_NAME])
        self._split.setVisible(has_sheet)
        self.start_own.setVisible(is_example)
        for each, button in self.views.items():
            button.setChecked(each == view)
            button.setVisible(has_sheet)

    def show_filter(self, text: str, in_full: str, hides_others: bool, has_sheet: bool) -> None:
        self.filter.setText(escape_mnemonics(text))
        self.filter.setToolTip(format_tooltip(in_full))
        self._chip.setVisible(bool(text))
        self.add_filter.setVisible(has_sheet and not text)
        self.hide_filtered.setText(
            said := "Show all rows" if hides_others else "Hide the other rows"
        )
        self.hide_filtered.setToolTip(said)
        icons.set_icon(self.hide_filtered, "show" if hides_others else "hide")
