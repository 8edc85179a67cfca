"""Which species an analysis is about, and which of its settings take their values from there.

A setting follows its species while it holds its default. One that is to override the species with
that very default, a blank included, is named in `Analysis.overrides`.
"""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from msgspec.structs import replace

from crabwise.core.analysis.method import Method
from crabwise.core.analysis.settings import Setting
from crabwise.core.analysis.species import Constant, Species, SpeciesRole
from crabwise.core.common.errors import InputError
from crabwise.core.methods.registry import METHODS, method_named
from crabwise.core.project.model import Analysis, Project
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.filters import filter_mask
from crabwise.core.sheets.sheet import Sheet

# What one method counts as prey is the stock that the next is about.
_SAME_ANIMAL: dict[SpeciesRole, SpeciesRole] = {"subject": "prey", "prey": "subject"}


def is_example(project: Project, analysis: Analysis) -> bool:
    return _are_examples(map(project.sheet, analysis.sheet_ids))


def _are_examples(sheets: Iterable[Sheet]) -> bool:
    origins = [sheet.origin for sheet in sheets if not sheet.is_blank()]
    return bool(origins) and all(origins)


def chosen_species(project: Project, analysis: Analysis, role: SpeciesRole) -> Species | None:
    return project.species_with(analysis.species[role]) if role in analysis.species else None


def species_of(project: Project, analysis: Analysis, role: SpeciesRole) -> Species | None:
    """The one that was chosen. Without one, data that are all an example's are of its species."""
    if chosen := chosen_species(project, analysis, role):
        return chosen
    example = method_named(analysis.method).example
    return example.species.get(role) if example and is_example(project, analysis) else None


def shared_species(method: Method[Any], analyses: Sequence[Analysis]) -> dict[SpeciesRole, str]:
    """For each of the method's roles, the species of the latest of these to have one in it.

    A scenario's choice only counts if there is nothing but scenarios.
    """
    originals = [each for each in analyses if not each.is_scenario] or analyses
    return {
        role: found
        for analysis in originals
        for role in method.species_roles
        if (found := _species_in(analysis, role))
    }


def _species_in(analysis: Analysis, role: SpeciesRole) -> str | None:
    return analysis.species.get(role) or analysis.species.get(_SAME_ANIMAL.get(role, role))


def initial_species(
    project: Project, method: Method[Any], sheets: Sequence[Sheet], kin: Sequence[Analysis]
) -> dict[SpeciesRole, str]:
    """The species of a new analysis of these sheets, which is akin to these others.

    They are those of the result that a sheet was copied from, or else those of its kin, or else
    the project's only one. A table that could be of anything gets none but a result's.
    """
    copied = {sheet.source.analysis for sheet in sheets if sheet.source}
    inherited = shared_species(method, [each for each in project.analyses if each.id in copied])
    if any("*" in spec.accepts for spec in method.sheets):
        return inherited
    is_presumed = method.presumes_species and not _are_examples(sheets)
    only = _only_species(project, method) if is_presumed else {}
    return only | shared_species(method, kin) | inherited


def species_for_sheet(
    project: Project, method: Method[Any], bound: BoundSheet
) -> dict[SpeciesRole, str]:
    """For a new analysis of the rows that another reads. Other rows may be of another species."""
    readers = [each for each in project.readers(bound.sheet.id) if each.filters == bound.filters]
    return initial_species(project, method, [bound.sheet], readers)


def _only_species(project: Project, method: Method[Any]) -> dict[SpeciesRole, str]:
    """In the roles that it already has, so that a crab is never taken for the fish that eats it."""
    if len(project.species) != 1:
        return {}
    # What one tab alone has used may well not be what another tab's data are of.
    tabs = {METHODS[analysis.method].tab for analysis in project.analyses if analysis.species}
    if len(tabs) == 1 and METHODS[method.name].tab not in tabs:
        return {}
    roles = {role for analysis in project.analyses for role in analysis.species}
    if "predator" not in roles:
        roles.add("subject")
    return {role: project.species[0].id for role in method.species_roles if role in roles}


def species_constant(
    project: Project, analysis: Analysis, setting: Setting[Any]
) -> Constant | None:
    """What the chosen species has for a setting, whether or not the analysis overrides it."""
    species = chosen_species(project, analysis, setting.species_role) if setting.constant else None
    constant = species.constants.get(setting.constant) if species else None
    if not (species and constant):
        return None
    fits = method_named(analysis.method).constant_fits
    if constant.analysis == analysis.id and any(fit.rests_on for fit in fits):
        # Its estimates would rest on themselves.
        return None
    if second := species.constants.get(setting.second_constant):
        return replace(constant, value=(constant.value, second.value))
    return constant


def constants_taken(
    project: Project, analysis: Analysis, stored: Mapping[str, Any]
) -> dict[str, Any]:
    """The values that come from a species: for the settings that the user has left alone."""
    return {
        setting.name: setting.checked(constant.value)
        for setting in method_named(analysis.method).settings
        if (constant := species_constant(project, analysis, setting))
        if setting.name not in analysis.overrides
        if stored[setting.name] == setting.checked(setting.default)
    }


def to_stored(
    project: Project, analysis: Analysis, typed: Mapping[str, Any]
) -> tuple[dict[str, Any], frozenset[str]]:
    """Typed values as they are kept, and which of them are overrides that look like defaults."""
    method, stored, overrides = method_named(analysis.method), {}, set()
    for name, value in typed.items():
        setting = method.setting(name)
        stored[name] = setting.checked(value)
        if constant := species_constant(project, analysis, setting):
            default = setting.checked(setting.default)
            if stored[name] == setting.checked(constant.value):
                stored[name] = default
            elif stored[name] == default:
                overrides.add(name)
    return stored, frozenset(overrides)


def find_borrowed(
    project: Project, analysis: Analysis, values: Iterable[tuple[Setting[Any], Any]]
) -> list[tuple[Setting[Any], Species]]:
    """The settings whose values are a preset's, where the analysis is not of that species.

    Until a species is chosen, the data may say which it is.
    """
    borrowed = []
    for setting, value in values:
        if owners := find_owners(project, analysis, setting, value):
            species = species_of(project, analysis, setting.species_role)
            labels = () if species else _list_named(project, analysis, setting.species_role)
            is_named = any(labels and all(map(owner.is_named_in, labels)) for owner in owners)
            if not (is_named or (species and any(map(species.is_same_as, owners)))):
                borrowed.append((setting, owners[0]))
    return borrowed


def _list_named(project: Project, analysis: Analysis, role: SpeciesRole) -> set[str]:
    """What the sheets call the species in a role, in the rows that the filters on it keep."""
    method, labels = method_named(analysis.method), set[str]()
    for name, binding in analysis.inputs.items():
        layout, sheet = method.sheet(name).layout(binding.layout), project.sheet(binding.sheet)
        bound = BoundSheet(sheet, layout, binding.roles)
        for spec in layout.columns:
            if spec.names_species == role and (column_id := binding.roles.get(spec.name)):
                column, kept = sheet.column(column_id), np.ones(len(sheet), bool)
                for condition in analysis.filters:
                    if bound.finds(condition.column, column_id):
                        with suppress(InputError):
                            kept &= filter_mask(condition, column, spec)[0]
                labels.update(column.cells.take(np.flatnonzero(kept)).distinct())
    return {label for label in labels if label.strip()}


def find_owners(
    project: Project, analysis: Analysis, setting: Setting[Any], value: Any
) -> list[Species]:
    """The presets that a setting's value is from. What was entered for the species is its own."""
    if not setting.constant:
        return []
    # The presets bring in three subjects' mathematics, which most methods never need.
    from crabwise.core.methods.shared.species_presets import PRESETS

    own = species_constant(project, analysis, setting)
    if own and setting.checked(own.value) == value:
        return [PRESETS[own.preset]] if own.preset in PRESETS else []
    return [
        preset
        for preset in PRESETS.values()
        if (constant := preset.constants.get(setting.constant)) and constant.value == value
    ]
