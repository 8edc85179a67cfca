"""Each series' name, colour, marker, line and visibility."""

from functools import partial
from typing import Any

from msgspec.structs import replace
from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QColor, QIcon, QPainter, QPixmap
from PySide6.QtWidgets import QColorDialog, QToolButton

from crabwise.core.analysis.figure_edits import GroupStyle, SeriesEdits
from crabwise.core.analysis.rendering import Palette, choose_palette, mark_symbol
from crabwise.core.analysis.series import Series, list_series, name_groups
from crabwise.gui.widgets.controls import (
    make_icon_button,
    make_label,
    make_tool_button,
    open_dialog,
    show_text,
)
from crabwise.gui.widgets.layouts import STRETCH, make_hbox, make_vbox, wrap_layout
from crabwise.gui.widgets.ordered_list import OrderedList, Row
from crabwise.gui.widgets.pickers import Picker
from crabwise.gui.widgets.style.section import Section
from crabwise.gui.widgets.text_boxes import LineBox, make_form

_SYMBOLS = {
    "circle": "● Circle",
    "square": "■ Square",
    "triangle": "▲ Triangle",
    "diamond": "◆ Diamond",
    "wedge": "▼ Wedge",
    "star": "★ Star",
    "cross": "× Cross",
    "none": "None",
}
_DASHES = {"solid": "Solid", "dashed": "Dashed", "dotted": "Dotted", "none": "None"}
_SWATCHES, _SWATCH = 9, 14


def _make_swatch(rgb: str) -> QIcon:
    picture = QPixmap(2 * _SWATCH, 2 * _SWATCH)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QColor("#848f9a"))
        painter.setBrush(QColor(rgb))
        painter.drawRoundedRect(picture.rect().adjusted(1, 1, -1, -1), 5, 5)
    icon = QIcon(picture)
    # Or Qt would tint that of the chosen row.
    icon.addPixmap(picture, QIcon.Mode.Selected)
    return icon


class SeriesSection(Section):
    # A group's label, and its new style throughout the project.
    group_edited = Signal(str, object)
    # A group's label, its new name throughout the project, and this figure's edits to go with it.
    group_renamed = Signal(str, str, object)

    def __init__(self) -> None:
        super().__init__()
        self._series: dict[str, Series] = {}
        # The series' edits, with the names that their groups have throughout the project.
        self._named: dict[str, SeriesEdits] = {}
        self._colours: list[str] = []
        self.list = OrderedList("Series", movable=False, most_rows=6)
        self.list.chosen.connect(lambda _: self._fill_form(True))
        self.list.ticked.connect(lambda key, shown: self._change_series(key, hidden=not shown))
        self.name = LineBox("Name of the series", self._rename, "not in the legend")
        self.swatches = [self._make_swatch_button(at) for at in range(_SWATCHES)]
        self.other = make_icon_button("Any other colour…", self._ask_colour, "style")
        self._colour_row = wrap_layout(make_hbox(*self.swatches, STRETCH, self.other, gap=0))
        self.symbol = Picker("Marker", partial(self._restyle, "symbol"))
        self.dash = Picker("Line", partial(self._restyle, "dash"))
        self._reach = make_label(muted=True, wrap=True, size="caption")
        self._form = make_form(
            ("Name", self.name),
            ("Colour", self._colour_row),
            ("Marker", self.symbol),
            ("Line", self.dash),
        )
        self._details = wrap_layout(make_vbox(self._form, self._reach, gap=4))
        self.setLayout(make_vbox(self.list, self._details))

    def _make_swatch_button(self, at: int) -> QToolButton:
        button = make_tool_button("", lambda: self._restyle("rgb", self._colours[at]), look="tab")
        button.setCheckable(True)
        button.setIconSize(QSize(_SWATCH, _SWATCH))
        button.setFixedSize(21, 23)
        return button

    @property
    def _palette(self) -> Palette:
        return choose_palette(self.state.plain.look.palette)

    def _edits_of(self, key: str) -> SeriesEdits:
        return self.state.edits.series.get(key, SeriesEdits())

    def _colour_of(self, series: Series) -> str:
        shared = self.state.group_styles.get(series.group, GroupStyle()).rgb
        return self._edits_of(series.id).rgb or shared or self._palette.mark_colour(series.main)

    def _name_of(self, series: Series) -> str | None:
        """The user's, if they have given one."""
        return self._named.get(series.id, SeriesEdits()).name

    def choose(self, key: str) -> None:
        self.list.show_rows(self.list.rows, key)
        self._fill_form(True)

    def fill(self, with_text: bool) -> None:
        state = self.state
        self._series = {each.id: each for each in list_series(state.plain.panels)}
        self._named = name_groups(state.edits, state.plain.panels, state.group_styles).series
        before = self.list.key
        self.list.show_rows(
            [
                Row(
                    key,
                    self._name_of(each) or each.label,
                    not self._edits_of(key).hidden,
                    _make_swatch(self._colour_of(each)) if each.has_own_colour else None,
                )
                for key, each in self._series.items()
            ]
        )
        self._fill_form(with_text or before != self.list.key)

    def _fill_form(self, with_text: bool) -> None:
        self._details.setVisible(self.list.key is not None)
        if not (series := self._series.get(self.list.key)):
            return
        edits, points, line = self._edits_of(series.id), series.points, series.line
        if with_text:
            name = self._name_of(series)
            self.name.show_text(series.main.label if name is None else name)
        self._show_swatches(self._colour_of(series))
        shared = self.state.group_styles.get(series.group)
        symbol = ((shared and shared.symbol) or mark_symbol(points)) if points else "none"
        self.symbol.set_options(_SYMBOLS, edits.symbol or symbol)
        self.dash.set_options(_DASHES, edits.dash or (line.dash if line else "none"))
        self._form.setRowVisible(self._colour_row, series.has_own_colour)
        for picker in (self.symbol, self.dash):
            self._form.setRowVisible(picker, bool(points or line))
        what = "name, colour and marker" if series.is_named_by_group else "colour and marker"
        reach = f"This group has the same {what} in every figure of the project."
        show_text(self._reach, "" if shared is None else reach)

    def _show_swatches(self, current: str) -> None:
        colours = [*self._palette.colours[: _SWATCHES - 1], self._palette.ink]
        for at, button in enumerate(self.swatches):
            if colours != self._colours:
                button.setVisible(at < len(colours))
                button.setIcon(_make_swatch(colours[at % len(colours)]))
                button.setAccessibleName(f"Colour {at + 1}")
            button.setChecked(colours[at % len(colours)] == current)
        self._colours = colours

    def _ask_colour(self) -> None:
        dialog = QColorDialog(QColor(self._colour_of(self._series[self.list.key])), self)
        dialog.colorSelected.connect(lambda colour: self._restyle("rgb", colour.name()))
        open_dialog(dialog)

    def _rename(self, text: str) -> None:
        key, edits = self.list.key, self.state.edits
        series = self._series[key]
        if series.group in self.state.group_styles and series.is_named_by_group:
            # A blank takes it out of this figure's legend only.
            own = replace(self._edits_of(key), name=None if text else "")
            changed = replace(edits, series=edits.series | {key: own})
            self.group_renamed.emit(series.group, text, changed)
        else:
            self._change_series(key, ("name", key), name=text)

    def _restyle(self, what: str, value: str) -> None:
        series = self._series[self.list.key]
        shared = self.state.group_styles.get(series.group)
        # Whether a figure has lines and markers at all is its own business.
        has_marker = series.points is not None and self._edits_of(series.id).symbol is None
        if shared is not None and (
            what == "rgb" or (what == "symbol" and value != "none" and has_marker)
        ):
            self.group_edited.emit(series.group, replace(shared, **{what: value}))
        else:
            self._change_series(series.id, **{what: value})
        self._fill_form(False)

    def _change_series(self, key: str, gesture: object = None, **changes: Any) -> None:
        own = replace(self._edits_of(key), **changes)
        self.change(gesture, series=self.state.edits.series | {key: own})
