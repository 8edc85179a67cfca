"""A method's settings, laid out from its declaration."""

from collections.abc import Collection, Mapping, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QFrame,
    QGridLayout,
    QLineEdit,
    QMenu,
    QPushButton,
    QScrollArea,
    QWidget,
)

from crabwise.core.analysis.method import Method
from crabwise.core.analysis.species import ROLE_LABELS, Source, SpeciesRole
from crabwise.gui.widgets.controls import (
    STRETCH,
    Notice,
    make_hbox,
    make_label,
    make_tool_button,
    make_vbox,
    wrap_layout,
)
from crabwise.gui.widgets.settings.editors import (
    SettingEditor,
    create_editor,
    format_setting_tooltip,
)
from crabwise.gui.widgets.settings.species import SourceLine, SpeciesPicker


class SettingsForm(QWidget):
    # The setting's name, and what was typed or chosen.
    changed = Signal(str, object)
    # The setting's name, its slider's value, and whether the slider has been let go.
    dragged = Signal(str, object, bool)
    # The name of a setting that is to follow its species again.
    followed = Signal(str)
    # A role, and what its `SpeciesPicker` gave.
    species_picked = Signal(str, object)

    def __init__(self) -> None:
        super().__init__()
        self.editors: dict[str, SettingEditor] = {}
        self.error_notices: dict[str, Notice] = {}
        self.source_lines: dict[str, SourceLine] = {}
        self.species_pickers: dict[SpeciesRole, SpeciesPicker] = {}
        self._shown_states: dict[str, object] = {}
        self._rows: dict[str, list[QWidget]] = {}
        self._sections: list[tuple[QWidget, list[str]]] = []
        self._analysis_id = ""
        self.presets = QMenu(self)
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setFrameShape(QFrame.Shape.NoFrame)
        self._scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._bar = wrap_layout(
            make_hbox(
                make_label("Settings", bold=True),
                STRETCH,
                make_tool_button("Presets", self.presets),
            )
        )
        self.setLayout(make_vbox(self._bar, self._scroll))

    def show_settings(
        self,
        analysis_id: str,
        method: Method[Any],
        values: Mapping[str, Any],
        decimal: str,
        headers: Mapping[str, Sequence[str]],
        hidden: Collection[str],
        sources: Mapping[str, Source],
    ) -> None:
        """`headers` are the columns that each column setting can choose from."""
        if analysis_id != self._analysis_id:
            self._analysis_id, self._shown_states = analysis_id, {}
            self._build(method)
            self._bar.setVisible(bool(method.settings))
        for name, editor in self.editors.items():
            for widget in self._rows[name]:
                widget.setVisible(name not in hidden)
            state = (values[name], decimal, headers.get(name, ()))
            # Only a changed value may replace what the user has typed, refused or not.
            if state != self._shown_states.get(name):
                self._shown_states[name] = state
                editor.show(*state)
                self.error_notices[name].show_message("")
        for name, line in self.source_lines.items():
            line.show_source(sources.get(name))
            line.setVisible(name in sources and name not in hidden)
        for heading, names in self._sections:
            heading.setVisible(any(name not in hidden for name in names))

    def _build(self, method: Method[Any]) -> None:
        grid = QGridLayout()
        grid.setVerticalSpacing(4)
        grid.setColumnStretch(0, 1)
        self.editors, self.error_notices, self._rows, self._sections = {}, {}, {}, []
        self.source_lines = {}
        for setting in method.settings:
            if setting.section:
                heading = make_label(setting.section, bold=True, muted=True)
                heading.setContentsMargins(0, 8, 0, 0)
                grid.addWidget(heading, grid.rowCount(), 0, 1, 2)
                self._sections.append((heading, []))
            for _, names in self._sections[-1:]:
                names.append(setting.name)
            editor = create_editor(
                setting,
                partial(self.changed.emit, setting.name),
                partial(self.dragged.emit, setting.name),
            )
            name = make_label(setting.header, wrap=True)
            name.setToolTip(format_setting_tooltip(setting))
            self._rows[setting.name] = [name, editor.widget]
            grid_row = grid.rowCount()
            grid.addWidget(name, grid_row, 0, 1, 2 if editor.is_wide else 1)
            if editor.is_wide:
                grid.addWidget(editor.widget, grid_row + 1, 0, 1, 2)
            else:
                editor.widget.setFixedWidth(9 * self.fontMetrics().height() // 2)
                grid.addWidget(editor.widget, grid_row, 1)
            if editor.slider:
                grid.addWidget(editor.slider, grid.rowCount(), 0, 1, 2)
                self._rows[setting.name].append(editor.slider)
            if setting.constant:
                line = SourceLine(partial(self._follow, setting.name))
                line.setContentsMargins(10, 0, 0, 2)
                grid.addWidget(line, grid.rowCount(), 0, 1, 2)
                self.source_lines[setting.name] = line
            self.editors[setting.name], self.error_notices[setting.name] = editor, Notice("bad")
            grid.addWidget(self.error_notices[setting.name], grid.rowCount(), 0, 1, 2)
        if old := self._scroll.takeWidget():
            old.deleteLater()
        self._scroll.setWidget(wrap_layout(make_vbox(self._build_pickers(method), grid, STRETCH)))

    def _build_pickers(self, method: Method[Any]) -> QGridLayout:
        grid, self.species_pickers = QGridLayout(), {}
        grid.setVerticalSpacing(4)
        grid.setColumnStretch(1, 1)
        if set(method.species_roles) - {"subject"}:
            grid.addWidget(make_label("Species", bold=True, muted=True), 0, 0, 1, 2)
        for row, role in enumerate(method.species_roles, 1):
            picker = SpeciesPicker(ROLE_LABELS[role], partial(self.species_picked.emit, role))
            grid.addWidget(make_label(ROLE_LABELS[role]), row, 0)
            grid.addWidget(picker, row, 1)
            self.species_pickers[role] = picker
        return grid

    def _follow(self, name: str) -> None:
        # The button is about to be hidden, and would pass the focus to whatever comes next.
        self.editors[name].widget.setFocus()
        self.followed.emit(name)

    def commit(self) -> None:
        for editor in list(self.editors.values()):
            editor.commit()

    def open_editor(self, name: str) -> None:
        """Ready for the user's choice: with its list open, or its text selected."""
        self.reveal(name)
        match widget := self.editors[name].widget:
            case QLineEdit():
                widget.selectAll()
            case QComboBox():
                widget.showPopup()
            case QPushButton() if menu := widget.menu():
                menu.popup(widget.mapToGlobal(widget.rect().bottomLeft()))

    def reveal(self, name: str) -> None:
        self._scroll.ensureWidgetVisible(self.editors[name].widget)
        self.editors[name].widget.setFocus()
