"""The examples that ship with each method."""

from importlib.resources import as_file, files
from typing import Any

from msgspec.structs import replace

from crabwise.core.analysis.method import Method
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import finish
from crabwise.core.importers.files import import_file
from crabwise.core.importers.grid import ReadOptions
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.sheet import Column


def example_sheets(method: Method[Any]) -> dict[str, BoundSheet]:
    if not method.example:
        raise InputError(f"{method.name} has no example.")
    sheets = {}
    for name, file_name in method.example.files.items():
        spec = method.sheet(name)
        with as_file(files("crabwise.resources") / "examples" / file_name) as path:
            use = finish(import_file(path, spec, ReadOptions())).use
        sheet = replace(
            use.sheet,
            name=f"{spec.label}, example",
            origin=method.example.origin,
            columns=tuple(_labelled(use, column) for column in use.sheet.columns),
        )
        sheets[name] = BoundSheet(sheet, use.layout, use.roles)
    return sheets


def _labelled(use: BoundSheet, column: Column) -> Column:
    spec = use.role(column.heading.id)
    if spec is None:
        return column
    return replace(column, heading=replace(column.heading, header=spec.header, entry=spec.entry))
