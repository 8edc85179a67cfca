"""Edits that rename, copy and remove what a project lists: its analyses, sheets and species."""

from msgspec.structs import replace

from crabwise.core.common.records import new_id
from crabwise.core.common.text import unique_name
from crabwise.core.methods.registry import method_named
from crabwise.core.project.bindings import blank_sheet
from crabwise.core.project.edits import (
    DeleteSheet,
    Edit,
    EditBuilder,
    PutSheet,
    PutSpecies,
    update_analysis,
    update_sheet,
)
from crabwise.core.project.input_sheets import replace_sheet
from crabwise.core.project.model import Project
from crabwise.core.project.species_edits import require_name, tidy_name
from crabwise.core.sheets.sheet import ParseOptions, RowIds


def rename_analysis(project: Project, analysis_id: str, name: str) -> Edit:
    others = (other.name for other in project.analyses if other.id != analysis_id)
    return update_analysis(project.analysis(analysis_id), name=unique_name(name, others))


def rename_sheet(project: Project, sheet_id: str, name: str) -> Edit:
    others = (other.name for other in project.sheets if other.id != sheet_id)
    return update_sheet(project.sheet(sheet_id), name=unique_name(name, others))


def rename_species(project: Project, species_id: str, name: str) -> Edit:
    """Raises InputError if another species has that name."""
    species = replace(project.species_with(species_id), name=tidy_name(name))
    require_name(project, species)
    return PutSpecies(species)


def copy_sheet(project: Project, sheet_id: str) -> PutSheet:
    """Its rows get ids of their own, and keep their notes and exclusions."""
    sheet = project.sheet(sheet_id)
    rows = RowIds.fresh(len(sheet))
    marked = RowIds(sheet.excluded | sheet.notes.keys())
    new_ids = rows.array[sheet.rows.positions(marked)]
    renumbered = dict(zip(marked.array.tolist(), new_ids.tolist(), strict=True))
    copy = replace(
        sheet,
        id=new_id(),
        name=unique_name(f"{sheet.name}, copy", (other.name for other in project.sheets)),
        rows=rows,
        excluded=frozenset(renumbered[row] for row in sheet.excluded),
        notes={renumbered[row]: note for row, note in sheet.notes.items()},
    )
    return PutSheet(copy)


def copy_species(project: Project, species_id: str) -> PutSpecies:
    species = project.species_with(species_id)
    name = unique_name(f"{species.name}, copy", (other.name for other in project.species))
    return PutSpecies(replace(species, id=new_id(), name=name))


def delete_sheet(project: Project, sheet_id: str, locale: ParseOptions) -> Edit:
    """The analyses that read it stay, with an empty sheet in its place."""
    if not (readers := project.readers(sheet_id)):
        return DeleteSheet(sheet_id)
    name, binding = next((n, b) for n, b in readers[0].inputs.items() if b.sheet == sheet_id)
    spec, builder = method_named(readers[0].method).sheet(name), EditBuilder(project)
    blank = blank_sheet(spec.label, spec.layout(binding.layout), locale)
    builder.add(replace_sheet(project, readers[0], name, blank))
    # Their filters and splits may name columns that have gone.
    readers = builder.project.readers(sheet_id)
    builder.add(*(update_analysis(each, filters=(), split=()) for each in readers))
    return builder.edit
