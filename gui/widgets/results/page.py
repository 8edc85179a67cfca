"""One scrolling page: the answer, the main figures and table, what to do next, and the rest."""

from collections.abc import Callable, Collection, Mapping
from contextlib import nullcontext
from functools import partial
from typing import Any, TypeVar

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QMenu, QVBoxLayout

from crabwise.core.analysis.table import Table
from crabwise.core.common.text import count_of
from crabwise.gui.widgets import theme
from crabwise.gui.widgets.button_row import ButtonRow
from crabwise.gui.widgets.controls import make_label
from crabwise.gui.widgets.layouts import (
    STRETCH,
    ScrollingPage,
    finish_layouts,
    holding_layout,
    make_hbox,
    make_vbox,
)
from crabwise.gui.widgets.qt_errors import report_exceptions
from crabwise.gui.widgets.results.answer import AnswerCard
from crabwise.gui.widgets.results.cards import FigureCard, ResultCard, TableCard

Card = TypeVar("Card", bound=ResultCard)
_WIDTH_FOR_TWO_FIGURES = 860
# What to do next comes before a main table that is longer than this.
_MOST_ROWS_BEFORE_NEXT = 12


@report_exceptions
class ResultsPage(ScrollingPage):
    command_requested = Signal(str)
    # A card, the name of what the user asked of it, and any value that goes with that.
    figure_requested = Signal(object, str, object)
    table_requested = Signal(object, str, object)
    next_chosen = Signal(object)
    # Other cards may have come into view.
    exposed = Signal()

    def __init__(self) -> None:
        self._layout = make_vbox()
        super().__init__(self._layout, keeps_width=True)
        self.setAccessibleName("Results")
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.answer = AnswerCard(self.command_requested.emit)
        self.answer.next_chosen.connect(self.next_chosen)
        self.figure_menu = QMenu(self)
        self.main_figure = FigureCard(self.figure_requested.emit, False, self.figure_menu)
        self._second_figure = FigureCard(self.figure_requested.emit, False)
        self.main_table = TableCard(self.table_requested.emit, False)
        self.next = ButtonRow(self.next_chosen.emit, "Next:")
        self._folded_figures, self._folded_tables = list[FigureCard](), list[TableCard]()
        self._headings = [
            make_label(f"More {n}", bold=True, muted=True) for n in ("figures", "tables")
        ]
        self._figure_list, self._table_list = (make_vbox(each, gap=4) for each in self._headings)
        figures = self._figure_row = make_hbox(self.main_figure, self._second_figure)
        for at in range(2):
            figures.setStretch(at, 1)
        self._middle = make_vbox(self.main_table, self.next)
        parts = self.answer, figures, self._middle, self._figure_list, self._table_list
        self._layout.addLayout(make_vbox(*parts, STRETCH, margin=(0, 0, 2, theme.PADDING)))
        for widget in (self.main_figure, self._second_figure, self.main_table, *self._headings):
            widget.hide()
        self._is_veiled = self._is_enlarged = False
        self._enlarged_place: tuple[int, ...] = ()
        self._exposure = QTimer(self, singleShot=True, interval=0)
        self._exposure.timeout.connect(self.exposed)
        self._exposure.timeout.connect(self._pair_figures)
        self.verticalScrollBar().valueChanged.connect(lambda: self._exposure.start())
        for watched in (self.content, self.viewport()):
            watched.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.Show, QEvent.Type.LayoutRequest):
            self._exposure.start()
        return super().eventFilter(watched, event)

    def _pair_figures(self) -> None:
        """Two side by side are as tall as each other, unless one is a grid of many rows."""
        cards, top = (self.main_figure, self._second_figure), Qt.AlignmentFlag.AlignTop
        heights = [card.minimumSizeHint().height() * (not card.isHidden()) for card in cards]
        for at, height in enumerate(heights):
            wanted = top if 0 < 2 * height < max(heights) else Qt.AlignmentFlag(0)
            if (item := self._figure_row.itemAt(at)) and item.alignment() != wanted:
                self._figure_row.setAlignment(cards[at], wanted)

    @property
    def figure_cards(self) -> list[FigureCard]:
        cards = self.main_figure, self._second_figure, *self._folded_figures
        return [card for card in cards if not card.isHidden()]

    @property
    def table_cards(self) -> list[TableCard]:
        return [card for card in (self.main_table, *self._folded_tables) if not card.isHidden()]

    @property
    def focused_table(self) -> TableCard | None:
        return next((c for c in self.table_cards if c.is_open and c.table.hasFocus()), None)

    def is_in_view(self, card: ResultCard) -> bool:
        top = card.y() - self.verticalScrollBar().value()
        return self.isVisible() and -card.height() < top < self.viewport().height()

    def show_figures(
        self, titles: Mapping[str, str], unfolded: Collection[str], alone: bool
    ) -> None:
        """The first is the main one. A second stands beside it if there is room, unless `alone`."""
        has_room = not alone and self.width() >= _WIDTH_FOR_TWO_FIGURES
        first = [self.main_figure, self._second_figure][: 1 + has_room]
        make = partial(FigureCard, self.figure_requested.emit, True)
        rest = _take_cards(self._folded_figures, len(titles) - len(first), make, self._figure_list)
        for card, (name, title) in zip([*first, *rest], titles.items(), strict=False):
            card.show_heading(name, title, "", name in unfolded)
        self.main_figure.setVisible(bool(titles))
        self._second_figure.setVisible(has_room and len(titles) > 1)
        self._headings[0].setVisible(bool(rest))
        if titles:
            self.main_figure.chooser.setVisible(len(titles) > 1)
        self.set_veiled(self._is_veiled)

    def show_tables(self, tables: Mapping[str, Table], unfolded: Collection[str]) -> None:
        """By their titles, the main one first. Their controller fills those that are open."""
        make = partial(TableCard, self.table_requested.emit, True)
        rest = _take_cards(self._folded_tables, len(tables) - 1, make, self._table_list)
        for card, (title, table) in zip([self.main_table, *rest], tables.items(), strict=False):
            size = count_of(len(table), "row") if card.can_fold or len(table) > 9 else ""
            card.show_heading(title, title, size, title in unfolded)
        self.main_table.setVisible(bool(tables))
        self._headings[1].setVisible(bool(rest))
        is_long = len(next(iter(tables.values()), ())) > _MOST_ROWS_BEFORE_NEXT
        if self._middle.indexOf(self.next) != (place := 0 if is_long else 1):
            self._middle.removeWidget(self.next)
            self._middle.insertWidget(place, self.next)
        self.set_veiled(self._is_veiled)

    def set_veiled(self, is_veiled: bool) -> None:
        """Dim the figures and tables, which no longer match their inputs."""
        self._is_veiled = is_veiled
        for card in (*self.figure_cards, *self.table_cards):
            if card.body and card.veil.isHidden() == is_veiled:
                card.veil.set_drawn(is_veiled)

    def set_enlarged(self, is_enlarged: bool) -> None:
        """An enlarged main figure fills the page's height, and stays in view."""
        card = self.main_figure
        if card.body and (is_enlarged or self._is_enlarged):
            card.show_enlarged(is_enlarged)
            card.setMinimumHeight(self.viewport().height() - theme.GAP if is_enlarged else 0)
            place = card.y(), card.height(), self.verticalScrollBar().maximum()
            if not is_enlarged or place != self._enlarged_place:
                self.scroll_to(card if is_enlarged else None)
            self._is_enlarged, self._enlarged_place = is_enlarged, place * is_enlarged

    def reveal(self, card: ResultCard) -> None:
        """Scroll as little as shows the whole of it, or else its top."""
        bar = self.verticalScrollBar()
        if card.isVisible():
            finish_layouts()
            lowest = card.geometry().bottom() + 1 - self.viewport().height()
            bar.setValue(min(max(bar.value(), lowest), card.y()))

    def scroll_to(self, card: ResultCard | None) -> None:
        """Bring a card to the top; with none, the start of the page."""
        self.verticalScrollBar().setValue(card.y() if card else 0)


def _take_cards(
    pool: list[Card], count: int, make: Callable[[], Any], layout: QVBoxLayout
) -> list[Card]:
    """Cards are kept for the next result and the next analysis. The spare ones are hidden."""
    while len(pool) < count:
        pool.append(make())
        layout.addWidget(pool[-1])
    changed = [card for at, card in enumerate(pool) if card.isHidden() == (at < count)]
    with holding_layout(changed[0]) if changed else nullcontext():
        for card in changed:
            card.setVisible(card.isHidden())
    return pool[: max(count, 0)]
