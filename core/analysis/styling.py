"""Applies a user's edits to a figure."""

from dataclasses import replace

from crabwise.core.analysis.figure import Axis, Figure, Panel
from crabwise.core.analysis.figure_edits import AxisEdits, FigureEdits, PanelEdits


def apply_figure_edits(figure: Figure, edits: FigureEdits) -> Figure:
    if edits == FigureEdits():
        # The very same one, so that whatever has drawn it need not draw it again.
        return figure
    panels = tuple(_panel(p, edits.panels.get(p.name, PanelEdits())) for p in figure.panels)
    return replace(
        figure, panels=panels, title=figure.title if edits.title is None else edits.title
    )


def _panel(panel: Panel, edits: PanelEdits) -> Panel:
    title = panel.title if edits.title is None else edits.title
    return replace(panel, title=title, x=_axis(panel.x, edits.x), y=_axis(panel.y, edits.y))


def _axis(axis: Axis, edits: AxisEdits) -> Axis:
    low, high = (
        own if new is None else new for own, new in zip(axis.range, edits.range, strict=True)
    )
    return replace(
        axis, label=axis.label if edits.label is None else edits.label, range=(low, high)
    )
