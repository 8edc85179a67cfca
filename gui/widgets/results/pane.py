"""The lower right of the window: the answer, its warnings and its tables."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPalette, QResizeEvent
from PySide6.QtWidgets import QFrame, QMenu, QScrollArea

from crabwise.core.analysis.result import Offer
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
from crabwise.gui.widgets.results.table import ResultTable

# Warnings that take more lines than this are cut short until they are asked for.
_LINES = 3
_OFFERS = 3


class Warnings(Notice):
    def __init__(self) -> None:
        self.more = tool("", self._toggle)
        super().__init__("query", self.more)
        self.all: Sequence[str] = ()
        self._open, self._room = False, 400

    def show_warnings(self, warnings: Sequence[str]) -> None:
        self.all = warnings
        metrics, room = self.fontMetrics(), self._room
        lines = sum(metrics.horizontalAdvance(warning) // room + 1 for warning in warnings)
        self.more.setVisible(lines > _LINES)
        self.more.setText(
            "Less"
            if self._open
            else f"Read all {len(warnings)}"
            if len(warnings) > 1
            else "Read all"
        )
        if lines > _LINES and not self._open:
            warnings = [
                metrics.elidedText(w, Qt.TextElideMode.ElideRight, room) for w in warnings[:_LINES]
            ]
        self.say(
            "\n".join(f"• {warning}" if len(self.all) > 1 else warning for warning in warnings)
        )

    def _toggle(self) -> None:
        self._open = not self._open
        self.show_warnings(self.all)

    def fit_to(self, width: int) -> None:
        self._room = max(width - 130, 100)
        self.show_warnings(self.all)


@report_exceptions
class ResultPane(QScrollArea):
    commanded = Signal(str)
    table_chosen = Signal(str)
    offer_taken = Signal(int)

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._fitted = 0
        self.assumptions = label(wrap=True, muted=True)
        self.stale = Notice("query")
        self.answer = label(wrap=True, bold=True)
        self.answer.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.warnings, self.table = Warnings(), ResultTable()
        self.tables = Picker("Table", self.table_chosen.emit, letters=5)
        self.copy = button(
            "Copy table",
            lambda: self.commanded.emit("copy_table"),
            "For pasting into Word or Excel",
        )
        self.takers = QMenu(self)
        self.use_in = tool("Use in…", self.takers, "Feed this table to another method")
        bar = row(self.tables, self.use_in, self.copy)
        bar.setStretch(0, 1)
        self.tabled = wrap_layout(column(bar, self.table))
        self._offers = [button("", partial(self.offer_taken.emit, at)) for at in range(_OFFERS)]
        self.offers = wrap_layout(row(*self._offers, STRETCH))
        layout = column(
            self.stale, self.answer, self.offers, self.warnings, self.tabled, self.assumptions
        )
        layout.setStretchFactor(self.tabled, 1000)
        layout.addStretch(1)
        self.setWidget(wrap_layout(layout))

    def resizeEvent(self, event: QResizeEvent) -> None:
        # By the pane's own width: following the room inside it, which a scroll bar takes from,
        # would change the warnings' height and so the scroll bar, without end.
        if self.width() != self._fitted:
            self._fitted = self.width()
            self.warnings.fit_to(self.width())
        super().resizeEvent(event)

    def show_answer(self, text: str, is_result: bool) -> None:
        self.answer.setText(text)
        role = QPalette.ColorRole
        self.answer.setForegroundRole(role.WindowText if is_result else role.PlaceholderText)

    def show_offers(self, offers: Sequence[Offer]) -> None:
        self.offers.setVisible(bool(offers))
        for at, each in enumerate(self._offers):
            each.setVisible(at < len(offers))
            each.setText(escape_mnemonics(offers[at].label) if at < len(offers) else "")
