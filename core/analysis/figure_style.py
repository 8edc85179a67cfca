"""The size at which a figure is exported, and the house style that a whole project shares."""

from typing import Annotated

import numpy as np
from msgspec import Meta

from crabwise.core.analysis.figure import Figure, PaletteName, Plate
from crabwise.core.analysis.rendering import measure_shape
from crabwise.core.common.records import Record

LIMITS = {"width_mm": (30, 500), "height_mm": (30, 500), "dpi": (50, 1200), "font_pt": (4, 36)}
# Widths in mm and font sizes in points. Journals change their rules; each can be typed over.
PRESETS = {
    "One column (85 mm)": (85, 8),
    "One and a half columns (114 mm)": (114, 8),
    "Two columns (170 mm)": (170, 9),
    "Elsevier, one column (90 mm)": (90, 8),
    "Elsevier, two columns (190 mm)": (190, 9),
    "Springer, one column (84 mm)": (84, 8),
    "Springer, two columns (174 mm)": (174, 9),
    "Report page (160 mm)": (160, 10),
    "Slide (250 mm)": (250, 16),
}


def _within(name: str) -> Meta:
    return Meta(ge=LIMITS[name][0], le=LIMITS[name][1])


class Style(Record, frozen=True):
    width_mm: Annotated[float, _within("width_mm")] = 160
    height_mm: Annotated[float, _within("height_mm")] = 100
    dpi: Annotated[int, _within("dpi")] = 300
    font_pt: Annotated[float, _within("font_pt")] = 10
    greyscale: bool = False

    @property
    def pixels(self) -> tuple[int, int]:
        return round(self.width_mm / 25.4 * self.dpi), round(self.height_mm / 25.4 * self.dpi)


class HouseStyle(Record, frozen=True, omit_defaults=True):
    """A size that is None suits the figure and the page."""

    font: str = ""
    font_pt: Annotated[float, _within("font_pt")] | None = None
    width_mm: Annotated[float, _within("width_mm")] | None = None
    palette: PaletteName = "contrast"
    mark_scale: Annotated[float, Meta(ge=0.3, le=3)] = 1


def default_style(
    figure: Figure | Plate, width_mm: float = 160, font_pt: float | None = None
) -> Style:
    """A height, and unless given a font size, that suit the figure at this width."""
    is_crowded = figure.columns > (2 if isinstance(figure, Figure) else 1)
    font_pt = font_pt or (8 if width_mm < 120 or is_crowded else 10)
    if isinstance(figure, Plate):
        each = [default_style(p, width_mm / figure.columns, font_pt) for p in figure.parts]
        height = figure.rows * max(style.height_mm for style in each)
        return Style(width_mm, min(height, LIMITS["height_mm"][1]), font_pt=font_pt)
    if figure.is_grid:
        return _size_grid(figure, width_mm, font_pt)
    shape = 0.36 if figure.rows > 1 and figure.columns == 1 else 0.6 if figure.columns == 1 else 0.9
    if (first := figure.panels[0]).aspect and None not in (*first.x.range, *first.y.range):
        across, up = (np.ptp(np.array(axis.range)) for axis in (first.x, first.y))
        shape = min(0.1 + (0.72 if first.colour_bar else 0.85) * first.aspect * up / across, 1.2)
    panel = max(width_mm / figure.columns * shape, (4 if figure.rows > 1 else 6) * font_pt)
    height = min(round(figure.rows * panel + 2 * font_pt), LIMITS["height_mm"][1])
    return Style(width_mm, height, font_pt=font_pt)


def _size_grid(grid: Figure, width_mm: float, font_pt: float) -> Style:
    """The room that labels take is reckoned in mm for each point of the font's size."""
    first = grid.panels[0]
    margins = font_pt * (1.8 + 2.4 * bool(first.colour_bar) + 0.25 * grid.columns)
    width = max(width_mm - margins, width_mm / 2) / grid.columns
    cell = max(min(width * measure_shape(first), 0.8 * width_mm), 2 * font_pt) + 0.8 * font_pt
    around = font_pt * (1.3 + 0.7 * bool(grid.title) + 0.8 * bool(grid.legend()))
    height = min(round(grid.rows * cell + around), LIMITS["height_mm"][1])
    return Style(width_mm, max(height, LIMITS["height_mm"][0]), font_pt=font_pt)
