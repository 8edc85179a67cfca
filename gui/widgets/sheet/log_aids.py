"""What stands by a capture log while it is typed: the animal in the hand, and the day's tally."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QToolButton, QWidget

from crabwise.core.analysis.cards import AnimalCard, Tally
from crabwise.core.common.text import truncate
from crabwise.gui.widgets import theme
from crabwise.gui.widgets.badge import Badge
from crabwise.gui.widgets.controls import make_label, make_tool_button
from crabwise.gui.widgets.layouts import (
    STRETCH,
    clear_layout,
    make_frame,
    make_grid,
    make_hbox,
    make_vbox,
    wrap_layout,
)
from crabwise.gui.widgets.sheet.animal_card import LOOKS, AnimalCardView

_WIDTH = 268
_NO_CARD = "Type a tag, and that animal's history appears here."
_NO_TALLY = "The day's totals appear here, to check against the paper."
Command = Callable[[str], object]


def _make_trap_buttons(command: Command) -> list[QToolButton]:
    return [
        make_tool_button("Next trap", partial(command, "next_trap"), "Begin the next trap (F7)"),
        make_tool_button(
            "Empty trap",
            partial(command, "empty_trap"),
            "Record that the trap just begun, or else the next one, caught nothing (Shift+F7)",
        ),
    ]


class TallyView(QFrame):
    def __init__(self, command: Command) -> None:
        super().__init__()
        self.setProperty("look", "card")
        self.setAccessibleName("The day's tally")
        self.tally: Tally | None = None
        self.title, self.caption = make_label(bold=True), make_label(muted=True, wrap=True)
        self.caption.setAlignment(Qt.AlignmentFlag.AlignRight)
        self._table = make_grid()
        self._table.setColumnStretch(0, 1)
        self._empty = make_label(_NO_TALLY, muted=True, wrap=True)
        top = make_hbox(self.title, self.caption, grow=self.caption)
        buttons = make_hbox(*_make_trap_buttons(command), STRETCH, margin=(0, 2, 0, 0), gap=6)
        self.setLayout(
            make_vbox(top, self._table, self._empty, buttons, margin=theme.PADDING, gap=4)
        )

    def show_tally(self, tally: Tally | None, is_today: bool) -> None:
        self.title.setText("Today" if is_today else "The day")
        self.caption.setText(tally.caption if tally else "")
        self._empty.setVisible(tally is None)
        if tally == self.tally:
            return
        self.tally = tally
        clear_layout(self._table)
        if tally:
            self._fill(tally)

    def _fill(self, tally: Tally) -> None:
        for column, site in enumerate(tally.columns if len(tally.columns) > 1 else (), 1):
            label = make_label(site, muted=True, wrap=True, size="caption")
            label.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignBottom)
            label.setMinimumWidth(
                min(max(map(label.fontMetrics().horizontalAdvance, site.split())), 50)
            )
            self._table.addWidget(label, 0, column)
        for row, (name, counts) in enumerate(tally.rows, 1):
            self._table.addWidget(make_label(name), row, 0)
            for column, count in enumerate(counts, 1):
                label = make_label(count, bold=column == len(counts))
                self._table.addWidget(label, row, column, Qt.AlignmentFlag.AlignRight)


class LogPanel(QScrollArea):
    """Beside the sheet. It scrolls, since a long history must not make the window grow."""

    def __init__(self, command: Command) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setFixedWidth(_WIDTH)
        self.animal, self.day = AnimalCardView(), TallyView(command)
        self.setWidget(wrap_layout(make_vbox(self.animal, self.day, grow=self.animal)))
        self.hide()

    def show_card(self, card: AnimalCard | None) -> None:
        self.animal.show_card(card, _NO_CARD)


class LogStrip(QWidget):
    """The same in a line each, under a sheet that has no room beside it."""

    def __init__(self, command: Command) -> None:
        super().__init__()
        self.tag, self.badge = make_label(bold=True), Badge("Status")
        self.animal, self.day = make_label(wrap=True), make_label(muted=True, wrap=True)
        # So that the rows above do not jump as one animal follows another.
        self.animal.setMinimumHeight(2 * self.fontMetrics().height())
        line = make_hbox(self.tag, self.badge, self.animal, grow=self.animal)
        self._day_row = wrap_layout(
            make_hbox(self.day, *_make_trap_buttons(command), gap=6, grow=self.day)
        )
        lines = make_vbox(line, self._day_row, margin=(12, 3, 8, 3), gap=2)
        self.setLayout(make_vbox(make_frame("rule"), lines, gap=0))
        self.hide()

    def show_card(self, card: AnimalCard | None) -> None:
        for part in (self.tag, self.badge):
            part.setVisible(card is not None)
        self.animal.setText(" ".join(card.queries) or card.brief if card else _NO_CARD)
        if card:
            self.tag.setText(truncate(card.tag, 18))
            self.badge.show_state(
                card.status, *("query",) * 2 if card.queries else LOOKS[card.kind]
            )

    def show_tally(self, tally: Tally | None) -> None:
        self.day.setText(tally.brief if tally else _NO_TALLY)

    def show_tally_line(self, has_room: bool) -> None:
        self._day_row.setVisible(has_room)
