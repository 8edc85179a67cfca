"""Writes every figure of some results to a folder, each under a unique file name."""

from collections.abc import Callable, Sequence
from pathlib import Path

from crabwise.core.analysis.figure import Figure
from crabwise.core.analysis.figure_edits import FigureEdits
from crabwise.core.analysis.figure_style import Style, default_style
from crabwise.core.analysis.result import Result
from crabwise.core.analysis.styling import apply_figure_edits
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Progress, Steps
from crabwise.core.common.text import file_stem
from crabwise.core.project.model import Analysis
from crabwise.core.storage.atomic import is_among, write_file

# Takes a figure and its saved or default style, and returns the style to export it in.
Restyle = Callable[[Figure, Style], Style]


def write_figures(
    folder: Path,
    results: Sequence[tuple[Analysis, Result]],
    file_format: str,
    restyle: Restyle,
    prefix: Callable[[Analysis], str] = lambda analysis: analysis.name,
    inputs: Sequence[Path] = (),
) -> Steps[dict[str, str]]:
    """Returns the captions by file name. A file in `inputs` is never overwritten."""
    from crabwise.core.export.figures import render

    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"The folder {folder} cannot be made: {error.strerror}.") from error
    jobs = [
        (analysis, name, lazy_figure, index, subject)
        for analysis, result in results
        for name, lazy_figure in result.figures.items()
        for index, subject in enumerate(lazy_figure.subjects or [""])
    ]
    captions, taken = dict[str, str](), set[str]()
    for analysis, name, lazy_figure, index, subject in jobs:
        edits = analysis.figures.get(name, FigureEdits())
        figure = apply_figure_edits(lazy_figure.draw(index), edits)
        stem = "-".join(file_stem(part) for part in (prefix(analysis), name, subject) if part)
        file_name, number = f"{stem}.{file_format}", 1
        # Windows and macOS do not tell names apart by case.
        while file_name.casefold() in taken or is_among(folder / file_name, inputs):
            number += 1
            file_name = f"{stem}-{number}.{file_format}"
        taken.add(file_name.casefold())
        style = restyle(figure, edits.style or default_style(figure))
        write_file(folder / file_name, render(figure, style, file_format))
        captions[file_name] = figure.caption
        yield Progress(len(captions) / len(jobs))
    return captions
