"""Doing what a note, or a result, offers."""

from msgspec.structs import replace

from crabwise.core.analysis.remedies import (
    Offer,
    Remedy,
    ShowCell,
    ShowSetting,
    ShowSpecies,
    SplitBy,
)
from crabwise.core.analysis.result import Result
from crabwise.core.common.text import quote
from crabwise.core.methods.registry import method_named
from crabwise.core.project.columns import add_columns
from crabwise.core.sheets.split_keys import MOST_KEYS, SplitKey, parse_split
from crabwise.gui.controllers.context import Context
from crabwise.gui.controllers.row_choices import RowChoices
from crabwise.gui.controllers.settings import SettingsController
from crabwise.gui.controllers.sheet import SheetController
from crabwise.gui.controllers.species import SpeciesController


class RemediesController:
    def __init__(
        self,
        context: Context,
        sheets: SheetController,
        settings: SettingsController,
        rows: RowChoices,
        species: SpeciesController,
    ) -> None:
        self._context, self._document = context, context.document
        self._sheets, self._settings, self._rows, self._species = sheets, settings, rows, species
        context.window.results.answer.remedy_chosen.connect(
            lambda remedy: context.attempt(lambda: self._choose(remedy))
        )

    def _choose(self, remedy: Remedy) -> None:
        if not isinstance(remedy, Offer):
            self._apply(remedy)
            return

        # A cell that was still being typed may have changed what is on offer under that label.
        def take(result: Result) -> None:
            offered = (*(note.remedy for note in result.notes), *result.offers)
            if fresh := next((r for r in offered if r and r.label == remedy.label), None):
                self._apply(fresh)

        self._context.with_result(self._document.analysis, take)

    def _apply(self, remedy: Remedy) -> None:
        match remedy:
            case Offer(method=""):
                self._settings.set(remedy.settings)
                # The click has asked for it, so long work need not wait for Run as well.
                if self._document.is_long:
                    self._context.runs.start()
            case Offer():
                # Whichever sheet is in view, the other method is for the main one.
                method = method_named(remedy.method)
                self._sheets.show_input(0)
                part = self._sheets.spec.study_part
                spec = next(
                    (s for s in method.sheets if part and s.study_part == part), method.sheets[0]
                )
                self._sheets.open_in_method(method, spec.name, remedy.settings)
            case ShowSetting():
                label = quote(self._document.method.setting(remedy.setting).label)
                self._context.window.show_message(f"{label} is in the settings, on the left.")
                self._context.window.settings.reveal(remedy.setting).open()
            case ShowCell():
                self._show_cell(remedy)
            case SplitBy():
                self._split_by(remedy.column)
            case ShowSpecies():
                self._species.edit(remedy.role)

    def _show_cell(self, remedy: ShowCell) -> None:
        document, sheets = self._document, self._sheets
        spec = document.method.sheet(remedy.sheet)
        if spec not in document.method.shown_sheets(document.settings):
            self._settings.set({name: values[0] for name, values in spec.when.items()})
        sheets.bring_into_view(spec.name)
        bound = sheets.bound
        wanted = {remedy.column, *remedy.partners} - bound.roles.keys()
        if lacking := [c for c in bound.layout.columns if c.name in wanted]:
            edit = add_columns(
                document.project, document.analysis, spec.name, lacking, document.locale
            )
            sheets.do("new column", edit)
        column = sheets.bound.roles.get(remedy.column, remedy.column)
        sheets.go_to_column(column, sheets.reveal_row(remedy.row) if remedy.row else 0)

    def _split_by(self, text: str) -> None:
        # A header may itself end as a way of splitting does.
        key = SplitKey(text) if self._sheets.bound.find(text) else parse_split(text)
        if column := self._sheets.bound.find(key.column):
            key = replace(key, column=column.heading.header)
        self._rows.set_split([*self._document.analysis.split[: MOST_KEYS - 1], key])
