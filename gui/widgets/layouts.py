"""Ways of arranging widgets."""

from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import QEvent, QPoint, QRect, QSize, Qt
from PySide6.QtWidgets import (
    QApplication,
    QBoxLayout,
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QLayout,
    QLayoutItem,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from crabwise.gui.widgets.qt_errors import report_exceptions
from crabwise.gui.widgets.theme import GAP

STRETCH = None
_DEEPEST_NESTING = 6
Item = QWidget | QLayout | None
# One for all sides, or left, top, right and bottom.
Margins = int | tuple[int, int, int, int]


def make_hbox(*items: Item, margin: Margins = 0, gap: int = GAP, grow: Item = None) -> QHBoxLayout:
    """`grow` is the item that takes the spare room."""
    layout = QHBoxLayout()
    _fill_layout(layout, items, margin, gap, grow)
    return layout


def make_vbox(*items: Item, margin: Margins = 0, gap: int = GAP, grow: Item = None) -> QVBoxLayout:
    layout = QVBoxLayout()
    _fill_layout(layout, items, margin, gap, grow)
    return layout


def make_grid() -> QGridLayout:
    """For a close table of labels."""
    layout = QGridLayout()
    layout.setHorizontalSpacing(GAP)
    layout.setVerticalSpacing(2)
    return layout


def _fill_layout(
    layout: QBoxLayout, items: tuple[Item, ...], margin: Margins, gap: int, grow: Item
) -> None:
    layout.setContentsMargins(*(margin,) * 4 if isinstance(margin, int) else margin)
    layout.setSpacing(gap)
    for item in items:
        if item is STRETCH:
            layout.addStretch(1)
        elif isinstance(item, QLayout):
            layout.addLayout(item, int(item is grow))
        else:
            layout.addWidget(item, int(item is grow))


def wrap_layout(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def make_frame(look: str, layout: QLayout | None = None) -> QFrame:
    """A frame that the stylesheet draws: a "card", a "rule" and so on."""
    frame = QFrame()
    frame.setProperty("look", look)
    if layout:
        frame.setLayout(layout)
    return frame


def clear_layout(layout: QLayout) -> None:
    while item := layout.takeAt(0):
        if widget := item.widget():
            widget.hide()
            widget.deleteLater()


@contextmanager
def holding_layout(*widgets: QWidget) -> Iterator[None]:
    """For changing much inside these widgets. Qt would lay all out again for each part it shows."""
    held = []
    parent: QWidget | None
    for parent in widgets:
        while parent is not None:
            if (layout := parent.layout()) and layout.isEnabled():
                layout.setEnabled(False)
                held.append((parent, layout))
            parent = parent.parentWidget()
    try:
        yield
    finally:
        for widget, layout in held:
            layout.setEnabled(True)
            layout.invalidate()
            # Qt does not ask on behalf of a widget that was first shown while it was held.
            QApplication.postEvent(widget, QEvent(QEvent.Type.LayoutRequest))


def finish_layouts() -> None:
    """Each layout that changes asks its parent to follow, which takes a turn of the event loop."""
    for _ in range(_DEEPEST_NESTING):
        QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)


@report_exceptions
class ScrollingPage(QScrollArea):
    """Scrolls up and down, over whatever is behind it. Its content never asks for more room."""

    def __init__(self, layout: QLayout, keeps_width: bool = False) -> None:
        """With `keeps_width` the scroll bar always has its room, so nothing moves when it shows."""
        super().__init__(widgetResizable=True)
        if keeps_width:
            bar = self.verticalScrollBar()
            self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
            bar.rangeChanged.connect(lambda low, high: bar.setEnabled(high > low))
            bar.setEnabled(False)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.content = wrap_layout(layout)
        self.content.setMinimumWidth(1)
        self.setWidget(self.content)
        for layer in (self.content, self.viewport()):
            layer.setAutoFillBackground(False)

    def focusNextPrevChild(self, next: bool) -> bool:
        """Tab goes in the order of reading. Qt's own is the order in which things were built."""
        stops = [self, *_find_tab_stops(self.content)]
        if (focus := QApplication.focusWidget()) in stops:
            at = stops.index(focus) + (1 if next else -1)
            if 0 < at < len(stops):
                stops[at].setFocus(Qt.FocusReason.TabFocusReason)
                self.ensureWidgetVisible(stops[at])
                return True
        return super().focusNextPrevChild(next)


def _find_tab_stops(part: QWidget | QLayout | None) -> Iterator[QWidget]:
    if isinstance(part, QLayout):
        for item in filter(None, map(part.itemAt, range(part.count()))):
            yield from _find_tab_stops(item.widget() or item.layout())
    elif part is not None and part.isVisible() and part.isEnabled():
        if part.focusPolicy().value & Qt.FocusPolicy.TabFocus.value:
            yield part
        else:
            yield from _find_tab_stops(part.layout())


@report_exceptions
class FlowLayout(QLayout):
    """A row that goes on to further lines when it runs out of room."""

    def __init__(self, *widgets: QWidget, gap: int = GAP) -> None:
        # Qt asks for the same widths many times over in one pass.
        self._heights: dict[int, int] = {}
        super().__init__()
        self._items: list[QLayoutItem] = []
        self._gap = gap
        self.setContentsMargins(0, 0, 0, 0)
        for widget in widgets:
            self.addWidget(widget)

    def addItem(self, item: QLayoutItem) -> None:
        self._items.append(item)

    def count(self) -> int:
        return len(self._items)

    def itemAt(self, index: int) -> QLayoutItem | None:
        return self._items[index] if 0 <= index < len(self._items) else None

    def takeAt(self, index: int) -> QLayoutItem | None:
        return self._items.pop(index) if 0 <= index < len(self._items) else None

    def expandingDirections(self) -> Qt.Orientation:
        return Qt.Orientation(0)

    def hasHeightForWidth(self) -> bool:
        return True

    def heightForWidth(self, width: int) -> int:
        if width not in self._heights:
            boxes = (box for _, box in self._arrange(width))
            self._heights[width] = max((box.bottom() + 1 for box in boxes), default=0)
        return self._heights[width]

    def invalidate(self) -> None:
        self._heights.clear()
        super().invalidate()

    def sizeHint(self) -> QSize:
        sizes = [item.sizeHint() for item in self._items if not item.isEmpty()]
        width = sum(size.width() + self._gap for size in sizes) - self._gap
        return QSize(max(width, 0), max((size.height() for size in sizes), default=0))

    def minimumSize(self) -> QSize:
        return QSize(0, 0)

    def setGeometry(self, rect: QRect) -> None:
        super().setGeometry(rect)
        placed = list(self._arrange(rect.width()))
        spare = rect.height() - max((box.bottom() + 1 for _, box in placed), default=0)
        for item, box in placed:
            item.setGeometry(box.translated(rect.x(), rect.y() + max(spare, 0) // 2))

    def _arrange(self, width: int) -> Iterator[tuple[QLayoutItem, QRect]]:
        lines, used = list[list[tuple[QLayoutItem, QSize]]](), 0
        for item in (each for each in self._items if not each.isEmpty()):
            size = item.sizeHint()
            size.setWidth(min(size.width(), width))
            if item.hasHeightForWidth():
                size.setHeight(item.heightForWidth(size.width()))
            if not lines or used + size.width() > width:
                lines.append([])
                used = 0
            lines[-1].append((item, size))
            used += size.width() + self._gap
        top = 0
        for line in lines:
            left, height = 0, max(size.height() for _, size in line)
            for item, size in line:
                yield item, QRect(QPoint(left, top + (height - size.height()) // 2), size)
                left += size.width() + self._gap
            top += height + 4
