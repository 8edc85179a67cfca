"""A figure's titles, and the labels, ranges and scales of its axes and its colour bar."""

from dataclasses import replace as replace_axis
from functools import partial
from typing import Any

from msgspec.structs import replace
from PySide6.QtWidgets import QCheckBox

from crabwise.core.analysis.figure import Axis, Image, Panel
from crabwise.core.analysis.figure_edits import ALL_PANELS, AxisEdits, PanelEdits
from crabwise.core.analysis.styling import merge_panel_edits
from crabwise.gui.widgets.controls import make_label
from crabwise.gui.widgets.layouts import make_hbox, wrap_layout
from crabwise.gui.widgets.pickers import Picker
from crabwise.gui.widgets.style.section import Section, name_panels, takes_numbers
from crabwise.gui.widgets.text_boxes import LineBox, make_form

_AXES = {"x": "X axis", "y": "Y axis", "colour": "Colours"}


class AxesSection(Section):
    def __init__(self) -> None:
        super().__init__()
        self._identity: object = None
        self.panel = Picker("Panel", lambda _: self.fill(True))
        self.boxes = {
            "title": LineBox("Title", lambda text: self.change("title", title=text)),
            "panel_title": LineBox("Panel title", self._retitle),
        }
        self.logs: dict[str, QCheckBox] = {}
        self._form = make_form(
            ("Title", self.boxes["title"]),
            ("Panel", self.panel),
            ("Its title", self.boxes["panel_title"]),
        )
        self._ranges = {}
        for along, name in _AXES.items():
            label = LineBox(f"{name}: label", partial(self._relabel, along))
            low, high = (
                LineBox(f"{name}: {end}", partial(self._set_range, along), "automatic")
                for end in ("from", "to")
            )
            self.boxes |= {f"{along}_label": label, f"{along}_low": low, f"{along}_high": high}
            log = self.logs[along] = QCheckBox("Logarithmic")
            log.setAccessibleName(f"{name}: logarithmic")
            log.clicked.connect(partial(self._set_log, along))
            self._ranges[along] = wrap_layout(make_hbox(low, make_label("to"), high, gap=6))
            self._form.addRow(name, label)
            self._form.addRow("from", self._ranges[along])
            self._form.addRow(" ", log)
        self.setLayout(self._form)

    @property
    def _panels(self) -> list[Panel]:
        return [p for p in self.state.plain.panels if self.panel.key in (ALL_PANELS, p.name)]

    def _find_axis(self, along: str) -> Axis | None:
        """As the method drew it, but on the scale that the user chose."""
        axis: Axis
        if along == "colour":
            if not (panel := next((p for p in self._panels if p.coloured), None)):
                return None
            assert panel.coloured
            axis = Axis(panel.colour_bar, "log" if panel.coloured.colour_scale.is_log else "linear")
        else:
            panels = self.state.plain.panels if self._is_stacked(along) else self._panels
            axes = [getattr(panel, along) for panel in panels]
            axis = axes[-1]
            if not all(each.bare or each.label == axis.label for each in axes):
                axis = replace_axis(axis, label="")
        is_log = self._edits_of(along).is_log
        is_chosen = is_log is not None and axis.scale in ("linear", "log")
        return replace_axis(axis, scale="log" if is_log else "linear") if is_chosen else axis

    def _is_stacked(self, along: str) -> bool:
        """Panels that name their ticks together must keep the same axis."""
        return along == "x" and any(panel.x.bare for panel in self.state.plain.panels)

    def _edits_of(self, along: str) -> AxisEdits:
        edits: AxisEdits = getattr(merge_panel_edits(self.state.edits, self.panel.key), along)
        return edits

    def fill(self, with_text: bool) -> None:
        state, figure = self.state, self.state.plain
        names, current = name_panels(figure), self.panel.key
        if state.identity != self._identity:
            is_alike = figure.is_grid or len({panel.y.label for panel in figure.panels}) == 1
            self._identity, current = (
                state.identity,
                ALL_PANELS if is_alike else figure.panels[0].name,
            )
        self.panel.set_options(
            ({ALL_PANELS: "All panels"} if len(names) > 1 else {}) | names, current
        )
        self._form.setRowVisible(self.panel, len(names) > 1)
        is_one_of_many = len(names) > 1 and self.panel.key != ALL_PANELS
        self._form.setRowVisible(self.boxes["panel_title"], is_one_of_many)
        own_title = merge_panel_edits(state.edits, self.panel.key).title
        texts = {
            "title": figure.title if state.edits.title is None else state.edits.title,
            "panel_title": self._panels[0].title if own_title is None else own_title,
        }
        for along in _AXES:
            axis, edits = self._find_axis(along), self._edits_of(along)
            self._form.setRowVisible(self.boxes[f"{along}_label"], axis is not None)
            self._form.setRowVisible(self._ranges[along], bool(axis and takes_numbers(axis)))
            self._form.setRowVisible(self.logs[along], bool(axis and self._can_be_log(along, axis)))
            if axis:
                self.logs[along].setChecked(axis.scale == "log")
                texts[f"{along}_label"] = axis.label if edits.label is None else edits.label
                for end, value in zip(("low", "high"), edits.range, strict=True):
                    texts[f"{along}_{end}"] = self.format_value(value, axis)
        for name, text in texts.items() if with_text else ():
            self.boxes[name].show_text(text)

    def _can_be_log(self, along: str, axis: Axis) -> bool:
        # An image's cells are equal on the axes that it was made for.
        has_image = along != "colour" and any(
            isinstance(mark, Image) for panel in self._panels for mark in panel.marks
        )
        return axis.scale in ("linear", "log") and not has_image

    def _retitle(self, text: str) -> None:
        panels, key = self.state.edits.panels, self.panel.key
        own = replace(panels.get(key, PanelEdits()), title=text)
        self.change(("panel title", key), panels=panels | {key: own})

    def _relabel(self, along: str, text: str) -> None:
        self._change_axis(along, (along, "label"), label=text)

    def _set_range(self, along: str, _text: str) -> None:
        low, high = (self.boxes[f"{along}_{end}"].text() for end in ("low", "high"))
        if (axis := self._find_axis(along)) and (ends := self.read_range(low, high, axis)):
            self._change_axis(along, (along, "range"), range=ends)

    def _set_log(self, along: str, *_: object) -> None:
        is_log, ends = self.logs[along].isChecked(), self._edits_of(along).range
        kept = tuple(None if is_log and (end or 0) <= 0 else end for end in ends)
        self._change_axis(along, None, is_log=is_log, range=kept)
        self.fill(True)

    def _change_axis(self, along: str, gesture: object, **changes: Any) -> None:
        key = ALL_PANELS if self._is_stacked(along) else self.panel.key
        panels = {key: PanelEdits()} | self.state.edits.panels
        # What is set for all the panels replaces what any one of them had.
        cleared = {name: getattr(AxisEdits(), name) for name in changes if key == ALL_PANELS}
        panels = {
            name: replace(
                own,
                **{along: replace(getattr(own, along), **(changes if name == key else cleared))},
            )
            for name, own in panels.items()
        }
        self.change(gesture and (gesture, key), panels=panels)
