"""Writes every figure of some results to a folder, each under a unique file name."""

from collections.abc import Callable, Sequence
from pathlib import Path

from crabwise.core.analysis.figure import Figure
from crabwise.core.analysis.figure_style import Style
from crabwise.core.analysis.result import Result
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Progress, Steps
from crabwise.core.common.text import file_stem
from crabwise.core.project.figures import draw_figure, edits_of, house_size, list_subjects
from crabwise.core.project.model import Analysis, Project
from crabwise.core.project.report import FigureRef
from crabwise.core.storage.atomic import is_among, write_file

# Takes a figure and its saved or default style, and returns the style to export it in.
Restyle = Callable[[Figure, Style], Style]


def write_figures(
    folder: Path,
    project: Project,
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
        (FigureRef(analysis.id, name, subject), analysis, result)
        for analysis, result in results
        for name in result.figures
        for subject in list_subjects(analysis, result, name)
    ]
    captions, taken = dict[str, str](), set[str]()
    for ref, analysis, result in jobs:
        figure, parts = (
            draw_figure(project, ref, result),
            (prefix(analysis), ref.figure, ref.subject),
        )
        stem = "-".join(file_stem(part) for part in parts if part)
        file_name, number = f"{stem}.{file_format}", 1
        # Windows and macOS do not tell names apart by case.
        while file_name.casefold() in taken or is_among(folder / file_name, inputs):
            number += 1
            file_name = f"{stem}-{number}.{file_format}"
        taken.add(file_name.casefold())
        style = restyle(
            figure, edits_of(analysis, ref.figure).style or house_size(figure, project.house_style)
        )
        write_file(folder / file_name, render(figure, style, file_format))
        captions[file_name] = figure.caption
        yield Progress(len(captions) / len(jobs))
    return captions
