"""The report formats. Each writer, with its library, is imported on first use."""

from collections.abc import Mapping
from importlib import import_module
from pathlib import Path

from crabwise.core.analysis.result import Result
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Steps, rescale_progress
from crabwise.core.common.text import join_words
from crabwise.core.project.model import Project
from crabwise.core.project.report import Report

REPORT_FORMATS = {
    ".docx": "Word document",
    ".pdf": "PDF document",
    ".html": "Web page",
    ".xlsx": "Excel workbook",
}
_WRITERS = {".docx": "word", ".pdf": "pdf", ".html": "web_page"}


def require_report_suffix(path: Path) -> None:
    if path.suffix.lower() not in REPORT_FORMATS:
        suffixes = join_words(REPORT_FORMATS, joint="or")
        raise InputError(f"A report's name must end in {suffixes}, unlike {path.name}.")


def render_report(
    path: Path,
    project: Project,
    report: Report,
    results: Mapping[str, Result],
    *,
    name: str,
    decimal: str = ".",
) -> Steps[bytes]:
    """`results` are by their analyses' ids, and `name` is the title if the report has none."""
    from crabwise.core.report.compose import compose_report
    from crabwise.core.report.pictures import PictureMaker
    from crabwise.core.report.sources import Sources

    require_report_suffix(path)
    sources = Sources(project, results, report.paper, PictureMaker())
    if path.suffix.lower() not in _WRITERS:
        from crabwise.core.report.workbook import write_workbook

        return (yield from write_workbook(report, sources, name))
    document = yield from rescale_progress(compose_report(report, sources, name, decimal), 0, 0.85)
    writer = import_module(f"{__package__}.{_WRITERS[path.suffix.lower()]}")
    content: bytes = yield from rescale_progress(writer.write(document), 0.85, 1)
    return content
