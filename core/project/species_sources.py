"""Where constants come from: taking them from a result, and saying so beside each."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from msgspec.structs import replace

from crabwise.core.analysis.result import Result
from crabwise.core.analysis.settings import Setting
from crabwise.core.analysis.species import (
    Constant,
    ConstantFit,
    ResultCell,
    Source,
    Species,
    SpeciesRole,
)
from crabwise.core.analysis.species_constants import CONSTANTS, ConstantGroup, is_blank
from crabwise.core.analysis.table import to_json_value
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import quote, truncate
from crabwise.core.methods.registry import method_named
from crabwise.core.project.edits import PutSpecies, apply
from crabwise.core.project.model import Analysis, Project
from crabwise.core.project.species import (
    chosen_species,
    constants_taken,
    find_borrowed,
    find_owners,
    is_example,
    species_constant,
)
from crabwise.core.project.staleness import estimates_fingerprint, has_changed
from crabwise.core.project.studies import stored_settings


class AvailableFit(NamedTuple):
    analysis: Analysis
    fit: ConstantFit


def find_fits(project: Project, species_id: str, group: ConstantGroup) -> Iterator[AvailableFit]:
    """In the analyses of this species, and in those of the user's data that name none."""
    for analysis in project.analyses:
        for fit in method_named(analysis.method).constant_fits:
            unnamed = "" if is_example(project, analysis) else species_id
            is_alike = analysis.species.get("subject", unnamed) == species_id
            if is_alike and fit.cells.keys() <= set(group.names):
                yield AvailableFit(analysis, fit)


def take_fit(
    project: Project, analysis: Analysis, fit: ConstantFit, result: Result
) -> dict[str, Constant]:
    """From the analysis's current result. Raises InputError if that cannot give them all."""
    name = quote(analysis.name)
    if result.verdict == "unsupported":
        raise InputError(f"The data of {name} do not support its result. {result.answer}")
    if analysis.split:
        raise InputError(f"{name} is split into groups. Take the values from one that is not.")
    constants, stamp = {}, estimates_fingerprint(project, analysis)
    caveat = "".join(note.text for note in result.caveats[:1])
    for key, cell in fit.cells.items():
        if (value := _read_cell(result, cell)) is None:
            if cell.optional:
                continue
            raise InputError(f"{name} has too few data to give an estimate for {quote(fit.label)}.")
        try:
            # Six figures are far more than an estimate is known to, and few enough to read.
            value = CONSTANTS[key].checked(f"{value:.6g}")
        except InputError as error:
            raise InputError(f"The estimate in {name} cannot be right. {error}") from error
        constants[key] = Constant(value, "", analysis.id, stamp, caveat)
    return constants


def _read_cell(result: Result, cell: ResultCell) -> Any:
    if not cell.table:
        return to_json_value(result.values[cell.field])
    table = result.table(cell.table)
    return next((row[cell.field] for row in table.records() if row[table.key[0]] == cell.row), None)


def describe_constants(
    project: Project, use: tuple[Analysis, SpeciesRole] | None, species: Species
) -> dict[str, Source]:
    """The source of each of a species' constants, and what an analysis would use in its place."""
    sources = {name: _describe_constant(project, species, name) for name in species.constants}
    if use is None:
        return sources
    (analysis, role), project = use, apply(project, PutSpecies(species))[0]
    analysis = replace(analysis, species=analysis.species | {role: species.id})
    stored = stored_settings(project, analysis)
    taken = constants_taken(project, analysis, stored)
    for setting in method_named(analysis.method).settings:
        if not setting.constant or setting.species_role != role or setting.name in taken:
            continue
        value = stored[setting.name]
        if own := sources.get(setting.constant):
            text = f"{own.text}. This analysis overrides it"
            sources[setting.constant] = Source(text, is_doubtful=True)
        elif owners := find_owners(project, analysis, setting, value):
            is_borrowed = not any(map(species.is_same_as, owners))
            sources[setting.constant] = Source(f"If blank, {owners[0].name}'s is used", is_borrowed)
        elif not is_blank(value):
            sources[setting.constant] = Source("This analysis has a value of its own")
    return sources


def _describe_constant(project: Project, species: Species, name: str) -> Source:
    from crabwise.core.methods.shared.species_presets import PRESETS

    constant = species.constants[name]
    if preset := PRESETS.get(constant.preset):
        if species.is_same_as(preset):
            return Source(f"From the preset {quote(constant.preset)}")
        return Source(f"Borrowed from {preset.name}", is_doubtful=True)
    if not constant.analysis:
        return Source("Typed")
    if not project.has_analysis(constant.analysis):
        return Source("From an analysis that was deleted")
    analysis = quote(project.analysis(constant.analysis).name)
    if has_changed(project, constant):
        return Source(f"From {analysis}, which has changed since", is_doubtful=True)
    return Source(f"From {analysis}")


def describe_settings(project: Project, analysis: Analysis) -> dict[str, Source]:
    """The source of each setting that a species could give, unless it is blank by default."""
    stored = stored_settings(project, analysis)
    taken = constants_taken(project, analysis, stored)
    values = stored | taken
    return {
        setting.name: source
        for setting in method_named(analysis.method).settings
        if setting.constant
        if (source := _describe_setting(project, analysis, setting, values, setting.name in taken))
    }


def _describe_setting(
    project: Project,
    analysis: Analysis,
    setting: Setting[Any],
    values: dict[str, Any],
    is_taken: bool,
) -> Source | None:
    value, constant = values[setting.name], species_constant(project, analysis, setting)
    species = chosen_species(project, analysis, setting.species_role)
    is_borrowed = bool(find_borrowed(project, analysis, [(setting, value)]))
    if species and constant and not is_taken:
        return Source("Your own value", is_borrowed, overridden=species.name)
    if species and constant and not is_borrowed:
        name = truncate(species.name, 40)
        if has_changed(project, constant):
            return Source(f"From {name}, by an analysis that has changed since", is_doubtful=True)
        return Source(f"From {name}")
    if owners := find_owners(project, analysis, setting, value):
        return Source(f"{owners[0].name}'s", is_borrowed)
    return None if is_blank(value) else Source("Your own value")
