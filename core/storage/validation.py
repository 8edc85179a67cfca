"""Making sure that a project read from disk holds together, and is not from a newer version."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from msgspec import ValidationError
from msgspec.structs import replace

from crabwise.core.analysis.method import Method
from crabwise.core.analysis.setting_kinds import Choice
from crabwise.core.analysis.species import Species
from crabwise.core.analysis.species_constants import CONSTANTS, is_blank
from crabwise.core.common.records import derived_id
from crabwise.core.common.text import unique_name
from crabwise.core.methods.registry import METHODS, method_named
from crabwise.core.project.bindings import binding_of, blank_sheet
from crabwise.core.project.edits import PutSheet, apply, update_analysis
from crabwise.core.project.model import Analysis, Project, Study
from crabwise.core.project.studies import (
    join_study,
    matching_study,
    part_bindings,
    part_sheets,
    tidy_studies,
)
from crabwise.core.sheets.sheet import ParseOptions

# How msgspec refuses an option, or a kind of item or edit, that it does not know.
_UNKNOWN_CHOICE = re.compile(r"Invalid enum value|Invalid value .*\.type`$")


class NewerVersionError(ValueError):
    pass


@contextmanager
def recognise_newer() -> Iterator[None]:
    """While records are decoded, an unknown field or choice is a newer version's, not damage."""
    try:
        yield
    except ValidationError as error:
        if "unknown field" in str(error) or _UNKNOWN_CHOICE.match(str(error)):
            raise NewerVersionError("it holds something that this version does not know") from error
        raise


def validate_project(project: Project) -> Project:
    """The project as this version holds it, if all that it refers to is there.

    Whatever a method has gained since the file was saved is filled in: a setting by its default,
    an optional sheet by an empty one, and a study from the sheets that its analyses read.
    """
    lists: list[Iterable[Any]] = [
        project.sheets,
        project.studies,
        project.analyses,
        project.species,
        project.plates,
    ]
    for items in (*lists, project.reports, *(report.items or () for report in project.reports)):
        _require_distinct(item.id for item in items)
    for sheet in project.sheets:
        _require_distinct(sheet.column_ids)
    for analysis in project.analyses:
        _require_inputs(project, analysis)
        _require_species(project, analysis)
    project = replace(project, species=tuple(map(_checked_species, project.species)))
    project = replace(project, studies=tuple(_checked_study(project, s) for s in project.studies))
    project = replace(
        project, analyses=tuple(_checked_analysis(project, a) for a in project.analyses)
    )
    # Those with the most parts first, since they tell which sheets belong together.
    for analysis in sorted(project.analyses, key=lambda each: -len(part_sheets([each]))):
        if not analysis.study:
            study = matching_study(project, analysis)
            project = apply(project, join_study(project, analysis, study, analysis.own_settings))[0]
    for analysis in project.analyses:
        project = _add_new_sheets(project, analysis)
    return apply(project, tidy_studies(project))[0]


def _require_inputs(project: Project, analysis: Analysis) -> None:
    _require_known("method", [analysis.method], METHODS)
    method = method_named(analysis.method)
    _require_known("sheet", analysis.inputs, [spec.name for spec in method.sheets])
    require(all(spec.name in analysis.inputs for spec in method.sheets if spec.required))
    for name, binding in analysis.inputs.items():
        spec = method.sheet(name)
        _require_known("layout", [binding.layout], [layout.name for layout in spec.layouts])
        layout = spec.layout(binding.layout).expanded(names=binding.roles)
        _require_known("column", binding.roles, [column.name for column in layout.columns])
        require(set(binding.roles.values()) <= set(project.sheet(binding.sheet).column_ids))
        _require_distinct(binding.roles.values())


def _require_species(project: Project, analysis: Analysis) -> None:
    method = method_named(analysis.method)
    _require_known("role of a species", analysis.species, method.species_roles)
    _require_known("constant", analysis.overrides, [s.name for s in method.settings if s.constant])
    require(set(analysis.species.values()) <= {species.id for species in project.species})


def _checked_species(species: Species) -> Species:
    """A constant outlives the analysis that estimated it, so that id may name nothing."""
    _require_known("constant", species.constants, CONSTANTS)
    constants = {
        name: replace(constant, value=CONSTANTS[name].checked(constant.value))
        for name, constant in species.constants.items()
    }
    require(bool(species.name.strip()) and not any(is_blank(c.value) for c in constants.values()))
    return replace(species, constants=constants)


def _add_new_sheets(project: Project, analysis: Analysis) -> Project:
    """An input that the analysis lacks reads its study's sheet, or else a new and empty one."""
    inputs = {}
    for spec in method_named(analysis.method).sheets:
        members = project.members(analysis.study) if analysis.study else []
        binding = analysis.inputs.get(spec.name) or part_bindings(members).get(spec.study_part)
        if binding is None:
            title = unique_name(spec.label, (sheet.name for sheet in project.sheets))
            make_id = partial(derived_id, analysis.id, spec.name)
            blank = blank_sheet(title, spec.layouts[0], ParseOptions(), make_id)
            project, binding = apply(project, PutSheet(blank.sheet))[0], binding_of(blank)
        inputs[spec.name] = binding
    return apply(project, update_analysis(analysis, inputs=inputs))[0]


def _checked_study(project: Project, study: Study) -> Study:
    members, settings = project.members(study.id), {}
    require(bool(members))
    for method in (method_named(member.method) for member in members):
        kind = method.study
        _require_known("kind of study", [study.kind], [kind.name] if kind else [])
        assert kind
        _require_known("setting", study.settings, kind.settings)
        for name in (each.name for each in method.settings if each.name in kind.settings):
            settings[name] = _checked(
                method, name, study.settings.get(name, method.setting(name).default)
            )
    sheets = part_sheets(members)
    require(all(part_sheets([member]).items() <= sheets.items() for member in members))
    _require_known("sheet", study.sheets, sheets)
    return replace(study, sheets=sheets, settings=settings)


def _checked_analysis(project: Project, analysis: Analysis) -> Analysis:
    method = method_named(analysis.method)
    _require_known("setting", analysis.own_settings, [setting.name for setting in method.settings])
    shared = project.study(analysis.study).settings if analysis.study else {}
    defaults = {
        s.name: s.default for s in method.settings if analysis.is_scenario or s.name not in shared
    }
    values = defaults | analysis.own_settings
    return replace(analysis, own_settings={n: _checked(method, n, v) for n, v in values.items()})


def _checked(method: Method[Any], name: str, value: Any) -> Any:
    if isinstance(setting := method.setting(name), Choice) and isinstance(value, str):
        _require_known("choice", [value], setting.options)
    return setting.checked(value)


def require(condition: bool) -> None:
    if not condition:
        raise ValueError("the project does not hold together")


def _require_distinct(ids: Iterable[str]) -> None:
    ids = list(ids)
    require(len(set(ids)) == len(ids))


def _require_known(what: str, names: Iterable[str], known: Iterable[str]) -> None:
    if unknown := set(names) - set(known):
        raise NewerVersionError(f"this version has no {what} “{min(unknown)}”")
