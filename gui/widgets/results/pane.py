"""The lower right of the window: the answer, its verdict, its notes and its tables."""

from collections.abc import Collection, Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPalette, QResizeEvent
from PySide6.QtWidgets import QFrame, QMenu, QScrollArea

from crabwise.core.analysis.remedies import Remedy
from crabwise.core.analysis.result import Result
from crabwise.core.common.italics import runs_to_html, split_italics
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
from crabwise.gui.widgets.results.notes import NoteList, VerdictBadge
from crabwise.gui.widgets.results.table import ResultTable

_MAX_OFFERS = 3
_WIDTH_FOR_SHORTCUTS = 460


@report_exceptions
class ResultPane(QScrollArea):
    command_requested = Signal(str)
    table_chosen = Signal(str)
    remedy_chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._offered: Sequence[Remedy] = ()
        self.assumptions = make_label(wrap=True, muted=True)
        self.stale = Notice("query")
        self.answer = make_label(wrap=True, bold=True)
        self.answer.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.badge, self.notes, self.table = VerdictBadge(), NoteList(), ResultTable()
        self.notes.remedy_chosen.connect(self.remedy_chosen)
        copy_answer = make_tool_button(
            "Copy answer", lambda: self.command_requested.emit("copy_answer"), "With its caveats"
        )
        self.split = make_tool_button(
            "Split by…", lambda: self.command_requested.emit("split"), "An answer for each group"
        )
        self._shortcuts = wrap_layout(make_hbox(self.split, copy_answer))
        self.verdict_bar = wrap_layout(make_hbox(self.badge, STRETCH, self._shortcuts))
        self.table_caveat = Notice("bad")
        self.tables = Picker("Table", self.table_chosen.emit, min_chars=5)
        self.copy = make_button(
            "Copy table",
            lambda: self.command_requested.emit("copy_table"),
            "For pasting into Word or Excel",
        )
        self.use_in_menu = QMenu(self)
        self.use_in = make_tool_button(
            "Use in…", self.use_in_menu, "Feed this table to another method"
        )
        bar = make_hbox(self.tables, self.use_in, self.copy)
        bar.setStretch(0, 1)
        self.table_section = wrap_layout(make_vbox(bar, self.table_caveat, self.table))
        self._offer_buttons = [
            make_button("", partial(self._choose_offer, index)) for index in range(_MAX_OFFERS)
        ]
        self.offers = wrap_layout(make_hbox(*self._offer_buttons, STRETCH))
        layout = make_vbox(
            self.stale,
            self.verdict_bar,
            self.answer,
            self.offers,
            self.notes,
            self.table_section,
            self.assumptions,
        )
        layout.setStretchFactor(self.table_section, 1000)
        layout.addStretch(1)
        self.setWidget(wrap_layout(layout))

    def resizeEvent(self, event: QResizeEvent) -> None:
        # The menus have both commands too. The pane's width, unlike the viewport's, cannot loop.
        self._shortcuts.setVisible(self.width() >= _WIDTH_FOR_SHORTCUTS)
        super().resizeEvent(event)

    def show_result(self, result: Result, latin_names: Collection[str]) -> None:
        self._show_text(result.answer, QPalette.ColorRole.WindowText, latin_names)
        self.badge.show_verdict(result.verdict, result.refused)
        self.verdict_bar.show()
        self.notes.show_notes(result.caveats, result.minor_notes)
        remedies = [n.remedy for n in result.notes if n.level == "blocking" and n.remedy]
        self._show_offers(list({each.label: each for each in (*remedies, *result.offers)}.values()))

    def show_no_result(self, reason: str, is_error: bool) -> None:
        role = QPalette.ColorRole
        self._show_text(reason, role.WindowText if is_error else role.PlaceholderText, ())
        self.verdict_bar.hide()
        self.notes.show_notes((), ())
        self._show_offers(())

    def _show_text(self, text: str, colour: QPalette.ColorRole, latin: Collection[str]) -> None:
        runs = split_italics(text, latin)
        is_rich = any(is_italic for _, is_italic in runs)
        self.answer.setTextFormat(Qt.TextFormat.RichText if is_rich else Qt.TextFormat.PlainText)
        self.answer.setText(runs_to_html(runs) if is_rich else text)
        self.answer.setForegroundRole(colour)

    def _show_offers(self, offers: Sequence[Remedy]) -> None:
        self._offered = offers
        self.offers.setVisible(bool(offers))
        for index, button in enumerate(self._offer_buttons):
            button.setVisible(index < len(offers))
            button.setText(escape_mnemonics(offers[index].label) if index < len(offers) else "")

    def _choose_offer(self, index: int) -> None:
        self.remedy_chosen.emit(self._offered[index])
