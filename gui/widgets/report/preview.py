"""A report's pages, one under the other. Only those in view are asked for."""

from PySide6.QtCore import QRect, Qt, Signal
from PySide6.QtGui import QColor, QImage, QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame

from crabwise.gui.widgets import theme
from crabwise.gui.widgets.qt_errors import report_exceptions

_WIDEST, _GAP = 860, 12
# Pages further than this from those in view give up their pictures.
_PAGES_KEPT = 3
# The index of a page, and the share of its height from its top.
Spot = tuple[int, float]


@report_exceptions
class PagePreview(QAbstractScrollArea):
    # Other pages may have come into view, or they may be of another size.
    exposed = Signal()
    clicked = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Preview of the report")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.verticalScrollBar().setSingleStep(40)
        self.verticalScrollBar().valueChanged.connect(self.exposed)
        self.count, self._shape, self._message = 0, 1.414, ""
        # An old picture stays until its successor comes, so that typing does not flicker.
        self.pictures: dict[int, QImage] = {}
        self._marked: Spot | None = None

    @property
    def _page_width(self) -> int:
        return max(min(self.viewport().width() - 2 * _GAP, _WIDEST), 50)

    @property
    def _step(self) -> int:
        return round(self._page_width * self._shape) + _GAP

    @property
    def picture_width(self) -> int:
        """In the screen's own pixels."""
        return round(self._page_width * self.devicePixelRatioF())

    @property
    def pages_in_view(self) -> range:
        top = self.verticalScrollBar().value()
        last = (top + self.viewport().height()) // self._step
        return range(top // self._step, min(last + 1, self.count))

    def show_pages(self, count: int, shape: float = 1.414, message: str = "") -> None:
        """`shape` is a page's height over its width. `message` stands in for no pages."""
        self.count, self._shape, self._message = count, shape, message
        self.pictures = {at: picture for at, picture in self.pictures.items() if at < count}
        self._fit_scroll_bar()

    def show_picture(self, index: int, picture: QImage) -> None:
        shown = self.pages_in_view
        near = range(shown.start - _PAGES_KEPT, shown.stop + _PAGES_KEPT)
        self.pictures = {at: p for at, p in self.pictures.items() if at in near} | {index: picture}
        self.viewport().update()

    def mark(self, spot: Spot | None, *, reveal: bool) -> None:
        """Point at where the chosen item starts."""
        self._marked, bar, height = spot, self.verticalScrollBar(), self.viewport().height()
        if spot and reveal and not 0 < self._find_y(spot) < 0.6 * height:
            bar.setValue(bar.value() + self._find_y(spot) - height // 5)
        self.viewport().update()

    def _find_y(self, spot: Spot) -> int:
        box = self._find_box(spot[0])
        return box.top() + round(spot[1] * box.height())

    def _find_box(self, index: int) -> QRect:
        left = (self.viewport().width() - self._page_width) // 2
        top = index * self._step - self.verticalScrollBar().value()
        return QRect(left, top, self._page_width, self._step - _GAP)

    def _fit_scroll_bar(self) -> None:
        bar, height = self.verticalScrollBar(), self.viewport().height()
        bar.setRange(0, max(self.count * self._step - height, 0))
        bar.setPageStep(height)
        self.viewport().update()
        self.exposed.emit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_scroll_bar()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        for index in self.pages_in_view:
            if (box := self._find_box(index)).contains(point):
                self.clicked.emit((index, (point.y() - box.top()) / box.height()))

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, area = theme.current(), self.viewport().rect()
        with QPainter(self.viewport()) as painter:
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.fillRect(area, QColor(colours.page))
            for index in self.pages_in_view:
                painter.fillRect(box := self._find_box(index), QColor("white"))
                if index in self.pictures:
                    painter.drawImage(box, self.pictures[index])
                painter.setPen(QColor(colours.line))
                painter.drawRect(box.adjusted(0, 0, -1, -1))
            if not self.count:
                painter.setPen(QColor(colours.muted))
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(area.adjusted(30, 0, -30, 0), flags, self._message)
            elif self._marked:
                left = self._find_box(0).left() + self._page_width // 14
                painter.fillRect(left, self._find_y(self._marked), 4, 22, QColor("#1663a8"))
