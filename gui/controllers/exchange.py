"""Sheets on their way in and out: importing, exporting, and blank field sheets."""

from functools import partial
from pathlib import Path
from typing import Any

from crabwise.core.analysis.method import Method
from crabwise.core.analysis.result import Result
from crabwise.core.analysis.sheets import SheetSpec
from crabwise.core.common.text import file_stem, quote
from crabwise.core.importers.grid import TABLE_SUFFIXES
from crabwise.core.methods.registry import METHODS
from crabwise.core.project.studies import update_settings
from crabwise.core.storage.atomic import write_file
from crabwise.core.storage.project_file import SUFFIX
from crabwise.gui.controllers.context import Context
from crabwise.gui.controllers.files import FilesController
from crabwise.gui.controllers.progress import wait_for
from crabwise.gui.controllers.sheet import SheetController
from crabwise.gui.widgets.controls import open_dialog
from crabwise.gui.widgets.dialogs import prompts

TABLES = f"Tables (*{' *'.join(TABLE_SUFFIXES)} *.zip)"


class ExchangeController:
    """The readers and writers are loaded when they are first used, to keep the start quick."""

    def __init__(self, context: Context, sheets: SheetController, files: FilesController) -> None:
        self._context, self._sheets, self._files = context, sheets, files
        self._import: object = None
        context.bind({"import": self._ask_to_import, "export_sheet": self._export})
        context.window.dropped.connect(lambda paths: context.attempt(lambda: self.take(paths)))
        context.window.menus["for_others"].aboutToShow.connect(self._list_exports)
        for paper in ("A4", "Letter"):
            context.offer(
                context.window.menus["field_sheet"], f"&{paper}…", self._field_sheet, paper
            )

    def _list_exports(self) -> None:
        menu = self._context.window.menus["for_others"]
        menu.clear()
        for suffix, title in self._context.document.method.exports.items():
            self._context.offer(menu, f"{title} ({suffix})…", self._export_for_other, suffix, title)

    def _export_for_other(self, suffix: str, title: str) -> None:
        context, analysis = self._context, self._context.document.analysis

        def export(result: Result) -> None:
            if suffix not in result.exports:
                prompts.show_warning(context.window, f"{title} cannot be made from this layout.")
            elif path := context.ask_where(
                title, file_stem(analysis.name) + suffix, {suffix: title}
            ):
                context.write(
                    path,
                    lambda: write_file(path, result.exports[suffix]().encode()),
                    lambda: context.window.show_message(f"Saved {path.name}."),
                    lambda: export(result),
                )

        context.with_result(analysis, export)

    def _ask_to_import(self) -> None:
        context = self._context
        if path := prompts.ask_open_path(
            context.window, "Import data", context.preferences.last_folder, TABLES
        ):
            context.preferences.remember_folder(path)
            self.take([path])

    def take(self, paths: list[Path]) -> None:
        """Open a project, or import tables one after another."""
        if paths and SUFFIX in (suffix.lower() for suffix in paths[0].suffixes):
            self._files.open(paths[0])
        elif paths and self._sheets.has_sheet:
            from crabwise.gui.controllers.file_import import FileImport

            self._sheets.bring_into_view()
            self._import = FileImport(
                self._context, self._sheets, paths[0], lambda: self.take(paths[1:])
            )
        elif paths:
            from crabwise.core.importers.suggestions import suggest_inputs

            work = partial(suggest_inputs, paths[0], self._context.document.locale)
            wait_for(self._context, "Reading the file…", work, partial(self._ask_question, paths))

    def _ask_question(self, paths: list[Path], inputs: list[tuple[Method[Any], SheetSpec]]) -> None:
        """A file that comes before any method is offered the questions that it can answer."""
        from crabwise.gui.widgets.dialogs.questions import QuestionsDialog

        def start(at: int) -> None:
            document, (method, spec) = self._context.document, inputs[at]
            document.start_analysis(method.name)
            if spec not in method.shown_sheets(document.settings):
                needed = {name: values[0] for name, values in spec.when.items()}
                document.do("setting", update_settings(document.project, document.analysis, needed))
            self._sheets.bring_into_view(spec.name)
            self.take(paths)

        offers = [METHODS[method.name] for method, _ in inputs]
        dialog = QuestionsDialog(self._context.window, quote(paths[0].name), offers)
        dialog.chosen.connect(lambda at: self._context.attempt(partial(start, at)))
        open_dialog(dialog)

    def _export(self) -> None:
        from crabwise.core.export.sheets import export_sheet

        context, bound, locale = self._context, self._sheets.bound, self._context.document.locale
        kinds = {".xlsx": "Excel workbook", ".csv": "CSV"}
        if path := context.ask_where("Export sheet", f"{file_stem(bound.sheet.name)}.xlsx", kinds):
            context.write(
                path,
                lambda: export_sheet(bound, path, locale),
                lambda: context.window.show_message(f"Saved {path.name}."),
                self._export,
            )

    def _field_sheet(self, paper: str) -> None:
        context, bound, spec = self._context, self._sheets.bound, self._sheets.spec
        method, settings = context.document.method, context.document.settings

        def draw() -> bytes:
            from crabwise.core.export.field_sheet import render_field_sheet

            return render_field_sheet(method, spec, bound, settings, paper)

        def write(path: Path, pdf: bytes) -> None:
            context.write(
                path,
                lambda: write_file(path, pdf),
                lambda: context.window.show_message(f"Saved {path.name}, ready to print."),
                lambda: self._field_sheet(paper),
            )

        if path := context.ask_where(
            "Save a blank field sheet", f"{method.name}-field-sheet.pdf", {".pdf": "PDF"}
        ):
            context.worker.submit(object(), draw, lambda pdf: write(path, pdf), context.refuse)
