"""The lists of the left column, and opening, renaming, copying and deleting what is in them."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication

from crabwise.core.analysis.notes import VERDICT_LABELS
from crabwise.core.common.text import count_of, join_words, quote
from crabwise.core.methods.registry import METHODS, quick_look, tab_of
from crabwise.core.project import housekeeping
from crabwise.core.project.analyses import delete_analysis
from crabwise.core.project.edits import Edit
from crabwise.core.project.model import Analysis, Project
from crabwise.core.project.sheet_reuse import new_analysis_on_sheet
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.sheet import Sheet
from crabwise.gui.controllers.analyses import AnalysesController
from crabwise.gui.controllers.context import Context
from crabwise.gui.controllers.sheet import SheetController
from crabwise.gui.controllers.species import SpeciesController
from crabwise.gui.widgets.dialogs import prompts
from crabwise.gui.widgets.navigator.item_list import Item, ItemList
from crabwise.gui.widgets.results.answer import VERDICT_TONES

Rename = Callable[[Project, str, str], Edit]


class NavigatorController:
    def __init__(
        self,
        context: Context,
        analyses: AnalysesController,
        sheets: SheetController,
        species: SpeciesController,
    ) -> None:
        self._context, self._document, self._window = context, context.document, context.window
        self._sheets, document, navigator = sheets, context.document, context.window.navigator

        def on_shown(act: Callable[[], object]) -> Callable[[str], None]:
            def show_and_act(analysis_id: str) -> None:
                self._open_analysis(analysis_id)
                act()

            return show_and_act

        self._connect(
            navigator.analyses,
            open=self._open_analysis,
            rename=on_shown(self._rename_analysis),
            copy=on_shown(analyses.new_scenario),
            new_site=on_shown(analyses.new_site),
            delete=on_shown(self._delete_analysis),
        )
        self._connect(
            navigator.sheets.list,
            open=self._open_sheet,
            rename=self._rename_sheet,
            copy=self._copy_sheet,
            delete=self._delete_sheet,
        )
        self._connect(
            navigator.species.list,
            open=species.edit_aside,
            rename=self._rename_species,
            copy=lambda key: document.do_aside(
                "copy of species", housekeeping.copy_species(document.project, key)
            ),
            delete=species.delete,
        )
        context.bind(
            {
                "rename_analysis": self._rename_analysis,
                "delete_analysis": self._delete_analysis,
                "rename_sheet": lambda: self._rename_sheet(sheets.bound.sheet.id),
            }
        )
        document.changed.connect(self._show)
        sheets.shown.connect(self._show_sheets)
        context.runs.finished.connect(self._show_analyses)

    def _connect(self, items: ItemList, **acts: Callable[[str], object]) -> None:
        items.requested.connect(lambda name, key: self._context.attempt(partial(acts[name], key)))
        items.left.connect(self._go_to_work)

    def _go_to_work(self, key: QKeyEvent | None) -> None:
        """A click leaves the cursor in the list, or Delete would clear a cell. Typing moves it."""
        if QApplication.activeModalWidget() is None:
            self._window.focus_work()
            if key and (target := self._window.focusWidget()):
                QApplication.sendEvent(target, key)

    def _show(self) -> None:
        self._show_analyses()
        self._show_sheets()
        species = self._document.project.species
        listed = [Item(each.id, each.name, each.latin or "No Latin name") for each in species]
        self._window.navigator.species.show_items(listed)
        self._window.navigator.species.setVisible(bool(listed))

    def _show_analyses(self) -> None:
        document = self._document
        own = (each for each in document.project.analyses if tab_of(each.method) == document.tab)
        self._window.navigator.show_analyses(list(map(self._describe, own)), document.shown)

    def _describe(self, analysis: Analysis) -> Item:
        entry, verdict = METHODS[analysis.method], self._context.runs.verdict(analysis)
        detail = entry.question if analysis.name.startswith(entry.title) else entry.title
        if verdict is None:
            return Item(analysis.id, analysis.name, detail, "unfinished", "No answer yet")
        return Item(
            analysis.id, analysis.name, detail, VERDICT_TONES[verdict], VERDICT_LABELS[verdict]
        )

    def _show_sheets(self) -> None:
        """Not the empty ones, which a method makes for whatever it could take."""
        project = self._document.history.project

        def describe(sheet: Sheet) -> Item:
            unread = "" if project.readers(sheet.id) else ", in no analysis"
            return Item(sheet.id, sheet.name, f"{count_of(len(sheet), 'row')}{unread}")

        listed = [describe(sheet) for sheet in project.sheets if len(sheet)]
        shown = self._sheets.sheet_id if self._document.has_sheet else ""
        self._window.navigator.sheets.show_items(listed, shown)

    def _open_analysis(self, analysis_id: str) -> None:
        if analysis_id != self._document.shown:
            self._document.show_analysis(analysis_id)

    def _rename(self, what: str, key: str, old: str, rename: Rename) -> None:
        document = self._document
        name = prompts.ask_text(self._window, f"Rename {what}", "Name:", old)
        if name and name != old:
            is_in_draft = document.is_draft and key in (
                document.shown,
                *document.analysis.sheet_ids,
            )
            do = document.do if is_in_draft else document.do_aside
            do("renaming", rename(document.project, key, name))

    def _rename_analysis(self) -> None:
        analysis = self._document.analysis
        self._rename("analysis", analysis.id, analysis.name, housekeeping.rename_analysis)

    def _rename_sheet(self, key: str) -> None:
        self._rename(
            "sheet", key, self._document.project.sheet(key).name, housekeeping.rename_sheet
        )

    def _rename_species(self, key: str) -> None:
        name = self._document.project.species_with(key).name
        self._rename("species", key, name, housekeeping.rename_species)

    def _delete_analysis(self) -> None:
        document, analysis = self._document, self._document.analysis
        if document.is_draft:
            document.show_tab(document.tab)
            return
        before = document.project.sheets
        document.do("deletion of analysis", delete_analysis(document.project, analysis))
        kept = {sheet.id for sheet in document.project.sheets}
        gone = join_words(quote(s.name) for s in before if len(s) and s.id not in kept)
        sentences = f"Deleted {quote(analysis.name)}.", gone and f"With it went the data in {gone}."
        self._window.show_message(" ".join([*filter(None, sentences), "Undo brings it back."]))

    def _open_sheet(self, sheet_id: str) -> None:
        """In the analysis on screen if that reads it, or another that does, or else a summary."""
        document, project = self._document, self._document.history.project
        if document.gallery or not document.analysis.reads(sheet_id):
            if readers := project.readers(sheet_id):
                document.show_analysis(readers[0].id)
            else:
                method, setting = quick_look()
                bound = BoundSheet(project.sheet(sheet_id), method.sheets[0].layouts[0], {})
                made, edit = new_analysis_on_sheet(
                    project, bound, method, setting.sheet, document.locale
                )
                document.do_aside("new analysis", edit)
                document.show_analysis(made.id)
        inputs = document.analysis.inputs
        self._sheets.bring_into_view(next(n for n, b in inputs.items() if b.sheet == sheet_id))

    def _copy_sheet(self, sheet_id: str) -> None:
        edit = housekeeping.copy_sheet(self._document.history.project, sheet_id)
        self._document.do_aside("copy of sheet", edit)
        self._window.show_message(
            f"Made {quote(edit.sheet.name)}. To analyse it, choose it under Sheet in the settings."
        )

    def _delete_sheet(self, sheet_id: str) -> None:
        document, project = self._document, self._document.history.project
        name = quote(project.sheet(sheet_id).name)
        if readers := join_words(quote(each.name) for each in project.readers(sheet_id)):
            detail = f"That leaves {readers} with an empty sheet in its place."
            if (
                prompts.ask(self._window, f"Delete {name}?", detail, "Delete", prompts.CANCEL)
                != "Delete"
            ):
                return
        edit = housekeeping.delete_sheet(project, sheet_id, document.locale)
        document.do_aside("deletion of sheet", edit)
        self._window.show_message(f"Deleted {name}. Undo brings it back.")
