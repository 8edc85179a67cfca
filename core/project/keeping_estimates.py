"""Going on from one method to the next, with its estimates kept in the species."""

from typing import NamedTuple

from msgspec.structs import replace

from crabwise.core.analysis.method import NextStep
from crabwise.core.analysis.result import Result
from crabwise.core.analysis.species import Constant, Species
from crabwise.core.analysis.species_constants import CONSTANT_GROUPS, CONSTANTS, is_blank
from crabwise.core.common.errors import InputError
from crabwise.core.methods.registry import method_named
from crabwise.core.project.edits import Edit, EditBuilder, PutSpecies
from crabwise.core.project.model import Analysis, Project
from crabwise.core.project.next_steps import take_step
from crabwise.core.project.species import chosen_species, constants_taken, species_of
from crabwise.core.project.species_edits import choose_species, name_species
from crabwise.core.project.species_sources import take_fit
from crabwise.core.project.studies import stored_settings
from crabwise.core.sheets.sheet import ParseOptions


class Handover(NamedTuple):
    analysis: Analysis
    # None if everything was in place already.
    edit: Edit | None
    # The labels of the groups of constants that were kept, and why any other was not.
    kept: list[str]
    refusals: list[str]


def known_species_name(project: Project, analysis: Analysis) -> str:
    species = species_of(project, analysis, "subject")
    return species.name if species else ""


def hand_over(
    project: Project,
    source: Analysis,
    result: Result,
    step: NextStep,
    locale: ParseOptions,
    species_name: str,
) -> Handover:
    """The name is for a source that has no species yet."""
    builder, kept, refusals = EditBuilder(project), list[str](), []
    if not chosen_species(project, source, "subject"):
        builder.add(name_species(project, source, {"subject": species_name}, {}))
    named = builder.project.analysis(source.id)
    species = builder.project.species_with(named.species["subject"])
    offered = method_named(source.method).constant_fits
    if any(fit.rests_on for fit in offered):
        species, kept = _with_typed_inputs(builder.project, named, species, result)
    fits = [fit for fit in offered if fit.is_preferred(result.values)]
    for group in CONSTANT_GROUPS:
        fit = next((each for each in fits if each.cells.keys() <= {*group.names}), None)
        if fit is None:
            continue
        try:
            taken = take_fit(project, source, fit, result)
        except InputError as error:
            refusals.append(str(error))
            continue
        others = {key: own for key, own in species.constants.items() if key not in group.names}
        species = replace(species, constants=others | taken)
        kept.append(group.label)
    builder.add(PutSpecies(species))
    target, making = take_step(builder.project, named, result, step, locale)
    builder.add(*filter(None, [making]))
    if "subject" not in target.species:
        builder.add(choose_species(builder.project, target, "subject", species.id))
    edit = None if builder.project == project else builder.edit
    return Handover(
        builder.project.analysis(target.id),
        edit,
        list(dict.fromkeys(kept)),
        list(dict.fromkeys(refusals)),
    )


def _with_typed_inputs(
    project: Project, source: Analysis, species: Species, result: Result
) -> tuple[Species, list[str]]:
    """An F goes with the M and the growth that it was worked out from, though those were typed.

    Also returns the labels of the groups that change.
    """
    stored = stored_settings(project, source)
    taken, constants = constants_taken(project, source, stored), dict(species.constants)
    for setting in method_named(source.method).settings:
        if not setting.constant or setting.name in (*taken, *result.unused_settings):
            continue
        if not is_blank(value := stored[setting.name]):
            constants[setting.constant] = Constant(CONSTANTS[setting.constant].checked(value))
        elif (earlier := constants.get(setting.constant)) and earlier.analysis == source.id:
            del constants[setting.constant]
    changed = {name for name, own in constants.items() if own != species.constants.get(name)}
    labels = [group.label for group in CONSTANT_GROUPS if changed & {*group.names}]
    return replace(species, constants=constants), labels
