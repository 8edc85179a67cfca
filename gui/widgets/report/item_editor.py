"""The form for whichever part of the report is chosen."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QMenu, QWidget

from crabwise.gui.widgets.controls import make_label, make_tool_button, show_text
from crabwise.gui.widgets.layouts import (
    STRETCH,
    FlowLayout,
    ScrollingPage,
    make_hbox,
    make_vbox,
    wrap_layout,
)
from crabwise.gui.widgets.ordered_list import OrderedList, Row
from crabwise.gui.widgets.pickers import Picker
from crabwise.gui.widgets.text_boxes import LineBox, ParagraphBox

# Every field that a part can have, by the name that its changes go under, in the order of showing.
_LINES = {
    "title": "Title",
    "authors": "Authors",
    "organisation": "Organisation",
    "study_area": "Study area",
    "heading": "Heading",
    "name": "Name in the outline",
}
_CHOICES = {"paper": "Paper", "level": "Level", "subject": "Drawn for", "columns": "Layout"}
_BUTTONS = {
    "usual_caption": ("Usual caption", "undo"),
    "style": ("Style…", "style"),
    "export": ("Size and export…", "export"),
    "open": ("Open the analysis", "results"),
}


class ItemView(NamedTuple):
    """Only the fields that it names are shown."""

    heading: str
    explanation: str = ""
    texts: Mapping[str, str] = {}
    # What a blank box stands for.
    hints: Mapping[str, str] = {}
    # The options, and the one that is chosen.
    choices: Mapping[str, tuple[Mapping[Any, str], Any]] = {}
    has_appendix: bool | None = None
    # A plate's figures, and a table's columns.
    parts: Sequence[Row] | None = None
    fields: Sequence[Row] | None = None
    buttons: Sequence[str] = ()


class ItemEditor(ScrollingPage):
    # A field's name, and its new value.
    changed = Signal(str, object)
    pressed = Signal(str)

    def __init__(self) -> None:
        layout = make_vbox(margin=(12, 10, 0, 10))
        super().__init__(layout, keeps_width=True)

        def changing(name: str) -> Any:
            return partial(self.changed.emit, name)

        self.heading = make_label(bold=True, wrap=True)
        self.explanation = make_label(muted=True, wrap=True, size="caption")
        self.boxes: dict[str, LineBox | ParagraphBox] = {
            **{name: LineBox(label, changing(name)) for name, label in _LINES.items()},
            "text": ParagraphBox("Your text", changing("text"), lines=None),
            "caption": ParagraphBox("Caption", changing("caption"), lines=6),
        }
        self.pickers = {n: Picker(label, changing(n)).wrap() for n, label in _CHOICES.items()}
        self.appendix = QCheckBox("With an appendix")
        self.appendix.setToolTip("All the other figures and tables, the settings and queried rows")
        self.appendix.clicked.connect(
            lambda: self.changed.emit("has_appendix", self.appendix.isChecked())
        )
        self.parts, self.fields = OrderedList("Figures"), OrderedList("Columns", most_rows=11)
        self.parts_menu = QMenu(self)
        self.add_part = make_tool_button("Add figure", self.parts_menu, icon="add")
        part_tools = make_hbox(self.add_part, STRETCH, self.parts.make_buttons(removal=True))
        self._rows = {
            **{name: _label_field(self.boxes[name]) for name in _LINES},
            "text": self.boxes["text"],
            "parts": _label_field(self.parts, part_tools),
            "fields": _label_field(self.fields, make_hbox(STRETCH, self.fields.make_buttons())),
            **{name: _label_field(picker) for name, picker in self.pickers.items()},
            "has_appendix": self.appendix,
            "caption": _label_field(self.boxes["caption"]),
        }
        self.buttons = {
            name: make_tool_button(text, partial(self.pressed.emit, name), icon=icon)
            for name, (text, icon) in _BUTTONS.items()
        }
        for part in (self.heading, self.explanation, *self._rows.values()):
            layout.addWidget(part, 1000 * (part is self.boxes["text"]))
        layout.addLayout(FlowLayout(*self.buttons.values(), gap=4))
        layout.addStretch(1)

    def show_item(self, view: ItemView) -> None:
        self.heading.setText(view.heading)
        show_text(self.explanation, view.explanation)
        for name, text in view.texts.items():
            self.boxes[name].show_text(text)
            self.boxes[name].setPlaceholderText(view.hints.get(name, ""))
        for name, (options, current) in view.choices.items():
            self.pickers[name].set_options(options, current)
        self.appendix.setChecked(bool(view.has_appendix))
        self.parts.show_rows(view.parts or ())
        self.fields.show_rows(view.fields or ())
        others = (n for n in ("has_appendix", "parts", "fields") if getattr(view, n) is not None)
        shown = {*view.texts, *view.choices, *others}
        for name, row in self._rows.items():
            row.setVisible(name in shown)
        for name, button in self.buttons.items():
            button.setVisible(name in view.buttons)

    @property
    def controls(self) -> list[QWidget]:
        return [*self.boxes.values(), *self.buttons.values()]

    def focus_first(self) -> None:
        """Where the user goes on after adding a part, if it needs words or figures."""
        for field in (self.boxes["heading"], self.boxes["text"], self.add_part):
            if field.isVisible():
                field.setFocus()
        self.boxes["heading"].selectAll()


def _label_field(field: QWidget, *below: Any) -> QWidget:
    return wrap_layout(make_vbox(make_label(field.accessibleName()), field, *below, gap=3))
