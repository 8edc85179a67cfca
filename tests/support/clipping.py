"""Finds text on screen that is cut short, runs out of its place or lies over other text."""

from collections import defaultdict
from functools import cache
from itertools import combinations

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetrics
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractScrollArea,
    QLabel,
    QLineEdit,
    QTabBar,
    QToolButton,
    QWidget,
)

from crabwise.core.analysis.layout.drawing import Box
from crabwise.gui.widgets.gallery.tiles import Tile
from crabwise.gui.widgets.pickers import Picker
from crabwise.gui.widgets.plot.canvas import PlotCanvas
from crabwise.gui.widgets.results.table import ResultTable
from crabwise.gui.widgets.sheet.grid import SheetGrid

_BOXES = QLabel, QAbstractButton, QLineEdit
_WITH_TEXT = (*_BOXES, Picker, SheetGrid, ResultTable, QTabBar, PlotCanvas)


def find_clipped(window):
    shown = [w for w in window.findChildren(QWidget) if isinstance(w, _WITH_TEXT) and w.isVisible()]
    texts = {each: _text_of(each) for each in shown}
    faults = [fault for widget, text in texts.items() for fault in _find_cut_text(widget, text)]
    # Asking Qt is slow, and widgets have most of their ancestors in common.
    place_of, families = cache(_place_of), defaultdict(list)
    for widget, text in texts.items():
        if text:
            faults += [f"out of its place: {text}"] * _sticks_out(widget, place_of)
            families[widget.parent()].append((text, widget.geometry()))
    faults += [
        f"overlapping: {first} / {second}"
        for family in families.values()
        for (first, a), (second, b) in combinations(family, 2)
        if a.intersects(b)
    ]
    return list(dict.fromkeys(faults))


def _text_of(widget):
    if isinstance(widget, Picker):
        return widget.currentText()
    return widget.text() if isinstance(widget, _BOXES) else ""


def _place_of(widget):
    """Its parent, unless it is a window; its box there; and whether that parent scrolls it."""
    parent = widget.parentWidget()
    is_scrolled = isinstance(parent, QAbstractScrollArea)
    return None if widget.isWindow() else parent, widget.geometry().getRect(), is_scrolled


def _sticks_out(widget, place_of):
    """Of any of its ancestors. A scrolling page may only do so upwards and downwards."""
    parent, (left, top, width, height), _ = place_of(widget)
    while parent is not None:
        parent, (x, y, room_across, room_down), is_scrolled = place_of(parent)
        if left < 0 or left + width > room_across:
            return True
        if is_scrolled:
            top, height = 0, 1
        elif top < 0 or top + height > room_down:
            return True
        left, top = left + x, top + y
    return False


def _find_cut_text(widget, text):
    def measure(words):
        return widget.fontMetrics().horizontalAdvance(words)

    if isinstance(widget, QLabel) and text:
        is_plain = widget.textFormat() == Qt.TextFormat.PlainText
        if not widget.wordWrap():
            fits = widget.sizeHint().width() <= widget.width()
        else:
            # Qt may also break a line after a hyphen or a slash, so this errs on the safe side.
            fits = not is_plain or max(map(measure, text.split() or [""])) <= widget.width()
            fits &= widget.heightForWidth(widget.width()) <= widget.height()
        if not fits or text.endswith("…"):
            yield f"label: {text}"
    elif isinstance(widget, Picker):
        if widget.shown_text != text:
            yield f"list: {text}"
    elif isinstance(widget, QLineEdit):
        if measure(text or widget.placeholderText()) > widget.width() - 12:
            yield f"box: {text or widget.placeholderText()}"
    elif isinstance(widget, QAbstractButton) and not isinstance(widget, Tile):
        is_icon = (
            getattr(widget, "toolButtonStyle", bool)() == Qt.ToolButtonStyle.ToolButtonIconOnly
        )
        has_icon = not widget.icon().isNull()
        needed = (QToolButton if isinstance(widget, QToolButton) else type(widget)).sizeHint(widget)
        fits = needed.width() <= widget.width() and needed.height() <= widget.height() + 3
        if text and not (is_icon and has_icon) and not fits:
            yield f"button: {text}"
    elif isinstance(widget, SheetGrid):
        yield from _find_cut_cells(widget)
    elif isinstance(widget, ResultTable):
        yield from _find_cut_values(widget)
    elif isinstance(widget, QTabBar) and widget.sizeHint().width() > widget.width():
        yield "tabs: not all are shown"
    elif isinstance(widget, PlotCanvas) and not widget.viewport().visibleRegion().isEmpty():
        yield from _find_cut_plot_text(widget)


def _find_cut_cells(grid):
    rows = grid.find_visible_rows(grid.viewport().rect())
    for column, header in enumerate(grid.cells.headers):
        if grid.horizontalHeader().width_for(column) > grid.columnWidth(column):
            yield f"header: {header}"
        yield from (
            f"cell: {grid.cells.text(r.at, column)}"
            for r in rows
            if grid.is_cut_short(r.at, column)
        )


def _find_cut_values(table):
    heads = QFontMetrics(table.horizontalHeader().font()).horizontalAdvance
    measure, area = table.fontMetrics().horizontalAdvance, table.viewport().visibleRegion()
    rows = range(table.rowAt(area.boundingRect().top()), table.rowAt(area.boundingRect().bottom()))
    for column, header in enumerate(table.cells.headers):
        texts = [" ".join(table.cells.texts(row)[column]).strip() for row in rows if row >= 0]
        room = table.columnWidth(column) - 14
        yield from (f"table: {line}" for line in header.split("\n") if heads(line) > room)
        yield from (
            f"table: {text}"
            for text in texts
            if max(map(measure, text.split(" ") if room >= 380 else [text])) > room
        )


def list_texts(canvas, role):
    return [label.text for label in canvas.drawing.labels if label.role == role]


def _find_cut_plot_text(canvas):
    if canvas.viewport().size() != canvas.size():
        yield "figure: only part of it is drawn"
    room, labels = Box(0, 0, canvas.width(), canvas.height()).padded(1), canvas.drawing.labels
    for label in labels:
        if label.text.endswith("…"):
            yield f"{label.role}: {label.text}"
        if not (room.contains(*label.box.at(0, 0)) and room.contains(*label.box.at(1, 1))):
            yield f"off the figure: {label.text}"
    boxes = [(label.text, label.box.padded(-1.5)) for label in labels if label.role != "mark"]
    for (first, a), (second, b) in combinations(boxes, 2):
        if a.overlap(b):
            yield f"overlapping in a figure: {first} / {second}"
