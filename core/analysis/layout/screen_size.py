"""How many columns a figure has on screen and how tall its panels are, in pixels."""

from collections.abc import Sequence

from crabwise.core.analysis.figure import Figure
from crabwise.core.analysis.layout.drawing import View
from crabwise.core.analysis.layout.overlays import true_shape
from crabwise.core.analysis.rendering import measure_shape

_NARROWEST_PANEL, _NARROWEST_IN_GRID, _TALLEST_MAP = 185, 130, 390
_NARROWEST_SLENDER, _TALLEST_IN_GRID = 95, 260
# Beside a panel: its axis, and perhaps a colour bar.
_BESIDE = 120


def count_columns(figure: Figure, width: float) -> int:
    """Fewer than the figure asks for, if its panels would be too narrow to read."""
    fitting = width // _NARROWEST_PANEL
    if figure.is_grid:
        is_slender = measure_shape(figure.panels[0]) > 1.5
        fitting = (width - 60) // (_NARROWEST_SLENDER if is_slender else _NARROWEST_IN_GRID)
    return max(min(figure.columns, len(figure.panels), int(fitting)), 1)


def choose_panels_height(figure: Figure, views: Sequence[View], width: float) -> float:
    """Of all the rows together, without their axes and headings."""
    columns = count_columns(figure, width)
    rows, share = -(-len(figure.panels) // columns), width / columns
    across = max((width - _BESIDE) / columns - 15 if figure.is_grid else share - _BESIDE, 70)
    tallest = min(max(0.7 * share, _TALLEST_IN_GRID if figure.is_grid else 150), _TALLEST_MAP)
    maps = [
        true_shape(view, panel.aspect, across, tallest)[1]
        for panel, view in zip(figure.panels, views, strict=True)
        if panel.aspect
    ]
    if figure.is_grid and rows > 1:
        return rows * max(maps, default=min(max(0.45 * across, 64), 120))
    usual = min(max(0.36 * share, 185), 280) - 50
    return rows * max([usual if rows == 1 else 0.7 * usual, *maps])
