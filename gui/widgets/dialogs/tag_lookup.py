"""The dialog for looking up any tag's card."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFrame, QLineEdit, QScrollArea, QWidget

from crabwise.core.analysis.cards import AnimalCard
from crabwise.gui.widgets import theme
from crabwise.gui.widgets.controls import escape_mnemonics, make_label, make_tool_button, show_text
from crabwise.gui.widgets.layouts import FlowLayout, clear_layout, make_vbox, wrap_layout
from crabwise.gui.widgets.sheet.animal_card import AnimalCardView


class TagLookupDialog(QDialog):
    tag_typed = Signal(str)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Look up a tag")
        self.box = QLineEdit(placeholderText="Type or scan a tag, or a part of one")
        self.box.setAccessibleName("Tag")
        self.box.textChanged.connect(self.tag_typed)
        # So that a reader's next tag takes the last one's place.
        self.box.returnPressed.connect(self.box.selectAll)
        self.animal, self.source = AnimalCardView(), make_label(muted=True, wrap=True)
        self._suggestions = FlowLayout()
        area = QScrollArea(widgetResizable=True)
        area.setFrameShape(QFrame.Shape.NoFrame)
        area.setWidget(self.animal)
        buttons = QDialogButtonBox()
        buttons.addButton("Close", QDialogButtonBox.ButtonRole.RejectRole).setAutoDefault(False)
        buttons.rejected.connect(self.reject)
        parts = self.box, wrap_layout(self._suggestions), area, self.source, buttons
        self.setLayout(make_vbox(*parts, margin=theme.PADDING, grow=area))
        self.resize(400, 470)
        self.show_found(None, "", "", ())

    def show_found(
        self, card: AnimalCard | None, otherwise: str, source: str, similar: Sequence[str]
    ) -> None:
        self.animal.show_card(card, otherwise or "The animal's history appears here.")
        show_text(self.source, source)
        clear_layout(self._suggestions)
        for tag in similar:
            choose = partial(self.box.setText, tag)
            self._suggestions.addWidget(make_tool_button(escape_mnemonics(tag), choose))
