"""The gallery's page: cards under their headings, and other ways to begin beside them."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QGridLayout, QLineEdit, QMenu, QWidget

from crabwise.core.analysis.method import MethodEntry
from crabwise.gui.widgets import theme
from crabwise.gui.widgets.controls import IconLabel, make_button, make_label, show_text
from crabwise.gui.widgets.gallery.tiles import Tile, make_link, make_method_card
from crabwise.gui.widgets.layouts import (
    STRETCH,
    FlowLayout,
    ScrollingPage,
    clear_layout,
    make_frame,
    make_hbox,
    make_vbox,
    wrap_layout,
)
from crabwise.gui.widgets.qt_errors import report_exceptions

_SIDE_WIDTH, _CARD_WIDTH, _MOST_COLUMNS = 236, 244, 4
# So that the pointer can cross other cards on its way to the account of this one.
_LINGER_MS = 220


class Section(NamedTuple):
    heading: str
    subtitle: str
    methods: Sequence[MethodEntry]


class Link(NamedTuple):
    key: str
    heading: str
    detail: str


class LinkCard(QWidget):
    """A short list under a heading, with a button for the rest."""

    chosen = Signal(str)

    def __init__(self, heading: str, icon: str, when_empty: str, button: QWidget) -> None:
        super().__init__()
        self._icon, self._links, self._rows = icon, list[Link](), make_vbox(gap=2)
        self._empty = make_label(when_empty, muted=True, wrap=True)
        self._empty.setContentsMargins(4, 0, 0, 0)
        inside = make_vbox(
            self._empty, self._rows, make_hbox(button, margin=(4, 0, 4, 4)), margin=8
        )
        title = make_label(heading, bold=True, size="heading")
        self.setLayout(make_vbox(title, make_frame("card", inside)))

    def show_links(self, links: Sequence[Link]) -> None:
        if list(links) != self._links:
            self._links = list(links)
            clear_layout(self._rows)
            for key, heading, detail in links:
                choose = partial(self.chosen.emit, key)
                self._rows.addWidget(make_link(heading, detail, self._icon, choose))
            self._empty.setVisible(not links)


@report_exceptions
class GalleryPage(ScrollingPage):
    command_requested = Signal(str)
    # Both carry a method's name.
    method_chosen = Signal(str)
    method_pointed = Signal(str)

    def __init__(self) -> None:
        layout = make_vbox(margin=(theme.MARGIN, 11, theme.MARGIN, theme.PADDING))
        super().__init__(layout)
        self.cards: dict[str, Tile] = {}
        self._sections: Sequence[Section] = ()
        self._columns, self._pointed, self._marked = 3, "", ""
        self._linger = QTimer(self, singleShot=True, interval=_LINGER_MS)
        self._linger.timeout.connect(lambda: self.method_pointed.emit(self._pointed))
        self.search = QLineEdit(placeholderText="Search the questions of every tab")
        self.search.setAccessibleName("Search questions and methods")
        self.search.setTextMargins(20, 0, 0, 0)
        IconLabel("find", parent=self.search).move(7, 5)
        self.search.setFixedWidth(280)
        self.search.returnPressed.connect(self._start_first)
        self.nothing = make_label(muted=True, wrap=True)
        self._grids = make_vbox(gap=theme.MARGIN)
        title = make_label("What do you want to find out?", bold=True, size="headline", wrap=True)
        self._top = make_hbox(title, self.search, grow=title)
        questions = make_vbox(self._top, self.nothing, self._grids, STRETCH, gap=theme.MARGIN)
        layout.addLayout(make_hbox(questions, self._make_side(), gap=theme.MARGIN, grow=questions))

    def _make_side(self) -> QWidget:
        def button(text: str, command: str, icon: str, primary: bool = False) -> QWidget:
            ask = partial(self.command_requested.emit, command)
            return make_button(text, ask, icon=icon, primary=primary)

        self.guide = button("Which method do I need?", "guide", "guide")
        about = "Bring an Excel or CSV file, and see which questions it can answer."
        importing = make_vbox(
            make_label(about, muted=True, wrap=True),
            button("Import a file…", "import", "import_file", primary=True),
            margin=theme.PADDING,
        )
        title = make_label("Start from your data", bold=True, size="heading")
        self.recent = LinkCard(
            "Recent projects",
            "file",
            "Projects that you save are listed here.",
            button("Open a project…", "open", "open"),
        )
        self.examples_menu = QMenu(self)
        every = make_button("All examples…", lambda: self._show_examples(every), icon="examples")
        self.examples = LinkCard("Worked examples", "example", "", every)
        parts = (
            make_vbox(self.guide, button("Your first study", "first_study", "help")),
            make_vbox(title, make_frame("card", importing)),
            self.recent,
            self.examples,
        )
        side = wrap_layout(make_vbox(*parts, STRETCH, gap=theme.MARGIN))
        side.setFixedWidth(_SIDE_WIDTH)
        return side

    def _start_first(self) -> None:
        if self.search.text().strip() and self.cards:
            self.method_chosen.emit(next(iter(self.cards)))

    def _show_examples(self, button: QWidget) -> None:
        self.examples_menu.popup(button.mapToGlobal(button.rect().bottomLeft()))

    def show_sections(self, sections: Sequence[Section], when_empty: str = "") -> None:
        show_text(self.nothing, "" if sections else when_empty)
        if sections != self._sections:
            self._sections = sections
            self._build()

    def _build(self) -> None:
        clear_layout(self._grids)
        self.cards = {}
        for heading, subtitle, methods in self._sections:
            grid = QGridLayout()
            grid.setSpacing(theme.GAP)
            for column in range(self._columns):
                grid.setColumnStretch(column, 1)
                # An empty column would get no gap, and leave the others wider.
                grid.setColumnMinimumWidth(column, 1)
            for at, entry in enumerate(methods):
                card = make_method_card(entry, partial(self.method_chosen.emit, entry.name))
                card.pointed.connect(partial(self._point, entry.name))
                card.focused.connect(partial(self.method_pointed.emit, entry.name))
                card.setMinimumWidth(1)
                card.is_marked = entry.name == self._marked
                grid.addWidget(card, *divmod(at, self._columns))
                self.cards[entry.name] = card
            names = (
                make_label(heading, bold=True, size="heading"),
                make_label(subtitle, muted=True, wrap=True),
            )
            self._grids.addWidget(wrap_layout(make_vbox(FlowLayout(*names), grid)))

    def _point(self, method: str, is_over: bool) -> None:
        self._pointed = method
        if is_over:
            self._linger.start()
        else:
            self._linger.stop()

    def mark(self, method: str) -> None:
        """Outline the card that the left column is about."""
        self._marked = method
        for name, card in self.cards.items():
            card.is_marked = name == method
            card.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        room = self.width() - _SIDE_WIDTH - 3 * theme.MARGIN
        columns = min(max(room // _CARD_WIDTH, 1), _MOST_COLUMNS)
        ways = QBoxLayout.Direction
        self._top.setDirection(ways.LeftToRight if room >= 560 else ways.TopToBottom)
        if columns != self._columns:
            self._columns = columns
            self._build()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Down leads from the search to the cards, and a letter typed on a card starts a search."""
        if event.key() == Qt.Key.Key_Down and self.search.hasFocus() and self.cards:
            next(iter(self.cards.values())).setFocus()
        elif event.text().isalnum() and not self.search.hasFocus():
            self.search.setFocus()
            self.search.insert(event.text())
        else:
            super().keyPressEvent(event)
