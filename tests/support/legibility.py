"""Finds clipped and overlapping text in an exported figure, by measuring the drawing."""

from itertools import combinations

import matplotlib
from matplotlib.backends.backend_agg import FigureCanvasAgg

from crabwise.core.export import figures


def _list_texts(canvas):
    yield from canvas.texts
    for legend in canvas.legends:
        yield from legend.texts
    for axes in canvas.axes:
        yield axes._left_title
        for axis in (axes.xaxis, axes.yaxis):
            yield from (axis.label, axis.offsetText)
            for tick in axis._update_ticks():
                yield from (tick.label1, tick.label2)


def find_text_faults(figure, style):
    """The texts that run off the figure or overlap each other."""
    with matplotlib.rc_context(figures.build_rc_params(style)):
        canvas = figures._draw_figure(
            figure, style, [style.width_mm / 25.4, style.height_mm / 25.4]
        )
        FigureCanvasAgg(canvas).draw()
        boxes = [
            (text.get_text(), text.get_window_extent())
            for text in _list_texts(canvas)
            if text.get_visible() and text.get_text().strip()
        ]
    page = canvas.bbox.padded(1)
    cut = [name for name, box in boxes if not (page.contains(*box.min) and page.contains(*box.max))]
    touching = [
        f"{first} / {second}"
        for (first, a), (second, b) in combinations(boxes, 2)
        if a.padded(-0.5).overlaps(b.padded(-0.5))
    ]
    return [f"cut off: {name}" for name in cut] + touching
