"""The whole of the left column, with the settings or the account of a method under its lists."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtWidgets import QFrame, QWidget

from crabwise.gui.widgets.controls import FoldButton, make_button, make_label
from crabwise.gui.widgets.layouts import STRETCH, ScrollingPage, make_frame, make_hbox, make_vbox
from crabwise.gui.widgets.navigator.item_list import Item, ItemList

WIDTH = 240
_COMMANDS = {"rename": "Rena&me…", "copy": "&Copy", "delete": "&Delete"}


class FoldedList(QWidget):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.fold, self._count = FoldButton(name, bold=True), make_label("0", muted=True)
        self.list = ItemList(name, _COMMANDS)
        self.list.hide()
        self.fold.turned.connect(self.list.setVisible)
        heading = make_hbox(self.fold, STRETCH, self._count, margin=(2, 0, 0, 0))
        self.setLayout(make_vbox(heading, self.list, margin=(4, 0, 0, 0), gap=0))

    def show_items(self, items: Sequence[Item], shown: str = "") -> None:
        self._count.setText(str(len(items)))
        self.list.show_items(items, shown)


class Navigator(QFrame):
    def __init__(self, command: Callable[[str], object]) -> None:
        super().__init__()
        self.setProperty("look", "side")
        self.setFixedWidth(WIDTH)
        commands = _COMMANDS | {"copy": "&Copy, as a scenario", "new_site": "&New site or season"}
        self.analyses = ItemList("Analyses", commands)
        self.sheets, self.species = FoldedList("Sheets"), FoldedList("Species")
        self.species.hide()
        self._count = make_label("0", muted=True)
        self._none_yet = make_label(
            "None yet. Pick a question, and it will be listed here with its verdict.",
            muted=True,
            wrap=True,
        )
        self._none_yet.setContentsMargins(12, 0, 0, 0)
        self.new = make_button("New analysis", partial(command, "gallery"), "Ctrl+T", icon="add")
        heading = make_label("Analyses", bold=True, muted=True)
        self._below = make_vbox(margin=(12, 2, 0, 12))
        content = make_vbox(
            make_hbox(heading, STRETCH, self._count, margin=(12, 12, 0, 0)),
            self._none_yet,
            make_hbox(self.analyses, margin=(4, 0, 0, 0)),
            make_hbox(self.new, margin=(12, 0, 0, 4)),
            make_frame("rule"),
            make_vbox(self.sheets, self.species, gap=0),
            make_frame("rule"),
            self._below,
            STRETCH,
            gap=4,
        )
        self.page = ScrollingPage(content, keeps_width=True)
        self.setLayout(make_vbox(self.page))

    @property
    def has_focus(self) -> bool:
        """Whether the user is in one of its lists."""
        return any(each.hasFocus() for each in (self.analyses, self.sheets.list, self.species.list))

    def add_below(self, widget: QWidget) -> None:
        self._below.addWidget(widget)

    def show_analyses(self, items: Sequence[Item], shown: str) -> None:
        self._count.setText(str(len(items)))
        self._none_yet.setVisible(not items)
        self.analyses.show_items(items, shown)
