"""The dialog's layout. It passes on raw input, which the controller parses."""

from collections.abc import Callable, Collection, Mapping
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QCompleter,
    QDialog,
    QLineEdit,
    QWidget,
)

from crabwise.core.analysis.species import Species
from crabwise.core.analysis.species_constants import CONSTANT_GROUPS, LEGAL_SIZE
from crabwise.gui.widgets.controls import Notice, make_button, make_dialog_buttons, make_label
from crabwise.gui.widgets.layouts import (
    STRETCH,
    ScrollingPage,
    finish_layouts,
    make_hbox,
    make_vbox,
    wrap_layout,
)
from crabwise.gui.widgets.pickers import Picker
from crabwise.gui.widgets.qt_errors import report_exceptions
from crabwise.gui.widgets.species.groups import ConstantField, GroupPanel, make_field_grid

_MEASURES = ("carapace width", "carapace length", "total length", "fork length")
_WIDTH, _HEIGHT = 720, 640


@report_exceptions
class SpeciesDialog(QDialog):
    # A constant's name, and what was typed for it.
    edited = Signal(str, object)
    # The key of the option that was picked under "Start from".
    started = Signal(object)
    deleted = Signal()

    def __init__(
        self,
        parent: QWidget,
        species: Species,
        starts: Mapping[Any, str],
        used: Collection[str],
        reach: str,
    ) -> None:
        """`starts` is empty unless the species is new. `used` has the method's constants."""
        super().__init__(parent)
        self.setWindowTitle("New species" if starts else "Edit species")
        self.may_accept: Callable[[], bool] = lambda: True
        self.may_reject: Callable[[], bool] = lambda: True
        self.start = Picker("Start from", self.started.emit).set_options(starts)
        self.name, self.name_error = QLineEdit(species.name), Notice("bad")
        self.name.setPlaceholderText("As the answers should name it")
        self.latin = QLineEdit(species.latin, placeholderText="Genus species")
        italic = self.latin.font()
        italic.setItalic(True)
        self.latin.setFont(italic)
        self.measure = QLineEdit(species.measure, placeholderText="Such as carapace width")
        completer = QCompleter(_MEASURES, self.measure)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self.measure.setCompleter(completer)
        self.fields = {LEGAL_SIZE.name: ConstantField(LEGAL_SIZE, self.edited.emit)}
        self.panels: dict[str, GroupPanel] = {}
        page = make_vbox(self._make_names(bool(starts)), *self._make_groups(species, used), STRETCH)
        page.setContentsMargins(0, 0, 8, 0)
        page.setSpacing(2)
        self._scroll = ScrollingPage(page)

        delete = make_button("&Delete species", self.deleted.emit)
        buttons, _ = make_dialog_buttons(self, "Add" if starts else "OK")
        bottom = make_hbox(delete, make_label(reach, wrap=True, muted=True), buttons)
        bottom.setStretch(1, 1)
        self.setLayout(make_vbox(self._scroll, bottom, margin=12))
        delete.setVisible(not starts)
        self.resize(_WIDTH, _HEIGHT)
        self.name.setFocus()

    def _make_names(self, is_new: bool) -> QWidget:
        grid = make_field_grid(self)
        rows: dict[str, QWidget] = {"&Start from": self.start} if is_new else {}
        rows |= {"&Name": self.name, "&Latin name": self.latin, "What is &measured": self.measure}
        for text, widget in rows.items():
            label, row = make_label(text), grid.rowCount()
            label.setBuddy(widget)
            widget.setAccessibleName(text.replace("&", ""))
            grid.addWidget(label, row, 0)
            grid.addWidget(widget, row, 1, 1, 2)
            if widget is self.name:
                grid.addWidget(self.name_error, row + 1, 1, 1, 2)
        self.fields[LEGAL_SIZE.name].add_to(grid)
        grid.setContentsMargins(24, 0, 0, 0)
        return wrap_layout(grid)

    def _make_groups(self, species: Species, used: Collection[str]) -> list[QWidget]:
        """The current method's first, in its order. The rest are folded away if they are empty."""
        first = [g for name in used for g in CONSTANT_GROUPS if name in g.names]
        rest = [group for group in CONSTANT_GROUPS if group not in first]
        widgets: list[QWidget] = []
        for title, groups in (
            ("Constants that this method uses", first),
            ("Other constants" if first else "Constants", rest),
        ):
            if groups:
                widgets.append(heading := make_label(title, bold=True, muted=True))
                heading.setContentsMargins(0, 12, 0, 2)
            for group in {each.label: each for each in groups}.values():
                is_open = groups is first or not species.constants.keys().isdisjoint(group.names)
                widgets.append(panel := GroupPanel(group, self.edited.emit, is_open))
                self.panels[group.label] = panel
                self.fields |= panel.fields
        return widgets

    def commit(self) -> None:
        for field in self.fields.values():
            field.editor.commit()

    def reveal(self, widget: QWidget, notice: Notice) -> None:
        """Go to a field, with the notice about it in view."""
        for panel in self.panels.values():
            if panel.isAncestorOf(widget):
                panel.set_open(True)
        # What has just been shown has no place until the layouts have run.
        finish_layouts()
        self._scroll.ensureWidgetVisible(widget)
        self._scroll.ensureWidgetVisible(notice)
        widget.setFocus()

    def accept(self) -> None:
        if self.may_accept():
            super().accept()

    def reject(self) -> None:
        if self.may_reject():
            super().reject()
