"""Figures and plates as pictures of a size that suits the page."""

from collections import OrderedDict
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass, replace
from hashlib import blake2b

import numpy as np
from msgspec import structs

from crabwise.core.analysis.figure import Figure, Plate
from crabwise.core.analysis.figure_style import HouseStyle, Style
from crabwise.core.common.steps import Steps
from crabwise.core.export.figures import render_in_steps
from crabwise.core.project.figures import house_size
from crabwise.core.project.report import Paper
from crabwise.core.report.content import Picture
from crabwise.core.report.typography import MM, TEXT_WIDTH_MM, text_height

PRINT_DPI = 240
_FONT_PT = 8.5
# Two lone figures of this size fit on a page, with their captions.
_LONE_WIDTH_MM, _LONE_HEIGHT_MM = 125, 104
_NARROWEST_MM = 95
# The room that the tallest figure leaves for a heading and its caption.
_CAPTION_MM = 35
_CACHE_BYTES = 48 * 2**20


class PictureMaker:
    """Keeps the latest pictures by what they show, so that none is rendered twice."""

    def __init__(self, dpi: int = PRINT_DPI, most_bytes: int = _CACHE_BYTES) -> None:
        self._dpi, self._most_bytes = dpi, most_bytes
        self._kept: OrderedDict[bytes, bytes] = OrderedDict()

    def make(
        self, figure: Figure | Plate, own: Style | None, house: HouseStyle, paper: Paper
    ) -> Steps[Picture]:
        tallest = text_height(paper) / MM - _CAPTION_MM
        style = own or _choose_size(figure, house, tallest)
        # A size that the user chose keeps its proportions, and only shrinks as a whole.
        scale = min(1, TEXT_WIDTH_MM / style.width_mm, tallest / style.height_mm)
        style = structs.replace(style, dpi=round(self._dpi * scale))
        key = blake2b(b"\0".join(_flatten((replace(figure, caption=""), style)))).digest()
        png = self._kept.pop(key, None) or (yield from render_in_steps(figure, style, "png"))
        self._kept[key] = png
        while sum(map(len, self._kept.values())) > self._most_bytes:
            self._kept.popitem(last=False)
        can_shrink = not (own or house.width_mm or house.font_pt)
        whole = Picture(png, style.width_mm, style.height_mm, figure.caption, can_shrink)
        return whole.scaled(scale)


def _choose_size(figure: Figure | Plate, house: HouseStyle, tallest: float) -> Style:
    width = house.width_mm and min(house.width_mm, TEXT_WIDTH_MM)
    house = structs.replace(house, font_pt=house.font_pt or _FONT_PT, width_mm=width)
    if isinstance(figure, Plate) or figure.is_grid:
        style = house_size(figure, structs.replace(house, width_mm=None), TEXT_WIDTH_MM)
    elif figure.columns > 1:
        style = house_size(figure, house, TEXT_WIDTH_MM)
    else:
        style = house_size(figure, house, _LONE_WIDTH_MM)
        if len(figure.panels) == 1 and style.height_mm > _LONE_HEIGHT_MM:
            narrower = max(_LONE_WIDTH_MM * _LONE_HEIGHT_MM / style.height_mm, _NARROWEST_MM)
            style = house_size(figure, house, narrower)
    return structs.replace(style, height_mm=min(style.height_mm, tallest))


def _flatten(value: object) -> Iterator[bytes]:
    """All the data of a figure. Functions, and fields that are not compared, draw nothing."""
    yield type(value).__name__.encode()
    if isinstance(value, np.ndarray) and value.dtype != object:
        yield f"{value.dtype}{value.shape}".encode() + value.tobytes()
    elif is_dataclass(value):
        for field in fields(value):
            yield from _flatten(getattr(value, field.name) if field.compare else None)
    elif isinstance(value, list | tuple) and set(map(type, value)) == {str}:
        # The names of many points.
        yield ascii(value).encode()
    elif isinstance(value, list | tuple | np.ndarray | Mapping):
        yield str(len(value)).encode()
        for each in value.items() if isinstance(value, Mapping) else value:
            yield from _flatten(each)
    elif not callable(value):
        yield ascii(value).encode()
