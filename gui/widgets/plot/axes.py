"""Draws each kind of axis with pyqtgraph."""

import math
import re
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt, QTimer
from PySide6.QtGui import QFontMetrics, QGuiApplication, QPainter, QTextOption

from crabwise.core.analysis.figure import Axis
from crabwise.core.analysis.rendering import format_degrees
from crabwise.core.common.dates import season_ticks
from crabwise.gui.widgets.plot.tick_names import TickNames, lay_out_names


class _PlainAxis(pg.AxisItem):
    """Full numbers, one level of labelled ticks, and categories by name."""

    _label_height = 0.0
    _names: TickNames | None = None

    def __init__(self, side: str) -> None:
        super().__init__(side, maxTickLength=4)
        self.axis = Axis("")
        self._season_labels: dict[float, str] = {}
        self.label.document().setDefaultTextOption(QTextOption(Qt.AlignmentFlag.AlignHCenter))

    def resizeEvent(self, event: Any = None) -> None:
        """Wrap a label that is longer than its axis, so that it does not run into the next."""
        if self.label is not None and self.orientation != "bottom":
            self.label.setTextWidth(-1)
            if self.label.boundingRect().width() > (max_width := max(self.height() + 20, 70)):
                self.label.setTextWidth(max_width)
            if (height := self.label.boundingRect().height()) != self._label_height:
                self._label_height = height
                QTimer.singleShot(0, self, self._adjustSize)
        super().resizeEvent(event)

    def tickSpacing(self, minVal: float, maxVal: float, size: float) -> list[tuple[float, float]]:
        x_spacing = 80 if self.axis.scale == "longitude" else 55
        max_ticks = max(size / (x_spacing if self.orientation == "bottom" else 24), 2)
        min_step = max(abs(maxVal - minVal) / max_ticks, 1 if self.axis.whole else 1e-300)
        decade = 10.0 ** int(f"{min_step:e}".split("e")[1])
        return [
            (next(step * decade for step in (1, 2, 5, 10) if step * decade >= min_step * 0.999), 0)
        ]

    def tickValues(self, minVal: float, maxVal: float, size: float) -> Any:
        if self.axis.scale == "log" and 0.7 < maxVal - minVal < 30:
            steps = (1, 2, 5) if size / (maxVal - minVal) > 110 else (1,)
            decades = range(math.floor(minVal), math.ceil(maxVal) + 1)
            ticks = [decade + math.log10(step) for decade in decades for step in steps]
            return [(None, [tick for tick in ticks if minVal <= tick <= maxVal])]
        if self.axis.scale == "season":
            tick_spacing = 2.2 * QFontMetrics(QGuiApplication.font()).height()
            self._season_labels = dict(season_ticks(minVal, maxVal, int(size / tick_spacing)))
            return [(1, list(self._season_labels))]
        if self.axis.scale != "category":
            return super().tickValues(minVal, maxVal, size)
        self._names = lay_out_names(
            self.axis, size / max(abs(maxVal - minVal), 1e-9), self.orientation == "bottom"
        )
        if self.orientation == "bottom" and self._find_height() != self.fixedHeight:
            QTimer.singleShot(0, self, self.fit_height)
        shown = [at for at in self._names.texts if minVal <= at <= maxVal]
        return [(self._names.step, shown)]

    def _find_height(self) -> int:
        line = QFontMetrics(QGuiApplication.font()).height()
        ticks = self._names.height if self.axis.scale == "category" and self._names else line
        return ticks * (not self.axis.bare) + line * bool(self.axis.label) + 10

    def fit_height(self) -> None:
        self.setHeight(self._find_height())

    def boundingRect(self) -> QRectF:
        """pyqtgraph drops a name that would stick out of this, judging by its unturned box."""
        slack = self._names.height if self._names and self._is_upright else 0
        return QRectF(super().boundingRect()).adjusted(-slack, 0, slack, 0)

    def generateDrawSpecs(self, painter: QPainter) -> Any:
        """An upright name's box is turned about its tick."""
        specs = super().generateDrawSpecs(painter)
        if specs and self._is_upright:
            for box, _, _ in specs[2]:
                box.setRect(
                    box.center().x() - box.height() / 2, box.top(), box.height(), box.width()
                )
        return specs

    @property
    def _is_upright(self) -> bool:
        return self.axis.scale == "category" and self._names is not None and self._names.is_upright

    def drawPicture(self, painter: QPainter, line: Any, ticks: Any, texts: Any) -> None:
        super().drawPicture(painter, line, ticks, [] if self._is_upright else texts)
        for box, _, text in texts if self._is_upright else ():
            painter.save()
            painter.setClipping(False)
            painter.translate(box.bottomLeft())
            painter.rotate(-90)
            place = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
            painter.drawText(QRectF(0, 0, box.height(), box.width()), place, text)
            painter.restore()

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        if self.axis.scale == "category" and self._names:
            return [self._names.texts[int(value)] for value in values]
        if self.axis.scale in ("longitude", "latitude"):
            return [format_degrees(self.axis, value) for value in values]
        if self.axis.scale == "season":
            return [self._season_labels.get(value, "") for value in values]
        if self.axis.scale == "log":
            return [f"{10.0**value:.6g}" for value in values]
        return [f"{round(value / spacing) * spacing:z.12g}" for value in values]


def make_axis_item(axis: Axis, side: str) -> Any:
    item = (
        pg.DateAxisItem(side, utcOffset=0, maxTickLength=4)
        if axis.scale == "date"
        else _PlainAxis(side)
    )
    item.enableAutoSIPrefix(False)
    item.setStyle(
        tickTextOffset=4,
        maxTextLevel=1 if axis.scale == "date" else 0,
        hideOverlappingLabels=False,
        textFillLimits=[(0, 10.0)] if axis.scale == "category" else item.style["textFillLimits"],
    )
    return item


def show_axis(item: Any, axis: Axis, label: str) -> None:
    """`label` is HTML."""
    if getattr(item, "axis", None) == axis:
        return
    item.axis = axis
    item.setLogMode(axis.scale == "log")
    # When the label wraps, a number stays with its unit.
    item.setLabel(re.sub(r"(?<=\d) ", "\N{NO-BREAK SPACE}", label))
    item.setStyle(showValues=not axis.bare)
    if isinstance(item, _PlainAxis) and item.orientation == "bottom":
        item.fit_height()
    elif item.orientation == "bottom":
        lines = (not axis.bare) + bool(label)
        item.setHeight(lines * QFontMetrics(QGuiApplication.font()).height() + 10)
    item.picture = None
    item.update()
