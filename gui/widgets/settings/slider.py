"""A slider over a range of numbers."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QSlider

from crabwise.gui.widgets.qt_errors import report_exceptions

# The value, and whether the slider has been let go.
SliderDragCallback = Callable[[float, bool], object]


@report_exceptions
class SettingSlider(QSlider):
    def __init__(self, low: float, high: float, step: float, on_drag: SliderDragCallback) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self._step = step
        self.setRange(round(low / step), round(high / step))
        self.setPageStep(max((self.maximum() - self.minimum()) // 10, 1))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

        def report() -> None:
            on_drag(round(self.value() * step, 10), not self.isSliderDown())

        self.valueChanged.connect(report)
        self.sliderReleased.connect(report)

    def show_value(self, value: float | None) -> None:
        value = value or 0
        # During a drag the project's value lags behind, and would pull the slider back.
        if not self.isSliderDown():
            self.blockSignals(True)
            self.setValue(round(min(max(value / self._step, self.minimum()), self.maximum())))
            self.blockSignals(False)

    def wheelEvent(self, event: QWheelEvent) -> None:
        # Scrolling past a form must not change a setting unnoticed.
        event.ignore()
