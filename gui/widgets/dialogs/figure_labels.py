"""The boxes in which a figure's titles, axis labels and ranges are edited."""

from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from crabwise.core.analysis.figure import Figure
from crabwise.core.analysis.figure_edits import FigureEdits, PanelEdits
from crabwise.core.analysis.rendering import format_position
from crabwise.core.analysis.styling import apply_figure_edits
from crabwise.core.common.text import format_exact
from crabwise.gui.widgets.controls import make_label
from crabwise.gui.widgets.layouts import make_hbox
from crabwise.gui.widgets.pickers import Picker

_ACCESSIBLE_NAMES = {
    "title": "title",
    "panel_title": "panel title",
    "x_label": "x label",
    "x_low": "x low",
    "x_high": "x high",
    "y_label": "y label",
    "y_low": "y low",
    "y_high": "y high",
}


class FigureLabels(QWidget):
    # The panel's name, or "" for the whole figure; the box's name; its text.
    typed = Signal(str, str, str)

    def __init__(self) -> None:
        super().__init__()
        self._state: Any = None
        self.panel = Picker("Panel", lambda _: self._fill_boxes())
        self.boxes = {name: QLineEdit() for name in _ACCESSIBLE_NAMES}
        for name, box in self.boxes.items():
            box.setAccessibleName(_ACCESSIBLE_NAMES[name])
            box.textEdited.connect(
                lambda text, name=name: self.typed.emit(
                    "" if name == "title" else self.panel.key, name, text
                )
            )
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)
        self._form.addRow("&Title", self.boxes["title"])
        self._form.addRow("Pa&nel", self.panel)
        self._form.addRow("Panel title", self.boxes["panel_title"])
        for along, text in (("x", "&X axis"), ("y", "&Y axis")):
            self._form.addRow(text, self.boxes[f"{along}_label"])
            self._form.addRow(
                "from",
                make_hbox(
                    self.boxes[f"{along}_low"], make_label("to"), self.boxes[f"{along}_high"]
                ),
            )
            for end in ("low", "high"):
                self.boxes[f"{along}_{end}"].setPlaceholderText("automatic")

    def show_figure(self, figure: Figure, edits: FigureEdits, decimal: str, refill: bool) -> None:
        """The boxes keep their text unless `refill` is set, so that typing is not disturbed."""
        refill, self._state = refill or self._state is None, (figure, edits, decimal)
        names = {
            p.name: f"{figure.heading(at)} {'' if p.title else p.y.label}"
            for at, p in enumerate(figure.panels)
        }
        self.panel.set_options(names, self.panel.key)
        for field in (self.panel, self.boxes["panel_title"]):
            self._form.setRowVisible(field, len(names) > 1)
        if refill:
            self._fill_boxes()

    def _fill_boxes(self) -> None:
        figure, edits, decimal = self._state
        figure, panel_edits = (
            apply_figure_edits(figure, edits),
            edits.panels.get(self.panel.key, PanelEdits()),
        )
        panel = figure.panels[self.panel.currentIndex()]
        self.boxes["title"].setText(figure.title)
        self.boxes["panel_title"].setText(panel.title)
        for along in "xy":
            axis = getattr(panel, along)
            self.boxes[f"{along}_label"].setText(axis.label)
            for name, end in zip(("low", "high"), getattr(panel_edits, along).range, strict=True):
                box = self.boxes[f"{along}_{name}"]
                box.setEnabled(axis.scale not in ("category", "season"))
                box.setText(
                    ""
                    if end is None
                    else format_position(axis, end)
                    if axis.scale == "date"
                    else format_exact(end).replace(".", decimal)
                )
        for box in self.boxes.values():
            box.setCursorPosition(0)
