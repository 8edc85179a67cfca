"""A species while its dialog is open. The project only changes when that is accepted."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from msgspec.structs import replace
from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QDialog

from crabwise.core.analysis.result import Result
from crabwise.core.analysis.species import Constant, Source, Species, SpeciesRole
from crabwise.core.analysis.species_constants import CONSTANTS, is_blank, missing_exponents
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import join_words, quote
from crabwise.core.methods.shared.species_presets import PRESETS
from crabwise.core.project.species_edits import find_users, require_name, tidy_name
from crabwise.core.project.species_sources import (
    AvailableFit,
    describe_constants,
    find_fits,
    take_fit,
)
from crabwise.gui.controllers.context import Context
from crabwise.gui.controllers.runs import Waiter
from crabwise.gui.controllers.settings import read_typed
from crabwise.gui.widgets.controls import escape_mnemonics, open_dialog
from crabwise.gui.widgets.dialogs import prompts
from crabwise.gui.widgets.settings.editors import FROM_FILE
from crabwise.gui.widgets.species.dialog import SpeciesDialog
from crabwise.gui.widgets.species.groups import GroupPanel

_NOTHING = Species("", "")


class SpeciesEditor(QObject):
    # The user chose one of the project's species in place of a new one, and the dialog has closed.
    switched = Signal(object)

    def __init__(self, context: Context, role: SpeciesRole | None, species: Species) -> None:
        """`role` is its part in the analysis on screen, if it has one or is to have."""
        super().__init__()
        self._context, self._document, self._role = context, context.document, role
        self._original, self._constants, self._preset = species, dict(species.constants), _NOTHING
        # What is wrong with each field whose text could not be taken.
        self._errors: dict[str, str] = {}
        self._is_open = True
        used = [
            s.constant
            for s in (self._document.method.settings if role else ())
            if s.species_role == role
        ]
        dialog = SpeciesDialog(context.window, species, self._starts(), used, self._reach())
        self.dialog = dialog
        dialog.may_accept, dialog.may_reject = self._may_accept, self._may_reject
        dialog.edited.connect(self._on_edited)
        dialog.started.connect(self._start_from)
        dialog.deleted.connect(self._close)
        dialog.finished.connect(self._on_finished)
        dialog.name.textEdited.connect(self._on_renamed)
        dialog.latin.textEdited.connect(self._show_sources)
        for panel in dialog.panels.values():
            panel.sources.aboutToShow.connect(partial(self._list_sources, panel))
        self._replace({name: self._constants.get(name) for name in CONSTANTS})
        open_dialog(dialog)

    @property
    def species(self) -> Species:
        boxes = self.dialog.name, self.dialog.latin, self.dialog.measure
        name, latin, measure = (tidy_name(box.text()) for box in boxes)
        return Species(self._original.id, name, latin, measure, dict(self._constants))

    def _starts(self) -> dict[str, str]:
        project = self._document.project
        if self._original in project.species:
            return {}
        own = {species.id: f"{species.name}, in this project" for species in project.species}
        return {"": "Nothing", **own, **{title: title for title in PRESETS}}

    def _reach(self) -> str:
        users = find_users(self._document.project, self._original.id)
        names = join_words((quote(each.name) for each in users), most=2)
        return f"Changes hold for {names}." if len(users) > 1 else ""

    def _close(self) -> None:
        self.dialog.done(QDialog.DialogCode.Rejected)

    def _on_finished(self) -> None:
        self._is_open = False

    def _start_from(self, key: str) -> None:
        """A preset fills in only what the user has not."""
        if key and key not in PRESETS:
            if self._may_reject():
                self._close()
                self.switched.emit(self._document.project.species_with(key))
            return
        dialog, old, new = self.dialog, self._preset, PRESETS.get(key, _NOTHING)
        name, self._preset = self.species.name, new
        # Under another name, the preset's constants are borrowed and its Latin name is wrong.
        own = new if name in ("", old.name) or new.is_called(name) else _NOTHING
        for box, before, after in (
            (dialog.name, old.name, own.name),
            (dialog.latin, old.latin, own.latin),
            (dialog.measure, old.measure, own.measure),
        ):
            if box.text().strip() in ("", before):
                box.setText(after)
        for panel in dialog.panels.values():
            names = panel.group.names
            is_untouched = all(
                self._constants.get(n) in (None, old.constants.get(n)) for n in names
            )
            if is_untouched and self._errors.keys().isdisjoint(names):
                self._replace({name: new.constants.get(name) for name in names})
                if not new.constants.keys().isdisjoint(names):
                    panel.set_open(True)
        dialog.name_error.show_message("")
        self._show_sources()

    def _on_renamed(self, name: str) -> None:
        preset = self._preset
        # A Latin name left over from a preset would pass its constants off as this species' own.
        if self.dialog.latin.text() == preset.latin and preset.name.lower() not in name.lower():
            self.dialog.latin.clear()
        self.dialog.name_error.show_message("")
        self._show_sources()

    def _on_edited(self, name: str, typed: Any) -> None:
        try:
            value = read_typed(self._context, CONSTANTS[name], typed)
        except InputError as error:
            # A file that is refused leaves the table as it was.
            if typed is not FROM_FILE:
                self._errors[name] = str(error)
            # A table's row is bound to be incomplete while it is being typed.
            is_unfinished = isinstance(typed, list) and not all(map(all, typed))
            self.dialog.fields[name].error.show_message("" if is_unfinished else str(error))
            self._show_sources()
            return
        if value is not FROM_FILE:
            old = self._constants.get(name)
            constant = old if old and old.value == value else Constant(value)
            self._replace({name: None if is_blank(value) else constant})

    def _replace(self, constants: Mapping[str, Constant | None]) -> None:
        for name, constant in constants.items():
            self._errors.pop(name, None)
            self._constants.pop(name, None)
            if constant:
                self._constants[name] = constant
            field = self.dialog.fields[name]
            value = constant.value if constant else field.constant.default
            field.editor.show(value, self._document.locale.decimal, ())
            field.error.show_message("")
        self._show_sources()

    def _show_sources(self) -> None:
        document = self._document
        use = (document.analysis, self._role) if self._role else None
        sources = describe_constants(document.project, use, self.species)
        for name, field in self.dialog.fields.items():
            field.source.show_source(None if name in self._errors else sources.get(name))

    def _list_sources(self, panel: GroupPanel) -> None:
        self.dialog.commit()
        menu, names = panel.sources, panel.group.names
        menu.clear()
        for found in find_fits(self._document.project, self._original.id, panel.group):
            text = escape_mnemonics(f"{found.analysis.name}: {found.fit.label}")
            menu.addAction(text).triggered.connect(partial(self._take_fit, panel, found))
        menu.addSeparator()
        for title, preset in PRESETS.items():
            if not preset.constants.keys().isdisjoint(names):
                action = menu.addAction(escape_mnemonics(f"Preset: {title}"))
                action.triggered.connect(partial(self._replace_group, panel, preset.constants))
        menu.addSeparator()
        menu.addAction("Nowhere: clear these").triggered.connect(
            partial(self._replace_group, panel, {})
        )

    def _replace_group(self, panel: GroupPanel, constants: Mapping[str, Constant]) -> None:
        panel.notice.show_message("")
        self._replace({name: constants.get(name) for name in panel.group.names})

    def _take_fit(self, panel: GroupPanel, found: AvailableFit) -> None:
        def refuse(reason: str) -> None:
            if self._is_open:
                self._show_sources()
                panel.notice.show_message(reason)

        def take(result: Result) -> None:
            try:
                constants = take_fit(self._document.project, *found, result)
            except InputError as error:
                refuse(str(error))
            else:
                if self._is_open:
                    self._replace_group(panel, constants)

        name = quote(found.analysis.name)
        for key in found.fit.cells:
            self.dialog.fields[key].source.show_source(Source(f"Waiting for {name}…"))
        waiter = Waiter(take, lambda reason: refuse(f"{name} has no result. {reason}"))
        self._context.runs.when_current(found.analysis, waiter)

    def _may_accept(self) -> bool:
        dialog = self.dialog
        dialog.commit()
        lone = dict.fromkeys(missing_exponents(self._constants), "Enter the b that goes with a.")
        errors = lone | self._errors
        for name, field in dialog.fields.items():
            field.error.show_message(errors.get(name, ""))
        try:
            require_name(self._document.project, self.species)
        except InputError as error:
            dialog.name_error.show_message(str(error))
            dialog.reveal(dialog.name, dialog.name_error)
            return False
        for field in [field for name, field in dialog.fields.items() if name in errors][:1]:
            dialog.reveal(field.editor.widget, field.error)
        return not errors

    def _may_reject(self) -> bool:
        self.dialog.commit()
        untouched = self._original, replace(self._preset, id=self._original.id)
        if self.species in untouched and not self._errors:
            return True
        answers = "Discard", "Keep editing"
        question = "Discard what you entered for this species?"
        return prompts.ask(self.dialog, question, "", *answers) == answers[0]
