"""Importing a file, through its preview."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from crabwise.core.errors import InputError
from crabwise.core.files.grid import Grid, ReadOptions
from crabwise.core.files.importing import Imported, interpret
from crabwise.core.files.reading import import_file, sheets_filled, shown_name
from crabwise.core.files.text_tables import ENCODINGS, SEPARATORS
from crabwise.core.project.merging import Merge, taking_in
from crabwise.core.project.model import Project
from crabwise.core.sheets.checking import check
from crabwise.core.sheets.findings import Checked
from crabwise.core.sheets.typed import typed_list
from crabwise.core.sheets.units import units_like
from crabwise.core.sheets.values import codes_in
from crabwise.core.steps import Progress, Steps
from crabwise.core.words import counted, quoted
from crabwise.gui.controllers.clipboard import agrees_to
from crabwise.gui.controllers.context import Context
from crabwise.gui.controllers.problems import summary_of
from crabwise.gui.controllers.sheet import SheetController
from crabwise.gui.widgets.column_dialog import DATE_ORDERS, DECIMALS
from crabwise.gui.widgets.import_dialog import ColumnChoices, ImportDialog
from crabwise.gui.widgets.parts import open_dialog

# Changing one of these means reading the file again; the others only reinterpret its cells.
_ABOUT_THE_FILE = ("worksheet", "encoding", "separator", "groups")
_NOTES_SHOWN = 3
_HINTS = {"--column": " Choose its column under “Use as”.", " code.": " Say which under “Read as”."}


class Import:
    """One file, from its first reading until it is in the sheet or given up."""

    def __init__(
        self, context: Context, sheets: SheetController, path: Path, then: Callable[[], object]
    ) -> None:
        self._context, self._sheets, self._path, self._then = context, sheets, path, then
        self._spec = sheets.spec
        self._options = self._first_options = ReadOptions(
            codes=context.preferences.get("codes", {})
        )
        self._imported: Imported | None = None
        # What the same file gives the method's other sheets.
        self._others: dict[str, Imported] = {}
        dialog = self.dialog = ImportDialog(context.window, shown_name(path))
        dialog.option_chosen.connect(self._choose_option)
        dialog.role_chosen.connect(self._choose_role)
        dialog.unit_chosen.connect(
            lambda header, unit: self._read(units={**self._options.units, header: unit})
        )
        dialog.code_chosen.connect(self._choose_code)
        dialog.accepted.connect(self._accept)
        dialog.rejected.connect(lambda: context.worker.cancel("import"))
        open_dialog(dialog)
        self._read()

    @property
    def _memory(self) -> str:
        return f"headers of {self._context.document.method.name}.{self._spec.name}"

    def _choose_option(self, name: str, value: Any) -> None:
        if name == "missing":
            self._read(missing=typed_list(value))
        elif name in ("decimal", "dates"):
            self._read(**{name: value})
        else:
            # The headers may be others now, so what was said of them no longer holds.
            self._read(**{name: value}, columns={}, units={})

    def _choose_code(self, role: str, code: str, meaning: str) -> None:
        codes = self._options.codes
        self._read(codes={**codes, role: {**codes.get(role, {}), code: meaning}})

    def _choose_role(self, header: str, role: str) -> None:
        assert self._imported
        use = self._imported.use
        columns = {spec.name: "" for spec in use.layout.columns}
        columns |= {
            name: use.sheet.column(held_by).heading.header for name, held_by in use.roles.items()
        }
        columns = {name: "" if held == header else held for name, held in columns.items()}
        self._read(columns=columns | ({role: header} if role else {}), layout=use.layout.name)

    def _read(self, **changes: Any) -> None:
        options = self._options = replace(self._options, **changes) if changes else self._options
        grid = (
            self._imported.grid
            if self._imported and not set(changes) & set(_ABOUT_THE_FILE)
            else None
        )
        typist, remembered = (
            self._context.document.typist,
            self._context.preferences.get(self._memory, dict[str, str]()),
        )

        method, is_first = self._context.document.method, self._imported is None

        def work(grid: Grid | None = grid) -> Steps[tuple[dict[str, Imported], Checked]]:
            if grid is None:
                imported = yield from import_file(
                    self._path, self._spec, options, typist, remembered
                )
            else:
                imported = interpret(grid, self._spec, options, typist, remembered)
            yield Progress(1)
            tables = sheets_filled(imported, method, self._spec.name, options, typist)
            # A file that only fits another of the method's sheets goes there.
            if imported.fits or not (tables and is_first):
                tables = {self._spec.name: imported} | tables
            imported = next(iter(tables.values()))
            return tables, check(imported.use, imported.lines)

        self.dialog.accepting.setEnabled(False)
        self._context.worker.submit(
            "import",
            work,
            self._show,
            self._refuse,
            lambda step: self.dialog.show_progress(step.fraction),
        )

    def _refuse(self, error: InputError) -> None:
        if self._imported is None:
            self.dialog.reject()
            self._context.refuse(error)
        else:
            self.dialog.show_progress(None)
            self.dialog.show_refusal(str(error))

    def _show(self, read: tuple[dict[str, Imported], Checked]) -> None:
        (tables, checked), dialog, method = read, self.dialog, self._context.document.method
        (name, imported), *others = tables.items()
        self._imported, use = imported, imported.use
        self._others = {other: table for other, table in others if not table.questions}
        self._spec = method.sheet(name)
        self._sheets.show_input(method.sheets.index(self._spec))
        dialog.offer_replacing(not self._sheets.use.sheet.is_blank())
        dialog.show_progress(None)
        dialog.show_options(self._options_for(imported, checked), imported.header_line)
        roles = {"": "My own column"} | {spec.name: spec.label for spec in use.layout.columns}
        columns = []
        for column in use.sheet.columns:
            spec, unit = use.spec(column), column.heading.reading.unit
            units = list(dict.fromkeys([*units_like(spec.unit), *filter(None, [unit])]))
            codes = codes_in(column, spec) if spec.coded else {}
            columns.append(
                ColumnChoices(spec.name, unit or spec.unit, units, codes, [*spec.choices])
            )
        dialog.show_rows(checked, roles, columns)
        asked = [
            question.text
            + ("".join(hint for key, hint in _HINTS.items() if key in question.option))
            for question in imported.questions[:_NOTES_SHOWN]
        ]
        dialog.questions.say("\n".join(asked))
        notes = [f"It also fills the sheet {quoted(method.sheet(n).label)}." for n in self._others]
        notes += [*imported.notes, *(f"{reason} It is excluded." for reason in imported.slipped)]
        more = (
            [f"And {counted(len(notes) - _NOTES_SHOWN, 'more note')}."]
            if len(notes) > _NOTES_SHOWN
            else []
        )
        dialog.notes.say("\n".join([*notes[:_NOTES_SHOWN], *more]))
        dialog.summary.setText("" if imported.questions else summary_of(checked))
        dialog.accepting.setEnabled(not imported.questions)
        if dialog.focusWidget() is None or self._options is self._first_options:
            dialog.accepting.setFocus()

    def _options_for(
        self, imported: Imported, checked: Checked
    ) -> dict[str, tuple[Mapping[Any, str], Any]]:
        grid, use, told = imported.grid, imported.use, self._options

        def found(part: str, kinds: tuple[str, ...], names: Mapping[Any, str]) -> dict[str, str]:
            """The choices, led by what was detected in the columns that it matters to."""
            if getattr(told, part):
                return {"": "Detect", **names}
            seen = {
                getattr(column.heading.reading, part)
                for column in use.sheet.columns
                if checked.specs[column.heading.id].kind in kinds
                and not all(text.isdigit() for text in column.cells.take(slice(500)).distinct())
            }
            is_asked = any(f"--read {part}" in question.option for question in imported.questions)
            labels = {"": "Choose…" if is_asked else "Not needed", **names}
            detected = labels[min(seen)] if len(seen) == 1 or "" in seen else "By column"
            detected = detected if seen else "None in the file"
            return {"": detected, **{key: text for key, text in names.items() if text != detected}}

        options: dict[str, tuple[Mapping[Any, str], Any]] = {
            "decimal": (found("decimal", ("count", "number"), DECIMALS), told.decimal),
            "dates": (found("dates", ("date",), DATE_ORDERS), told.dates),
        }
        if grid.worksheet:
            options["worksheet"] = ({name: name for name in grid.worksheets}, grid.worksheet)
        elif grid.groups[0]:
            options["groups"] = ({n: str(n) for n in range(1, grid.groups[1] + 1)}, grid.groups[0])
        else:
            options["encoding"] = (
                {grid.encoding: grid.encoding.upper(), **ENCODINGS},
                grid.encoding,
            )
            options["separator"] = ({grid.separator: grid.separator, **SEPARATORS}, grid.separator)
        if len(self._spec.layouts) > 1:
            options["layout"] = (
                {layout.name: layout.label for layout in self._spec.layouts},
                use.layout.name,
            )
        return options

    def _accept(self) -> None:
        assert self._imported
        context, document, new = self._context, self._context.document, self._imported.use
        if mapped := {header: name for name, header in self._options.columns.items() if header}:
            context.preferences.set(
                self._memory, context.preferences.get(self._memory, dict[str, str]()) | mapped
            )
        context.preferences.set("codes", self._options.codes)
        project, analysis = document.project, document.analysis
        uses = {self._spec.name: new} | {name: each.use for name, each in self._others.items()}
        is_replacing = self.dialog.replace.isChecked()
        if is_replacing or self._sheets.use.sheet.is_blank():
            self._sheets.sort("", None)
        context.worker.submit(
            "import",
            lambda: taking_in(project, analysis, uses, is_replacing),
            lambda merge: self._append(merge, project),
            context.refuse,
        )

    def _append(self, merge: Merge, project: Project) -> None:
        self._context.window.commit()
        if self._context.document.project is not project:
            self._context.refuse(
                InputError("The project changed while the file was being added. Import it again.")
            )
        elif agrees_to(self._context, merge, "add"):
            self._land(merge)

    def _land(self, merge: Merge) -> None:
        view = self._sheets.view
        self._sheets.do("import", merge.edit)
        view.go_to(view.cells.row_of(merge.rows[0]) if len(merge.rows) else 0, 0)
        view.setFocus()
        self._context.window.say(
            f"Imported {counted(len(merge.rows), 'row')} from {shown_name(self._path)}."
        )
        self._then()
