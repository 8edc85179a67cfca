"""What the panels of a grid have in common, and so show only once."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from crabwise.core.analysis.figure import Axis, Figure, Panel
from crabwise.core.analysis.layout.colour_key import find_bubbles, find_shaded
from crabwise.core.analysis.layout.drawing import Limits, View


class Shared(NamedTuple):
    # Without what has moved out of them.
    panels: Sequence[Panel]
    x_label: str = ""
    y_label: str = ""
    # The panel whose colour bar and size key serve them all.
    key: Panel | None = None


def is_same_axis(panels: Sequence[Panel], views: Sequence[View], along: str, *pair: int) -> bool:
    first, second = (
        (axis.scale, axis.categories, views[at][along == "y"])
        for at in pair
        for axis in [getattr(panels[at], along)]
    )
    return first == second


def share_between_panels(figure: Figure, views: Sequence[View], columns: int) -> Shared:
    """For the columns that are really drawn. The last row may be short."""
    if not figure.is_grid:
        return Shared(figure.panels)
    panels, key = _share_colours(figure.panels)
    labels = [{getattr(panel, along).label for panel in panels} - {""} for along in "xy"]
    x_label, y_label = (min(each) if len(each) == 1 else "" for each in labels)

    @cache
    def is_common(along: str, label: str, quantity: str) -> bool:
        """If some panels have their own, one without numbers would be left in doubt."""
        axes = enumerate(getattr(panel, along) for panel in panels)
        alike = [at for at, axis in axes if (axis.label, axis.quantity) == (label, quantity)]
        return all(is_same_axis(panels, views, along, alike[0], at) for at in alike)

    def trim(at: int, along: str, neighbour: int | None, shared_label: str) -> Axis:
        axis: Axis = getattr(panels[at], along)
        repeats = neighbour is not None and axis.label == getattr(panels[neighbour], along).label
        is_bare = neighbour is not None and is_same_axis(panels, views, along, at, neighbour)
        is_bare &= axis.scale == "category" or is_common(along, axis.label, axis.quantity)
        label = "" if shared_label or repeats else axis.label
        return replace(axis, label=label, bare=is_bare and not label)

    trimmed = [
        replace(
            panel,
            x=trim(at, "x", at + columns if at + columns < len(panels) else None, x_label),
            y=trim(at, "y", at - 1 if at % columns else None, y_label),
        )
        for at, panel in enumerate(panels)
    ]
    return Shared(trimmed, x_label, y_label, key)


def follow_zoom(
    figure: Figure, fitted: Sequence[View], views: Sequence[View], moved: int
) -> list[View]:
    """The views after one panel has moved. Axes that share their names move together."""

    def follow(at: int, along: str) -> Limits:
        panels, side = figure.panels, along == "y"
        is_lent = figure.is_grid or any(getattr(panel, along).bare for panel in panels)
        is_tied = is_lent and is_same_axis(panels, fitted, along, at, moved)
        return views[moved if is_tied else at][side]

    return [(follow(at, "x"), follow(at, "y")) for at in range(len(views))]


def _share_colours(panels: Sequence[Panel]) -> tuple[Sequence[Panel], Panel | None]:
    """One key is only true if every panel has its scale. Different quantities keep their own."""
    shaded = {panel: mark for panel in panels if (mark := find_shaded(panel))}
    kinds = {(p.colour_bar, type(mark), mark.colour_scale.is_log) for p, mark in shaded.items()}
    if len(kinds) != 1:
        return panels, None
    filled = [m for m in shaded.values() if m.values is not None and m.values.size]
    lows, highs = zip(*(mark.limits() for mark in filled or shaded.values()), strict=True)

    def rescale(panel: Panel) -> Panel:
        if not (mark := shaded.get(panel)):
            return panel
        common = replace(
            mark, colour_scale=replace(mark.colour_scale, range=(min(lows), max(highs)))
        )
        return replace(panel, marks=tuple(common if m is mark else m for m in panel.marks))

    key = max(shaded, key=lambda panel: find_bubbles(panel) is not None)
    return [rescale(panel) for panel in panels], rescale(key)
