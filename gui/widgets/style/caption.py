"""A figure's caption, and the words that it sets in italics."""

from PySide6.QtWidgets import QCheckBox

from crabwise.gui.widgets.controls import make_tool_button
from crabwise.gui.widgets.layouts import STRETCH, make_hbox, make_vbox
from crabwise.gui.widgets.style.section import Section
from crabwise.gui.widgets.text_boxes import LineBox, ParagraphBox, make_form


class CaptionSection(Section):
    def __init__(self) -> None:
        super().__init__()
        self.caption = ParagraphBox("Caption", lambda text: self.change("caption", caption=text))
        self.sample = QCheckBox("End with the subject, filters and n")
        self.sample.setToolTip("They follow the data, whatever you write above")
        self.sample.clicked.connect(lambda: self.change(states_sample=self.sample.isChecked()))
        self.usual = make_tool_button("Back to the usual caption", self._reset)
        self.italics = LineBox("Words in italics", self._set_italics, "Scylla; in situ")
        self.italics.setToolTip("Put ; between them. Your species' Latin names are italic already")
        parts = self.caption, self.sample, make_hbox(self.usual, STRETCH)
        self.setLayout(make_vbox(*parts, make_form(("Italics", self.italics)), gap=6))

    def fill(self, with_text: bool) -> None:
        edits = self.state.edits
        self.sample.setChecked(edits.states_sample)
        self.usual.setVisible(edits.caption is not None)
        if with_text:
            usual = self.state.plain.caption
            self.caption.show_text(usual if edits.caption is None else edits.caption)
            self.italics.show_text("; ".join(edits.italics))

    def _reset(self) -> None:
        self.change(caption=None)
        self.fill(True)

    def _set_italics(self, text: str) -> None:
        self.change("italics", italics=tuple(filter(None, map(str.strip, text.split(";")))))
