"""The tidying commands. Each fills a dialog, and keeps its preview up to date."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Steps
from crabwise.core.common.text import join_words, unique_name
from crabwise.core.importers.files import import_file
from crabwise.core.importers.grid import ReadOptions
from crabwise.core.project.history import Place
from crabwise.core.project.transforms import Proposal, TransformPlanner
from crabwise.core.sheets.form_input import parse_limit
from crabwise.core.sheets.sheet import ParseOptions, Sheet
from crabwise.core.sheets.transforms import bins, formulas, pivot
from crabwise.core.sheets.transforms.join import find_shared_headers, suggest_keys
from crabwise.core.sheets.transforms.labels import count_labels, suggest_merges
from crabwise.gui.controllers.context import Context
from crabwise.gui.controllers.imports import TABLES
from crabwise.gui.controllers.sheet import SheetController
from crabwise.gui.widgets.controls import open_dialog
from crabwise.gui.widgets.dialogs import prompts
from crabwise.gui.widgets.dialogs.merge_table import MergeTable
from crabwise.gui.widgets.dialogs.transform import TransformDialog
from crabwise.gui.widgets.pickers import Picker

# Reads the form, on the window's thread, and returns the work to be done on the worker's.
Plan = Callable[[], Callable[[], Proposal]]
_MOST_LABELS = 2000
_FILE = "file"
_SPARE = {"leave": "Leave them out", "add": "Add them, as empty stomachs or hauls"}


def _sheet_in(path: Path, locale: ParseOptions) -> Steps[Sheet]:
    return (yield from import_file(path, None, ReadOptions(), locale)).bound.sheet


class TransformCommands:
    """One use of one command."""

    def __init__(self, context: Context, sheets: SheetController) -> None:
        self._context, self._sheets, document = context, sheets, context.document
        self._tidier = TransformPlanner(
            document.project, document.analysis, sheets.spec.name, document.locale
        )
        self._sheet = self._tidier.sheet
        self._headers = dict(zip(self._sheet.column_ids, self._sheet.headers, strict=True))
        self._current = self._sheet.column_ids[sheets.view.cursor_cell[1]]
        self._dialog = partial(TransformDialog, context.window)

    def _of_kind(self, *kinds: str) -> dict[str, str]:
        return {
            c.heading.id: c.heading.header for c in self._sheet.columns if c.heading.kind in kinds
        }

    def _open(self, dialog: TransformDialog, step: str, plan: Plan) -> None:
        worker = self._context.worker

        def propose(then: Callable[[Proposal], object]) -> None:
            worker.submit(
                "tidy", plan(), then, lambda error: dialog.show_preview((), (), str(error))
            )

        def make(proposal: Proposal) -> None:
            dialog.done(dialog.DialogCode.Accepted)
            place = Place(proposal.analysis, self._tidier.name, column=proposal.column)
            self._context.document.do(step, proposal.edit, place)
            self._sheets.go_to_column(proposal.column)

        dialog.changed.connect(
            lambda: propose(lambda p: dialog.show_preview(p.preview, p.notes, ""))
        )
        dialog.confirmed.connect(lambda: propose(make))
        dialog.finished.connect(lambda: worker.cancel("tidy"))
        dialog.changed.emit()
        open_dialog(dialog)

    def merge_labels(self) -> None:
        dialog = self._dialog(
            "Merge labels", "Give labels that mean the same one spelling.", "Merge"
        )
        dialog.add("Column", picker := Picker("Column", lambda _: list_labels()))
        picker.set_options(self._headers, self._current)
        dialog.add("Labels", table := MergeTable(dialog.changed.emit))

        def show(counts: dict[str, int]) -> None:
            if len(counts) > _MOST_LABELS:
                dialog.show_preview(
                    (), (), f"With {len(counts)} different values, it does not hold labels."
                )
            else:
                table.show_labels(counts, suggest_merges(counts))

        def list_labels() -> None:
            table.show_labels({}, {})
            self._context.worker.submit(
                "labels", partial(count_labels, self._sheet.column(picker.key)), show
            )

        self._open(
            dialog,
            "merging of labels",
            lambda: partial(self._tidier.merge_labels, picker.key, table.merges),
        )
        dialog.finished.connect(lambda: self._context.worker.cancel("labels"))
        list_labels()

    def bin(self) -> None:
        if not (columns := self._of_kind("number", "date")):
            raise InputError("This sheet has no column of numbers or dates to put into classes.")
        about = "Add a column that says which size class, month or year each row is in."
        dialog, locale = self._dialog("Put into classes", about, "Add column"), self._tidier.locale
        picker = dialog.add_picker("Column", columns, self._current)
        width, start = (
            dialog.add_line_edit("Class width"),
            dialog.add_line_edit("A class starts at", "0"),
        )
        naming = dialog.add_picker("Name a class by", bins.NAMINGS)
        period = dialog.add_picker("By", {key: way[0] for key, way in bins.PERIODS.items()})
        name = dialog.add_line_edit("New column")

        def plan() -> Callable[[], Proposal]:
            column, texts = self._sheet.column(picker.key), (width.text(), start.text())
            dated = column.heading.kind == "date"
            for widget in (width, start, naming, period):
                dialog.form.setRowVisible(widget, (widget is period) == dated)
            way = period.key if dated else naming.key
            likely = way.capitalize() if dated else f"Class of {column.heading.header}"
            name.setPlaceholderText(unique_name(likely, self._sheet.headers))
            header = name.text().strip() or name.placeholderText()

            def work() -> Proposal:
                if dated:
                    return self._tidier.add_column(header, bins.bin_dates(column, way))
                step, origin = (parse_limit(text, locale) for text in texts)
                classes = bins.bin_numbers(column, step, origin or 0, way, locale.decimal)
                return self._tidier.add_column(header, classes)

            return work

        self._open(dialog, "new column", plan)

    def calculate(self) -> None:
        about = (
            "Add a column by arithmetic on others, with + − * / ^, brackets, pi, "
            f"{join_words(formulas.FUNCTIONS)}. A comparison, such as [Width] >= 152 or "
            '[Sex] = "f", gives 1 or 0. A blank cell gives a blank.'
        )
        dialog, tidier = self._dialog("Calculate a column", about, "Add column"), self._tidier
        name, formula = dialog.add_line_edit("New column"), dialog.add_line_edit("Formula")
        name.setPlaceholderText(unique_name("Calculated", self._sheet.headers))

        def insert(column_id: str) -> None:
            if column_id:
                formula.insert(formulas.format_reference(self._headers[column_id]))
            columns.setCurrentIndex(0)
            formula.setFocus()

        dialog.add("Insert", columns := Picker("Insert", insert))
        columns.set_options(
            {"": "Choose a column for the formula…"} | self._of_kind("number", "date")
        )

        def plan() -> Callable[[], Proposal]:
            header, text = name.text().strip() or name.placeholderText(), formula.text()
            return lambda: tidier.add_column(
                header, formulas.evaluate_formula(text, self._sheet, tidier.locale.decimal)
            )

        self._open(dialog, "new column", plan)

    def join(self) -> None:
        """From a sheet of the project, or from a file that no method has a sheet for."""
        context, project = self._context, self._tidier.project
        others = {s.id: s for s in project.sheets if s.id != self._sheet.id and not s.is_blank()}
        about = "Give each row the columns of its haul, predator or site, from another table."
        dialog = self._dialog("Take columns from another table", about, "Add columns")

        def show(other: Sheet | None) -> None:
            if other:
                others[other.id] = other
            names = {each.id: each.name for each in others.values()}
            source.set_options(
                {"": "Choose…"} | names | {_FILE: "A file…"}, other.id if other else ""
            )
            shared = find_shared_headers(self._sheet.headers, other.headers) if other else {}
            likely, theirs = suggest_keys(list(shared)), other.headers if other else []
            keys.set_options({header: header for header in shared}, likely)
            wanted.set_options(
                {h: h for h in theirs}, (h for h in theirs if h not in shared.values())
            )
            dialog.changed.emit()

        def choose(key: str) -> None:
            folder, locale = context.preferences.last_folder, self._tidier.locale
            if key != _FILE:
                show(others.get(key))
            elif path := prompts.ask_open_path(dialog, "Take columns from", folder, TABLES):
                context.preferences.remember_input(path)
                context.worker.submit(
                    "labels", partial(_sheet_in, path, locale), show, context.refuse
                )
            else:
                show(None)

        dialog.add("From", source := Picker("From", choose))
        keys, wanted = (
            dialog.add_check_list(name, {}, ()) for name in ("Match rows by", "Columns to take")
        )
        spare = dialog.add_picker("Rows that only it has", _SPARE)

        def plan() -> Callable[[], Proposal]:
            other, by, taken, own = (
                others.get(source.key),
                keys.checked_keys,
                wanted.checked_keys,
                self._sheet,
            )
            add_spare = spare.key == "add"

            def work() -> Proposal:
                if other is None:
                    raise InputError("Choose the table to take columns from.")
                if not (shared := find_shared_headers(own.headers, other.headers)):
                    raise InputError("The two have no header in common. Give their keys one name.")
                ids, its = (dict(zip(s.headers, s.column_ids, strict=True)) for s in (own, other))
                pairs = {ids[header]: its[shared[header]] for header in by}
                return self._tidier.join(other, pairs, [its[header] for header in taken], add_spare)

            return work

        show(next(reversed(others.values()), None))
        dialog.finished.connect(lambda: context.worker.cancel("labels"))
        self._open(dialog, "new columns", plan)

    def lengthen(self) -> None:
        about = "For a sheet with a column for each year or site: stack those columns into one."
        dialog = self._dialog("Pivot columns into rows", about, "Pivot")
        gathered = dialog.add_check_list(
            "Columns to stack", self._headers, pivot.suggest_columns_to_stack(self._sheet)
        )
        boxes = (
            dialog.add_line_edit("Their headers go in"),
            dialog.add_line_edit("Their values go in"),
        )

        def show_names(columns: list[str]) -> None:
            likely = pivot.suggest_long_headers([*map(self._sheet.column, columns)])
            for box, text in zip(boxes, likely, strict=True):
                box.setPlaceholderText(text)

        def plan() -> Callable[[], Proposal]:
            show_names(columns := gathered.checked_keys)
            names, values = (box.text() for box in boxes)
            return lambda: self._tidier.pivot(
                *pivot.pivot_longer(self._sheet, columns, names, values)
            )

        self._open(dialog, "pivot", plan)

    def widen(self) -> None:
        about = "For a sheet with, say, adults and recruits on separate rows: give each a column."
        dialog = self._dialog("Pivot rows into columns", about, "Pivot")
        names = dialog.add_picker("A column for each", self._headers, self._current)
        numbers = [key for key in self._of_kind("number") if key != self._current]
        values = dialog.add_picker("Filled from", self._headers, "".join(numbers[-1:]))
        keys = dialog.add_check_list("A row for each", self._headers, self._headers)
        repeats = dialog.add_picker("If several fit a cell", pivot.REPEATS)
        absent = dialog.add_picker("If none does", pivot.ABSENT)

        def plan() -> Callable[[], Proposal]:
            keys.hide_only(names.key, values.key)
            choices = names.key, values.key, keys.checked_keys, repeats.key, absent.key
            return lambda: self._tidier.pivot(*pivot.pivot_wider(self._sheet, *choices))

        self._open(dialog, "pivot", plan)

    def reuse_layout(self) -> None:
        about = "Start the next season or site with these columns and settings."
        dialog = self._dialog("Reuse the layout, empty", about, "Start")
        name = dialog.add_line_edit("Name")
        self._open(dialog, "new analysis", lambda: partial(self._tidier.reuse_layout, name.text()))
