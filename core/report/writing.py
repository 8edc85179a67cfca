"""From results to the bytes of a report. The libraries that this takes load only now."""

from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from crabwise.core.analysis.result import Result
from crabwise.core.errors import InputError
from crabwise.core.project.model import Analysis, Project
from crabwise.core.steps import Steps, within
from crabwise.core.words import listed

KINDS = {".docx": "Word document", ".html": "Web page", ".xlsx": "Excel workbook"}
_WRITERS = {".docx": "word", ".html": "web_page", ".xlsx": "workbook"}


def require_kind(path: Path) -> None:
    if path.suffix.lower() not in KINDS:
        raise InputError(
            f"A report's name must end in {listed(KINDS, joint='or')}, unlike {path.name}."
        )


def report_bytes(
    path: Path,
    title: str,
    project: Project,
    results: Sequence[tuple[Analysis, Result]],
    decimal: str = ".",
) -> Steps[bytes]:
    from crabwise.core.report.composing import compose

    require_kind(path)
    report = yield from within(compose(title, project, results, decimal), 0, 0.85)
    writer = import_module(f"{__package__}.{_WRITERS[path.suffix.lower()]}")
    made: bytes = yield from within(writer.write(report), 0.85, 1)
    return made
