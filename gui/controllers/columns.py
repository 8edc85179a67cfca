"""The commands on a sheet's columns."""

from dataclasses import replace as changed

from msgspec.structs import replace

from crabwise.core.common.errors import InputError
from crabwise.core.common.records import new_id
from crabwise.core.common.text import join_words, quote
from crabwise.core.project.columns import (
    add_missing_columns,
    alike_readers,
    delete_column,
    put_column,
    role_by_header,
)
from crabwise.core.project.edits import MoveColumn
from crabwise.core.sheets.form_input import parse_list, parse_range
from crabwise.core.sheets.sheet import MISSING_CODES, Heading, ParseOptions
from crabwise.core.sheets.values import decode_choices
from crabwise.gui.controllers.context import Context
from crabwise.gui.controllers.sheet import SheetController
from crabwise.gui.widgets.controls import open_dialog
from crabwise.gui.widgets.dialogs.column import ColumnDialog, ColumnForm


class ColumnsController:
    def __init__(self, context: Context, sheets: SheetController) -> None:
        self._context, self._sheets, self._document = context, sheets, context.document
        context.bind(
            {
                "add_column": lambda: self._edit(Heading(new_id(), "", self._document.locale)),
                "edit_column": lambda: self._edit(self._current),
                "delete_column": self._delete,
                "add_lacking": self._add_missing,
                "column_left": lambda: self._step(-1),
                "column_right": lambda: self._step(1),
            }
        )
        sheets.view.column_dragged.connect(
            lambda at, to: context.attempt(lambda: self._move(at, to))
        )
        sheets.view.horizontalHeader().sectionDoubleClicked.connect(
            context.window.commands["edit_column"].trigger
        )

    @property
    def _current(self) -> Heading:
        return self._sheets.bound.sheet.columns[self._sheets.view.cursor_cell[1]].heading

    def _edit(self, heading: Heading) -> None:
        bound = self._sheets.bound
        role = bound.role(heading.id)
        # A part that another column plays can be taken from it.
        held = {
            name: bound.sheet.column(c).heading.header
            for name, c in bound.roles.items()
            if c != heading.id
        }
        free = [
            changed(spec, help=f"It takes the place of {quote(held[spec.name])}. {spec.help}")
            if spec.name in held
            else spec
            for spec in sorted(bound.layout.columns, key=lambda spec: spec.name in held)
            if heading.header or spec.name not in held
        ]

        codes = decode_choices(bound.sheet.column(heading.id), role) if role and role.coded else {}

        def submit(form: ColumnForm) -> str:
            try:
                self._apply_form(heading, form)
            except InputError as error:
                return str(error)
            return ""

        open_dialog(
            ColumnDialog(
                self._context.window,
                heading,
                role.name if role else "",
                free,
                self._document.locale.decimal,
                codes,
                submit,
            )
        )

    def _apply_form(self, old: Heading, form: ColumnForm) -> None:
        bound, document = self._sheets.bound, self._document
        role, unit = form.role, form.unit
        if not old.header and not role:
            role, unit = role_by_header(bound, form.header)
        missing = (*MISSING_CODES, *(code.lower() for code in parse_list(form.missing)))
        heading = replace(
            old,
            header=form.header,
            parse_options=ParseOptions(form.decimal, form.dates, unit, missing, form.codes),
            kind=form.kind or old.kind,
            entry=form.entry,
            usual=parse_range(form.low, form.high, document.locale),
            choices=parse_list(form.choices),
        )
        edit = put_column(
            document.project, document.analysis, self._sheets.spec.name, heading, role
        )
        self._sheets.do("change of column" if old.header else "new column", edit, column=heading.id)
        self._sheets.go_to_column(heading.id, None if old.header else 0)
        readers = alike_readers(document.project, document.analysis, self._sheets.spec.name)
        if role and (
            others := join_words(
                quote(other.name)
                for other, name in readers
                if other.inputs[name].roles.get(role) != heading.id
            )
        ):
            column, part = quote(heading.header), quote(bound.layout.column(role).label)
            self._context.window.show_message(
                f"{column} is read as {part} here, but not in {others}."
            )

    def _step(self, by: int) -> None:
        at = self._sheets.view.cursor_cell[1]
        self._move(at, at + by)

    def _move(self, at: int, to: int) -> None:
        sheet, view = self._sheets.bound.sheet, self._sheets.view
        if to != at and 0 <= to < len(sheet.columns):
            row, column = view.cursor_cell[0], sheet.column_ids[at]
            self._sheets.do("move of column", MoveColumn(sheet.id, column, to), column=column)
            view.go_to(row, to)

    def _delete(self) -> None:
        heading, column = self._current, self._sheets.view.cursor_cell[1]
        self._sheets.do(
            "deletion of column",
            delete_column(self._document.project, self._sheets.bound.sheet, heading.id),
        )
        self._sheets.view.go_to(0, max(column - 1, 0))
        self._context.window.show_message(
            f"Deleted the column {quote(heading.header)}. Undo brings it back."
        )

    def _add_missing(self) -> None:
        document = self._document
        self._sheets.do(
            "new columns",
            add_missing_columns(
                document.project, document.analysis, self._sheets.spec.name, document.locale
            ),
        )
