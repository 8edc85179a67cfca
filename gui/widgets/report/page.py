"""The Report tab: the outline, the form for its chosen part, and the pages."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QMenu, QWidget

from crabwise.gui.widgets import theme
from crabwise.gui.widgets.controls import make_button, make_label, make_tool_button, show_words
from crabwise.gui.widgets.layouts import STRETCH, make_frame, make_hbox, make_vbox
from crabwise.gui.widgets.navigator.column import WIDTH
from crabwise.gui.widgets.ordered_list import OrderedList
from crabwise.gui.widgets.progress_bar import ProgressBar
from crabwise.gui.widgets.qt_errors import report_exceptions
from crabwise.gui.widgets.report.item_editor import ItemEditor
from crabwise.gui.widgets.report.preview import PagePreview

_EDITOR_WIDTHS = 250, 320
_ROOMY = 1100


@report_exceptions
class ReportPage(QWidget):
    def __init__(self, command: Callable[[str], object]) -> None:
        super().__init__()
        self.outline, self.editor = OrderedList("Outline", most_rows=None), ItemEditor()
        self.add_menu = QMenu(self)
        self.add = make_tool_button("Add", self.add_menu, "After the chosen part", icon="add")
        self.remark = make_label(muted=True, wrap=True, size="caption")
        tools = make_hbox(self.add, STRETCH, self.outline.make_buttons(removal=True))
        heading = make_label("Outline", bold=True, muted=True)
        column = make_vbox(heading, tools, self.outline, self.remark, margin=10, grow=self.outline)
        side = make_frame("side", column)
        side.setFixedWidth(WIDTH)
        self._form = make_frame("side", make_vbox(self.editor))
        self.preview, self.status = PagePreview(), make_label(muted=True)
        self.progress = ProgressBar("Progress of the preview", 60)
        self._house = make_tool_button(
            "House style…", partial(command, "house_style"), "House style", icon="style"
        )
        self.export = make_button(
            "Export…",
            partial(command, "project_report"),
            "Word, PDF, web page or Excel",
            primary=True,
        )
        bar = make_hbox(
            self.status,
            self.progress,
            STRETCH,
            self._house,
            self.export,
            margin=(theme.PADDING, 0, theme.MARGIN, 0),
        )
        pages = make_vbox(bar, self.preview, margin=(0, 10, 0, 0), grow=self.preview)
        self.setLayout(make_hbox(side, self._form, pages, gap=0, grow=pages))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._form.setFixedWidth(_EDITOR_WIDTHS[self.width() >= _ROOMY])
        show_words(self._house, self.width() >= _ROOMY)
