"""The commands on a sheet's rows and on how it is shown."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QMenu, QWidget

from crabwise.core.project import entry
from crabwise.core.project.edits import Edit
from crabwise.core.sheets.sheet import RowIds, Sheet
from crabwise.core.sheets.view_queries import find_cells, sort_rows
from crabwise.gui.controllers.context import Context
from crabwise.gui.controllers.sheet import SheetController
from crabwise.gui.widgets.dialogs import prompts

_ON_ROWS = ("insert_rows", "delete_rows", "exclude", "note")
_ON_COLUMNS = (
    "edit_column",
    "add_column",
    "delete_column",
    "column_left",
    "column_right",
    "",
    "sort_up",
    "sort_down",
    "filter",
    "",
    "summarise",
    "merge_labels",
    "bin",
)
_ON_CELLS = ("cut", "copy", "copy_with_headers", "paste", "fill_down", "", *_ON_ROWS)


class SheetCommands:
    def __init__(self, context: Context, sheets: SheetController) -> None:
        self._context, self._sheets, self._view = context, sheets, sheets.view
        context.bind(
            {
                "new_row": self._go_to_new_row,
                "insert_rows": self._insert,
                "delete_rows": lambda: self._on_rows("deletion of rows", entry.delete_rows),
                "exclude": lambda: self._on_rows("exclusion", entry.toggle_exclusion),
                "note": self._note,
                "fill_down": self._fill_down,
                "sort_up": lambda: self._sort(falling=False),
                "sort_down": lambda: self._sort(falling=True),
                "unsort": lambda: sheets.sort("", None),
                "find": self._open_search,
                "find_next": lambda: self._find(sheets.pane.search.box.text(), False),
            }
        )
        self._view.clear_requested.connect(self.clear)
        sheets.pane.search.find_requested.connect(self._find)
        sheets.pane.search.all_rows_requested.connect(sheets.show_unmatched)
        view = self._view
        for widget, names in (
            (view, _ON_CELLS),
            (view.verticalHeader(), _ON_ROWS),
            (view.horizontalHeader(), _ON_COLUMNS),
        ):
            widget.customContextMenuRequested.connect(partial(self._show_menu, widget, names))

    def clear(self) -> None:
        rows, columns = self._view.selected_ids()
        if len(rows):
            self._sheets.do("clearing", entry.clear_cells(self._sheets.bound.sheet, rows, columns))

    def _go_to_new_row(self) -> None:
        self._view.go_to_new_row()
        self._view.setFocus()

    def _on_rows(self, label: str, make: Callable[[Sheet, RowIds], Edit]) -> None:
        rows, top = self._view.selected_ids()[0], self._view.selected_block()[0].start
        if len(rows):
            column, before = self._view.cursor_cell[1], len(self._view.cells.rows)
            self._sheets.do(label, make(self._sheets.bound.sheet, rows), rows[0])
            if len(self._view.cells.rows) != before:
                self._view.go_to(top, column)

    def _insert(self) -> None:
        rows, column = self._view.selected_block()[0], self._view.cursor_cell[1]
        edit = entry.insert_rows(
            self._sheets.bound.sheet, self._view.cells.row_id(rows.start), len(rows)
        )
        self._sheets.do("insertion of rows", edit, edit.rows[0])
        self._view.go_to(self._view.cells.find_row(edit.rows[0]), column)

    def _fill_down(self) -> None:
        """From the first selected row or, if only one is selected, from the row above."""
        (rows, columns), top = self._view.selected_ids(), self._view.selected_block()[0].start
        if len(rows) == 1 and top:
            rows = RowIds([self._view.cells.rows[top - 1], rows[0]])
        if len(rows) > 1:
            self._sheets.do(
                "filling down", entry.fill_down(self._sheets.bound.sheet, rows, columns)
            )

    def _note(self) -> None:
        sheet, row = self._sheets.bound.sheet, self._view.cells.row_id(self._view.cursor_cell[0])
        if row is not None:
            note = prompts.ask_text(
                self._context.window, "Note", "Note on this row:", sheet.notes.get(row, "")
            )
            if note is not None:
                self._sheets.do("note", entry.set_note(sheet, row, note))

    def _sort(self, falling: bool) -> None:
        bound = self._sheets.bound
        column = bound.sheet.columns[self._view.cursor_cell[1]]

        def show(order: RowIds) -> None:
            if (
                self._sheets.has_sheet
                and self._sheets.bound.sheet.rows is bound.sheet.rows
                and not self._view.editor
            ):
                self._sheets.sort(
                    f"{column.heading.header}, {'falling' if falling else 'rising'}", order
                )

        self._context.worker.submit(
            "sort", lambda: sort_rows(bound.sheet, column, bound.spec(column), falling), show
        )

    def _open_search(self) -> None:
        self._sheets.bring_into_view()
        self._sheets.pane.search.open()

    def _find(self, sought: str, backwards: bool) -> None:
        cells, bar, row_view = self._view.cells, self._sheets.pane.search, self._sheets.row_view
        self._sheets.bring_into_view()
        if not sought:
            self._sheets.show_unmatched()
            bar.open()
            return
        sheet = cells.sheet

        def narrow(found: np.ndarray) -> None:
            if cells.sheet is sheet:
                row_view.hide_unmatched(np.delete(sheet.rows.array, found // len(sheet.columns)))
                self._sheets.show()
                search(cells.rows, go)

        def search(rows: RowIds, then: Callable[[np.ndarray], None]) -> None:
            self._context.worker.submit("find", lambda: find_cells(sheet, rows, sought), then)

        def go(found: np.ndarray) -> None:
            is_partial = len(cells.rows) < len(sheet) and bool(
                self._context.document.analysis.filters
            )
            bar.match_label.setText("Not in view" if is_partial else "Not found")
            if len(found) and cells.sheet is sheet:
                row, column = self._view.cursor_cell
                here = row * len(sheet.columns) + column
                at = (
                    np.searchsorted(found, here) - 1
                    if backwards
                    else np.searchsorted(found, here, "right")
                ) % len(found)
                self._view.go_to(*divmod(int(found[at]), len(sheet.columns)))
                bar.match_label.setText(f"{at + 1} of {len(found)}{' in view' * is_partial}")

        if bar.only_matches.isChecked():
            search(sheet.rows, narrow)
        else:
            search(cells.rows, go)

    def _show_menu(self, widget: QWidget, names: tuple[str, ...], place: QPoint) -> None:
        view, (row, column) = self._view, self._view.cursor_cell
        if widget is view.horizontalHeader() and (clicked := view.columnAt(place.x())) >= 0:
            view.go_to(row, clicked)
        elif (
            widget is view.verticalHeader()
            and (clicked := view.rowAt(place.y())) >= 0
            and clicked not in view.selected_block()[0]
        ):
            view.go_to(clicked, column)
        menu = QMenu(view)
        for name in names:
            if name:
                menu.addAction(self._context.window.commands[name])
            else:
                menu.addSeparator()
        menu.aboutToHide.connect(menu.deleteLater)
        menu.popup((view.viewport() if widget is view else widget).mapToGlobal(place))
