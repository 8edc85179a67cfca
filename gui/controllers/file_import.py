"""Importing a file, through its preview."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Progress, Steps
from crabwise.core.common.text import count_of, join_words, quote
from crabwise.core.importers.files import (
    find_better_sheet,
    get_display_name,
    import_file,
    import_other_sheets,
)
from crabwise.core.importers.grid import Grid, ReadOptions
from crabwise.core.importers.pipeline import ImportedTable, import_grid
from crabwise.core.importers.questions import Answer, apply_answer
from crabwise.core.importers.reshape import suggest_label
from crabwise.core.project.imports import AppendPlan, import_tables, likely_label, plan_append
from crabwise.core.project.incoming_rows import Merge
from crabwise.core.project.model import Project
from crabwise.core.project.runner import bound_sheet
from crabwise.core.project.studies import settings_of
from crabwise.core.sheets.checks import check_sheet
from crabwise.core.sheets.findings import CheckedSheet
from crabwise.core.sheets.form_input import parse_list
from crabwise.gui.controllers.clipboard import confirm_conversions
from crabwise.gui.controllers.context import Context
from crabwise.gui.controllers.import_choices import (
    code_notes,
    column_choices,
    options_for,
    roles_for,
)
from crabwise.gui.controllers.problems import summary_of
from crabwise.gui.controllers.sheet import SheetController
from crabwise.gui.widgets.controls import open_dialog
from crabwise.gui.widgets.dialogs.file_import import ImportDialog
from crabwise.gui.widgets.dialogs.import_questions import QuestionPrompt

# Changing one of these means reading the file again; the others only reinterpret its cells.
_ABOUT_THE_FILE = ("worksheet", "table", "encoding", "separator", "groups", "header_row")
_ABOUT_ITS_HEADERS: dict[str, Any] = {
    "columns": {},
    "units": {},
    "missing_in": {},
    "extra_headers": (),
    "stack": None,
    "pivot": None,
}
_JOINING = (
    "If another file has the lacking columns, import one of the two as it is, and then use "
    "Data ▸ Take columns from another table."
)
_MOST_QUESTIONS, _MOST_NOTES = 12, 30


@dataclass(frozen=True)
class _Preview:
    # By the names of the method's sheets that the file fills. The first is the one shown.
    tables: dict[str, ImportedTable]
    checked: CheckedSheet
    # None if the sheet has no rows to add them to.
    addition: AppendPlan | None = None
    # The header of a label that its rows need, to be told from those already there.
    label: str = ""


class FileImport:
    """One file, from its first reading until it is in the sheet or given up."""

    def __init__(
        self, context: Context, sheets: SheetController, path: Path, then: Callable[[], object]
    ) -> None:
        self._context, self._sheets, self._path, self._then = context, sheets, path, then
        self._spec = sheets.spec
        self._options = ReadOptions(codes=context.preferences.get("codes", {}))
        # The options before each choice, and those that the file in `_imported` was read with.
        self._earlier: list[ReadOptions] = []
        self._read_with, self._last_typed = self._options, ""
        self._imported: ImportedTable | None = None
        self._moved = ""
        # What the same file gives the method's other sheets.
        self._others: dict[str, ImportedTable] = {}
        dialog = self.dialog = ImportDialog(context.window, get_display_name(path))
        dialog.option_chosen.connect(self._choose_option)
        dialog.role_chosen.connect(self._choose_role)
        dialog.unit_chosen.connect(lambda header, unit: self._answer({"units": {header: unit}}))
        dialog.code_chosen.connect(
            lambda role, code, meaning: self._answer({"codes": {role: {code: meaning}}})
        )
        dialog.undo_requested.connect(self._undo)
        dialog.accepted.connect(self._accept)
        dialog.rejected.connect(lambda: context.worker.cancel("import"))
        open_dialog(dialog)
        self._read()

    @property
    def _remembered_roles_key(self) -> str:
        return f"headers of {self._context.document.method.name}.{self._spec.name}"

    def _choose_option(self, name: str, value: Any) -> None:
        changes: dict[str, Any] = {name: parse_list(value) if name == "missing" else value}
        if name in (*_ABOUT_THE_FILE, "layout"):
            # The headers may be others now, so what was said of them no longer holds.
            changes |= _ABOUT_ITS_HEADERS
        if name in ("worksheet", "table"):
            changes = {"table": "", "header_row": None} | changes
        self._choose(replace(self._options, **changes), name * (name in ("missing", "label")))

    def _choose_role(self, header: str, role: str) -> None:
        assert self._imported
        bound, options = self._imported.bound, self._options
        columns = {name: held for name, held in options.columns.items() if held != header}
        own = tuple(each for each in options.extra_headers if each != header)
        if role:
            columns[role] = header
        else:
            own += (header,)
        self._choose(replace(options, columns=columns, extra_headers=own, layout=bound.layout.name))

    def _answer(self, answer: Answer) -> None:
        self._choose(apply_answer(self._options, answer))

    def _choose(self, options: ReadOptions, typed_in: str = "") -> None:
        """The letters that are typed in one box make one choice."""
        if not typed_in or typed_in != self._last_typed:
            self._earlier.append(self._options)
        self._options, self._last_typed = options, typed_in
        self._read()

    def _undo(self) -> None:
        self._options, self._last_typed = self._earlier.pop(), ""
        self.dialog.show_text_options(
            "; ".join(self._options.missing), self._options.label or ("", "")
        )
        self._read()

    def _read(self) -> None:
        options, document, spec = self._options, self._context.document, self._spec
        is_same = all(getattr(options, n) == getattr(self._read_with, n) for n in _ABOUT_THE_FILE)
        grid = self._imported.grid if self._imported and is_same else None
        if self._imported and options.header_row != self._read_with.header_row:
            options = replace(options, worksheet=self._imported.grid.worksheet)
        remembered = self._context.preferences.get(self._remembered_roles_key, dict[str, str]())
        project, analysis, method = document.project, document.analysis, document.method
        locale, is_first = document.locale, self._imported is None

        def work(grid: Grid | None = grid) -> Steps[_Preview]:
            if grid is None:
                imported = yield from import_file(self._path, spec, options, locale, remembered)
            else:
                imported = import_grid(grid, spec, options, locale, remembered)
            yield Progress(1)
            tables = import_other_sheets(imported, method, spec.name, options, locale)
            # A file that only fits another of the method's sheets goes there.
            shown = method.shown_sheets(settings_of(project, analysis))
            if (
                is_first
                and not tables
                and (meant := find_better_sheet(imported, spec, shown, locale))
            ):
                tables = {meant[0].name: meant[1]}
            elif imported.fits or not (tables and is_first):
                tables = {spec.name: imported} | tables
            name, imported = next(iter(tables.items()))
            checked, label = (
                check_sheet(imported.bound, imported.lines),
                (options.label or ("",))[0],
            )
            if project.sheet(analysis.inputs[name].sheet).is_blank():
                return _Preview(tables, checked)
            yield Progress(1)
            adding = plan_append(project, analysis, name, imported.bound, label)
            likely = (
                likely_label(bound_sheet(project, analysis, name), imported.bound)
                if is_first
                else ""
            )
            return _Preview(tables, checked, adding, likely)

        self.dialog.accept_button.setEnabled(False)
        self.dialog.undo.setVisible(bool(self._earlier))
        self._context.worker.submit(
            "import",
            work,
            self._show,
            self._refuse,
            lambda step: self.dialog.progress.show_fraction(step.fraction),
        )

    def _refuse(self, error: InputError) -> None:
        if self._imported is None:
            self.dialog.reject()
            self._context.refuse(error)
        else:
            self.dialog.progress.show_fraction(None)
            self.dialog.show_refusal(str(error))

    def _show(self, preview: _Preview) -> None:
        dialog, method, checked = self.dialog, self._context.document.method, preview.checked
        (name, imported), *others = preview.tables.items()
        self._imported, self._read_with, bound = imported, self._options, imported.bound
        self._others = {other: table for other, table in others if table.is_settled}
        if name != self._spec.name:
            self._spec = method.sheet(name)
            self._moved = f"It fits the sheet {quote(self._spec.label)}, and goes there."
        if preview.label:
            dialog.show_text_options("", (preview.label, ""))
            self._choose(replace(self._options, label=(preview.label, "")))
            return
        self._sheets.show_input(method.sheets.index(self._spec))
        is_choosing = self._last_typed or dialog.focusWidget() in (
            *dialog.pickers.values(),
            dialog.header_row,
        )
        dialog.progress.show_fraction(None)
        options = options_for(imported, checked, self._spec, self._options)
        dialog.show_options(options, imported.header_line)
        dialog.label_text.setPlaceholderText(
            suggest_label(imported.grid.title) if self._options.label else "such as 2024"
        )
        dialog.show_rows(checked, roles_for(bound), list(column_choices(bound)))
        notes = [f"It also fills the sheet {quote(method.sheet(n).label)}." for n in self._others]
        notes += [self._moved] * bool(self._moved) + [_JOINING] * (not imported.fits)
        notes += [*imported.notes, *code_notes(bound), *self._describe_append(preview.addition)]
        notes += [f"{reason} It is excluded." for reason in imported.misaligned]
        if len(notes) > _MOST_NOTES:
            notes[_MOST_NOTES:] = [f"And {count_of(len(notes) - _MOST_NOTES, 'more note')}."]
        asked = [
            QuestionPrompt(
                question.text,
                {text: partial(self._answer, answer) for text, answer in question.answers.items()},
                not question.optional,
            )
            for question in imported.questions[:_MOST_QUESTIONS]
        ]
        dialog.questions.show_questions(asked, notes)
        # What only lacks a column can come in as it is, to be tidied with the Data menu.
        may_import = all(
            question.optional or question.is_missing_column for question in imported.questions
        )
        # The sheet will count its own rows, from the one under the header.
        first = "".join(f" In the file: {problem}" for problem in checked.problems(1))
        dialog.summary.setText(
            summary_of(checked, listed=False) + first if imported.is_settled else ""
        )
        dialog.accept_button.setText(
            "Import" if imported.is_settled or not may_import else "Import as it is"
        )
        dialog.accept_button.setEnabled(may_import)
        dialog.accept_button.setDefault(imported.is_settled)
        stays = is_choosing and self._earlier
        if not stays and (imported.is_settled or not dialog.questions.focus_first()):
            dialog.accept_button.setFocus()

    def _describe_append(self, adding: AppendPlan | None) -> list[str]:
        count, offer = int(adding.repeated.sum()) if adding else 0, ""
        if adding and count:
            rows = count_of(len(adding.repeated), "row")
            offer = f"&Leave out what the sheet already has: {count} of the file’s {rows}"
        self.dialog.show_append_options(adding is not None, offer)
        notes, document = [], self._context.document
        if adding and adding.earlier_label:
            notes.append(
                f"The rows that are already there are labelled {quote(adding.earlier_label)}."
            )
        readers = document.project.readers(document.analysis.inputs[self._spec.name].sheet)
        others = join_words(quote(each.name) for each in readers if each.id != document.shown)
        if adding and others:
            notes.append(
                f"Adding or replacing rows here also changes {others}. For separate data, cancel "
                "and choose New site or season."
            )
        return notes

    def _accept(self) -> None:
        assert self._imported
        context, document, new = self._context, self._context.document, self._imported.bound
        if mapped := {header: name for name, header in self._options.columns.items() if header}:
            context.preferences.set(
                self._remembered_roles_key,
                context.preferences.get(self._remembered_roles_key, dict[str, str]()) | mapped,
            )
        context.preferences.set("codes", self._options.codes)
        context.preferences.remember_input(self._path)
        project, analysis = document.project, document.analysis
        bound_sheets = {self._spec.name: new} | {
            name: each.bound for name, each in self._others.items()
        }
        is_replacing, repeats = (
            self.dialog.replace.isChecked(),
            not self.dialog.skip_repeats.isChecked(),
        )
        label = (self._options.label or ("",))[0]
        if is_replacing or self._sheets.bound.sheet.is_blank():
            self._sheets.sort("", None)
        context.worker.submit(
            "import",
            lambda: import_tables(project, analysis, bound_sheets, is_replacing, repeats, label),
            lambda merge: self._append(merge, project),
            context.refuse,
        )

    def _append(self, merge: Merge, project: Project) -> None:
        self._context.window.commit()
        if self._context.document.project is not project:
            self._context.refuse(
                InputError("The project changed while the file was being added. Import it again.")
            )
        elif confirm_conversions(self._context, merge, "Convert and add"):
            self._apply_import(merge)

    def _apply_import(self, merge: Merge) -> None:
        assert self._imported
        view, left = self._sheets.view, len(self._imported.lines) - len(merge.rows)
        if len(merge.rows) or not left or self._others:
            self._sheets.do("import", merge.edit)
        view.go_to(view.cells.find_row(merge.rows[0]) if len(merge.rows) else 0, 0)
        view.setFocus()
        count, file = count_of(len(merge.rows), "row"), get_display_name(self._path)
        sentences = [f"Imported {count} from {file}."]
        if left:
            sentences.append(f"The sheet already had the other {left}.")
        self._context.window.show_message(" ".join(sentences))
        self._then()
