"""The examples that ship with each method."""

from importlib.resources import as_file, files

from msgspec.structs import replace

from crabwise.core.analysis.method import Method
from crabwise.core.errors import InputError
from crabwise.core.files.grid import ReadOptions
from crabwise.core.files.reading import import_file
from crabwise.core.sheets.checking import Use
from crabwise.core.sheets.sheet import Column
from crabwise.core.steps import finish


def example_sheets(method: Method) -> dict[str, Use]:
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
        sheets[name] = Use(sheet, use.layout, use.roles)
    return sheets


def _labelled(use: Use, column: Column) -> Column:
    spec = use.role(column.heading.id)
    if spec is None:
        return column
    return replace(column, heading=replace(column.heading, header=spec.header, entry=spec.entry))
