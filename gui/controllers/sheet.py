"""Showing the current sheet, and turning what is typed in it into edits."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from PySide6.QtCore import QObject, Signal

from crabwise.core.analysis.headlines import describe_row
from crabwise.core.analysis.method import Method
from crabwise.core.analysis.sheets import SheetSpec
from crabwise.core.common.text import count_of, join_words, quote, truncate
from crabwise.core.methods.registry import method_named
from crabwise.core.methods.shared.capture_log.lookup import TAG_ROLES
from crabwise.core.project import entry
from crabwise.core.project.bindings import compatible_sheets
from crabwise.core.project.edits import Edit, apply
from crabwise.core.project.history import Place
from crabwise.core.project.input_sheets import change_layout
from crabwise.core.project.log_entry import Target, route_reading
from crabwise.core.project.next_steps import find_feeder
from crabwise.core.project.runner import bound_sheet
from crabwise.core.project.sheet_reuse import find_twin, fits, new_analysis_on_sheet, switch_sheet
from crabwise.core.project.staleness import is_stale
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.sheet import RowIds, Sheet
from crabwise.core.sheets.values import describe_cell
from crabwise.core.sheets.view_queries import complete_label
from crabwise.gui.controllers.context import Context
from crabwise.gui.controllers.row_view import RowView
from crabwise.gui.widgets.sheet.columns import find_log_columns
from crabwise.gui.widgets.sheet.companions import Companion, CurrentRow, create_companion

# Of a cell or a note, in the line under the sheet.
_LONGEST_SHOWN = 500


class SheetController(QObject):
    shown = Signal()
    # The id of the row that the cursor is in, or None.
    row_chosen = Signal(object)
    # The id of a row and of a column, in which something has just been typed.
    entered = Signal(object, str)
    # The edit that the open cell would make if it were entered now, or None.
    pending = Signal(object)

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context, self._document = context, context.document
        self.pane, self.view = context.window.sheet, context.window.sheet.view
        self._form = context.window.settings
        self._analysis_id, self._input = "", 0
        # By each analysis's id, the input that was last in view.
        self._inputs: dict[str, int] = {}
        # By each sheet's id.
        self._row_views: defaultdict[str, RowView] = defaultdict(RowView)
        # By the name that methods declare them by.
        self._companions: dict[str, Companion | None] = {}
        self.view.completion = self._completion
        self.view.typed.connect(self._on_cell_entered)
        self.view.editor_text_changed.connect(self._on_cell_editing)
        self.view.cursor_moved.connect(self.show_cursor)
        self.pane.all_rows_requested.connect(lambda: context.attempt(self._show_all))
        self.pane.input_chosen.connect(
            lambda index: context.attempt(lambda: self.show_input(index))
        )
        for signal in (self._form.sheet_chosen, self.pane.empty.sheet_chosen):
            signal.connect(lambda sheet: context.attempt(lambda: self._switch_sheet(sheet)))
        self._form.layout_chosen.connect(
            lambda name: context.attempt(lambda: self._change_layout(name))
        )
        context.bind(
            {
                "next_sheet": lambda: self.show_input(self._input + 1),
                "hide_filtered": self._toggle_filtered,
            }
        )
        self._document.analysis_changed.connect(self.show)
        self._document.revealed.connect(self._reveal)
        for known in (self._inputs, self._row_views):
            self._document.replaced.connect(known.clear)
        context.runs.updated.connect(self._show_companion)

    @property
    def has_sheet(self) -> bool:
        return self._document.has_sheet

    @property
    def spec(self) -> SheetSpec:
        return self._document.method.sheets[self._input]

    @property
    def bound(self) -> BoundSheet:
        return bound_sheet(self._document.project, self._document.analysis, self.spec.name)

    @property
    def sheet_id(self) -> str:
        return self._document.analysis.inputs[self.spec.name].sheet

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
        return self._row_views[self.sheet_id]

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

    def show_only(self, name: str, rows: Sequence[int]) -> None:
        """Hide all rows but these, which are those of whatever has this name."""
        sheet = self.bound.sheet
        self.row_view.hide_unmatched(sheet.rows.array[~sheet.rows.among(rows)], name)
        self.bring_into_view()
        self.show()
        self.go_to_column("", self.reveal_row(rows[-1]))

    def _show_all(self) -> None:
        row = self.view.cells.row_id(self.view.cursor_cell[0])
        self.show_unmatched()
        self.go_to_column("", self.view.cells.find_row(row))

    def _toggle_filtered(self) -> None:
        self._document.change_view(hides_filtered=not self._document.view_state.hides_filtered)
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
        twin = find_twin(apply(document.project, edit)[0], analysis, settings)
        if twin and twin.id != document.shown:
            document.show_analysis(twin.id)
        else:
            document.do("new analysis", edit, Place(analysis.id, name))
        self.show_input(method.sheets.index(method.sheet(name)))

    def show_input(self, index: int) -> None:
        self._input = index % max(len(self._document.method.sheets), 1)
        self.show()

    def bring_into_view(self, name: str = "") -> None:
        """Show the sheet, or the one at this input, even if the results have all the room."""
        document = self._document
        if document.view_state.view == "results":
            document.change_view(view="both")
        if name:
            self.show_input(document.method.sheets.index(document.method.sheet(name)))

    def show(self) -> None:
        document, pane = self._document, self.pane
        if document.gallery:
            return
        if document.shown != self._analysis_id:
            self._turn_to_analysis()
        self._inputs[self._analysis_id] = self._input
        self._form.sheets.setVisible(self.has_sheet)
        self._form.layouts.setVisible(self.has_sheet and len(self.spec.layouts) > 1)
        if not self.has_sheet:
            return
        bound = self.bound
        self._show_cells(bound)
        sheet, sizes = bound.sheet, map(len, self._list_input_sheets())
        tabs = [
            f"{s.label} ({n:,})" if n else s.label
            for s, n in zip(document.method.sheets, sizes, strict=True)
        ]
        pane.show_title(sheet.name, count_of(len(sheet), "row"), tabs, self._input)
        named = {s.id: s.name for s in document.project.sheets if len(s) or s is sheet}
        self._form.sheets.picker.set_options(named, sheet.id)
        layouts = {layout.name: layout.label for layout in self.spec.layouts}
        self._form.layouts.picker.set_options(layouts, bound.layout.name)
        self._show_empty_state(bound)
        self._show_notices(bound)
        self.shown.emit()
        self.show_cursor()

    def _list_input_sheets(self) -> list[Sheet]:
        project, inputs = self._document.project, self._document.analysis.inputs
        return [project.sheet(inputs[spec.name].sheet) for spec in self._document.method.sheets]

    def _turn_to_analysis(self) -> None:
        method, self._analysis_id = self._document.method, self._document.shown
        sheets = zip(method.sheets, self._list_input_sheets(), strict=True)
        # A sheet that came with the study is no place to start, unless the method needs it.
        has_needs = any(spec.required for spec in method.sheets)
        filled = (
            at
            for at, (spec, sheet) in enumerate(sheets)
            if spec.required == has_needs and not sheet.is_blank()
        )
        self._input = self._inputs.get(self._analysis_id, next(filled, 0))
        self.pane.empty.load_example.setVisible(method.example is not None)
        if method.companion not in self._companions:
            companion = self._companions[method.companion] = create_companion(method.companion)
            if companion:
                companion.column_chosen.connect(
                    lambda name: self.go_to_column(self.bound.roles.get(name, ""))
                )
        self.pane.set_companion(self._companions[method.companion])

    def _show_cells(self, bound: BoundSheet) -> None:
        sheet, cells = bound.sheet, self.view.cells
        rows = self.row_view.rows(bound, self._document.view_state.hides_filtered)
        specs, starting = [bound.spec(c) for c in sheet.columns], entry.starting_row(bound)
        # Painting the cells is the slowest part of following a slider.
        is_shown = sheet is cells.sheet and rows is cells.rows
        if is_shown and (specs, starting) == (cells.specs, cells.new_row_texts):
            return
        is_another = sheet.id != cells.sheet.id
        if is_another and cells.sheet.id in self._row_views:
            left = self._row_views[cells.sheet.id]
            left.cursor = self.view.cursor_cell
            left.widths = dict(zip(cells.sheet.headers, self.view.widths, strict=True))
        kept = self.row_view.widths if is_another else {}
        widths = list(kept.values()) if list(kept) == sheet.headers else []
        cells.log_columns = find_log_columns(specs if bound.layout.is_log else ())
        self.view.refresh(cells.show(sheet, specs, starting, rows), widths)
        if is_another and (cursor := self.row_view.cursor) and cursor[1] < len(specs):
            self.view.go_to(*cursor)

    def _show_empty_state(self, bound: BoundSheet) -> None:
        empty, sheet, project = self.pane.empty, bound.sheet, self._document.project
        empty.setVisible(is_empty := len(sheet) < 3 and sheet.is_blank())
        if is_empty:
            empty.guide.setText(bound.layout.guide or self.spec.guide)
            unread = (s for s in project.sheets if s.id != sheet.id and self._is_only_summarised(s))
            ready = [s for s in unread if fits(s, self.spec)]
            ready += map(project.sheet, compatible_sheets(project, self.spec))
            others = [
                each for each in ready if not each.is_blank() and not self._is_read_here(each.id)
            ]
            empty.suggest_sheet(*((others[-1].id, quote(others[-1].name)) if others else ("", "")))
            feeder = find_feeder(project, self._document.method.name, self.spec)
            empty.suggest_result(quote(feeder[0].name) if feeder else "")
            empty.place()

    def _is_only_summarised(self, sheet: Sheet) -> bool:
        readers = self._document.project.readers(sheet.id)
        return all(method_named(reader.method).quick_look for reader in readers)

    def _is_read_here(self, sheet_id: str) -> bool:
        """Another site of the same method wants a sheet of its own."""
        return any(
            reader.method == self._document.method.name
            and reader.inputs[self.spec.name].sheet == sheet_id
            for reader in self._document.project.readers(sheet_id)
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
            and f"No column holds {lacking}. Add it, or double-click a header to say which does. "
            "If it stands in the rows, use Data ▸ Pivot rows into columns."
        )
        only = self.row_view.only
        pane.narrowed.show_message(only and f"Only the rows of {quote(only)} are shown.")
        by = self.row_view.sorted_by
        pane.sorted.show_message(by and f"Shown sorted by {by}. The data keep their order.")

    def show_cursor(self, typed: str | None = None) -> None:
        cells, (row, column) = self.view.cells, self.view.cursor_cell
        if not self.has_sheet or column >= len(cells.specs):
            return
        spec, parse_options = cells.specs[column], cells.sheet.columns[column].heading.parse_options
        text = cells.text(row, column)
        said = (
            cells.describe_problem(row, column),
            truncate(text, _LONGEST_SHOWN) if self.view.is_cut_short(row, column) else "",
            describe_cell(text, spec, parse_options),
            truncate(cells.note(row), _LONGEST_SHOWN),
        )
        header = truncate(cells.sheet.headers[column], 30)
        self.pane.show_hint(
            header, "  ".join(filter(None, said)) or spec.help or "Your own column."
        )
        self._show_companion(typed)
        self.row_chosen.emit(cells.row_id(row))

    def _show_companion(self, typed: str | None = None) -> None:
        document, cells, (row, column) = self._document, self.view.cells, self.view.cursor_cell
        companion = self._companions.get(document.method.companion)
        if not companion or not self.has_sheet or column >= len(cells.specs):
            return
        name, result = cells.specs[column].name, self._context.runs.shown.result
        texts = {each.name: cells.text(row, at) for at, each in enumerate(cells.specs) if each.name}
        if typed is None and self.view.editor:
            typed = self.view.editor.text()
        texts |= {name: typed} if typed is not None else {}
        estimates = describe_row(result.tables, cells.row_id(row)) if result else {}
        layout = document.analysis.inputs[self.spec.name].layout
        companion.show_row(CurrentRow(layout, texts, name, document.settings, estimates))

    def go_to_column(self, column_id: str, row: int | None = None) -> None:
        ids = self.view.cells.sheet.column_ids
        at_row, at_column = self.view.cursor_cell
        self.view.go_to(
            at_row if row is None else row, ids.index(column_id) if column_id in ids else at_column
        )
        self.view.setFocus()

    def _reveal(self, place: Place) -> None:
        if place.input and self.has_sheet:
            self.bring_into_view(place.input)
            row = self.reveal_row(place.row)
            gone = place.row is not None and row == len(self.view.cells.rows)
            self.go_to_column(place.column, None if gone else row)

    def _on_cell_entered(self, row: int | None, column_id: str, text: str) -> None:
        bound, at = self.bound, Target(row, column_id)
        row, column_id = target = route_reading(bound, at, text)
        if edit := entry.set_cell(bound, row, column_id, text, self._document.locale):
            row = row or entry.added_row(edit)
            self.do("typing", edit, row, column_id)
            cell = self.view.cells.find_row(row), bound.sheet.column_ids.index(column_id)
            self.view.widen_to_fit(*cell)
            self.entered.emit(row, column_id)
            if target != at:
                self.view.reroute(*cell)
                header, number = bound.sheet.headers[cell[1]], self.view.cells.position(cell[0])
                self._context.window.show_message(
                    f"{quote(text)} went under {header}, in row {(number or 0) + 1}."
                )
        elif target != at:
            self.view.reroute(
                self.view.cells.find_row(row), bound.sheet.column_ids.index(column_id)
            )
            self._context.window.show_message(f"{quote(text)} is in this row already.")

    def _on_cell_editing(self, text: str | None) -> None:
        edit, cells, (row, column) = None, self.view.cells, self.view.cursor_cell
        self._context.worker.give_way_to_typing()
        if text is not None:
            at = Target(cells.row_id(row), cells.column_id(column))
            bound = self.bound
            edit = entry.set_cell(
                bound, *route_reading(bound, at, text), text, self._document.locale
            )
            self._context.window.toast.dismiss()
            self.show_cursor(text)
        self.pending.emit(edit and self._document.complete(edit))

    def _completion(self, column: int, typed: str) -> str:
        cells = self.view.cells
        spec = cells.specs[column]
        # One tag may well be the start of another, and a reader's Enter would accept that.
        is_own = spec.unique or spec.name in TAG_ROLES
        is_repeated = spec.kind == "label" and not is_own
        return complete_label(cells.sheet.columns[column], typed) if is_repeated else ""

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
                    f"Your rows are kept in the sheet {quote(bound.sheet.name)}, under Sheets "
                    "on the left."
                )
        self.view.setFocus()
