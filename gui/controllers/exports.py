"""Sheets on their way out: as tables, for other programs, and blank for the field."""

from pathlib import Path

from crabwise.core.analysis.result import Result
from crabwise.core.common.text import file_stem
from crabwise.core.storage.atomic import write_file
from crabwise.gui.controllers.context import Context
from crabwise.gui.controllers.sheet import SheetController
from crabwise.gui.widgets.dialogs import prompts


class ExportsController:
    """The writers are loaded when they are first used."""

    def __init__(self, context: Context, sheets: SheetController) -> None:
        self._context, self._sheets = context, sheets
        context.bind({"export_sheet": self._export})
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
