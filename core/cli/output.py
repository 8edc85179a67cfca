"""What `crabwise run` prints and writes."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from msgspec.structs import replace

from crabwise.core.analysis.figure_edits import FigureEdits, edited, style_for
from crabwise.core.analysis.result import Result
from crabwise.core.analysis.table import plain
from crabwise.core.errors import InputError
from crabwise.core.export.tables import for_terminal
from crabwise.core.files.atomic import write_file
from crabwise.core.project.model import Analysis
from crabwise.core.registry import method_named
from crabwise.core.steps import Progress, Steps
from crabwise.core.words import file_stem


def as_json(analysis: Analysis, result: Result) -> dict[str, Any]:
    return {
        "method": analysis.method,
        "values": {name: plain(value) for name, value in result.values.items()},
        "tables": {table.name: table.records() for table in result.tables},
        "warnings": list(result.warnings),
    }


def as_text(analysis: Analysis, result: Result) -> str:
    assumes = f"Assumes: {method_named(analysis.method).assumptions}"
    parts = [
        f"{result.answer}\n{assumes}",
        "\n".join(f"Warning: {warning}" for warning in result.warnings),
    ]
    for table in result.tables:
        if sections := [*filter(None, map(for_terminal, table.sections()))]:
            parts += [*sections, table.note]
    return "\n\n".join(filter(None, parts))


class FigureWriter:
    """Writes figures to a folder, each under a name of its own."""

    def __init__(
        self, folder: Path, file_format: str, width_mm: float | None, dpi: int | None
    ) -> None:
        self._folder, self._format, self._width_mm, self._dpi = folder, file_format, width_mm, dpi
        self._taken: set[str] = set()
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"The folder {folder} cannot be made: {error.strerror}.") from error

    def write(self, prefix: str, analysis: Analysis, result: Result) -> Steps[None]:
        from crabwise.core.export.figures import render

        wanted = list(_figures_of(result))
        for done, (name, at, subject) in enumerate(wanted, 1):
            edits = analysis.figures.get(name, FigureEdits())
            figure = edited(result.figures[name].draw(at), edits)
            style = edits.style or style_for(figure)
            if self._width_mm and self._width_mm != style.width_mm:
                style = replace(
                    style_for(figure, self._width_mm), dpi=style.dpi, greyscale=style.greyscale
                )
            style = replace(style, dpi=self._dpi or style.dpi)
            path = self._path("-".join(file_stem(part) for part in (prefix, name, subject) if part))
            write_file(path, render(figure, style, self._format))
            yield Progress(done / len(wanted))

    def _path(self, stem: str) -> Path:
        name, number = stem, 1
        # Windows and macOS do not tell names apart by case.
        while name.casefold() in self._taken:
            number += 1
            name = f"{stem}-{number}"
        self._taken.add(name.casefold())
        return self._folder / f"{name}.{self._format}"


def _figures_of(result: Result) -> Iterator[tuple[str, int, str]]:
    for name, drawing in result.figures.items():
        for at, subject in enumerate(drawing.subjects or [""]):
            yield name, at, subject
