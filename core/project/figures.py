"""A project's figures and plates as the user has styled them, the same wherever they are shown."""

from collections.abc import Mapping

from crabwise.core.analysis.figure import Figure, Plate
from crabwise.core.analysis.figure_edits import FigureEdits
from crabwise.core.analysis.figure_style import HouseStyle, Style, default_style
from crabwise.core.analysis.result import Result
from crabwise.core.analysis.styling import apply_figure_edits
from crabwise.core.common.errors import InputError
from crabwise.core.common.text import quote
from crabwise.core.project.model import Analysis, Project
from crabwise.core.project.report import FigureRef, PlateSpec


def list_subjects(analysis: Analysis, result: Result, name: str) -> list[str]:
    """One for each picture that the figure makes: a lone blank if it makes only one."""
    return list(result.figures[name].subjects) or [""]


def draw_figure(project: Project, ref: FigureRef, result: Result) -> Figure:
    """With its whole caption. Raises InputError, with the reason, if the result lacks it."""
    analysis = project.analysis(ref.analysis)
    if ref.figure not in result.figures:
        raise InputError(f"{quote(analysis.name)} does not have this figure now.")
    subjects = list_subjects(analysis, result, ref.figure)
    figure = result.figures[ref.figure].draw(subjects.index(ref.subject) if ref.subject else 0)
    return apply_figure_edits(figure, analysis.figures.get(ref.figure, FigureEdits()))


def draw_plate(project: Project, plate: PlateSpec, results: Mapping[str, Result]) -> Plate:
    """`results` are by their analyses' ids. Raises InputError as `draw_figure` does."""
    parts = tuple(draw_figure(project, ref, results[ref.analysis]) for ref in plate.parts)
    return Plate(parts, plate.columns, caption=plate.caption or "")


def house_size(figure: Figure | Plate, house: HouseStyle, width_mm: float = 160) -> Style:
    """For a figure that has no size of its own. `width_mm` serves unless the house names one."""
    return default_style(figure, house.width_mm or width_mm, house.font_pt)
