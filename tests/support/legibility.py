"""Finds clipped and overlapping text in an exported figure, by measuring the drawing."""

from itertools import combinations

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text

from crabwise.core.export.figures import default_settings, draw_canvas, lay_out_export


def find_text_faults(figure, style):
    """The texts that run off the figure, overlap each other, or had to be cut short or shrunk."""
    with default_settings(style):
        drawing, font_pt = lay_out_export(figure, style)
        canvas = draw_canvas(figure, style)
        FigureCanvasAgg(canvas).draw()
        texts = [artist for artist in canvas.artists if isinstance(artist, Text)]
        labels = [label for label in drawing.labels for _ in label.pieces]
        boxes = [
            (label, text.get_window_extent()) for label, text in zip(labels, texts, strict=True)
        ]
    page = canvas.bbox.padded(1)
    faults = [f"shrunk to {font_pt} pt"] * (font_pt < style.font_pt)
    faults += [f"cut short: {label.text}" for label in drawing.labels if label.text.endswith("…")]
    faults += [
        f"cut off: {label.text}"
        for label, box in boxes
        if not (page.contains(*box.min) and page.contains(*box.max))
    ]
    # Words that stand at a place in the data go where the data put them.
    boxes = [(label, box.padded(-0.5)) for label, box in boxes if label.role != "mark"]
    return faults + [
        f"{first.text} / {second.text}"
        for (first, a), (second, b) in combinations(boxes, 2)
        if first is not second and a.overlaps(b)
    ]
