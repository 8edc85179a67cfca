"""Showing the current sheet, and turning what is typed in it into edits."""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from typing import Any

from PySide6.QtCore import QObject, Signal

from crabwise.core.analysis.method import Method
from crabwise.core.analysis.sheets import SheetSpec
from crabwise.core.common.text import join_words, quote
from crabwise.core.methods.registry import method_named
from crabwise.core.project import entry
from crabwise.core.project.bindings import compatible_sheets
from crabwise.core.project.chaining import is_stale
from crabwise.core.project.edits import Edit
from crabwise.core.project.history import Place
from crabwise.core.project.input_sheets import change_layout
from crabwise.core.project.runner import bound_sheet
from crabwise.core.project.sheet_reuse import fits, new_analysis_on_sheet, switch_sheet
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.sheet import RowIds, Sheet
from crabwise.core.sheets.values import describe_cell
from crabwise.core.sheets.view_queries import complete_label
from crabwise.gui.controllers.context import Context
from crabwise.gui.controllers.row_view import RowView
from crabwise.gui.widgets.controls import escape_mnemonics
from crabwise.gui.widgets.sheet.companions import CurrentRow, create_companion


class SheetController(QObject):
    shown = Signal()
    # The id of the row that the cursor is in, or None.
    row_chosen = Signal(object)
    # The edit that the open cell would make if it were entered now, or None.
    pending = Signal(object)

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context, self._document = context, context.document
        self.pane, self.view = context.window.sheet, context.window.sheet.view
        self._method, self._input = "", 0
        # By each sheet's id.
        self._row_views: defaultdict[str, RowView] = defaultdict(RowView)
        self._hides_filtered = False
        self.view.completion = self._completion
        self.view.typed.connect(self._on_cell_entered)
        self.view.editor_text_changed.connect(self._on_cell_editing)
        self.view.cursor_moved.connect(self.show_cursor)
        self.pane.input_chosen.connect(
            lambda index: context.attempt(lambda: self.show_input(index))
        )
        self.pane.sheet_chosen.connect(
            lambda sheet: context.attempt(lambda: self._switch_sheet(sheet))
        )
        self.pane.layout_chosen.connect(
            lambda name: context.attempt(lambda: self._change_layout(name))
        )
        context.bind(
            {
                "next_sheet": lambda: self.show_input(self._input + 1),
                "hide_filtered": self._toggle_filtered,
            }
        )
        self._document.changed.connect(self.show)
        self._document.revealed.connect(self._reveal)
        self.show()

    @property
    def has_sheet(self) -> bool:
        return bool(self._document.method.shown_sheets(self._document.settings))

    @property
    def spec(self) -> SheetSpec:
        return self._document.method.sheets[self._input]

    @property
    def bound(self) -> BoundSheet:
        return bound_sheet(self._document.project, self._document.analysis, self.spec.name)

    def do(
        self,
        label: str,
        edit: Edit,
        row: int | None = None,
        column: str = "",
        gesture: Hashable = None,
    ) -> None:
        """Make an edit to the current sheet, by default at the cursor."""
        at_row, at_column = self.view.cursor_cell
        row, column = (
            row or self.view.cells.row_id(at_row),
            column or self.view.cells.column_id(at_column),
        )
        self._document.do(label, edit, Place(input=self.spec.name, row=row, column=column), gesture)

    @property
    def row_view(self) -> RowView:
        return self._row_views[self._document.analysis.inputs[self.spec.name].sheet]

    def sort(self, by: str, order: RowIds | None) -> None:
        self.row_view.sort(by, order)
        self.show()

    def reveal_row(self, row_id: int | None) -> int:
        """Bring a row back if it is hidden. Returns its place, or the new row's if it has gone."""
        if row_id is not None and len(self.view.cells.rows) < len(self.view.cells.sheet):
            self.row_view.reveal(row_id)
            self.show()
        return self.view.cells.find_row(row_id)

    def show_unmatched(self) -> None:
        """Bring back the rows that a search hid, in every sheet."""
        for row_view in self._row_views.values():
            row_view.hide_unmatched(None)
        self.show()

    def _toggle_filtered(self) -> None:
        self._hides_filtered = not self._hides_filtered
        self.show()

    def open_in_method(self, method: Method[Any], name: str, settings: Mapping[str, Any]) -> None:
        """Open another method on the very sheet that is in view, as its input `name`."""
        document = self._document
        analysis, edit = new_analysis_on_sheet(
            document.project,
            self.bound,
            method,
            name,
            document.locale,
            settings,
            document.analysis.split,
        )
        document.do("new analysis", edit, Place(analysis.id, name))
        self.show_input(method.sheets.index(method.sheet(name)))

    def show_input(self, index: int) -> None:
        self._input = index % max(len(self._document.method.sheets), 1)
        self.show()

    def show(self) -> None:
        method, pane = self._document.method, self.pane
        if method.name != self._method:
            sheets = (
                self._document.project.sheet(self._document.analysis.inputs[s.name].sheet)
                for s in method.sheets
            )
            filled = (at for at, sheet in enumerate(sheets) if not sheet.is_blank())
            self._method, self._input = method.name, next(filled, 0)
            self._show_method()
        pane.setVisible(self.has_sheet)
        if not self.has_sheet:
            self._context.window.hint.clear()
            return
        bound, project = self.bound, self._document.project
        sheet, rows = bound.sheet, self.row_view.rows(bound, self._hides_filtered)
        specs = [bound.spec(column) for column in sheet.columns]
        cells, starting = self.view.cells, entry.starting_row(bound)
        # Painting the cells is the slowest part of following a slider.
        is_shown = sheet is cells.sheet and rows is cells.rows
        if not is_shown or (specs, starting) != (cells.specs, cells.new_row_texts):
            self.view.refresh(cells.show(sheet, specs, starting, rows))
        pane.inputs.setCurrentIndex(self._input)
        pane.sheets.set_options({each.id: each.name for each in project.sheets}, sheet.id)
        pane.layouts.set_options(
            {layout.name: layout.label for layout in self.spec.layouts}, bound.layout.name
        )
        pane.layouts.setVisible(len(self.spec.layouts) > 1)
        pane.guide.setText(bound.layout.guide or self.spec.guide)
        pane.empty.setVisible(len(sheet) < 3 and sheet.is_blank())
        if not pane.empty.isHidden():
            unread = (s for s in project.sheets if s.id != sheet.id and self._is_only_summarised(s))
            ready = [s for s in unread if fits(s, self.spec)]
            ready += map(project.sheet, compatible_sheets(project, self.spec))
            others = [
                each for each in ready if not each.is_blank() and not self._is_read_here(each.id)
            ]
            pane.suggest_sheet(*((others[-1].id, quote(others[-1].name)) if others else ("", "")))
        pane.place_empty_state()
        self._show_notices(bound)
        self.shown.emit()
        self.show_cursor()

    def _is_only_summarised(self, sheet: Sheet) -> bool:
        readers = self._document.project.readers(sheet.id)
        return all(method_named(reader.method).quick_look for reader in readers)

    def _is_read_here(self, sheet_id: str) -> bool:
        """Another site of the same method wants a sheet of its own."""
        return any(
            reader.method == self._method and reader.inputs[self.spec.name].sheet == sheet_id
            for reader in self._document.project.readers(sheet_id)
        )

    def _show_method(self) -> None:
        method, pane = self._document.method, self.pane
        while pane.inputs.count():
            pane.inputs.removeTab(0)
        for spec in method.sheets:
            pane.inputs.addTab(escape_mnemonics(spec.label))
        pane.inputs.setVisible(len(method.sheets) > 1)
        self._context.window.restore_panes()
        pane.load_example.setVisible(method.example is not None)
        self._companion = create_companion(method.companion)
        pane.set_companion(self._companion)
        if self._companion:
            self._companion.column_chosen.connect(
                lambda name: self.go_to_column(self.bound.roles.get(name, ""))
            )

    def _show_notices(self, bound: BoundSheet) -> None:
        pane, sheet = self.pane, bound.sheet
        stale = is_stale(self._document.project, sheet)
        pane.stale.show_message(
            "The result that this sheet was copied from has changed." if stale else ""
        )
        lacking = join_words(
            quote(spec.label) for spec in bound.layout.missing_columns(bound.roles)
        )
        pane.missing_columns_notice.show_message(
            lacking
            and f"No column holds {lacking}. Add it, or double-click a header to say which does."
        )
        pane.example.show_message(sheet.origin and f"This is an example. {sheet.origin}.")
        filters = join_words(bound.filters)
        pane.filtered.show_message(filters and f"Only rows where {filters} are used.")
        pane.hide_filtered.setText("Show all" if self._hides_filtered else "Hide others")
        split = join_words(self._document.analysis.split)
        pane.split.show_message(split and f"Split by {split}.")
        by = self.row_view.sorted_by
        pane.sorted.show_message(by and f"Shown sorted by {by}. The data keep their order.")

    def show_cursor(self, typed: str | None = None) -> None:
        cells, (row, column) = self.view.cells, self.view.cursor_cell
        if not self.has_sheet or column >= len(cells.specs):
            return
        spec, parse_options = cells.specs[column], cells.sheet.columns[column].heading.parse_options
        said = (
            cells.describe_problem(row, column),
            describe_cell(cells.text(row, column), spec, parse_options),
            cells.note(row),
        )
        self._context.window.hint.setText("  ".join(filter(None, said)) or spec.help)
        if self._companion:
            texts = {
                each.name: cells.text(row, at) for at, each in enumerate(cells.specs) if each.name
            }
            texts |= {spec.name: typed} if typed is not None else {}
            analysis = self._document.analysis
            self._companion.show_row(
                CurrentRow(
                    analysis.inputs[self.spec.name].layout,
                    texts,
                    spec.name,
                    self._document.settings,
                )
            )
        self.row_chosen.emit(cells.row_id(row))

    def go_to_column(self, column_id: str, row: int | None = None) -> None:
        ids = self.view.cells.sheet.column_ids
        at_row, at_column = self.view.cursor_cell
        self.view.go_to(
            at_row if row is None else row, ids.index(column_id) if column_id in ids else at_column
        )
        self.view.setFocus()

    def _reveal(self, place: Place) -> None:
        if place.input:
            self.show_input([spec.name for spec in self._document.method.sheets].index(place.input))
            row = self.reveal_row(place.row)
            gone = place.row is not None and row == len(self.view.cells.rows)
            self.go_to_column(place.column, None if gone else row)

    def _on_cell_entered(self, row: int | None, column_id: str, text: str) -> None:
        bound = self.bound
        if edit := entry.set_cell(bound, row, column_id, text, self._document.locale):
            row = row or entry.added_row(edit)
            self.do("typing", edit, row, column_id)
            self.view.widen_to_fit(
                self.view.cells.find_row(row), bound.sheet.column_ids.index(column_id)
            )

    def _on_cell_editing(self, text: str | None) -> None:
        edit, cells, (row, column) = None, self.view.cells, self.view.cursor_cell
        self._context.worker.give_way_to_typing()
        if text is not None:
            edit = entry.set_cell(
                self.bound, cells.row_id(row), cells.column_id(column), text, self._document.locale
            )
            self._context.window.statusBar().clearMessage()
            self.show_cursor(text)
        self.pending.emit(edit and self._document.complete(edit))

    def _completion(self, column: int, typed: str) -> str:
        cells = self.view.cells
        spec = cells.specs[column]
        return (
            complete_label(cells.sheet.columns[column], typed)
            if spec.kind == "label" and not spec.unique
            else ""
        )

    def _switch_sheet(self, sheet_id: str) -> None:
        project, analysis = self._document.project, self._document.analysis
        if sheet_id != self.bound.sheet.id:
            before = self._document.settings
            self.do("change of sheet", switch_sheet(project, analysis, self.spec.name, sheet_id))
            method, after = self._document.method, self._document.settings
            changed = (quote(s.label) for s in method.settings if before[s.name] != after[s.name])
            if labels := join_words(changed):
                self._context.window.show_message(
                    f"These settings changed to suit the sheet: {labels}."
                )

    def _change_layout(self, name: str) -> None:
        bound, document = self.bound, self._document
        if name != bound.layout.name:
            self.do(
                "change of layout",
                change_layout(
                    document.project,
                    document.analysis,
                    self.spec.name,
                    self.spec.layout(name),
                    document.locale,
                ),
            )
            if not bound.sheet.is_blank():
                self._context.window.show_message(
                    f"Your rows are kept in the sheet {quote(bound.sheet.name)}, in the list "
                    "above the sheet."
                )
        self.view.setFocus()
