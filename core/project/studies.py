"""Which study an analysis belongs to, and the settings that it takes from there.

Every member of a study reads the study's sheet for each part that its method has. A shared setting
is kept in the study, unless the analysis has a value of its own, as a scenario has for them all.
"""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from msgspec.structs import replace

from crabwise.core.analysis.method import Method
from crabwise.core.common.records import derived_id, new_id
from crabwise.core.common.text import unique_name
from crabwise.core.methods.registry import method_named
from crabwise.core.project.edits import (
    DeleteStudy,
    Edit,
    EditBuilder,
    PutAnalysis,
    PutStudy,
    combine,
    update_analysis,
)
from crabwise.core.project.model import Analysis, Binding, Project, Study
from crabwise.core.project.species import constants_taken, is_example, shared_species, to_stored


def settings_of(project: Project, analysis: Analysis) -> dict[str, Any]:
    """Every setting's value, whether it is the analysis's own, its study's or its species'."""
    stored = stored_settings(project, analysis)
    return stored | constants_taken(project, analysis, stored) if analysis.species else stored


def stored_settings(project: Project, analysis: Analysis) -> dict[str, Any]:
    """Before any constant of a species takes a default's place."""
    if not analysis.study:
        return analysis.own_settings
    values = project.study(analysis.study).settings | analysis.own_settings
    return {each.name: values[each.name] for each in method_named(analysis.method).settings}


def update_settings(project: Project, analysis: Analysis, values: Mapping[str, Any]) -> Edit:
    """Set values as if typed: each overrides its species' constant, unless it is that constant.

    A shared setting changes for the whole study. Raises InputError for a bad value.
    """
    return _store(project, analysis, *to_stored(project, analysis, values))


def restore_settings(project: Project, analysis: Analysis, values: Mapping[str, Any]) -> Edit:
    """Set values that were kept, among which a default means following the species."""
    return _store(project, analysis, to_stored(project, analysis, values)[0], frozenset())


def _store(
    project: Project, analysis: Analysis, values: Mapping[str, Any], overrides: frozenset[str]
) -> Edit:
    shared = {name: value for name, value in values.items() if name not in analysis.own_settings}
    changed = replace(
        analysis,
        own_settings={name: values.get(name, v) for name, v in analysis.own_settings.items()},
        overrides=analysis.overrides.difference(values) | overrides,
    )
    if not analysis.study:
        return PutAnalysis(changed)
    study = project.study(analysis.study)
    study = replace(study, settings=study.settings | shared)
    # An analysis that is brought back to the study's value follows the study from then on.
    edits: list[Edit] = [PutStudy(study), PutAnalysis(_defer_to(study, changed))]
    for other in find_followers(project, analysis, shared):
        names = shared.keys() & _followed_settings(project, other)
        if (theirs := other.overrides - names | overrides & names) != other.overrides:
            edits.append(update_analysis(other, overrides=theirs))
    return combine(edits)


def _followed_settings(project: Project, analysis: Analysis) -> set[str]:
    """The settings that it takes from its study."""
    return stored_settings(project, analysis).keys() - analysis.own_settings.keys()


def find_followers(project: Project, analysis: Analysis, names: Collection[str]) -> list[Analysis]:
    """The other analyses that change when this one changes any of these settings."""
    shared = {name for name in names if name not in analysis.own_settings}
    return [
        other
        for other in project.analyses
        if analysis.study and other.study == analysis.study and other.id != analysis.id
        if shared & _followed_settings(project, other)
    ]


def find_dissenters(project: Project, analysis: Analysis, names: Collection[str]) -> list[Analysis]:
    """The study's other analyses, scenarios apart, that differ on any of these shared settings."""
    if not analysis.study or analysis.is_scenario:
        return []
    shared, own = (
        project.study(analysis.study).settings.keys() & names,
        settings_of(project, analysis),
    )
    return [
        other
        for other in project.members(analysis.study)
        if not other.is_scenario
        if any(settings_of(project, other).get(name, own[name]) != own[name] for name in shared)
    ]


def detach(project: Project, analysis: Analysis, **changes: Any) -> Analysis:
    """The analysis outside any study, with the same settings."""
    return replace(analysis, own_settings=stored_settings(project, analysis), study="", **changes)


def part_bindings(analyses: Sequence[Analysis]) -> dict[str, Binding]:
    """How the first of these to have each part of a study reads it. Scenarios come last."""
    bindings: dict[str, Binding] = {}
    for analysis in sorted(analyses, key=lambda each: each.is_scenario):
        for spec in method_named(analysis.method).sheets:
            if spec.study_part and spec.name in analysis.inputs:
                bindings.setdefault(spec.study_part, analysis.inputs[spec.name])
    return bindings


def part_sheets(analyses: Sequence[Analysis]) -> dict[str, str]:
    return {part: binding.sheet for part, binding in part_bindings(analyses).items()}


def studies_for(project: Project, method: Method[Any]) -> list[Study]:
    """Those of the method's kind, the one with the latest analysis first."""
    ids = dict.fromkeys(
        a.study for a in reversed(project.analyses) if a.study and not a.is_scenario
    )
    return [s for s in map(project.study, ids) if method.study and s.kind == method.study.name]


def matching_study(project: Project, analysis: Analysis, previous: str = "") -> Study | None:
    """A study that has one of the analysis's sheets, or else its `previous` one.

    None of the study's other members may read a different sheet for any of the analysis's parts.
    """
    own, fallback = part_sheets([analysis]), None
    kind = method_named(analysis.method).study
    for study in (each for each in project.studies if kind and each.kind == kind.name):
        theirs = part_sheets([m for m in project.members(study.id) if m.id != analysis.id])
        common = own.keys() & theirs.keys()
        if all(own[part] == theirs[part] for part in common):
            if common:
                return study
            fallback = study if study.id == previous else fallback
    return fallback


def join_study(
    project: Project, analysis: Analysis, study: Study | None, keep: Collection[str] = ()
) -> Edit:
    """Put a detached analysis in the project and in the study, or in a new study if that is None.

    It takes the study's settings, except that it keeps its values for those named in `keep`.
    """
    if not (kind := method_named(analysis.method).study):
        return PutAnalysis(analysis)
    if study is None:
        taken = [each.id for each in project.studies]
        study_id = new_id() if (first := derived_id(analysis.id, "study")) in taken else first
        name = unique_name(kind.label, (each.name for each in project.studies))
        study = Study(study_id, name, kind.name, {}, {})
    shared = {name: v for name, v in analysis.own_settings.items() if name in kind.settings}
    study = replace(study, settings=shared | study.settings)
    adopted = (
        {} if analysis.is_scenario else {n: study.settings[n] for n in shared if n not in keep}
    )
    joined = replace(analysis, study=study.id, own_settings=analysis.own_settings | adopted)
    joined = _with_study_species(project, joined, adopted)
    builder = EditBuilder(project)
    builder.add(PutStudy(study), PutAnalysis(_defer_to(study, joined)))
    builder.add(tidy_studies(builder.project))
    return builder.edit


def _with_study_species(project: Project, joined: Analysis, adopted: Collection[str]) -> Analysis:
    """A newcomer takes the study's species where it has none, and the overrides of its settings."""
    members = project.members(joined.study)
    if joined.is_scenario or any(member.id == joined.id for member in members):
        return joined
    own = joined.species
    if own and project.has_analysis(joined.id) and is_example(project, joined):
        own = own if is_example(project, project.analysis(joined.id)) else {}
    overridden = {name for m in members for name in m.overrides & _followed_settings(project, m)}
    return replace(
        joined,
        species=shared_species(method_named(joined.method), members) | own,
        overrides=joined.overrides | overridden.intersection(adopted),
    )


def tidy_studies(project: Project) -> Edit:
    """Each study keeps the sheets and settings that its members have. One with no member goes."""
    edits: list[Edit] = []
    for study in project.studies:
        members = project.members(study.id)
        names = {each.name for member in members for each in method_named(member.method).settings}
        settings = {name: value for name, value in study.settings.items() if name in names}
        tidied = replace(study, sheets=part_sheets(members), settings=settings)
        if not members:
            edits.append(DeleteStudy(study.id))
        elif tidied != study:
            edits.append(PutStudy(tidied))
    return combine(edits)


def _defer_to(study: Study, analysis: Analysis) -> Analysis:
    """Without its own values of the settings on which it agrees with the study."""
    if analysis.is_scenario:
        return analysis
    own = analysis.own_settings.items()
    differing = {n: v for n, v in own if n not in study.settings or study.settings[n] != v}
    return replace(analysis, own_settings=differing)
