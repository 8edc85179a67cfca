"""Which species an analysis is about, and where the values of its constants come from."""

from collections.abc import Iterable, Mapping
from typing import Any

from crabwise.core.analysis.settings import Setting
from crabwise.core.analysis.species import Constant, Species, SpeciesRole
from crabwise.core.methods.registry import method_named
from crabwise.core.project.model import Analysis, Project


def species_of(project: Project, analysis: Analysis, role: SpeciesRole) -> Species | None:
    """The one that was chosen. Without one, data that are all an example's are of its species."""
    if role in analysis.species:
        return project.species_with(analysis.species[role])
    example = method_named(analysis.method).example
    sheets = [sheet for sheet in map(project.sheet, analysis.sheet_ids) if not sheet.is_blank()]
    is_example = sheets and all(sheet.origin for sheet in sheets)
    return example.species.get(role) if example and is_example else None


def species_constant(
    project: Project, analysis: Analysis, setting: Setting[Any]
) -> Constant | None:
    """What the chosen species has for a setting, whether or not the analysis overrides it."""
    if not setting.constant or setting.species_role not in analysis.species:
        return None
    species = project.species_with(analysis.species[setting.species_role])
    return species.constants.get(setting.constant)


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


def find_borrowed(
    project: Project, analysis: Analysis, values: Iterable[tuple[Setting[Any], Any]]
) -> list[tuple[Setting[Any], Species]]:
    """The settings whose values are a preset's, where the analysis is not of that species."""
    borrowed = []
    for setting, value in values:
        own = species_constant(project, analysis, setting)
        if not setting.constant or (own and not own.preset and setting.checked(own.value) == value):
            continue
        species, owners = (
            species_of(project, analysis, setting.species_role),
            _owners(setting, value),
        )
        if owners and not (species and any(map(species.is_same_as, owners))):
            borrowed.append((setting, owners[0]))
    return borrowed


def _owners(setting: Setting[Any], value: Any) -> list[Species]:
    # The presets bring in three subjects' mathematics, which most methods never need.
    from crabwise.core.methods.shared.species_presets import PRESETS

    return [
        preset
        for preset in PRESETS.values()
        if (constant := preset.constants.get(setting.constant)) and constant.value == value
    ]
