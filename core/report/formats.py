"""The report formats. Each writer, with its library, is imported on first use."""

from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from crabwise.core.analysis.result import Result
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Steps, rescale_progress
from crabwise.core.common.text import join_words
from crabwise.core.project.model import Analysis, Project

REPORT_FORMATS = {".docx": "Word document", ".html": "Web page", ".xlsx": "Excel workbook"}
_WRITERS = {".docx": "word", ".html": "web_page", ".xlsx": "workbook"}


def require_report_suffix(path: Path) -> None:
    if path.suffix.lower() not in REPORT_FORMATS:
        suffixes = join_words(REPORT_FORMATS, joint="or")
        raise InputError(f"A report's name must end in {suffixes}, unlike {path.name}.")


def render_report(
    path: Path,
    title: str,
    project: Project,
    results: Sequence[tuple[Analysis, Result]],
    decimal: str = ".",
) -> Steps[bytes]:
    from crabwise.core.report.compose import compose_report

    require_report_suffix(path)
    report = yield from rescale_progress(compose_report(title, project, results, decimal), 0, 0.85)
    writer = import_module(f"{__package__}.{_WRITERS[path.suffix.lower()]}")
    content: bytes = yield from rescale_progress(writer.write(report), 0.85, 1)
    return content
