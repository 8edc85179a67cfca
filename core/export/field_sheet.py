"""A blank sheet to print and take to the field, with its columns in the order of typing."""

import io
import textwrap
from collections.abc import Mapping
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure as Canvas

from crabwise.core.analysis.figure import Panel
from crabwise.core.analysis.figure_edits import Style
from crabwise.core.analysis.method import Method
from crabwise.core.analysis.rendering import GREY, axis_range
from crabwise.core.analysis.sheets import ColumnSpec, SheetSpec
from crabwise.core.export.figures import rc_settings
from crabwise.core.export.marks import draw_mark
from crabwise.core.sheets.checks import BoundSheet

# All lengths are in mm. A row is high enough for a wet pencil.
PAPERS = {"A4": (210.0, 297.0), "Letter": (215.9, 279.4)}
_MARGIN, _ROW, _HEAD, _SKETCH, _NOTES = 12.0, 9.0, 11.0, 34.0, 24.0
_FONT_PT = 8
_LETTER_MM = 1.62
Heading = tuple[str, float]


def field_sheet(
    method: Method[Any], spec: SheetSpec, use: BoundSheet, settings: Mapping[str, Any], paper: str
) -> bytes:
    """Upright if the columns fit, else on its side, and over more pages if they still do not."""
    specs = [(column.heading.header, use.spec(column)) for column in use.sheet.columns]
    headings = [(header, _width(header, column)) for header, column in specs]
    size = PAPERS[paper]
    if sum(width for _, width in headings) + _NOTES > size[0] - 2 * _MARGIN:
        size = size[1], size[0]
    sketch, blanks = None, ["Site", "Date", "Recorded by"]
    if own := method.field_sheet:
        sketch = own.sketch(use.layout.name, method.settings_type(settings))
        blanks += [setting.header for setting in own.blanks]
    key = "  ".join(f"{header}: {column.help}" for header, column in specs if column.help)
    about = key if len(key) < 600 else (use.layout.guide or spec.guide)
    out = io.BytesIO()
    with (
        matplotlib.rc_context(rc_settings(Style(font_pt=_FONT_PT, greyscale=True))),
        PdfPages(out) as pdf,
    ):
        for columns in _pages(headings, size[0] - 2 * _MARGIN):
            canvas = Canvas(figsize=(size[0] / 25.4, size[1] / 25.4))
            page = canvas.add_axes((0, 0, 1, 1), xlim=(0, size[0]), ylim=(size[1], 0))
            page.set_axis_off()
            right = size[0] - _MARGIN - (_SKETCH + 8 if sketch else 0)
            top = _draw_heading(page, f"{method.title}: {spec.label.lower()}", blanks, about, right)
            if sketch:
                _draw_sketch(page, sketch, size[0] - _MARGIN - _SKETCH)
                top = max(top, _MARGIN + _SKETCH + 4)
            _draw_table(page, columns, top, size)
            pdf.savefig(canvas)
    return out.getvalue()


def _width(header: str, spec: ColumnSpec) -> float:
    to_write = 12 if spec.kind in ("count", "choice") or spec.entry == "count" else 22
    longest_word = max(map(len, header.split()), default=0)
    return float(min(max(to_write, longest_word * _LETTER_MM + 2.5), 45))


def _pages(headings: list[Heading], room: float) -> list[list[Heading]]:
    """Each page starts with the first column, by which its rows are matched up."""
    pages = [headings[:1]]
    for heading in headings[1:]:
        if sum(width for _, width in pages[-1]) + heading[1] > room:
            pages.append(headings[:1])
        pages[-1].append(heading)
    spare = room - sum(width for _, width in pages[-1])
    pages[-1] += [("Notes", max(_NOTES, spare / 2))] if spare >= _NOTES else []
    return pages


def _draw_heading(page: Axes, title: str, blanks: list[str], about: str, right: float) -> float:
    """Returns where the table can start."""
    page.text(_MARGIN, _MARGIN, title, fontsize=14, fontweight="bold", va="top")
    each, y = (right - _MARGIN) / 3, _MARGIN + 5
    for at, name in enumerate(blanks):
        y += 8.5 * (at % 3 == 0)
        left = _MARGIN + at % 3 * each
        page.text(left, y, name)
        page.plot(
            [left + len(name) * _LETTER_MM + 1, left + each - 4], [y + 0.6] * 2, "k", linewidth=0.4
        )
    lines = textwrap.wrap(about, int((right - _MARGIN) / (0.86 * _LETTER_MM)))
    page.text(_MARGIN, y + 4, "\n".join(lines), va="top", color="#444444")
    return y + 7 + 3.5 * len(lines)


def _draw_sketch(page: Axes, sketch: Panel, left: float) -> None:
    axes = page.inset_axes((left, _MARGIN, _SKETCH, _SKETCH), transform=page.transData)
    for layer, mark in enumerate(sketch.marks):
        draw_mark(axes, mark, GREY, sketch, layer)
    axes.set(xlim=axis_range(sketch, "x"), ylim=axis_range(sketch, "y"))
    axes.set_axis_off()


def _draw_table(page: Axes, columns: list[Heading], top: float, size: tuple[float, float]) -> None:
    widths = np.array([width for _, width in columns])
    edges = _MARGIN + np.append(0, np.cumsum(widths)) * (size[0] - 2 * _MARGIN) / widths.sum()
    rules = np.append(top, np.arange(top + _HEAD, size[1] - _MARGIN, _ROW))
    page.fill_between(edges[[0, -1]], top, top + _HEAD, color="#e8e8e8", linewidth=0)
    page.hlines(rules, edges[0], edges[-1], "k", linewidth=0.5)
    page.vlines(edges, top, rules[-1], "k", linewidth=0.5)
    for (header, _), left, right in zip(columns, edges, edges[1:], strict=False):
        letters = max(int((right - left - 1.5) / _LETTER_MM), 4)
        lines = textwrap.wrap(header, letters, max_lines=3, placeholder="…")
        page.text((left + right) / 2, top + _HEAD / 2, "\n".join(lines), ha="center", va="center")
