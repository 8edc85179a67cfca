"""Choosing each analysis's species, and saving or deleting one."""

from functools import partial
from typing import TYPE_CHECKING

from crabwise.core.analysis.species import Species, SpeciesRole
from crabwise.core.common.records import new_id
from crabwise.core.common.text import join_words, quote
from crabwise.core.project.edits import EditBuilder, PutSpecies
from crabwise.core.project.species import chosen_species
from crabwise.core.project.species_edits import choose_species, delete_species, find_unnamed
from crabwise.gui.controllers.context import Context
from crabwise.gui.widgets.settings.species import SpeciesCommand

if TYPE_CHECKING:
    from crabwise.gui.controllers.species_editor import SpeciesEditor


class SpeciesController:
    def __init__(self, context: Context) -> None:
        self._context, self._document = context, context.document
        context.bind({"species": self.edit})
        context.window.settings.species_picked.connect(
            lambda role, key: context.attempt(partial(self._on_picked, role, key))
        )
        self._document.analysis_changed.connect(self._show)

    def _show(self) -> None:
        window, document = self._context.window, self._document
        names = {species.id: species.name for species in document.project.species}
        for role, picker in window.settings.species_pickers.items():
            picker.show_species(names, document.analysis.species.get(role, ""))

    def edit(self, role: str = "subject") -> None:
        """Open the species in this role, or else in the first role; a new one if there is none."""
        roles = self._document.method.species_roles
        found = next((each for each in roles if each == role), roles[0])
        self._open(found, chosen_species(self._document.project, self._document.analysis, found))

    def _on_picked(self, role: SpeciesRole, key: str | SpeciesCommand) -> None:
        if isinstance(key, SpeciesCommand):
            self._show()
        if key is SpeciesCommand.NEW:
            self._open(role, None)
        elif key is SpeciesCommand.EDIT:
            self.edit(role)
        elif key:
            self._save(role, self._document.project.species_with(key))
        elif role in self._document.analysis.species:
            edit = choose_species(self._document.project, self._document.analysis, role, "")
            self._document.do("choice of species", edit)

    def edit_aside(self, species_id: str) -> None:
        """Open a species from the project's list, without giving it to the analysis on screen."""
        document = self._document
        roles = {} if document.gallery else document.analysis.species
        role = next((each for each, key in roles.items() if key == species_id), None)
        editor = self._start_editor(role, document.project.species_with(species_id))

        def save() -> None:
            if editor.species not in self._document.project.species:
                self._document.do_aside("species", PutSpecies(editor.species))

        editor.dialog.accepted.connect(save)

    def _start_editor(self, role: SpeciesRole | None, species: Species) -> "SpeciesEditor":
        from crabwise.gui.controllers.species_editor import SpeciesEditor

        # Qt holds no reference to the objects whose methods it calls.
        self._editor = SpeciesEditor(self._context, role, species)
        self._editor.dialog.deleted.connect(lambda: self.delete(species.id))
        return self._editor

    def _open(self, role: SpeciesRole, species: Species | None) -> None:
        editor = self._start_editor(role, species or Species(new_id(), ""))
        editor.dialog.accepted.connect(lambda: self._save(role, editor.species))
        editor.switched.connect(partial(self._open, role))

    def _save(self, role: SpeciesRole, species: Species) -> None:
        """Keep it as it now is, and give it this role in the analysis on screen."""
        project, analysis = self._document.project, self._document.analysis
        builder, reached = EditBuilder(project), []
        if is_changed := species not in project.species:
            builder.add(PutSpecies(species))
        if analysis.species.get(role) != species.id:
            reached = find_unnamed(project, analysis, role)
            builder.add(choose_species(builder.project, analysis, role, species.id))
        elif not is_changed:
            return
        self._document.do("species" if is_changed else "choice of species", builder.edit)
        if names := join_words(quote(each.name) for each in reached):
            self._context.window.show_message(f"This also holds for {names}.")

    def delete(self, species_id: str) -> None:
        project = self._document.history.project
        name = quote(project.species_with(species_id).name)
        self._document.do_aside("deletion of species", delete_species(project, species_id))
        self._context.window.show_message(f"Deleted {name}. Undo brings it back.")
