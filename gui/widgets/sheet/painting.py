"""Painting a sheet's cells, all in one pass: a call from Qt for each cell is far slower."""

from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QStaticText

from crabwise.core.analysis.sheets import NUMERIC_KINDS, ColumnSpec
from crabwise.core.sheets.findings import Finding, RowState
from crabwise.gui.widgets import icons, theme
from crabwise.gui.widgets.sheet.model import SheetModel

CELL_PADDING = 5
_OMITTED_STATES = (RowState.EXCLUDED, RowState.FILTERED, RowState.CUT_OFF)


class Span(NamedTuple):
    """A row or a column on screen."""

    at: int
    start: int
    size: int


@cache
def _cell_font(style: str) -> QFont:
    font = theme.font(bold=style == "stressed", italic=style in ("faint", "struck"))
    font.setStrikeOut(style == "struck")
    return font


@lru_cache(maxsize=4096)
def _lay_out(text: str, style: str, room: int) -> tuple[QStaticText, int]:
    metrics = QFontMetrics(_cell_font(style))
    shown = metrics.elidedText(text.replace("\n", " "), Qt.TextElideMode.ElideRight, room)
    laid_out = QStaticText(shown)
    laid_out.setTextFormat(Qt.TextFormat.PlainText)
    return laid_out, metrics.horizontalAdvance(shown)


def share_left_of_text(spec: ColumnSpec) -> float:
    """How much of a cell's spare room is on the left: none for words, and all for numbers."""
    return 0.5 if spec.group or spec.kind == "choice" else float(spec.kind in NUMERIC_KINDS)


def paint_cells(
    painter: QPainter,
    model: SheetModel,
    rows: Sequence[Span],
    columns: Sequence[Span],
    selected: tuple[range, range],
    cursor_row: int,
) -> None:
    if not rows or not columns:
        return
    colours = theme.current()
    left, right = columns[0].start, columns[-1].start + columns[-1].size
    top, bottom = rows[0].start, rows[-1].start + rows[-1].size
    painter.fillRect(left, top, right - left, bottom - top, QColor(colours.card))
    shade, highlight = QColor(colours.edge), QColor(colours.accent)
    shade.setAlpha(28)
    highlight.setAlpha(55)
    # By style, since changing the font or the pen costs more than drawing a word.
    texts: dict[tuple[str, bool], list[tuple[int, int, QStaticText]]] = {}
    ascent = (rows[0].size - painter.fontMetrics().height()) // 2
    ids, shares = model.sheet.column_ids, list(map(share_left_of_text, model.specs))
    is_block = len(selected[0]) * len(selected[1]) > 1
    for row, y, height in rows:
        state, findings, stressed = model.state(row), model.findings(row), model.stressed(row)
        if row == cursor_row and not is_block:
            painter.fillRect(left, y, right - left, height, QColor(colours.selection))
        is_omitted = state in _OMITTED_STATES or row >= len(model.rows)
        for column, x, width in columns:
            if column in stressed:
                painter.fillRect(x, y, width, height, shade)
            if ids[column] in findings and (finding := model.finding(row, column)):
                _paint_mark(painter, QRect(x, y, width, height), finding)
            if is_block and row in selected[0] and column in selected[1]:
                painter.fillRect(x, y, width, height, highlight)
            if not (text := model.text(row, column)):
                continue
            missing = model.sheet.columns[column].heading.parse_options.missing
            is_faint = is_omitted or text.lower() in missing
            style = "faint" if is_faint else "stressed" if column in stressed else ""
            style = "struck" if state == RowState.EXCLUDED else style
            room = width - 2 * CELL_PADDING + 2
            if column == model.log_columns.tag and model.is_recapture(row):
                room -= icons.SIZE
                icons.paint_icon(
                    painter, x + width - icons.SIZE - 3, y + height // 2, "recapture", "accent"
                )
            laid_out, needed = _lay_out(text[:200], style, room)
            is_muted = is_faint or (text == "0" and model.specs[column].group is not None)
            place = x + CELL_PADDING - 1 + round(shares[column] * (room - needed - 1))
            texts.setdefault((style, is_muted), []).append((place, y + ascent, laid_out))
    line = QColor(colours.line)
    for _, y, height in rows:
        painter.fillRect(left, y + height - 1, right - left, 1, line)
    for column, x, width in columns:
        edge = QColor(colours.edge) if column in model.group_ends else line
        painter.fillRect(x + width - 1, top, 1, bottom - top, edge)
    for (style, is_muted), placed in texts.items():
        painter.setFont(_cell_font(style))
        painter.setPen(QColor(colours.muted if is_muted else colours.text))
        for x, y, laid_out in placed:
            painter.drawStaticText(x, y, laid_out)


def _paint_mark(painter: QPainter, cell: QRect, finding: Finding) -> None:
    strong, tint = theme.current().tones[finding.level]
    painter.fillRect(cell, QColor(tint))
    if finding.level != "unfinished":
        paint_corner(painter, cell.topLeft(), strong)


def paint_corner(painter: QPainter, corner: QPoint, colour: str) -> None:
    """As well as a tint, for those who cannot tell the tints apart."""
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(colour))
    painter.drawPolygon([corner, corner + QPoint(8, 0), corner + QPoint(0, 8)])
