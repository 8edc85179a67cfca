"""What the style editor, the export dialog and the report share in styling a figure."""

from collections.abc import Hashable

from msgspec.structs import replace

from crabwise.core.analysis.figure import Figure, Range
from crabwise.core.analysis.figure_edits import FigureEdits, GroupStyle
from crabwise.core.analysis.result import Result
from crabwise.core.analysis.series import find_group_slots
from crabwise.core.project.edits import update_analysis
from crabwise.core.project.figures import can_be_grid, edits_of
from crabwise.core.project.group_colours import find_group_keys
from crabwise.core.project.history import Place
from crabwise.core.project.report import FigureRef
from crabwise.core.project.species import species_of
from crabwise.core.sheets.form_input import parse_limit, validate_range
from crabwise.gui.controllers.document import Document
from crabwise.gui.widgets.style.section import StyleState


def describe_style(document: Document, ref: FigureRef, result: Result, plain: Figure) -> StyleState:
    project, locale = document.project, document.locale
    analysis = project.analysis(ref.analysis)

    def parse_range(low: str, high: str, is_date: bool) -> Range:
        ends = parse_limit(low, locale, is_date), parse_limit(high, locale, is_date)
        return validate_range(ends)

    keys, species = (
        find_group_keys(find_group_slots(plain.panels)),
        species_of(project, analysis, "subject"),
    )
    return StyleState(
        (ref.analysis, ref.figure, plain.is_grid),
        plain,
        edits_of(analysis, ref.figure),
        locale.decimal,
        parse_range,
        {group: project.group_styles.get(key, GroupStyle()) for group, key in keys.items()},
        result.figures[ref.figure].separate if can_be_grid(result, ref.figure) else (),
        not analysis.split and bool(analysis.inputs) and not plain.is_grid,
        species.legal_size_mm if species else None,
    )


def save_edits(
    document: Document, ref: FigureRef, edits: FigureEdits, gesture: Hashable = None
) -> None:
    analysis = document.project.analysis(ref.analysis)
    old = edits_of(analysis, ref.figure)
    if (edits.as_grid, edits.columns) != (old.as_grid, old.columns):
        # A size that was chosen for another layout would squash this one.
        edits = replace(edits, style=None)
    if edits != old:
        edit = update_analysis(analysis, figures=analysis.figures | {ref.figure: edits})
        document.do("figure style", edit, Place(figure=ref.figure), gesture and (ref, gesture))
