"""Making sure that a project read from disk holds together, and is not from a newer version."""

from collections.abc import Iterable

from msgspec.structs import replace

from crabwise.core.analysis.setting_kinds import Choice
from crabwise.core.methods.registry import METHODS, method_named
from crabwise.core.project.model import Analysis, Project


class NewerVersionError(ValueError):
    pass


def validate_project(project: Project) -> Project:
    """The project with its settings in their checked form, if all that it refers to is there."""
    _require_distinct(sheet.id for sheet in project.sheets)
    _require_distinct(analysis.id for analysis in project.analyses)
    for sheet in project.sheets:
        _require_distinct(sheet.column_ids)
    return replace(project, analyses=tuple(_analysis(project, a) for a in project.analyses))


def _analysis(project: Project, analysis: Analysis) -> Analysis:
    _require_known("a method", [analysis.method], METHODS)
    method = method_named(analysis.method)
    _require_known("a setting", analysis.settings, [setting.name for setting in method.settings])
    _require_known("a sheet", analysis.inputs, [spec.name for spec in method.sheets])
    for name, value in analysis.settings.items():
        if isinstance(setting := method.setting(name), Choice) and isinstance(value, str):
            _require_known("a choice", [value], setting.options)
    for spec in method.sheets:
        binding = analysis.inputs[spec.name]
        _require_known("a layout", [binding.layout], [layout.name for layout in spec.layouts])
        _require_known(
            "a column",
            binding.roles,
            [c.name for c in spec.layout(binding.layout).expanded(names=binding.roles).columns],
        )
        require(set(binding.roles.values()) <= set(project.sheet(binding.sheet).column_ids))
        _require_distinct(binding.roles.values())
    return replace(analysis, settings=method.checked_settings(analysis.settings))


def require(condition: bool) -> None:
    if not condition:
        raise ValueError("the project does not hold together")


def _require_distinct(ids: Iterable[str]) -> None:
    ids = list(ids)
    require(len(set(ids)) == len(ids))


def _require_known(what: str, names: Iterable[str], known: Iterable[str]) -> None:
    if unknown := set(names) - set(known):
        raise NewerVersionError(
            f"it uses {what}, “{min(unknown)}”, that this version does not have"
        )
