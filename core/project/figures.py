"""A project's figures and plates as the user has styled them, the same wherever they are shown."""

from collections.abc import Mapping
from dataclasses import replace
from string import ascii_uppercase
from typing import NamedTuple

from crabwise.core.analysis.figure import Figure, Look, Plate
from crabwise.core.analysis.figure_edits import FigureEdits
from crabwise.core.analysis.figure_style import HouseStyle, Style, default_style
from crabwise.core.analysis.grids import MOST_PANELS, count_cells, make_grid
from crabwise.core.analysis.rendering import choose_palette
from crabwise.core.analysis.result import Result
from crabwise.core.analysis.series import find_group_slots, name_groups, recolour_groups
from crabwise.core.analysis.styling import apply_figure_edits
from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import Progress, Steps, StepTimer, finish
from crabwise.core.common.text import count_of, quote, upper_first, with_subject
from crabwise.core.methods.registry import method_named
from crabwise.core.project.group_colours import assign_slots, find_group_keys
from crabwise.core.project.model import Analysis, Project
from crabwise.core.project.report import FigureRef, PlateSpec
from crabwise.core.project.split_figures import figure_titles


class StyledFigure(NamedTuple):
    # Before the figure's own edits, but in the project's colours.
    plain: Figure
    # With the edits, and its whole caption.
    figure: Figure


def edits_of(analysis: Analysis, name: str) -> FigureEdits:
    return analysis.figures.get(name, FigureEdits())


def title_of(analysis: Analysis, name: str) -> str:
    return figure_titles(method_named(analysis.method), True).get(name, name)


def can_be_grid(result: Result, name: str) -> bool:
    """A split's figures are grids already, and so are some pooled subjects."""
    drawing = result.figures[name]
    return len(drawing.separate) > 1 and not (result.groups or drawing.pooled_has_panels)


def shows_grid(analysis: Analysis, result: Result, name: str) -> bool:
    return edits_of(analysis, name).as_grid and can_be_grid(result, name)


def list_subjects(analysis: Analysis, result: Result, name: str) -> list[str]:
    """One for each picture that the figure makes: a lone blank if it makes only one."""
    subjects = () if shows_grid(analysis, result, name) else result.figures[name].subjects
    return list(subjects) or [""]


def draw_unstyled(analysis: Analysis, result: Result, name: str, subject: int) -> Steps[Figure]:
    """The slow part. Of the user's edits, only `as_grid` and a grid's hidden panels bear on it."""
    drawing = result.figures[name]
    if not shows_grid(analysis, result, name):
        return (yield from drawing.draw_in_steps(subject))
    hidden, figures, cells = edits_of(analysis, name).hidden_panels, dict[str, Figure](), 0
    every = [each for each in enumerate(drawing.subjects) if each[1] != drawing.pooled]
    wanted = [(at, label) for at, label in every if label not in hidden] or every
    pace = StepTimer()
    for at, label in wanted:
        figure = yield from drawing.draw_in_steps(at)
        if pace.is_due():
            yield Progress()
        if figures and (cells := cells + count_cells(figure)) >= MOST_PANELS:
            break
        figures[label] = figure
    grid = make_grid(figures, f"{title_of(analysis, name).rstrip('?')}.")
    if len(figures) < len(wanted):
        left_out = f"Only {len(figures)} of the {len(wanted)} are shown."
        grid = replace(grid, caption=f"{grid.caption} {left_out}")
    return grid


def style_figure(project: Project, ref: FigureRef, result: Result, drawn: Figure) -> StyledFigure:
    """`drawn` comes from `draw_unstyled`."""
    analysis, house = project.analysis(ref.analysis), project.house_style
    edits, panels = edits_of(analysis, ref.figure), drawn.panels
    if own := find_group_slots(panels):
        colours = len(choose_palette(house.palette).colours)
        slots = own if drawn.keeps_colours else assign_slots(project, analysis, own, colours)
        keys = find_group_keys(own).items()
        styles = {g: project.group_styles[key] for g, key in keys if key in project.group_styles}
        panels = recolour_groups(panels, slots, styles)
        edits = name_groups(edits, panels, styles)
    plain = replace(
        drawn,
        panels=panels,
        title=drawn.title or _find_origin(project, [analysis]),
        caption=drawn.caption or f"{title_of(analysis, ref.figure).rstrip('?')}.",
        look=Look(house.palette, house.font, house.mark_scale, tuple(project.latin_names)),
    )
    figure = apply_figure_edits(plain, edits)
    ending = _describe_sample(result, ref.subject, figure) if edits.states_sample else ""
    return StyledFigure(plain, replace(figure, caption=f"{figure.caption} {ending}".strip()))


def _describe_sample(result: Result, subject: str, figure: Figure) -> str:
    """The end of a caption: "Mud crab, Site A; n = 410 hauls."."""
    named = subject if not figure.caption.startswith(subject) else ""
    subjects = (each for each in (*result.subject, named) if each and each not in figure.not_about)
    about = ", ".join(dict.fromkeys(subjects))
    text = "; ".join(filter(None, (upper_first(about), _state_size(figure))))
    return text and f"{text}."


def _state_size(figure: Figure) -> str:
    if not figure.group_samples:
        return f"n = {count_of(*figure.sample)}" if figure.sample else ""
    least, most = min(figure.group_samples), max(figure.group_samples)
    if least != most:
        return f"n = {least.size:,} to {count_of(*most)} per group"
    return f"n = {count_of(*most)}" + " per group" * (len(figure.group_samples) > 1)


def _find_origin(project: Project, analyses: list[Analysis]) -> str:
    origins = (project.sheet(key).origin for analysis in analyses for key in analysis.sheet_ids)
    return "; ".join(dict.fromkeys(filter(None, origins)))


def draw_figure(project: Project, ref: FigureRef, result: Result) -> Figure:
    return draw_styled(project, ref, result).figure


def draw_styled(project: Project, ref: FigureRef, result: Result) -> StyledFigure:
    return finish(draw_styled_in_steps(project, ref, result))


def draw_styled_in_steps(project: Project, ref: FigureRef, result: Result) -> Steps[StyledFigure]:
    """Raises InputError, with the reason, if the result lacks it."""
    analysis = project.analysis(ref.analysis)
    if ref.figure not in result.figures:
        title = quote(title_of(analysis, ref.figure))
        reason = result.answer if result.verdict == "unsupported" else result.caveat
        raise InputError(f"{quote(analysis.name)} has no figure {title} now. {reason}".strip())
    subjects = list_subjects(analysis, result, ref.figure)
    # One that was chosen before the figure became a grid, or lost its company, is the whole.
    subject = ref.subject if ref.subject and subjects != [""] else subjects[0]
    if subject not in subjects:
        raise InputError(f"{quote(analysis.name)} has no figure for {quote(subject)} now.")
    drawn = yield from draw_unstyled(analysis, result, ref.figure, subjects.index(subject))
    return style_figure(project, FigureRef(ref.analysis, ref.figure, subject), result, drawn)


def draw_plate(project: Project, plate: PlateSpec, results: Mapping[str, Result]) -> Plate:
    """`results` are by their analyses' ids. Raises InputError as `draw_styled` does."""
    refs = [ref for ref in plate.parts if project.has_analysis(ref.analysis)]
    if not refs:
        raise InputError(f"The plate {quote(plate.name)} has no figure in it.")
    parts = tuple(draw_figure(project, ref, results[ref.analysis]) for ref in refs)
    captions = (
        f"({letter}) {part.caption}" for letter, part in zip(ascii_uppercase, parts, strict=False)
    )
    return Plate(
        parts,
        min(plate.columns, len(parts)),
        _find_origin(project, [project.analysis(ref.analysis) for ref in refs]),
        " ".join(captions) if plate.caption is None else plate.caption,
    )


def name_figure(project: Project, ref: FigureRef) -> str:
    """For lists."""
    return with_subject(ref.subject, title_of(project.analysis(ref.analysis), ref.figure))


def house_size(figure: Figure | Plate, house: HouseStyle, width_mm: float = 160) -> Style:
    """For a figure that has no size of its own. `width_mm` serves unless the house names one."""
    return default_style(figure, house.width_mm or width_mm, house.font_pt)
