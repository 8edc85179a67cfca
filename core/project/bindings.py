"""Empty sheets for a method's inputs, and binding a sheet's columns to an input."""

from collections.abc import Callable

from crabwise.core.analysis.sheets import ColumnSpec, Layout, SheetSpec
from crabwise.core.common.records import new_id
from crabwise.core.methods.registry import method_named
from crabwise.core.project.model import Binding, Project
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.roles import choose_layout
from crabwise.core.sheets.sheet import Column, Heading, ParseOptions, RowIds, Sheet, own_kind


def blank_column(
    spec: ColumnSpec, parse_options: ParseOptions, length: int = 0, column_id: str = ""
) -> Column:
    heading = Heading(
        column_id or new_id(), spec.header, parse_options, own_kind(spec.kind), spec.entry
    )
    return Column(heading, Cells.blank(length))


def blank_sheet(
    name: str,
    layout: Layout,
    parse_options: ParseOptions,
    make_id: Callable[[str], str] = lambda _: new_id(),
) -> BoundSheet:
    """An empty sheet with the layout's usual columns. `make_id` is given each column's name."""
    layout = layout.expanded()
    specs = [spec for spec in layout.columns if spec.need != "optional"]
    roles = {spec.name: make_id(spec.name) for spec in specs}
    columns = tuple(blank_column(spec, parse_options, column_id=roles[spec.name]) for spec in specs)
    return BoundSheet(Sheet(make_id(""), name, RowIds(), columns), layout, roles)


def binding_of(bound: BoundSheet) -> Binding:
    return Binding(bound.sheet.id, bound.layout.name, dict(bound.roles))


def bind_by_headers(sheet: Sheet, spec: SheetSpec) -> Binding:
    """Bind an existing sheet to an input by its headers."""
    match = choose_layout(sheet.headers, [column.cells for column in sheet.columns], spec)
    roles = {name: sheet.column_ids[at] for name, at in match.roles.items()}
    return Binding(sheet.id, match.layout.name, roles)


def bind_animals(project: Project, sheet: Sheet, spec: SheetSpec) -> Binding:
    """By its headers, and by what its readers know of it: one's size is another's length."""
    found, known = bind_by_headers(sheet, spec), dict[str, str]()
    for reader in sorted(project.readers(sheet.id), key=lambda each: not each.is_scenario):
        for name, binding in reader.inputs.items():
            layout = method_named(reader.method).sheet(name).layout(binding.layout)
            for theirs in layout.columns if binding.sheet == sheet.id else ():
                own = (c for c in spec.layout(found.layout).columns if _is_same_part(c, theirs))
                if theirs.name in binding.roles and (column := next(own, None)):
                    known[column.name] = binding.roles[theirs.name]
    others = {role: key for role, key in found.roles.items() if key not in known.values()}
    return Binding(sheet.id, found.layout, others | known)


def _is_same_part(own: ColumnSpec, theirs: ColumnSpec) -> bool:
    is_named = theirs.name in (own.name, own.label.lower(), *own.aliases)
    return is_named and own_kind(own.kind) == own_kind(theirs.kind)


def compatible_sheets(project: Project, spec: SheetSpec) -> dict[str, Binding]:
    """The sheets that some analysis already reads in one of this input's layouts, and how.

    An original's choice of columns counts before a scenario's.
    """
    return {
        binding.sheet: binding
        for analysis in sorted(project.analyses, key=lambda each: not each.is_scenario)
        for name, binding in analysis.inputs.items()
        if any(
            method_named(analysis.method).sheet(name).layout(binding.layout).is_compatible(own)
            for own in spec.layouts
        )
    }
