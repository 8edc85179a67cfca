"""The dialog that offers the questions which a file can answer."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QDialog, QGridLayout, QWidget

from crabwise.core.analysis.method import MethodEntry
from crabwise.gui.widgets.controls import make_button, make_label
from crabwise.gui.widgets.gallery.tiles import make_method_card
from crabwise.gui.widgets.layouts import STRETCH, ScrollingPage, make_hbox, make_vbox

_COLUMNS, _ROW_HEIGHT = 2, 97


class QuestionsDialog(QDialog):
    # The place of the chosen question among those offered.
    chosen = Signal(int)

    def __init__(self, parent: QWidget, file_name: str, offers: Sequence[MethodEntry]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Start from your data")
        grid, self.cards = QGridLayout(), {}
        grid.setSpacing(8)
        for at, entry in enumerate(offers):
            card = self.cards[entry.name] = make_method_card(entry, partial(self._choose, at))
            grid.addWidget(card, *divmod(at, _COLUMNS))
        for column in range(_COLUMNS):
            grid.setColumnStretch(column, 1)
        page = ScrollingPage(make_vbox(grid, STRETCH))
        title = make_label(
            f"What should {file_name} tell you?", bold=True, wrap=True, size="heading"
        )
        other = make_label(
            "For another question, pick its card first and import the file there.",
            muted=True,
            wrap=True,
        )
        bottom = make_hbox(other, make_button("Cancel", self.reject), grow=other)
        self.setLayout(make_vbox(title, page, bottom, margin=16, gap=12, grow=page))
        height = _ROW_HEIGHT * -(-len(offers) // _COLUMNS) + 110
        self.resize(660, height)
        next(iter(self.cards.values())).setFocus()

    def _choose(self, at: int) -> None:
        self.accept()
        self.chosen.emit(at)
