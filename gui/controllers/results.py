"""Showing the answer and its tables, and passing a table on."""

from typing import Any

import numpy as np
from PySide6.QtCore import QTimer

from crabwise.core.analysis.method import Method
from crabwise.core.analysis.result import Result
from crabwise.core.analysis.table import Table
from crabwise.core.common.errors import InputError
from crabwise.core.common.italics import runs_to_html, split_italics
from crabwise.core.common.text import quote
from crabwise.core.export.tables import format_for_clipboard
from crabwise.core.methods.registry import METHODS
from crabwise.core.project.chaining import (
    inputs_accepting_table,
    new_analysis_on_result,
    refresh_sheet,
)
from crabwise.core.project.history import Place
from crabwise.gui.controllers.clipboard import put_on_clipboard
from crabwise.gui.controllers.context import Context
from crabwise.gui.controllers.sheet import SheetController
from crabwise.gui.widgets.controls import escape_mnemonics, format_tooltip
from crabwise.gui.widgets.results.figure_pane import fade

# An old result only fades if the new one is slow to come, so that typing does not flicker.
_FADE_AFTER_MS = 200


class ResultsController:
    def __init__(self, context: Context, sheets: SheetController) -> None:
        self._context, self._document, self._sheets = context, context.document, sheets
        self._pane = context.window.result
        self._shown: object = None
        self._row: int | None = None
        self._sections: dict[str, Table] = {}
        # For each method, the title of the table to show.
        self._chosen: dict[str, str] = {}
        self._slow = QTimer(context.window, singleShot=True, interval=_FADE_AFTER_MS)
        self._slow.timeout.connect(lambda: self._fade(True))
        self._pane.table_chosen.connect(self._choose)
        self._pane.use_in_menu.aboutToShow.connect(self._list_accepting_methods)
        self._document.changed.connect(self._show)
        context.runs.updated.connect(self._show)
        sheets.row_chosen.connect(self._follow_row)
        context.bind(
            {
                "run": context.runs.start,
                "cancel": context.runs.cancel,
                "copy_answer": self._copy_answer,
                "copy_table": self._copy,
                "refresh": self._refresh,
            }
        )
        self._show()

    def _show(self) -> None:
        run, window, method = self._context.runs.shown, self._context.window, self._document.method
        stale = self._context.runs.why_stale(self._document.analysis)
        self._pane.stale.show_message(stale)
        stopped = not run.is_current and not run.working and not run.refusal
        window.figure.show_run(
            self._document.is_long or stopped, run.fraction if run.working else None
        )
        window.commands["cancel"].setEnabled(run.working)
        if stale or run.is_current or run.result is None or run.result_inputs is None:
            self._slow.stop()
            self._fade(bool(stale))
        elif not self._slow.isActive():
            self._slow.start()
        state = (
            run.result,
            run.refusal,
            method.name,
            self._is_blank(),
            self._document.is_long,
            self._document.locale.decimal,
        )
        if state != self._shown:
            self._shown = state
            self._show_result(run.result, run.refusal)

    def _fade(self, faded: bool) -> None:
        for widget in (self._context.window.figure.plot, self._pane.answer, self._pane.table):
            fade(widget, faded)

    def _is_blank(self) -> bool:
        project, analysis = self._document.project, self._document.analysis
        shown = self._document.method.shown_sheets(self._document.settings)
        needs_data = not self._document.is_long or any(spec.required for spec in shown)
        return (
            bool(shown)
            and needs_data
            and all(project.sheet(analysis.inputs[spec.name].sheet).is_blank() for spec in shown)
        )

    def _show_result(self, result: Result | None, refusal: str) -> None:
        waiting = "Press Run." if self._document.is_long else ""
        without = "The answer appears here as you type." if self._is_blank() else refusal or waiting
        self._pane.split.setVisible(self._sheets.has_sheet)
        if result:
            self._pane.show_result(result, self._document.project.latin_names)
        else:
            self._pane.show_no_result(without, is_error=bool(refusal) and without == refusal)
        self._pane.assumptions.setText(f"Assumes: {self._document.method.assumptions}")
        tables = result.tables if result else ()
        self._sections = {
            section.title: section for table in tables for section in table.sections()
        }
        self._pane.table_section.setVisible(bool(tables))
        self._choose(self._chosen.get(self._document.method.name, ""))

    def _choose(self, title: str) -> None:
        method, pane = self._document.method, self._pane
        self._chosen[method.name] = title
        pane.tables.set_options({name: name for name in self._sections}, title)
        table = self._sections.get(pane.tables.key)
        pane.table.show_table(table, self._document.locale.decimal)
        pane.tables.setToolTip(format_tooltip(table.note if table else ""))
        pane.table_caveat.show_message(table.caveat if table else "")
        pane.use_in.setVisible(table is not None)
        self._scroll_to_row()

    def _follow_row(self, row: int | None) -> None:
        if row != self._row:
            self._row = row
            self._scroll_to_row()

    def _scroll_to_row(self) -> None:
        """Keep in view the result of the row being typed, or of the last one."""
        table = self._pane.table.cells.table
        if table and table.row_ids is not None:
            found = np.flatnonzero(table.row_ids == self._row)
            self._pane.table.show_row(int(found[0]) if len(found) else len(table) - 1)

    def _copy_answer(self) -> None:
        def copy(result: Result) -> None:
            # The answer of an unsupported result is the reason already.
            lines = [result.answer, result.caveat if result.verdict == "caution" else ""]
            latin = self._document.project.latin_names
            html = (runs_to_html(split_italics(line, latin)) for line in lines if line)
            put_on_clipboard("\n".join(lines).strip(), "".join(f"<p>{p}</p>" for p in html))
            self._context.window.show_message("Copied the answer, with any caveat.")

        self._context.with_result(self._document.analysis, copy)

    def _copy(self) -> None:
        rows = self._pane.table.selected_rows() if self._pane.table.hasFocus() else []

        def copy(result: Result) -> None:
            if table := self._pane.table.cells.table:
                put_on_clipboard(
                    *format_for_clipboard(
                        table, self._document.locale.decimal, rows or None, result.caveat
                    )
                )
                self._context.window.show_message(
                    f"Copied {quote(table.title)}, ready to paste into Word or Excel."
                )

        self._context.with_result(self._document.analysis, copy)

    def _list_accepting_methods(self) -> None:
        self._pane.use_in_menu.clear()
        table = self._sections[self._pane.tables.key].name
        for target, spec in inputs_accepting_table(self._document.method.name, table):
            entry = METHODS[target.name]
            text = escape_mnemonics(f"{entry.question} ({entry.title})")
            self._context.offer(
                self._pane.use_in_menu, text, self._use_in, table, target, spec.name
            )

    def _use_in(self, table: str, target: Method[Any], name: str) -> None:
        document, source = self._document, self._document.analysis

        def send(result: Result) -> None:
            analysis, edit = new_analysis_on_result(
                document.project, source, result, table, target, name, document.locale
            )
            document.do("copy of a result", edit, Place(analysis.id))

        self._context.with_result(source, send)

    def _refresh(self) -> None:
        document, sheet = self._document, self._sheets.bound.sheet
        if not sheet.source or not document.project.has_analysis(sheet.source.analysis):
            raise InputError("This sheet is not a copy of a result in this project.")
        source = document.project.analysis(sheet.source.analysis)

        def refresh(result: Result) -> None:
            self._context.window.commit()
            edit = refresh_sheet(
                document.project,
                document.project.sheet(sheet.id),
                result,
                document.locale,
            )
            document.do("refresh", edit)

        self._context.with_result(
            source,
            refresh,
            f"This sheet comes from {quote(source.name)}, which must be seen to first.",
        )
