"""What the preview of a file offers: ways of reading it, and parts for its columns."""

from collections.abc import Iterator, Mapping
from typing import Any

from crabwise.core.analysis.sheets import SheetSpec
from crabwise.core.common.text import join_words, quote
from crabwise.core.importers.grid import ReadOptions
from crabwise.core.importers.pipeline import ImportedTable
from crabwise.core.importers.text_tables import ENCODINGS, SEPARATORS
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.findings import CheckedSheet
from crabwise.core.sheets.units import list_convertible_units
from crabwise.core.sheets.values import decode_choices
from crabwise.gui.widgets.dialogs.column import DATE_ORDERS, DECIMALS
from crabwise.gui.widgets.dialogs.file_import import ColumnChoices


def options_for(
    imported: ImportedTable, checked: CheckedSheet, spec: SheetSpec, told: ReadOptions
) -> dict[str, tuple[Mapping[Any, str], Any]]:
    """For each option that applies to the file, its choices and the one in force."""
    grid, bound = imported.grid, imported.bound

    def found(part: str, kinds: tuple[str, ...], names: Mapping[Any, str]) -> dict[str, str]:
        """The choices, led by what was detected in the columns that it matters to."""
        if getattr(told, part):
            return {"": "Detect", **names}
        seen = {
            getattr(column.heading.parse_options, part)
            for column in bound.sheet.columns
            if checked.specs[column.heading.id].kind in kinds
            and not all(text.isdigit() for text in column.cells.take(slice(500)).distinct())
        }
        is_asked = any(f"--read {part}" in question.option for question in imported.questions)
        labels = {"": "Choose…" if is_asked else "Not needed", **names}
        detected = labels[min(seen)] if len(seen) == 1 or "" in seen else "By column"
        detected = detected if seen else "Not needed"
        return {"": detected, **{key: text for key, text in names.items() if text != detected}}

    options: dict[str, tuple[Mapping[Any, str], Any]] = {
        "decimal": (found("decimal", ("count", "number"), DECIMALS), told.decimal),
        "dates": (found("dates", ("date",), DATE_ORDERS), told.dates),
    }
    if grid.worksheet:
        options["worksheet"] = ({name: name for name in grid.worksheets}, grid.worksheet)
    if grid.tables:
        options["table"] = ({name: name for name in grid.tables}, grid.table)
    if grid.groups[0]:
        options["groups"] = ({n: str(n) for n in range(1, grid.groups[1] + 1)}, grid.groups[0])
    elif not grid.is_workbook:
        options["encoding"] = (
            {grid.encoding: grid.encoding.upper(), **ENCODINGS},
            grid.encoding,
        )
        options["separator"] = ({grid.separator: grid.separator, **SEPARATORS}, grid.separator)
    if len(spec.layouts) > 1:
        options["layout"] = (
            {layout.name: layout.label for layout in spec.layouts},
            bound.layout.name,
        )
    return options


def roles_for(bound: BoundSheet) -> dict[str, str]:
    layout = bound.layout
    if not (layout.series and layout.series.binary):
        layout = layout.expanded(names=bound.roles)
    return {"": "My own column"} | {spec.name: spec.label for spec in layout.columns}


def column_choices(bound: BoundSheet) -> Iterator[ColumnChoices]:
    for column in bound.sheet.columns:
        spec, unit = bound.spec(column), column.heading.parse_options.unit
        units = list(dict.fromkeys([*list_convertible_units(spec.unit), *filter(None, [unit])]))
        codes = decode_choices(column, spec) if spec.coded else {}
        yield ColumnChoices(spec.name, unit or spec.unit, units, codes, [*spec.choices])


def code_notes(bound: BoundSheet) -> Iterator[str]:
    """Codes are remembered from earlier files, and another agency's may mean something else."""
    for column in bound.sheet.columns:
        own, spec = dict(column.heading.parse_options.codes), bound.spec(column)
        found = [code for code in (decode_choices(column, spec) if own else ()) if code in own]
        if found:
            meanings = join_words((f"{quote(code)} is {own[code]}" for code in found), 12)
            yield f"In {quote(column.heading.header)}, {meanings}, as you chose."
