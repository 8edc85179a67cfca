"""What a user draws on a figure: reference lines, bands and free labels."""

from collections.abc import Callable
from functools import partial
from typing import Any, Literal

from msgspec.structs import replace
from PySide6.QtWidgets import QWidget

from crabwise.core.analysis.figure import Axis, Panel
from crabwise.core.analysis.figure_edits import ALL_PANELS, FreeLabel, ReferenceLine
from crabwise.core.analysis.rendering import choose_middle
from crabwise.core.common.text import format_exact
from crabwise.gui.widgets.controls import make_icon_button, make_label, make_tool_button
from crabwise.gui.widgets.layouts import FlowLayout, make_frame, make_hbox, make_vbox
from crabwise.gui.widgets.pickers import Picker
from crabwise.gui.widgets.style.section import Section, name_panels, takes_numbers
from crabwise.gui.widgets.text_boxes import LineBox, make_form

_DIRECTIONS: dict[Literal["x", "y"], str] = {"x": "Vertical", "y": "Horizontal"}
_PLACES = {
    (0.02, 0.98): "Top left",
    (0.5, 0.98): "Top centre",
    (0.98, 0.98): "Top right",
    (0.5, 0.5): "Centre",
    (0.02, 0.02): "Bottom left",
    (0.98, 0.02): "Bottom right",
}
# Given the name of what was changed.
Changed = Callable[[str], object]


class LineForm(QWidget):
    def __init__(self, changed: Changed, remove: Callable[[], object]) -> None:
        super().__init__()
        self.along = Picker("Direction", lambda _: changed("along"), 6)
        self.panel = Picker("Panel of the line", lambda _: changed("panel"))
        self.at = LineBox("Line at", lambda _: changed("at"))
        self.to = LineBox("Band to", lambda _: changed("at"), "for a band")
        self.text = LineBox("Text on the line", lambda _: changed("text"))
        self.remove = make_icon_button("Remove this line", remove, "remove")
        self.form = make_form(
            ("Line", make_hbox(self.along, self.remove, gap=2, grow=self.along)),
            ("At", make_hbox(self.at, make_label("to"), self.to, gap=6)),
            ("Text", self.text),
            ("Panel", self.panel),
        )
        self.setLayout(make_vbox(self.form, make_frame("rule")))


class LabelForm(QWidget):
    def __init__(self, changed: Changed, remove: Callable[[], object]) -> None:
        super().__init__()
        self.text = LineBox("Text of the label", lambda _: changed("text"))
        self.place = Picker("Place of the label", lambda _: changed("place"))
        self.place.setToolTip("Or drag it in the figure")
        self.panel = Picker("Panel of the label", lambda _: changed("panel"))
        self.remove = make_icon_button("Remove this label", remove, "remove")
        self.form = make_form(
            ("Label", make_hbox(self.text, self.remove, gap=2)),
            ("Place", self.place),
            ("Panel", self.panel),
        )
        self.setLayout(make_vbox(self.form, make_frame("rule")))


class OverlaysSection(Section):
    def __init__(self) -> None:
        super().__init__()
        # Those beyond the figure's own are hidden.
        self.lines: list[LineForm] = []
        self.labels: list[LabelForm] = []
        self._line_list, self._label_list = make_vbox(), make_vbox()
        self.add_line = make_tool_button("Line or band", self._add_line, icon="add")
        self.add_legal = make_tool_button("Legal size", self._add_legal_size, icon="add")
        self.add_label = make_tool_button("Label", self._add_label, icon="add")
        buttons = FlowLayout(self.add_line, self.add_legal, self.add_label, gap=4)
        self.setLayout(make_vbox(self._line_list, self._label_list, buttons))

    def _panel_of(self, line: ReferenceLine) -> Panel:
        panels = self.state.plain.panels
        return next((panel for panel in panels if panel.name == line.panel), panels[-1])

    def _axis_of(self, line: ReferenceLine) -> Axis:
        axis: Axis = getattr(self._panel_of(line), line.along)
        return axis

    def _list_directions(self, panel: Panel) -> dict[Literal["x", "y"], str]:
        return {a: name for a, name in _DIRECTIONS.items() if takes_numbers(getattr(panel, a))}

    def _find_size_axis(self) -> Literal["x", "y"] | None:
        panel = self.state.plain.panels[-1]
        return next((a for a in _DIRECTIONS if getattr(panel, a).label.endswith("(mm)")), None)

    def fill(self, with_text: bool) -> None:
        edits, panels = self.state.edits, name_panels(self.state.plain)
        self._show_forms("lines", self.lines, LineForm, self._line_list, self._change_line)
        self._show_forms("labels", self.labels, LabelForm, self._label_list, self._change_label)
        for form, line in zip(self.lines, edits.lines, strict=False):
            form.along.set_options(self._list_directions(self._panel_of(line)), line.along)
            form.panel.set_options({ALL_PANELS: "All panels"} | panels, line.panel)
            form.form.setRowVisible(form.panel, len(panels) > 1)
            if with_text:
                form.at.show_text(self.format_value(line.at, self._axis_of(line)))
                form.to.show_text(self.format_value(line.to, self._axis_of(line)))
                form.text.show_text(line.text)
        for row, label in zip(self.labels, edits.labels, strict=False):
            place = label.across, label.up
            row.place.set_options(_PLACES | {place: _PLACES.get(place, "As dragged")}, place)
            row.panel.set_options(panels, label.panel)
            row.form.setRowVisible(row.panel, len(panels) > 1)
            if with_text:
                row.text.show_text(label.text)
        self.add_line.setVisible(bool(self._list_directions(self.state.plain.panels[-1])))
        self.add_legal.setVisible(self._find_size_axis() is not None)

    def _show_forms(self, kind: str, forms: list[Any], make: Any, layout: Any, change: Any) -> None:
        count = len(getattr(self.state.edits, kind))
        for at in range(len(forms), count):
            forms.append(make(partial(change, at), partial(self._remove, kind, at)))
            layout.addWidget(forms[-1])
        for at, form in enumerate(forms):
            form.setVisible(at < count)

    def _put(self, kind: str, at: int, item: object, gesture: object = None) -> None:
        """In place of the one at `at`, or after the last. Only typing leaves the boxes alone."""
        items = getattr(self.state.edits, kind)
        self.change(gesture, **{kind: (*items[:at], *filter(None, [item]), *items[at + 1 :])})
        self.fill(gesture is None)

    def _remove(self, kind: str, at: int) -> None:
        self._put(kind, at, None)

    def _place_line(self, along: Literal["x", "y"], text: str = "") -> ReferenceLine:
        """In the middle, where it is seen; and in every panel that it would mean the same in."""
        panels = self.state.plain.panels
        labels = {axis.label for panel in panels if not (axis := getattr(panel, along)).bare}
        name = ALL_PANELS if len(labels) == 1 else panels[-1].name
        return ReferenceLine(along, choose_middle(panels[-1], along), None, text, name)

    def _append_line(self, line: ReferenceLine) -> None:
        self._put("lines", at := len(self.state.edits.lines), line)
        self.lines[at].at.setFocus()
        self.lines[at].at.selectAll()

    def _add_line(self) -> None:
        along = next(iter(self._list_directions(self.state.plain.panels[-1])))
        self._append_line(self._place_line(along))

    def _add_legal_size(self) -> None:
        """The species' own, if it has one. Otherwise the user types it."""
        line = self._place_line(self._find_size_axis() or "x", "Legal size")
        if size := self.state.legal_size_mm:
            line = replace(line, at=size, text=f"Legal size ({format_exact(size)} mm)")
        self._append_line(line)

    def _change_line(self, at: int, what: str) -> None:
        form, line = self.lines[at], self.state.edits.lines[at]
        if what == "along":
            self._put("lines", at, self._place_line(form.along.key, line.text))
        elif what == "panel":
            self._put("lines", at, replace(line, panel=form.panel.key))
        elif what == "text":
            self._put("lines", at, replace(line, text=form.text.text()), ("line text", at))
        elif ends := self.read_range(form.at.text(), form.to.text(), self._axis_of(line)):
            if ends[0] is None:
                self.refused.emit("Type where the line stands.")
            else:
                self._put("lines", at, replace(line, at=ends[0], to=ends[1]), ("line", at))

    def _add_label(self) -> None:
        self._put("labels", at := len(self.state.edits.labels), FreeLabel("Label"))
        self.labels[at].text.setFocus()
        self.labels[at].text.selectAll()

    def _change_label(self, at: int, what: str) -> None:
        form = self.labels[at]
        label = FreeLabel(form.text.text(), form.place.key[0], form.place.key[1], form.panel.key)
        self._put("labels", at, label, ("label", at) if what == "text" else None)
