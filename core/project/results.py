"""The results of a whole project, for its report, its figures and the command line."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from crabwise.core.analysis.result import Result
from crabwise.core.errors import InputError
from crabwise.core.project.chaining import stale_sheets
from crabwise.core.project.model import Analysis, Project
from crabwise.core.project.running import check_inputs, compute
from crabwise.core.registry import method_named
from crabwise.core.steps import Progress, Steps, within
from crabwise.core.words import quoted


def results_of(
    project: Project, analyses: Sequence[Analysis], known: Mapping[str, Result] | None = None
) -> Steps[list[tuple[Analysis, Result]]]:
    """`known` has results that are up to date, by their analyses' ids."""
    found = []
    for done, analysis in enumerate(analyses):
        start, end = done / len(analyses), (done + 1) / len(analyses)
        work = _result(project, analysis, (known or {}).get(analysis.id))
        found.append((analysis, (yield from within(work, start, end))))
        yield Progress(end)
    return found


def _result(project: Project, analysis: Analysis, known: Result | None) -> Steps[Result]:
    """As in the window, an analysis that cannot be computed says so and the others go on."""
    try:
        result = known or (yield from compute(project, analysis, check_inputs(project, analysis)))
    except InputError as error:
        values = dict.fromkeys(field.name for field in method_named(analysis.method).values)
        return Result("No result.", values, warnings=[str(error)])
    if result.refused:
        result = replace(result, warnings=[result.answer, *result.warnings])
    stale = [
        f"The sheet {quoted(sheet.name)} was copied from a result that has changed since. "
        "Refresh it in the window; until then its figures are not written."
        for sheet in stale_sheets(project, analysis)
    ]
    return replace(result, warnings=[*stale, *result.warnings], figures={}) if stale else result
