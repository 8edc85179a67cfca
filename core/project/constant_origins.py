"""Where each constant that an analysis uses came from, for its report."""

from typing import Any

from crabwise.core.analysis.prose import ConstantOrigin
from crabwise.core.analysis.settings import Setting
from crabwise.core.analysis.species_constants import is_blank
from crabwise.core.common.text import quote
from crabwise.core.methods.registry import method_named
from crabwise.core.project.model import Analysis, Project
from crabwise.core.project.species import find_borrowed, find_owners, species_constant
from crabwise.core.project.studies import settings_of


def find_constant_origins(project: Project, analysis: Analysis) -> dict[str, ConstantOrigin]:
    """By the name of each setting that a species could give, unless it is blank."""
    values = settings_of(project, analysis)
    return {
        setting.name: _find_origin(project, analysis, setting, values[setting.name])
        for setting in method_named(analysis.method).settings
        if setting.constant and not is_blank(values[setting.name])
    }


def _find_origin(
    project: Project, analysis: Analysis, setting: Setting[Any], value: Any
) -> ConstantOrigin:
    if owners := find_owners(project, analysis, setting, value):
        is_borrowed = find_borrowed(project, analysis, [(setting, value)])
        owner = owners[0]
        return ConstantOrigin("borrowed" if is_borrowed else "preset", owner.name, owner.latin)
    constant = species_constant(project, analysis, setting)
    if not (constant and constant.analysis and setting.checked(constant.value) == value):
        return ConstantOrigin("entered")
    if not project.has_analysis(constant.analysis):
        return ConstantOrigin("estimated", "an earlier analysis")
    name = quote(project.analysis(constant.analysis).name)
    return ConstantOrigin("estimated", f"the analysis {name}")
