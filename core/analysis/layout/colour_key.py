"""The colour bar and the key to dot size, to the right of a panel or of a whole grid."""

import math
from dataclasses import replace

import numpy as np

from crabwise.core.analysis.figure import Axis, Image, Panel, Points
from crabwise.core.analysis.layout.axes import FittedAxis, fit_label, fit_ticks, measure_label
from crabwise.core.analysis.layout.drawing import Box, Dots, Drawing, Limits, Margins, Ramp
from crabwise.core.analysis.layout.marks import from_view, select_points, to_view
from crabwise.core.analysis.layout.ticks import choose_ticks
from crabwise.core.analysis.layout.typesetting import TextBlock, Typesetter

# In ems.
_GAP, _BAR_WIDTH, _SHORTEST_BAR, _LONGEST_BAR = 0.9, 0.9, 5, 18
_MOST_SIZES = 4


def find_shaded(panel: Panel) -> Image | Points | None:
    """The mark that needs a colour bar, or else one that needs a key to its sizes."""
    return panel.coloured or find_bubbles(panel)


def find_bubbles(panel: Panel) -> Points | None:
    found = (m for m in panel.marks if isinstance(m, Points) and m.bubbles and m.values is not None)
    return next(found, None)


def _make_axis(mark: Image | Points) -> tuple[Axis, Limits]:
    axis = Axis("", "log" if mark.colour_scale.is_log else "linear")
    low, high = to_view(axis, mark.limits()).tolist()
    return axis, (low, high)


class _SizeKey:
    """A few round values, from the largest down."""

    def __init__(self, mark: Points, scale: float, setter: Typesetter) -> None:
        axis, limits = _make_axis(mark)
        ticks = choose_ticks(axis, limits, 10, lambda _: 0, 1)
        ticks = [tick for tick in ticks if from_view(axis, tick[0])] or ticks
        picked = list(dict.fromkeys(ticks[at] for at in (-1, (len(ticks) - 1) // 2, 0) if ticks))
        if axis.scale == "log" and len(decades := [t for t in ticks if t[0] % 1 == 0]) > 2:
            picked = decades[:: -math.ceil(len(decades) / _MOST_SIZES)]
        values = np.array([from_view(axis, at) for at, _ in picked])
        self._mark = replace(select_points(mark, slice(0)), x=values, y=values, values=values)
        self._names = [setter.set(text) for _, text in picked]
        self._scale, self._setter = scale, setter
        diameters = self._mark.diameters() * setter.medium.point_size * scale
        self._heights = np.maximum(diameters + 0.25 * setter.em, setter.line)
        self._dot_width = float(diameters.max(initial=_BAR_WIDTH * setter.em))
        names = max((name.width for name in self._names), default=0)
        self.width, self.height = self._dot_width + 0.4 * setter.em + names, self._heights.sum()

    def draw(self, left: float, top: float, drawing: Drawing) -> None:
        setter, y = self._setter, top + np.cumsum(self._heights) - self._heights / 2
        dots = replace(self._mark, x=np.full(len(y), left + self._dot_width / 2), y=y)
        drawing.dots.append(Dots(dots, setter.palette, self._scale))
        start = left + self._dot_width + 0.4 * setter.em
        drawing.labels += [
            setter.place(name, (start, middle), (0, 0.5), "key")
            for name, middle in zip(self._names, y, strict=True)
        ]


class ColourKey:
    """The sizes stand under the bar if there is room, and else beside it. One label serves both."""

    def __init__(self, panel: Panel, height: float, scale: float, setter: Typesetter) -> None:
        self._setter, self._coloured, em = setter, panel.coloured, setter.em
        bubbles = find_bubbles(panel)
        self._sizes = sizes = bubbles and _SizeKey(bubbles, scale, setter)
        below = sizes.height + 1.2 * em if sizes else 0
        self._is_stacked = height - below >= _SHORTEST_BAR * em
        below *= self._is_stacked
        self._bar_height = min(height - below, _LONGEST_BAR * em) if self._coloured else 0
        self._height = max(self._bar_height + below, sizes.height if sizes else 0)
        self._bar_width = 0.0
        if self._coloured:
            ticks = fit_ticks(*_make_axis(self._coloured), self._bar_height, "right", setter)
            self._axis = FittedAxis("right", self._bar_height, ticks, TextBlock(), setter)
            self._bar_width = _BAR_WIDTH * em + self._axis.names_depth
        self._label = fit_label(panel.colour_bar, height, setter)
        sizes_width = sizes.width if sizes else 0
        # The label stays next to the bar, so sizes that stand beside the bar come after it.
        is_beside = bool(sizes and self._coloured and not self._is_stacked)
        before_label = self._bar_width if is_beside else max(self._bar_width, sizes_width)
        self._label_right = before_label + measure_label(self._label, setter)
        self._sizes_left = self._label_right + _GAP * em if is_beside else 0
        reach = max(self._height + setter.line, self._label.width)
        overhang = max((reach - height) / 2, 0)
        depth = _GAP * em + max(self._label_right, self._sizes_left + sizes_width)
        self.margins = Margins(0, overhang, depth, overhang)

    def draw(self, beside: Box, drawing: Drawing) -> None:
        setter, left = self._setter, beside.right + _GAP * self._setter.em
        top = beside.top + (beside.height - self._height) / 2
        if self._coloured:
            bar = Box(left, top, _BAR_WIDTH * setter.em, self._bar_height)
            drawing.ramps.append(Ramp(setter.palette.choose_ramp(self._coloured), bar))
            drawing.frame(bar)
            self._axis.draw(bar, drawing)
        if sizes := self._sizes:
            sizes.draw(left + self._sizes_left, top + self._height - sizes.height, drawing)
        if self._label.lines:
            point = left + self._label_right, beside.at(0, 0.5)[1]
            drawing.labels.append(
                setter.place(self._label, point, (1, 0.5), "axis", is_turned=True)
            )
