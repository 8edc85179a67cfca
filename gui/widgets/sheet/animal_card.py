"""An animal's card."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QLabel

from crabwise.core.analysis.cards import AnimalCard
from crabwise.core.common.text import count_of, truncate
from crabwise.gui.widgets import theme
from crabwise.gui.widgets.badge import Badge
from crabwise.gui.widgets.controls import Notice, make_button, make_label, show_text
from crabwise.gui.widgets.layouts import STRETCH, FlowLayout, make_grid, make_vbox, wrap_layout
from crabwise.gui.widgets.sheet.size_plot import SizePlot

# The tone and the icon of each kind of card.
LOOKS = {
    "new": ("good", "tag"),
    "recapture": ("info", "recapture"),
    "gone": ("unfinished", "close"),
}
_LONGEST_TAG = 24


class AnimalCardView(QFrame):
    rows_requested = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("look", "card")
        self.setAccessibleName("The animal's card")
        self.card: AnimalCard | None = None
        self.tag, self.badge = make_label(bold=True, size="headline"), Badge("Status")
        self.summary, self.queries = make_label(muted=True, wrap=True), Notice("query")
        self._facts = make_grid()
        self._facts.setColumnStretch(1, 1)
        self._facts.setContentsMargins(0, 4, 0, 4)
        self._fact_labels: list[tuple[QLabel, QLabel]] = []
        self._plot_title, self.plot = make_label(muted=True, size="caption"), SizePlot()
        self.rows = make_button("", self.rows_requested.emit, icon="rows")
        self._title = wrap_layout(FlowLayout(self.tag, self.badge))
        parts = self._title, self.summary, self.queries, self._facts, self._plot_title, self.plot
        layout = make_vbox(*parts, STRETCH, self.rows, margin=theme.PADDING, gap=4)
        layout.setStretchFactor(self.plot, 9)
        self.setLayout(layout)

    def show_card(self, card: AnimalCard | None, otherwise: str = "") -> None:
        self.card = card
        self._title.setVisible(card is not None)
        self.summary.setText(card.summary if card else otherwise)
        self.queries.show_message("\n".join(card.queries) if card else "")
        self._show_facts(card.facts if card else ())
        sizes = card.sizes if card and len(card.sizes) > 1 else ()
        show_text(self._plot_title, card.size_label if card and sizes else "")
        self.plot.show_points(sizes)
        self.plot.setVisible(bool(sizes))
        self.rows.setVisible(
            card is not None and bool(card.rows) and (len(card.rows) > 1 or bool(card.facts))
        )
        if card:
            self.tag.setText(truncate(card.tag, _LONGEST_TAG))
            self.badge.show_state(card.status, *LOOKS[card.kind])
            count = len(card.rows)
            self.rows.setText(f"Show its {count_of(count, 'row') if count > 1 else 'row'}")

    def _show_facts(self, facts: Sequence[tuple[str, str]]) -> None:
        while (row := len(self._fact_labels)) < len(facts):
            name, value = make_label(muted=True), make_label(wrap=True)
            value.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignTop)
            self._facts.addWidget(name, row, 0, Qt.AlignmentFlag.AlignTop)
            self._facts.addWidget(value, row, 1)
            self._fact_labels.append((name, value))
        for row, labels in enumerate(self._fact_labels):
            for label, text in zip(
                labels, facts[row] if row < len(facts) else ("", ""), strict=True
            ):
                show_text(label, text)
