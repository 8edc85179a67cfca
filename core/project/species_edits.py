"""Edits that add, choose and remove species."""

from collections.abc import Mapping, Sequence
from typing import Any

from msgspec.structs import replace

from crabwise.core.analysis.method import Method
from crabwise.core.analysis.species import Species, SpeciesRole
from crabwise.core.common.errors import InputError
from crabwise.core.common.records import new_id
from crabwise.core.common.text import join_words, printable, quote
from crabwise.core.methods.registry import method_named
from crabwise.core.project.edits import (
    DeleteSpecies,
    Edit,
    EditBuilder,
    PutSpecies,
    combine,
    update_analysis,
)
from crabwise.core.project.model import Analysis, Project
from crabwise.core.project.studies import update_settings

# A script's species: one name, names as NAME or ROLE=NAME, or a name for each role.
SpeciesNames = str | Sequence[str] | Mapping[str, str]


def tidy_name(text: str) -> str:
    return printable(" ".join(text.split()))


def require_name(project: Project, species: Species) -> None:
    """Raises InputError unless its name tells it from the project's other species."""
    if not species.name:
        raise InputError("Give the species a name.")
    for other in project.species:
        if other.id != species.id and other.name.casefold() == species.name.casefold():
            raise InputError(f"This project already has a species called {quote(other.name)}.")


def choose_species(
    project: Project, analysis: Analysis, role: SpeciesRole, species_id: str
) -> Edit:
    """A blank id chooses none. A species also goes to those in the study that have none."""
    if not species_id:
        rest = {other: key for other, key in analysis.species.items() if other != role}
        return update_analysis(analysis, species=rest)
    return combine(
        update_analysis(each, species=each.species | {role: species_id})
        for each in (analysis, *find_unnamed(project, analysis, role))
    )


def find_unnamed(project: Project, analysis: Analysis, role: SpeciesRole) -> list[Analysis]:
    """The other analyses that a choice of species for this one reaches."""
    if not analysis.study or analysis.is_scenario:
        return []
    return [
        other
        for other in project.members(analysis.study)
        if other.id != analysis.id and role not in other.species
        if role in method_named(other.method).species_roles
    ]


def find_users(project: Project, species_id: str) -> list[Analysis]:
    return [each for each in project.analyses if species_id in each.species.values()]


def delete_species(project: Project, species_id: str) -> Edit:
    """Its analyses are left without one, and keep the values that were typed in them."""
    edits = [
        update_analysis(each, species={r: k for r, k in each.species.items() if k != species_id})
        for each in find_users(project, species_id)
    ]
    return combine([*edits, DeleteSpecies(species_id)])


def name_species(
    project: Project, analysis: Analysis, names: SpeciesNames, settings: Mapping[str, Any]
) -> Edit:
    """Give an analysis the species that a script names. The script's `settings` override them."""
    builder = EditBuilder(project)
    for role, name in _by_role(method_named(analysis.method), names).items():
        species = _species_named(name)
        species = next((s for s in builder.project.species if s.name == species.name), species)
        builder.add(PutSpecies(species))
        now = builder.project.analysis(analysis.id)
        builder.add(choose_species(builder.project, now, role, species.id))
    builder.add(update_settings(builder.project, builder.project.analysis(analysis.id), settings))
    return builder.edit


def _by_role(method: Method[Any], names: SpeciesNames) -> dict[SpeciesRole, str]:
    found: dict[SpeciesRole, str] = {}
    for given, name in _pairs(names):
        role = _find_role(method, given.strip().lower())
        if role in found:
            raise InputError(
                f"An analysis has one species as its {role}, but {quote(found[role])} and "
                f"{quote(name)} were given."
            )
        found[role] = tidy_name(name)
        if not found[role]:
            raise InputError("Give the species a name.")
    return found


def _pairs(names: SpeciesNames) -> list[tuple[str, str]]:
    """Each role, blank if it is not given, with its name."""
    listed = names if isinstance(names, list | tuple) else [names]
    texts = [*names, *names.values()] if isinstance(names, Mapping) else listed
    if not all(isinstance(text, str) for text in texts):
        raise InputError("Give the species as a name, or as a dictionary from each role to a name.")
    if isinstance(names, Mapping):
        return list(names.items())
    return [(role, name) for role, _, name in (str(text).rpartition("=") for text in texts)]


def _find_role(method: Method[Any], given: str) -> SpeciesRole:
    if not (roles := method.species_roles):
        raise InputError(f"{method.name} takes no species.")
    for role in roles:
        if given == role or (not given and (role == "subject" or len(roles) == 1)):
            return role
    known = join_words(roles, joint="or")
    if given:
        raise InputError(f"In {method.name} a species can be the {known}, not {quote(given)}.")
    raise InputError(f"Say whether the species is the {known}, as in {roles[-1]}=NAME.")


def _species_named(name: str) -> Species:
    """The preset with this title, name or Latin name, or else a species without constants."""
    from crabwise.core.methods.shared.species_presets import PRESETS

    for title, preset in PRESETS.items():
        if preset.is_called(name) or title.casefold() == name.casefold():
            return replace(preset, id=new_id())
    return Species(new_id(), name)
