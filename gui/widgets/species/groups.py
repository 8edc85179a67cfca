"""A group of a species' constants, which folds away under its heading."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtWidgets import QGridLayout, QMenu, QWidget

from crabwise.core.analysis.setting_kinds import SmallTable
from crabwise.core.analysis.settings import Setting
from crabwise.core.analysis.species_constants import ConstantGroup
from crabwise.gui.widgets.controls import (
    FoldButton,
    Notice,
    format_tooltip,
    make_label,
    make_tool_button,
)
from crabwise.gui.widgets.layouts import STRETCH, make_hbox, make_vbox, wrap_layout
from crabwise.gui.widgets.settings.editors import create_editor
from crabwise.gui.widgets.settings.species import SourceLine

# A constant's name, and what was typed for it.
EditCallback = Callable[[str, Any], object]


class ConstantField:
    def __init__(self, constant: Setting[Any], on_edit: EditCallback) -> None:
        self.constant = constant
        self.editor = create_editor(constant, partial(on_edit, constant.name), lambda *_: None)
        self.editor.widget.setToolTip(format_tooltip(f"This takes {constant.describe()}."))
        self.source, self.error = SourceLine(), Notice("bad")

    def add_to(self, grid: QGridLayout) -> None:
        row, widget = grid.rowCount(), self.editor.widget
        grid.addWidget(make_label(self.constant.header), row, 0)
        if isinstance(self.constant, SmallTable):
            grid.addWidget(self.source, row, 1, 1, 2)
            grid.addWidget(widget, row + 1, 0, 1, 3)
        else:
            widget.setFixedWidth(max(self.editor.width, 110))
            grid.addLayout(line := make_hbox(widget, self.source), row, 1, 1, 2)
            line.setStretch(1, 1)
            line.setSpacing(10)
        grid.addWidget(self.error, grid.rowCount(), 0, 1, 3)


def make_field_grid(owner: QWidget) -> QGridLayout:
    """With its labels as wide as those of every other, so that the fields line up."""
    grid = QGridLayout()
    grid.setVerticalSpacing(4)
    grid.setColumnMinimumWidth(0, owner.fontMetrics().horizontalAdvance("n" * 24))
    grid.setColumnStretch(2, 1)
    return grid


class GroupPanel(QWidget):
    def __init__(self, group: ConstantGroup, on_edit: EditCallback, is_open: bool) -> None:
        super().__init__()
        self.group = group
        self.heading = FoldButton(group.label, bold=True)
        self.sources = QMenu(self)
        self.take = make_tool_button("Take from", self.sources, "An analysis, or a preset")
        self.notice = Notice("bad")
        self.fields = {each.name: ConstantField(each, on_edit) for each in group.constants}
        grid = make_field_grid(self)
        for field in self.fields.values():
            field.add_to(grid)
        layout = make_vbox(make_label(group.help, wrap=True, muted=True), self.notice, grid)
        layout.setContentsMargins(24, 0, 0, 8)
        self._body = wrap_layout(layout)
        self.setLayout(whole := make_vbox(make_hbox(self.heading, STRETCH, self.take), self._body))
        whole.setSpacing(0)
        self.heading.turned.connect(self.set_open)
        self.set_open(is_open)

    def set_open(self, is_open: bool) -> None:
        self.heading.set_open(is_open)
        self._body.setVisible(is_open)
        self.take.setVisible(is_open)
