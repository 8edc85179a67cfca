"""The examples that ship with each method."""

from importlib.resources import as_file, files
from typing import Any

from msgspec.structs import replace

from crabwise.core.analysis.method import Method
from crabwise.core.analysis.sheets import SheetSpec
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import finish
from crabwise.core.importers.files import import_file
from crabwise.core.importers.grid import ReadOptions
from crabwise.core.methods.registry import METHODS, method_named
from crabwise.core.project.analyses import new_analysis
from crabwise.core.project.edits import Edit, EditBuilder, update_analysis
from crabwise.core.project.input_sheets import replace_sheet
from crabwise.core.project.model import Analysis, Project
from crabwise.core.project.species import is_example
from crabwise.core.project.studies import find_followers, join_study, update_settings
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.sheet import Column, ParseOptions


def example_sheets(method: Method[Any]) -> dict[str, BoundSheet]:
    if not method.example:
        raise InputError(f"{method.name} has no example.")
    given, origin = method.example.files.items(), method.example.origin
    return {name: read_example(method.sheet(name), file, origin) for name, file in given}


def read_example(spec: SheetSpec, file_name: str, origin: str) -> BoundSheet:
    with as_file(files("crabwise.resources") / "examples" / file_name) as path:
        bound = finish(import_file(path, spec, ReadOptions())).bound
    sheet = replace(
        bound.sheet,
        name=f"{spec.label}, example",
        origin=origin,
        columns=tuple(_with_method_header(bound, column) for column in bound.sheet.columns),
    )
    return BoundSheet(sheet, bound.layout, bound.roles)


def load_example(
    project: Project, analysis: Analysis, locale: ParseOptions
) -> tuple[Analysis, Edit]:
    """In place of empty sheets, or else as an analysis of its own, so that nothing is lost."""
    method = method_named(analysis.method)
    sheets = example_sheets(method)
    assert method.example
    if not all(project.sheet(binding.sheet).is_blank() for binding in analysis.inputs.values()):
        name = f"{METHODS[method.name].title}, example"
        return new_analysis(
            project, method, locale, sheets, method.example.settings, name, species={}
        )
    builder = EditBuilder(project)
    for name, bound in sheets.items():
        builder.add(
            replace_sheet(builder.project, builder.project.analysis(analysis.id), name, bound)
        )
    # The user's species must lend neither its name nor its constants to an example's data.
    for each in builder.project.analyses:
        was_example = is_example(project, project.analysis(each.id))
        if each.id == analysis.id or (is_example(builder.project, each) and not was_example):
            builder.add(update_analysis(each, species={}, overrides=frozenset()))
    analysis = builder.project.analysis(analysis.id)
    values = method.checked_settings(method.example.settings)
    if others := find_followers(project, analysis, values):
        # What was set for the study's other analyses must not give way to the example.
        changed = replace(analysis, own_settings=values, study="")
        builder.add(join_study(builder.project, changed, project.study(others[0].study), values))
    else:
        builder.add(update_settings(builder.project, analysis, values))
    return analysis, builder.edit


def _with_method_header(bound: BoundSheet, column: Column) -> Column:
    spec = bound.role(column.heading.id)
    if spec is None:
        return column
    return replace(column, heading=replace(column.heading, header=spec.header, entry=spec.entry))
