"""Letting another method read a sheet that the project already has."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from msgspec.structs import replace

from crabwise.core.analysis.method import Method
from crabwise.core.analysis.sheets import Layout, SheetSpec
from crabwise.core.methods.registry import METHODS, method_named
from crabwise.core.project.analyses import new_analysis
from crabwise.core.project.bindings import bind_animals, bind_by_headers, compatible_sheets
from crabwise.core.project.codes import keep_codes
from crabwise.core.project.edits import (
    Edit,
    EditBuilder,
    SetHeading,
    update_analysis,
)
from crabwise.core.project.input_sheets import drop_absent_columns, rebind_input
from crabwise.core.project.model import Analysis, Binding, Project
from crabwise.core.project.runner import bound_sheet
from crabwise.core.project.species import species_for_sheet
from crabwise.core.project.studies import settings_of
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.conventions import infer_kind
from crabwise.core.sheets.headers import find_header_unit
from crabwise.core.sheets.sheet import ParseOptions, Sheet, own_kind
from crabwise.core.sheets.split_keys import SplitKey


def fits(sheet: Sheet, spec: SheetSpec) -> bool:
    return bool(_count_matching_columns(sheet, spec))


def _count_matching_columns(sheet: Sheet, spec: SheetSpec) -> int:
    """How many the input would read; 0 unless it needs something, and the sheet has all that."""
    binding = bind_by_headers(sheet, spec)
    layout = spec.layout(binding.layout).expanded(names=binding.roles)
    return len(binding.roles) if layout.missing_columns({}) and layout.suits(binding.roles) else 0


def inputs_accepting_sheet(sheet: Sheet) -> list[tuple[Method[Any], SheetSpec]]:
    """The inputs that can read a sheet as it is; first those that were made for its columns."""
    inputs = [(m, spec) for m in map(method_named, METHODS) for spec in m.sheets]
    fitting = [(_count_matching_columns(sheet, pair[1]), pair) for pair in inputs]
    made_for = [pair for count, pair in sorted(fitting, key=lambda each: -each[0]) if count]
    return made_for + [pair for pair in inputs if "*" in pair[1].accepts and pair not in made_for]


def list_readings(project: Project, first: str = "") -> Iterator[tuple[Analysis, str, Layout]]:
    """An analysis and its input for each sheet with rows, in each layout: `first`, if it can be."""
    seen = set()
    for analysis in sorted(project.analyses, key=lambda each: (each.id != first, each.is_scenario)):
        for name, binding in analysis.inputs.items():
            if (key := (binding.sheet, binding.layout)) not in seen and len(project.sheet(key[0])):
                seen.add(key)
                yield analysis, name, method_named(analysis.method).sheet(name).layout(key[1])


def find_like_sheets(project: Project, bound: BoundSheet) -> list[BoundSheet]:
    """The other sheets in its layout. Examples and the user's own data are never alike."""
    others = (
        bound_sheet(project, analysis, name)
        for analysis, name, layout in list_readings(project)
        if layout.name == bound.layout.name and analysis.inputs[name].sheet != bound.sheet.id
    )
    return [
        other
        for other in others
        if other.sheet.origin == bound.sheet.origin
        if other.layout.expanded(names=bound.roles).is_compatible(
            bound.layout.expanded(names=other.roles)
        )
    ]


def with_own_kinds(bound: BoundSheet) -> Sheet:
    """The sheet with each heading saying what its method reads it as, for readers that do not."""
    columns = []
    for column in bound.sheet.columns:
        kind = bound.spec(column).kind
        own = infer_kind(column.cells) if kind in ("latitude", "longitude") else own_kind(kind)
        # Years are labels to one method, and still numbers to whoever read them so before.
        own = column.heading.kind if own == "label" else own
        columns.append(replace(column, heading=replace(column.heading, kind=own)))
    return replace(bound.sheet, columns=tuple(columns))


def _adopt_header_units(old: Sheet, sheet: Sheet, spec: SheetSpec, binding: Binding) -> list[Edit]:
    """A unit in a header must count from now on, as it would have on importing."""
    bound = BoundSheet(
        sheet, spec.layout(binding.layout).expanded(names=binding.roles), binding.roles
    )
    edits: list[Edit] = []
    for column in sheet.columns:
        heading = column.heading
        if (role := bound.role(heading.id)) and not heading.parse_options.unit:
            parse_options = replace(
                heading.parse_options, unit=find_header_unit(heading.header, role)
            )
            heading = replace(heading, parse_options=parse_options)
        if heading != old.column(heading.id).heading:
            edits.append(SetHeading(sheet.id, heading))
    return edits


def switch_sheet(project: Project, analysis: Analysis, name: str, sheet_id: str) -> Edit:
    """Read another of the project's sheets, dropping choices of columns that it lacks."""
    method, old = method_named(analysis.method), project.sheet(sheet_id)
    spec, sheet = method.sheet(name), old
    for reader in project.readers(sheet_id):
        for key in (key for key, binding in reader.inputs.items() if binding.sheet == sheet_id):
            bound = bound_sheet(project, reader, key)
            sheet = with_own_kinds(BoundSheet(sheet, bound.layout, bound.roles))
    binding = compatible_sheets(project, spec).get(sheet_id) or (
        bind_animals(project, sheet, spec) if spec.of_animals else bind_by_headers(sheet, spec)
    )
    changed = replace(analysis, inputs={**analysis.inputs, name: binding})
    bound_sheets = [bound_sheet(project, changed, key) for key in changed.inputs]
    filters = tuple(
        f for f in analysis.filters if any(bound.find(f.column) for bound in bound_sheets)
    )
    settings = drop_absent_columns(project, changed, sheet).own_settings
    split = tuple(k for k in analysis.split if any(b.find(k.column) for b in bound_sheets))
    changed = replace(analysis, own_settings=settings, filters=filters, split=split)
    builder = EditBuilder(project)
    builder.add(*_adopt_header_units(old, sheet, spec, binding))
    builder.add(rebind_input(project, changed, name, binding))
    builder.add(keep_codes(project, builder.project))
    return builder.edit


def new_analysis_on_sheet(
    project: Project,
    bound: BoundSheet,
    method: Method[Any],
    name: str,
    locale: ParseOptions,
    settings: Mapping[str, Any] | None = None,
    split: Sequence[SplitKey] = (),
) -> tuple[Analysis, Edit]:
    """A new analysis of the very same sheet, with the filters and the split that apply to it."""
    title = f"{METHODS[method.name].title}: {bound.sheet.name}"
    species = species_for_sheet(project, method, bound)
    analysis, making = new_analysis(project, method, locale, None, settings, title, species=species)
    filters = tuple(
        replace(condition, column=column.heading.header)
        for condition in bound.filters
        if (column := bound.find(condition.column))
    )
    split = tuple(replace(k, column=c.heading.header) for k in split if (c := bound.find(k.column)))
    builder = EditBuilder(project)
    builder.add(making, update_analysis(analysis, filters=filters, split=split))
    builder.add(
        switch_sheet(builder.project, builder.project.analysis(analysis.id), name, bound.sheet.id)
    )
    return builder.project.analysis(analysis.id), builder.edit


def find_twin(project: Project, made: Analysis, settings: Collection[str]) -> Analysis | None:
    """Another analysis by its method of the very same rows, which agrees in these settings."""

    def describe(analysis: Analysis) -> object:
        filled = [key for key in analysis.sheet_ids if not project.sheet(key).is_blank()]
        values = settings_of(project, analysis)
        return filled, set(analysis.filters), analysis.split, [values[name] for name in settings]

    alike = (each for each in project.analyses if each.method == made.method and each.id != made.id)
    return next((each for each in alike if describe(each) == describe(made)), None)
