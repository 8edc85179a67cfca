"""The results of a whole project, for its report, its figures and the command line."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from crabwise.core.analysis.notes import NoteKind, fold_notes
from crabwise.core.analysis.result import Result
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Progress, Steps, rescale_progress
from crabwise.core.common.text import quote
from crabwise.core.methods.registry import method_named
from crabwise.core.project.conclusion import failed_result
from crabwise.core.project.model import Analysis, Project
from crabwise.core.project.runner import check_and_compute
from crabwise.core.project.staleness import stale_sheets

STALE_SHEET = NoteKind(
    "stale-sheet",
    "caution",
    "The sheet {sheet} was copied from a result that has changed since. Refresh it in the window; "
    "until then its figures are not written.",
)


def project_results(
    project: Project, analyses: Sequence[Analysis], known: Mapping[str, Result] | None = None
) -> Steps[list[tuple[Analysis, Result]]]:
    """`known` has results that are up to date, by their analyses' ids."""
    found = []
    for done, analysis in enumerate(analyses):
        start, end = done / len(analyses), (done + 1) / len(analyses)
        work = _result(project, analysis, (known or {}).get(analysis.id))
        found.append((analysis, (yield from rescale_progress(work, start, end))))
        yield Progress(end)
    return found


def _result(project: Project, analysis: Analysis, known: Result | None) -> Steps[Result]:
    """As in the window, an analysis that cannot be computed says so and the others go on."""
    try:
        result = known or (yield from check_and_compute(project, analysis))
    except InputError as error:
        return failed_result(method_named(analysis.method), error)
    stale = [STALE_SHEET(sheet=quote(sheet.name)) for sheet in stale_sheets(project, analysis)]
    return (
        replace(result, notes=fold_notes([*stale, *result.notes]), figures={}) if stale else result
    )
