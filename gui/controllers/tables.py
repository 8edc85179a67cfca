"""Showing a result's tables, copying them, and passing them on to other methods."""

from functools import partial
from typing import Any

import numpy as np

from crabwise.core.analysis.method import Method
from crabwise.core.analysis.result import Result
from crabwise.core.analysis.table import Table
from crabwise.core.common.records import new_id
from crabwise.core.common.text import quote
from crabwise.core.export.tables import format_for_clipboard
from crabwise.core.methods.registry import METHODS
from crabwise.core.project.chaining import inputs_accepting_table, new_analysis_on_result
from crabwise.core.project.history import Place
from crabwise.core.project.report import TableItem
from crabwise.core.report.outline import offered_columns
from crabwise.gui.controllers.clipboard import put_on_clipboard
from crabwise.gui.controllers.context import Context
from crabwise.gui.controllers.report_additions import add_to_report
from crabwise.gui.controllers.sheet import SheetController
from crabwise.gui.widgets.controls import escape_mnemonics
from crabwise.gui.widgets.results.cards import TableCard


def _list_sections(result: Result | None) -> dict[str, Table]:
    """By title, with the main table's first section first."""
    sections = (
        [section for table in result.tables for section in table.sections()] if result else []
    )
    main = [each for each in sections if result and each.name == result.main_table]
    return {section.title: section for section in (*main[:1], *sections)}


class TablesController:
    def __init__(self, context: Context, sheets: SheetController) -> None:
        self._context, self._document = context, context.document
        self._page = context.window.results
        self._shown: object = None
        self._sections: dict[str, Table] = {}
        self._row: int | None = None
        self._page.table_requested.connect(self._on_request)
        self._page.exposed.connect(self._fill)
        for signal in (
            self._document.analysis_changed,
            self._document.view_changed,
            context.runs.updated,
        ):
            signal.connect(self._show)
        sheets.row_chosen.connect(self._follow_row)
        context.bind({"copy_table": lambda: self._copy(self._page.focused_table)})

    def _show(self) -> None:
        document, result = self._document, self._context.runs.shown.result
        state = result, document.view_state.unfolded, document.view, document.locale.decimal
        if document.shows_results and state != self._shown:
            self._shown, self._sections = state, _list_sections(result)
            self._page.show_tables(self._sections, document.view_state.unfolded)
            self._fill()

    def _fill(self) -> None:
        """A table out of view waits, unless it holds another's rows, which would set its height."""
        decimal = self._document.locale.decimal
        for card in self._page.table_cards:
            table = self._sections[card.key]
            if card.is_open and (shown := card.table.cells.table) is not table:
                is_alike = shown and (shown.title, len(shown)) == (table.title, len(table))
                if not is_alike or self._page.is_in_view(card):
                    card.show_table(table, decimal)
                    self._mark_row(card)

    def _follow_row(self, row: int | None) -> None:
        if row != self._row:
            self._row = row
            for card in (each for each in self._page.table_cards if each.is_open):
                self._mark_row(card)

    def _mark_row(self, card: TableCard) -> None:
        table, row = card.table.cells.table, -1
        if table and table.row_ids is not None and self._document.view == "both":
            row = next(iter(np.flatnonzero(table.row_ids == self._row).tolist()), -1)
        card.table.mark_row(row)

    def _on_request(self, card: TableCard, name: str, value: Any) -> None:
        if name == "unfold":
            self._document.change_view(unfolded=self._document.view_state.unfolded ^ {card.key})
        elif name == "copy":
            self._context.attempt(partial(self._copy, card))
        elif name == "to_report":
            self._context.attempt(partial(self._add_to_report, self._sections[card.key]))
        else:
            self._list_accepting_methods(card)

    def _add_to_report(self, section: Table) -> None:
        """One section of a wide table brings its own columns."""
        is_part = sum(each.name == section.name for each in self._sections.values()) > 1
        columns = tuple(offered_columns(section)) if is_part else None
        item = TableItem(new_id(), self._document.shown, section.name, columns)
        add_to_report(self._context, item, (section.caption or section.title) * is_part)

    def _copy(self, card: TableCard | None) -> None:
        """With no card, the main table."""
        rows = card.table.selected_rows() if card and card.table.hasFocus() else []
        title = card.key if card else ""

        def copy(result: Result) -> None:
            sections = _list_sections(result)
            if table := sections.get(title or next(iter(sections), "")):
                kept = [row for row in rows if row < len(table)] or None
                decimal = self._document.locale.decimal
                put_on_clipboard(*format_for_clipboard(table, decimal, kept, result.caveat))
                self._context.window.show_message(
                    f"Copied {quote(table.title)}, ready to paste into Word or Excel."
                )

        self._context.with_result(self._document.analysis, copy)

    def _list_accepting_methods(self, card: TableCard) -> None:
        card.use_in_menu.clear()
        table = self._sections[card.key].name
        for target, spec in inputs_accepting_table(self._document.method.name, table):
            entry = METHODS[target.name]
            text = escape_mnemonics(f"{entry.question} ({entry.title})")
            self._context.offer(card.use_in_menu, text, self._use_in, table, target, spec.name)

    def _use_in(self, table: str, target: Method[Any], name: str) -> None:
        document, source = self._document, self._document.analysis

        def send(result: Result) -> None:
            analysis, edit = new_analysis_on_result(
                document.project, source, result, table, target, name, document.locale
            )
            document.do("copy of a result", edit, Place(analysis.id))

        self._context.with_result(source, send)
