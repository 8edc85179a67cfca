"""What the method on a card needs, gives and assumes."""

from html import escape

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QWidget

from crabwise.core.analysis.method import MethodEntry
from crabwise.gui.widgets.controls import make_button, make_label, show_text
from crabwise.gui.widgets.layouts import make_vbox


class AboutMethod(QWidget):
    # Both carry the method's name.
    started = Signal(str)
    example_requested = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.method = ""
        self.title = make_label(bold=True, wrap=True, size="heading")
        self._question = make_label(muted=True, wrap=True)
        self._sentences = [make_label(wrap=True) for _ in range(3)]
        for label in self._sentences:
            label.setTextFormat(Qt.TextFormat.RichText)
        self.start = make_button(
            "Start this analysis", lambda: self.started.emit(self.method), icon="next"
        )
        self._example = make_button(
            "See a worked example", lambda: self.example_requested.emit(self.method), icon="example"
        )
        heading = make_label("About this method", bold=True, muted=True)
        names = make_vbox(self.title, self._question, gap=0)
        buttons = self.start, self._example
        self.setLayout(make_vbox(heading, names, *self._sentences, *buttons, margin=(0, 4, 0, 0)))

    def show_method(self, entry: MethodEntry, assumptions: str, has_example: bool) -> None:
        self.method = entry.name
        self.title.setText(entry.title)
        self._question.setText(entry.question)
        texts = entry.needs, entry.gives, assumptions and f"It assumes: {assumptions}"
        for label, text in zip(self._sentences, texts, strict=True):
            words = escape(text).split(" ")
            opening = f'<span style="font-weight:600">{" ".join(words[:2])}</span>'
            show_text(label, text and " ".join([opening, *words[2:]]))
        self._example.setVisible(has_example)
