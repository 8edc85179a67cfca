"""Where things stand in a figure: its panels, its legend, and the order of its groups."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox

from crabwise.core.analysis.figure import Figure
from crabwise.core.analysis.figure_edits import MOST_COLUMNS
from crabwise.core.analysis.ordering import list_categories, list_legend, sort_by_order
from crabwise.core.analysis.styling import panel_key
from crabwise.gui.widgets.controls import make_label, make_tool_button
from crabwise.gui.widgets.layouts import STRETCH, make_hbox, make_vbox, wrap_layout
from crabwise.gui.widgets.ordered_list import OrderedList, Row
from crabwise.gui.widgets.pickers import Picker
from crabwise.gui.widgets.style.section import Section
from crabwise.gui.widgets.text_boxes import LineBox, make_form

_LEGEND_PLACES = {
    "below": "Below",
    "above": "Above",
    "right": "To the right",
    "top-left": "Inside, top left",
    "top-right": "Inside, top right",
    "bottom-left": "Inside, bottom left",
    "bottom-right": "Inside, bottom right",
    "none": "None",
}
_KINDS = {"categories": "The axis", "legend": "The legend", "panels": "The panels"}


def _name_groups(figure: Figure) -> dict[str, str]:
    """By what each panel is hidden and ordered by. Its letter would change with its place."""
    return {panel_key(p): p.group or p.title or p.y.label or p.name for p in figure.panels}


class OrderSection(Section):
    def __init__(self) -> None:
        super().__init__()
        self.legend = Picker("Place of the legend", lambda place: self.change(legend=place))
        self.kind = Picker("Order of", lambda _: self.fill(True))
        self.list = OrderedList("Groups, in order")
        self.list.reordered.connect(self._reorder)
        self.list.chosen.connect(lambda _: self._show_name())
        self.name = LineBox("Name of the group", self._rename)
        self._form = make_form(("Legend", self.legend), ("Order of", self.kind))
        self._naming = wrap_layout(make_form(("Name", self.name)))
        tools = make_hbox(self._naming, self.list.make_buttons(), grow=self._naming)
        tools.insertStretch(1, 0)
        self._ordering = wrap_layout(make_vbox(self.list, tools, gap=4))
        self.setLayout(make_vbox(self._form, self._ordering, gap=6))

    def fill(self, with_text: bool) -> None:
        figure, edits = self.state.plain, self.state.edits
        self.legend.set_options(_LEGEND_PLACES, edits.legend or figure.legend_place)
        panels = _name_groups(figure)
        lists = {
            "categories": list_categories(figure),
            "legend": list_legend(figure),
            "panels": list(panels),
        }
        kinds = {kind: _KINDS[kind] for kind, labels in lists.items() if len(labels) > 1}
        self.kind.set_options(kinds, self.kind.key)
        self._form.setRowVisible(self.kind, bool(kinds))
        self._ordering.setVisible(bool(kinds))
        # A legend's entries are named as series, and a plain figure's panels by their titles.
        is_panels = self.kind.key == "panels"
        self._naming.setVisible(self.kind.key == "categories" or (is_panels and figure.is_grid))
        labels = sort_by_order(lists.get(self.kind.key, ()), str, edits.order)
        names = (panels if is_panels else {}) | {k: v for k, v in edits.names.items() if v}
        self.list.show_rows([Row(label, names.get(label, label)) for label in labels])
        if with_text:
            self._show_name()

    def _show_name(self) -> None:
        label = self.list.key or ""
        self.name.show_text(self.state.edits.names.get(label, label))

    def _reorder(self, labels: Sequence[str]) -> None:
        self.change(order=tuple(dict.fromkeys([*labels, *self.state.edits.order])))

    def _rename(self, text: str) -> None:
        self.change(("name", self.list.key), names=self.state.edits.names | {self.list.key: text})


class PanelsSection(Section):
    split_requested = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.as_grid, self.free_y = QCheckBox(), QCheckBox("Each panel has its own y axis")
        self.as_grid.clicked.connect(lambda: self.change(as_grid=self.as_grid.isChecked()))
        self.free_y.clicked.connect(lambda: self.change(free_y=self.free_y.isChecked()))
        self.columns = Picker("Columns", lambda count: self.change(columns=count))
        self._column_row = wrap_layout(make_form(("Columns", self.columns)))
        self.list = OrderedList("Panels shown", movable=False)
        self.list.ticked.connect(self._show_panel)
        self.split = make_tool_button(
            "A panel for each…", self.split_requested.emit, icon="examples"
        )
        hint = "Month, site or sex, for instance. This splits a copy of the analysis."
        self._splitting = wrap_layout(
            make_vbox(
                make_hbox(self.split, STRETCH),
                make_label(hint, muted=True, wrap=True, size="caption"),
                gap=4,
            )
        )
        parts = self.as_grid, self._column_row, self.free_y, self.list, self._splitting
        self.setLayout(make_vbox(*parts, gap=6))

    def fill(self, with_text: bool) -> None:
        state, figure, edits = self.state, self.state.plain, self.state.edits
        self.as_grid.setText(f"Show all {len(state.subjects)} as a grid")
        self.as_grid.setChecked(edits.as_grid)
        self.as_grid.setVisible(bool(state.subjects))
        self.free_y.setChecked(edits.free_y)
        self.free_y.setVisible(figure.is_grid and figure.panels[0].y.scale in ("linear", "log"))
        counts = range(1, min(len(figure.panels), MOST_COLUMNS) + 1)
        self.columns.set_options({None: "Automatic"} | {n: str(n) for n in counts}, edits.columns)
        self._column_row.setVisible(len(counts) > 1)
        if state.subjects and edits.as_grid:
            names = {subject: subject for subject in state.subjects}
        else:
            names = _name_groups(figure)
        self.list.show_rows([Row(k, t, k not in edits.hidden_panels) for k, t in names.items()])
        self.list.setVisible(len(names) > 1)
        self._splitting.setVisible(state.can_split)

    def _show_panel(self, key: str, is_shown: bool) -> None:
        if is_shown or sum(bool(row.ticked) for row in self.list.rows) > 1:
            self.change(hidden_panels=self.state.edits.hidden_panels ^ {key})
        else:
            self.refused.emit("A figure needs at least one panel.")
            self.fill(False)
