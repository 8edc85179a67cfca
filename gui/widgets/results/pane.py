"""The lower right of the window: the answer, its warnings and its tables."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPalette, QResizeEvent
from PySide6.QtWidgets import QFrame, QMenu, QScrollArea

from crabwise.core.analysis.remedies import Offer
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
from crabwise.gui.widgets.results.table import ResultTable

# Warnings that take more lines than this are elided until the user expands them.
_MAX_LINES = 3
_MAX_OFFERS = 3


class WarningsNotice(Notice):
    def __init__(self) -> None:
        self.expand_button = make_tool_button("", self._toggle_expanded)
        super().__init__("query", self.expand_button)
        self.texts: Sequence[str] = ()
        self._is_expanded, self._text_width = False, 400

    def show_warnings(self, warnings: Sequence[str]) -> None:
        self.texts = warnings
        metrics, width = self.fontMetrics(), self._text_width
        lines = sum(metrics.horizontalAdvance(warning) // width + 1 for warning in warnings)
        self.expand_button.setVisible(lines > _MAX_LINES)
        self.expand_button.setText(
            "Less"
            if self._is_expanded
            else f"Read all {len(warnings)}"
            if len(warnings) > 1
            else "Read all"
        )
        if lines > _MAX_LINES and not self._is_expanded:
            warnings = [
                metrics.elidedText(w, Qt.TextElideMode.ElideRight, width)
                for w in warnings[:_MAX_LINES]
            ]
        self.show_message(
            "\n".join(f"• {warning}" if len(self.texts) > 1 else warning for warning in warnings)
        )

    def _toggle_expanded(self) -> None:
        self._is_expanded = not self._is_expanded
        self.show_warnings(self.texts)

    def fit_to_width(self, width: int) -> None:
        self._text_width = max(width - 130, 100)
        self.show_warnings(self.texts)


@report_exceptions
class ResultPane(QScrollArea):
    command_requested = Signal(str)
    table_chosen = Signal(str)
    offer_chosen = Signal(int)

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._fitted_width = 0
        self.assumptions = make_label(wrap=True, muted=True)
        self.stale = Notice("query")
        self.answer = make_label(wrap=True, bold=True)
        self.answer.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.warnings, self.table = WarningsNotice(), ResultTable()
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
        self.table_section = wrap_layout(make_vbox(bar, self.table))
        self._offer_buttons = [
            make_button("", partial(self.offer_chosen.emit, index)) for index in range(_MAX_OFFERS)
        ]
        self.offers = wrap_layout(make_hbox(*self._offer_buttons, STRETCH))
        layout = make_vbox(
            self.stale,
            self.answer,
            self.offers,
            self.warnings,
            self.table_section,
            self.assumptions,
        )
        layout.setStretchFactor(self.table_section, 1000)
        layout.addStretch(1)
        self.setWidget(wrap_layout(layout))

    def resizeEvent(self, event: QResizeEvent) -> None:
        # Use the pane's width, not the viewport's. That depends on the scroll bar, which depends
        # on the warnings' height, so the layout would loop.
        if self.width() != self._fitted_width:
            self._fitted_width = self.width()
            self.warnings.fit_to_width(self.width())
        super().resizeEvent(event)

    def show_answer(self, text: str, is_result: bool) -> None:
        self.answer.setText(text)
        role = QPalette.ColorRole
        self.answer.setForegroundRole(role.WindowText if is_result else role.PlaceholderText)

    def show_offers(self, offers: Sequence[Offer]) -> None:
        self.offers.setVisible(bool(offers))
        for index, offer_button in enumerate(self._offer_buttons):
            offer_button.setVisible(index < len(offers))
            offer_button.setText(
                escape_mnemonics(offers[index].label) if index < len(offers) else ""
            )
