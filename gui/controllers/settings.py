"""The settings form, and the user's presets for it."""

from collections.abc import Collection, Hashable, Mapping
from contextlib import suppress
from functools import cache, partial
from typing import Any

from PySide6.QtWidgets import QApplication

from crabwise.core.analysis.method import Method
from crabwise.core.analysis.setting_kinds import Columns, Labels, Lines, Outline, ShapesByLabel
from crabwise.core.analysis.settings import Setting
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import join_words, quote
from crabwise.core.project.column_choices import list_labels, offered_columns, offered_labels
from crabwise.core.project.edits import Edit, apply
from crabwise.core.project.history import Place
from crabwise.core.project.runner import settings_in_use
from crabwise.core.project.species_sources import describe_settings
from crabwise.core.project.studies import (
    find_dissenters,
    find_followers,
    restore_settings,
    stored_settings,
    update_settings,
)
from crabwise.core.sheets.form_input import parse_setting
from crabwise.gui.controllers.context import Context
from crabwise.gui.widgets.controls import escape_mnemonics
from crabwise.gui.widgets.dialogs import prompts
from crabwise.gui.widgets.settings.editors import FROM_FILE, FileFor
from crabwise.gui.widgets.settings.form import SettingsState


@cache
def _list_defaults(method: Method[Any]) -> dict[str, Any]:
    return method.checked_settings({})


def read_typed(context: Context, setting: Setting[Any], typed: Any) -> Any:
    """The value of what an editor passed on, or FROM_FILE if no file was chosen after all.

    Raises InputError if the setting refuses it.
    """
    if typed is not FROM_FILE:
        return parse_setting(setting, typed, context.document.locale)
    from crabwise.core.importers.setting_files import read_setting

    is_shape = isinstance(setting, Outline | Lines | ShapesByLabel)
    kinds = "Outlines (*.geojson *.json)" if is_shape else "Tables (*.csv *.txt *.xlsx)"
    parent = QApplication.activeModalWidget() or context.window
    path = prompts.ask_open_path(parent, setting.label, context.preferences.last_folder, kinds)
    if not path:
        return FROM_FILE
    context.preferences.remember_input(path)
    return read_setting(setting, path)


class SettingsController:
    def __init__(self, context: Context) -> None:
        self._context, self._document, self._form = (
            context,
            context.document,
            context.window.settings,
        )
        self._gesture = object()
        # Where a drag has got to while the worker was busy, its analysis, and if it is in a figure.
        self._dragged: tuple[str, Mapping[str, Any], bool] | None = None
        self._form.changed.connect(self._on_edited)
        self._form.dragged.connect(lambda name, value, over: self.drag({name: value}, over))
        self._form.followed.connect(lambda name: context.attempt(partial(self._follow, name)))
        context.worker.idle.connect(self._apply_pending_drag)
        self._form.presets.aboutToShow.connect(self._list_presets)
        self._document.analysis_changed.connect(self._show)
        self._document.revealed.connect(
            lambda place: self._form.reveal(place.setting) if place.setting else None
        )

    def _show(self) -> None:
        document, method, values = self._document, self._document.method, self._document.settings
        project, analysis = document.project, document.analysis
        in_use, stored = settings_in_use(project, analysis), stored_settings(project, analysis)
        defaults, choices = _list_defaults(method), {}
        for setting in method.settings:
            if isinstance(setting, Columns):
                choices[setting.name] = offered_columns(project, analysis, setting)
            elif isinstance(setting, Labels):
                choices[setting.name] = offered_labels(project, analysis, setting)
            elif isinstance(setting, ShapesByLabel) and setting.labels:
                sheet, column = setting.labels
                choices[setting.name] = list_labels(project, analysis, [sheet], [column])
        state = SettingsState(
            analysis.id,
            values,
            document.locale.decimal,
            choices,
            hidden=values.keys() - in_use.keys(),
            changed=[name for name in values if stored[name] != defaults[name]],
            sources=describe_settings(project, analysis),
        )
        self._form.show_settings(method, state)

    def set(
        self, values: Mapping[str, Any], gesture: Hashable = None, in_figure: bool = False
    ) -> None:
        """Raises InputError for a value that its setting refuses.

        A change `in_figure` brings no figure forward, which would move it from under the pointer.
        """
        project, analysis = self._document.project, self._document.analysis
        self._change(update_settings(project, analysis, values), values, gesture, in_figure)

    def _restore(self, values: Mapping[str, Any]) -> None:
        project, analysis = self._document.project, self._document.analysis
        self._change(restore_settings(project, analysis, values), values)

    def _follow(self, name: str) -> None:
        self._restore({name: self._document.method.setting(name).default})

    def _change(
        self, edit: Edit, names: Collection[str], gesture: Hashable = None, in_figure: bool = False
    ) -> None:
        """An edit that would change none of these settings makes no step to undo."""
        project, before = self._document.project, self._document.analysis
        edited = apply(project, edit)[0]
        after = edited.analysis(before.id)
        old, new = stored_settings(project, before), stored_settings(edited, after)
        toggled = before.overrides ^ after.overrides
        if changed := [name for name in names if old[name] != new[name] or name in toggled]:
            self._document.do("setting", edit, Place(setting=changed[0]), gesture)
            self._show_reach(changed)
            figure = self._document.method.setting_figures.get(changed[0])
            if figure and self._document.settings[changed[0]] and not in_figure:
                self._document.change_view(figure=figure)

    def _show_reach(self, changed: Collection[str]) -> None:
        """Say which of the study's other analyses a change of settings did and did not reach."""
        project, analysis, sentences = self._document.project, self._document.analysis, []
        if names := join_words(quote(a.name) for a in find_followers(project, analysis, changed)):
            sentences.append(f"This also holds for {names}. To try it here alone, make a scenario.")
        if names := join_words(quote(a.name) for a in find_dissenters(project, analysis, changed)):
            sentences.append(f"It does not hold for {names}, where another value was chosen.")
        if sentences:
            self._context.window.show_message(" ".join(sentences))

    def drag(self, values: Mapping[str, Any], finished: bool, in_figure: bool = False) -> None:
        """A drag is one undo step. Each value waits for the last one's result to be shown."""
        self._dragged = (self._document.shown, values, in_figure)
        if finished or not self._context.worker.busy:
            self._apply_pending_drag()
        if finished:
            self._gesture = object()

    def _apply_pending_drag(self) -> None:
        dragged, self._dragged = self._dragged, None
        if dragged and dragged[0] == self._document.shown:
            with suppress(InputError):
                self.set(dragged[1], self._gesture, dragged[2])

    def _read(self, setting: Setting[Any], typed: Any) -> Any:
        """A file of shapes leaves those of the years and surveys that it lacks as they are."""
        shapes: Any
        if isinstance(setting, ShapesByLabel) and isinstance(typed, FileFor):
            shape = read_typed(self._context, setting.single, FROM_FILE)
            shapes = shape if shape is FROM_FILE else {typed.label: shape}
        elif isinstance(setting, ShapesByLabel) and typed is FROM_FILE:
            shapes = read_typed(self._context, setting, typed)
        else:
            return read_typed(self._context, setting, typed)
        old = dict(self._document.settings[setting.name])
        return shapes if shapes is FROM_FILE else old | dict(shapes)

    def _on_edited(self, name: str, typed: Any) -> None:
        setting = self._document.method.setting(name)
        try:
            value = self._read(setting, typed)
            self._form.rows[name].show_error("")
            if value is not FROM_FILE:
                self.set({name: value})
        except InputError as error:
            self._form.rows[name].show_error(f"{error} The value before it is still in use.")
            self._form.bring_into_view(name)

    @property
    def _presets_key(self) -> str:
        return f"presets of {self._document.method.name}"

    @property
    def _presets(self) -> dict[str, Any]:
        return self._context.preferences.get(self._presets_key, dict[str, Any]())

    def _preset_values(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """Chosen columns and outlines belong to one sheet, so a preset leaves them alone."""
        settings = self._document.method.settings
        return {
            s.name: values.get(s.name, s.default)
            for s in settings
            if not isinstance(s, Columns | Outline | Lines | ShapesByLabel)
        }

    def _list_presets(self) -> None:
        menu, offer = self._form.presets, self._context.offer
        menu.clear()
        offer(menu, "Defaults", self._restore, self._preset_values({}))
        for name, values in self._document.method.presets.items():
            offer(menu, escape_mnemonics(name), self.set, values)
        for name, values in self._presets.items():
            offer(menu, escape_mnemonics(name), self._restore, self._preset_values(values))
        menu.addSeparator()
        offer(menu, "Save these settings as a preset…", self._save_preset)
        if self._presets:
            forgetting = menu.addMenu("Forget a preset")
            for name in self._presets:
                rest = {other: values for other, values in self._presets.items() if other != name}
                offer(
                    forgetting,
                    escape_mnemonics(name),
                    self._context.preferences.set,
                    self._presets_key,
                    rest,
                )

    def _save_preset(self) -> None:
        if name := prompts.ask_text(self._context.window, "Save preset", "Name:"):
            # Without the species' constants, which would override those of the next.
            stored = stored_settings(self._document.project, self._document.analysis)
            preset = self._preset_values(stored)
            self._context.preferences.set(self._presets_key, {**self._presets, name: preset})
