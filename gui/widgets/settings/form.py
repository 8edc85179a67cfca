"""A method's settings, laid out from its declaration: the common ones, and the rest folded."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu, QScrollArea, QVBoxLayout, QWidget

from crabwise.core.analysis.method import Method
from crabwise.core.analysis.species import ROLE_LABELS, Source, SpeciesRole
from crabwise.gui.widgets.controls import FoldButton, make_label, make_tool_button
from crabwise.gui.widgets.layouts import STRETCH, finish_layouts, make_hbox, make_vbox, wrap_layout
from crabwise.gui.widgets.pickers import Picker
from crabwise.gui.widgets.settings.rows import LabelledControl, SettingRow
from crabwise.gui.widgets.settings.species import SpeciesPicker

_GAP = 6


@dataclass(frozen=True)
class SettingsState:
    analysis_id: str
    values: Mapping[str, Any]
    decimal: str
    # The columns or labels that each such setting can choose from.
    choices: Mapping[str, Sequence[str]]
    # Those that play no part just now, and those that are not at their defaults.
    hidden: Collection[str]
    changed: Collection[str]
    sources: Mapping[str, Source]


class LabelledPicker(LabelledControl):
    def __init__(self, picker: Picker) -> None:
        super().__init__(picker.accessibleName(), picker.wrap())
        self.picker = picker
        picker.currentTextChanged.connect(lambda text: self.arrange(picker.width_for(text)))


class _MethodPage(QWidget):
    """Kept for the method's next analysis, since building it takes long enough to feel."""

    def __init__(self, method: Method[Any], form: "SettingsForm") -> None:
        super().__init__()
        self._method, self._form = method, form
        self.rows: dict[str, SettingRow] = {}
        self.species_pickers: dict[SpeciesRole, SpeciesPicker] = {}
        self._headings: list[tuple[QWidget, list[str]]] = []
        self._shown: dict[str, object] = {}
        self._state: SettingsState | None = None
        names = [setting.name for setting in method.settings]
        common = method.common_settings or names
        self._folded = [name for name in names if name not in common]
        self.fold, self.count = FoldButton("More settings"), make_label(muted=True)
        self.fold.turned.connect(self.unfold)
        self._fold_bar = wrap_layout(make_hbox(self.fold, STRETCH, self.count))
        first, self._more_layout = make_vbox(gap=_GAP), make_vbox(gap=_GAP)
        self._more = wrap_layout(self._more_layout)
        self._more.hide()
        self.setLayout(make_vbox(first, self._fold_bar, self._more, gap=_GAP))
        for role in method.species_roles:
            picker = SpeciesPicker(ROLE_LABELS[role], partial(form.species_picked.emit, role))
            self.species_pickers[role] = picker
            first.addWidget(LabelledPicker(picker))
        self._add_rows(common, first)

    def _add_rows(self, names: Collection[str], layout: QVBoxLayout) -> None:
        section = headed = ""
        for setting in self._method.settings:
            section, name, form = setting.section or section, setting.name, self._form
            if name not in names:
                continue
            if section != headed:
                heading, headed = (
                    make_label(section, bold=True, muted=True, size="caption"),
                    section,
                )
                heading.setContentsMargins(0, 4, 0, 0)
                layout.addWidget(heading)
                self._headings.append((heading, []))
            if section:
                self._headings[-1][1].append(name)
            signals = form.changed.emit, form.dragged.emit, self._follow
            self.rows[name] = SettingRow(setting, *(partial(each, name) for each in signals))
            layout.addWidget(self.rows[name])

    def _follow(self, name: str) -> None:
        # The button is about to be hidden, and would pass the focus to whatever comes next.
        self.rows[name].control.setFocus()
        self._form.followed.emit(name)

    def unfold(self, is_open: bool) -> None:
        if is_open and self._folded[0] not in self.rows and self._state:
            self._add_rows(self._folded, self._more_layout)
            self.show_state(self._state)
        self.fold.set_open(is_open)
        self._more.setVisible(is_open)

    def find_row(self, name: str) -> SettingRow:
        if name in self._folded:
            self.unfold(True)
        return self.rows[name]

    def show_state(self, state: SettingsState) -> None:
        self._state = state
        for name, row in self.rows.items():
            row.setVisible(name not in state.hidden)
            shown = (
                state.analysis_id,
                state.values[name],
                state.decimal,
                state.choices.get(name, ()),
            )
            # Only a changed value may replace what the user has typed, refused or not.
            if shown != self._shown.get(name):
                self._shown[name] = shown
                row.show_value(*shown[1:])
            if row.source:
                row.source.show_source(state.sources.get(name))
                row.source.setVisible(name in state.sources)
        for heading, names in self._headings:
            heading.setVisible(any(name not in state.hidden for name in names))
        folded = [name for name in self._folded if name not in state.hidden]
        # What is out of sight must not change the answer unnoticed.
        changed = sum(name in state.changed for name in folded)
        self.count.setText(f"{changed} of {len(folded)} set" if changed else str(len(folded)))
        self._fold_bar.setVisible(bool(folded))


class SettingsForm(QWidget):
    # The setting's name, and what was typed or chosen.
    changed = Signal(str, object)
    # The setting's name, its slider's value, and whether the slider has been let go.
    dragged = Signal(str, object, bool)
    # The name of a setting that is to follow its species again.
    followed = Signal(str)
    # A role, and what its `SpeciesPicker` gave.
    species_picked = Signal(str, object)
    sheet_chosen = Signal(str)
    layout_chosen = Signal(str)

    def __init__(self, scroller: QScrollArea) -> None:
        super().__init__()
        self._scroller, self._pages = scroller, dict[str, _MethodPage]()
        self.presets = QMenu(self)
        self._presets_button = make_tool_button("Presets", self.presets, icon="presets")
        self.sheets = LabelledPicker(Picker("Sheet", self.sheet_chosen.emit))
        self.sheets.setToolTip("The sheet that this analysis reads. Analyses can share one.")
        self.layouts = LabelledPicker(Picker("Layout", self.layout_chosen.emit))
        self.layouts.setToolTip("How the counts are written down")
        heading = make_label("Settings", bold=True, muted=True)
        bar = make_hbox(heading, STRETCH, self._presets_button)
        self._layout = make_vbox(bar, self.sheets, self.layouts, gap=_GAP)
        self.setLayout(self._layout)
        self.page: _MethodPage | None = None

    @property
    def rows(self) -> Mapping[str, SettingRow]:
        return self.page.rows if self.page else {}

    @property
    def species_pickers(self) -> Mapping[SpeciesRole, SpeciesPicker]:
        return self.page.species_pickers if self.page else {}

    def show_settings(self, method: Method[Any], state: SettingsState) -> None:
        if method.name not in self._pages:
            self._pages[method.name] = _MethodPage(method, self)
            self._layout.addWidget(self._pages[method.name])
        old, self.page = self.page, self._pages[method.name]
        self.page.show_state(state)
        if old is not self.page:
            if old:
                old.hide()
            self.page.show()
            self._presets_button.setVisible(bool(method.settings))

    def commit(self) -> None:
        for row in list(self.rows.values()):
            row.editor.commit()

    def reveal(self, name: str) -> SettingRow:
        assert self.page
        row = self.page.find_row(name)
        self.bring_into_view(name)
        row.control.setFocus()
        return row

    def bring_into_view(self, name: str) -> None:
        # What has just been unfolded or shown has no place until the layouts have run.
        finish_layouts()
        self._scroller.ensureWidgetVisible(self.rows[name])
