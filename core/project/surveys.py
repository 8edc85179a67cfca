"""Methods that work on one survey: they read the same sheets, and agree on its settings."""

from collections.abc import Mapping, Sequence
from typing import Any

from msgspec.structs import replace

from crabwise.core.analysis.method import Method
from crabwise.core.methods.registry import method_named
from crabwise.core.project.analyses import new_analysis, update_settings
from crabwise.core.project.edits import CompoundEdit, Edit, PutAnalysis, PutSheet, combine
from crabwise.core.project.model import Analysis, Project
from crabwise.core.project.runner import bound_sheet
from crabwise.core.sheets.sheet import ParseOptions


def _common_inputs(method: Method[Any], other: Method[Any]) -> list[str]:
    """Those that both declare with the very same layouts, as parts of one survey."""
    theirs = {spec.name: spec for spec in other.sheets if spec.study_part}
    return [
        spec.name
        for spec in method.sheets
        if spec.study_part and spec.name in theirs and spec.layouts is theirs[spec.name].layouts
    ]


def _common_settings(method: Method[Any], other: Method[Any]) -> list[str]:
    return [own.name for own in method.settings if any(own is its for its in other.settings)]


def joining_analysis(
    project: Project, method: Method[Any], typist: ParseOptions
) -> tuple[Analysis, Edit]:
    """A new analysis, of the latest survey that another method reads and this one does not yet."""
    sources = [
        source
        for source in reversed(project.analyses)
        if all(
            reader.method != method.name
            for name in _common_inputs(method, method_named(source.method))
            for reader in project.readers(source.inputs[name].sheet)
        )
    ]
    return joined(project, *new_analysis(project, method, typist), sources)


def joined(
    project: Project, analysis: Analysis, making: Edit, sources: Sequence[Analysis]
) -> tuple[Analysis, Edit]:
    """A new analysis, reading each shared sheet of the first source that has it."""
    method, taken = method_named(analysis.method), set[str]()
    for source in sources:
        other = method_named(source.method)
        common = _common_inputs(method, other)
        if common and taken.isdisjoint(common):
            taken.update(common)
            # A choice of hauls holds for every method. A choice of animals is each one's own.
            lead = next(
                (
                    s.name
                    for s in other.sheets
                    if s.name in common
                    and s.study_part == (other.study and other.study.filtered_part)
                ),
                "",
            )
            filters = [
                f
                for f in source.filters
                if lead and bound_sheet(project, source, lead).find(f.column)
            ]
            analysis = replace(
                analysis,
                inputs=analysis.inputs | {name: source.inputs[name] for name in common},
                settings=analysis.settings
                | {name: source.settings[name] for name in _common_settings(method, other)},
                filters=(*analysis.filters, *filters),
            )
    steps = making.edits if isinstance(making, CompoundEdit) else (making,)
    own = [step for step in steps if isinstance(step, PutSheet) and analysis.reads(step.sheet.id)]
    return analysis, combine([*own, PutAnalysis(analysis)])


def setting_together(project: Project, analysis: Analysis, values: Mapping[str, Any]) -> Edit:
    """Change settings here and in the survey's other methods. A scenario goes its own way."""
    method, edits = method_named(analysis.method), [update_settings(analysis, values)]
    firsts: dict[str, Analysis] = {}
    for each in project.analyses:
        common = _common_inputs(method, method_named(each.method))
        if common and all(each.inputs[n].sheet == analysis.inputs[n].sheet for n in common):
            firsts.setdefault(each.method, each)
    if firsts.pop(method.name, analysis).id == analysis.id:
        for name, other in firsts.items():
            common = _common_settings(method, method_named(name))
            if shared := {key: value for key, value in values.items() if key in common}:
                edits.append(update_settings(other, shared))
    return combine(edits)
