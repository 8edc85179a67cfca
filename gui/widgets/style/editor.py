"""The panel beside a figure in which it is styled."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFrame

from crabwise.gui.widgets.controls import (
    FoldButton,
    Notice,
    make_button,
    make_label,
    make_tool_button,
)
from crabwise.gui.widgets.layouts import (
    STRETCH,
    ScrollingPage,
    finish_layouts,
    make_frame,
    make_hbox,
    make_vbox,
)
from crabwise.gui.widgets.qt_errors import report_exceptions
from crabwise.gui.widgets.style.arrangement import OrderSection, PanelsSection
from crabwise.gui.widgets.style.axes import AxesSection
from crabwise.gui.widgets.style.caption import CaptionSection
from crabwise.gui.widgets.style.overlays import OverlaysSection
from crabwise.gui.widgets.style.section import Section, StyleState
from crabwise.gui.widgets.style.series import SeriesSection

WIDTH = 300


@report_exceptions
class StyleEditor(QFrame):
    # As a section's.
    edited = Signal(object, object)
    reset_requested = Signal()

    def __init__(self, command: Callable[[str], object]) -> None:
        super().__init__()
        self._command = command
        self._state: StyleState | None = None
        self.setProperty("look", "card")
        self.setAccessibleName("Style")
        self.setFixedWidth(WIDTH)
        self.series, self.axes, self.overlays = SeriesSection(), AxesSection(), OverlaysSection()
        self.order, self.panels, self.caption = OrderSection(), PanelsSection(), CaptionSection()
        self.notice, self.folds = Notice("bad"), dict[Section, FoldButton]()
        body = make_vbox(margin=(10, 0, 0, 8), gap=4)
        for title, section in (
            ("Series", self.series),
            ("Titles and axes", self.axes),
            ("Lines, bands and labels", self.overlays),
            ("Legend and order", self.order),
            ("Panels", self.panels),
            ("Caption and italics", self.caption),
        ):
            fold = self.folds[section] = FoldButton(title, bold=True)
            fold.turned.connect(partial(self._unfold, section))
            section.edited.connect(self.edited)
            section.refused.connect(self.notice.show_message)
            section.hide()
            for part in (make_frame("rule"), fold, section):
                body.addWidget(part)
        body.addStretch(1)
        self._page = ScrollingPage(body, keeps_width=True)
        self.done = make_button("Done", partial(command, "style"), "Escape", primary=True)
        head = make_hbox(make_label("Style", bold=True), STRETCH, self.done, margin=(12, 6, 10, 0))
        foot = make_hbox(
            make_tool_button("House style…", partial(command, "house_style"), "For the project"),
            STRETCH,
            make_tool_button("Reset", self.reset_requested.emit, "Undo all styling of this figure"),
            margin=(10, 0, 10, 8),
        )
        notice = make_hbox(self.notice, margin=(8, 0, 8, 0))
        self.setLayout(make_vbox(head, self._page, notice, foot, gap=6, grow=self._page))
        self.unfold(self.series)

    def unfold(self, section: Section) -> None:
        self.folds[section].set_open(True)
        self._unfold(section, True)

    def _unfold(self, section: Section, is_open: bool) -> None:
        if is_open and self._state:
            section.show_state(self._state)
        section.setVisible(is_open)
        if is_open and self.isVisible():
            finish_layouts()
            self._page.ensureWidgetVisible(section, 0, 0)
            self._page.ensureWidgetVisible(self.folds[section], 0, 0)

    def show_state(self, state: StyleState) -> None:
        if self._state and self._state.identity != state.identity:
            self.notice.show_message("")
        self._state = state
        for section, fold in self.folds.items():
            if fold.is_open:
                section.show_state(state)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._command("style")
        else:
            super().keyPressEvent(event)
