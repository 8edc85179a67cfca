"""A blank sheet to print and take to the field, with its columns in data-entry order."""

import io
import textwrap
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure as Canvas

from crabwise.core.analysis.figure import Panel
from crabwise.core.analysis.figure_style import Style
from crabwise.core.analysis.layout.drawing import Box
from crabwise.core.analysis.layout.page import lay_out_sketch
from crabwise.core.analysis.method import Method
from crabwise.core.analysis.sheets import ColumnSpec, SheetSpec
from crabwise.core.export.figures import default_settings
from crabwise.core.export.painting import Painter, make_medium
from crabwise.core.methods.registry import METHODS
from crabwise.core.sheets.checks import BoundSheet

# All lengths are in mm. A row is high enough for a wet pencil.
PAPERS = {"A4": (210.0, 297.0), "Letter": (215.9, 279.4)}
_MARGIN, _ROW_HEIGHT, _HEADER_HEIGHT, _SKETCH_SIZE, _NOTES_WIDTH = 12.0, 9.0, 11.0, 34.0, 24.0
_FONT_PT = 8
_LETTER_MM = 1.62
# A header and its column's width.
PrintedColumn = tuple[str, float]


def render_field_sheet(
    method: Method[Any], spec: SheetSpec, bound: BoundSheet, settings: Mapping[str, Any], paper: str
) -> bytes:
    """A PDF: portrait if the columns fit, else landscape, on as many pages as they need."""
    specs = [(column.heading.header, bound.spec(column)) for column in bound.sheet.columns]
    all_columns = [(header, _measure_column(header, column)) for header, column in specs]
    size = PAPERS[paper]
    if sum(width for _, width in all_columns) + _NOTES_WIDTH > size[0] - 2 * _MARGIN:
        size = size[1], size[0]
    sketch, blanks = None, ["Site", "Date", "Recorded by"]
    if extras := method.field_sheet:
        sketch = extras.sketch(bound.layout.name, method.settings_type(settings))
        blanks += [setting.header for setting in extras.blanks]
    column_help = "  ".join(f"{header}: {column.help}" for header, column in specs if column.help)
    instructions = column_help if len(column_help) < 600 else (bound.layout.guide or spec.guide)
    out = io.BytesIO()
    with (
        default_settings(Style(font_pt=_FONT_PT)),
        PdfPages(out) as pdf,
    ):
        for columns in _paginate(all_columns, size[0] - 2 * _MARGIN):
            canvas = Canvas(figsize=(size[0] / 25.4, size[1] / 25.4))
            page = canvas.add_axes((0, 0, 1, 1), xlim=(0, size[0]), ylim=(size[1], 0))
            page.set_axis_off()
            right = size[0] - _MARGIN - (_SKETCH_SIZE + 8 if sketch else 0)
            top = _draw_heading(
                page,
                f"{METHODS[method.name].title}: {spec.label.lower()}",
                blanks,
                instructions,
                right,
            )
            if sketch:
                _draw_sketch(canvas, sketch, size[0] - _MARGIN - _SKETCH_SIZE)
                top = max(top, _MARGIN + _SKETCH_SIZE + 4)
            _draw_table(page, columns, top, size)
            pdf.savefig(canvas)
    return out.getvalue()


def _measure_column(header: str, spec: ColumnSpec) -> float:
    writing_width = 12 if spec.kind in ("count", "choice") or spec.entry == "count" else 22
    longest_word = max(map(len, header.split()), default=0)
    return float(min(max(writing_width, longest_word * _LETTER_MM + 2.5), 45))


def _paginate(columns: list[PrintedColumn], page_width: float) -> list[list[PrintedColumn]]:
    """Split the columns into pages. Each repeats the first column, which identifies the rows."""
    pages = [columns[:1]]
    for column in columns[1:]:
        if sum(width for _, width in pages[-1]) + column[1] > page_width:
            pages.append(columns[:1])
        pages[-1].append(column)
    spare = page_width - sum(width for _, width in pages[-1])
    pages[-1] += [("Notes", max(_NOTES_WIDTH, spare / 2))] if spare >= _NOTES_WIDTH else []
    return pages


def _draw_heading(
    page: Axes, title: str, blanks: list[str], instructions: str, right: float
) -> float:
    """Returns the y position at which the table can start."""
    page.text(_MARGIN, _MARGIN, title, fontsize=14, fontweight="bold", va="top")
    blank_width, y = (right - _MARGIN) / 3, _MARGIN + 5
    for index, name in enumerate(blanks):
        y += 8.5 * (index % 3 == 0)
        left = _MARGIN + index % 3 * blank_width
        page.text(left, y, name)
        page.plot(
            [left + len(name) * _LETTER_MM + 1, left + blank_width - 4],
            [y + 0.6] * 2,
            "k",
            linewidth=0.4,
        )
    lines = textwrap.wrap(instructions, int((right - _MARGIN) / (0.86 * _LETTER_MM)))
    page.text(_MARGIN, y + 4, "\n".join(lines), va="top", color="#444444")
    return y + 7 + 3.5 * len(lines)


def _draw_sketch(canvas: Canvas, sketch: Panel, left: float) -> None:
    box = Box(*(72 / 25.4 * mm for mm in (left, _MARGIN, _SKETCH_SIZE, _SKETCH_SIZE)))
    drawing = lay_out_sketch(sketch, box, make_medium("", _FONT_PT, greyscale=True))
    Painter(canvas, "", _FONT_PT, greyscale=True).paint(drawing)


def _draw_table(
    page: Axes, columns: list[PrintedColumn], top: float, size: tuple[float, float]
) -> None:
    widths = np.array([width for _, width in columns])
    edges = _MARGIN + np.append(0, np.cumsum(widths)) * (size[0] - 2 * _MARGIN) / widths.sum()
    rules = np.append(top, np.arange(top + _HEADER_HEIGHT, size[1] - _MARGIN, _ROW_HEIGHT))
    page.fill_between(edges[[0, -1]], top, top + _HEADER_HEIGHT, color="#e8e8e8", linewidth=0)
    page.hlines(rules, edges[0], edges[-1], "k", linewidth=0.5)
    page.vlines(edges, top, rules[-1], "k", linewidth=0.5)
    for (header, _), left, right in zip(columns, edges, edges[1:], strict=False):
        letters = max(int((right - left - 1.5) / _LETTER_MM), 4)
        lines = textwrap.wrap(header, letters, max_lines=3, placeholder="…")
        page.text(
            (left + right) / 2, top + _HEADER_HEIGHT / 2, "\n".join(lines), ha="center", va="center"
        )
