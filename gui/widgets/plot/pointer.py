"""What the mouse does on a figure: reading out, zooming, asking for a style and moving a label."""

from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QWheelEvent

from crabwise.core.analysis.figure import Annotation
from crabwise.core.analysis.layout.drawing import Label, Margins, Point
from crabwise.core.analysis.layout.marks import from_view
from crabwise.core.analysis.layout.overlays import locate_annotation
from crabwise.core.analysis.layout.picking import find_label, find_mark
from crabwise.core.analysis.readout import describe_position
from crabwise.gui.widgets.plot.canvas import PlotCanvas
from crabwise.gui.widgets.plot.panel import PanelView
from crabwise.gui.widgets.qt_errors import report_exceptions

# The series of the user's own labels, which alone can be dragged.
_FREE_LABEL = "label"
# In pixels: the least that counts as a drag, and where an axis's names are.
_LEAST_DRAG, _AXES = 3, Margins(-45, 0, 0, -30)
_ZOOM_PER_DEGREE = 0.98


def _is_movable(label: Label | None) -> bool:
    return bool(label and isinstance(label.mark, Annotation) and label.mark.series == _FREE_LABEL)


@report_exceptions
class Pointer(QObject):
    # The read-out's text, or "" if there is none, and the pointer's position.
    hovered = Signal(str, object)
    style_requested = Signal(str)
    annotation_moved = Signal(str, float, float)

    def __init__(self, canvas: PlotCanvas) -> None:
        super().__init__(canvas)
        self._canvas = canvas
        # The label that is held, and where it was taken.
        self._held: tuple[Label, QPointF] | None = None
        canvas.viewport().installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QWheelEvent):
            self._turn_wheel(event)
            return True
        if not isinstance(event, QMouseEvent):
            return False
        at, kind, button = event.position(), event.type(), event.button()
        if kind == QEvent.Type.MouseMove:
            return self._move(at)
        if button == Qt.MouseButton.RightButton:
            if kind == QEvent.Type.MouseButtonRelease and (view := self._find_panel(at)):
                view.handles.add_or_remove_corner(view.box.mapSceneToView(at))
            return True
        if button != Qt.MouseButton.LeftButton:
            return False
        if kind == QEvent.Type.MouseButtonRelease:
            return self._release(at)
        return self._press(at, kind == QEvent.Type.MouseButtonDblClick)

    def _find_panel(self, at: QPointF) -> PanelView | None:
        return next((v for v in self._canvas.panels if v.box.geometry().contains(at)), None)

    def _press(self, at: QPointF, is_double: bool) -> bool:
        label = find_label(self._canvas.drawing, at.x(), at.y())
        if label and label.role == "more":
            self._canvas.toggle_legend()
        elif is_double:
            mark = find_mark(self._canvas.drawing, at.x(), at.y())
            self.style_requested.emit(mark.series_id if mark else "")
        elif label and _is_movable(label):
            self._held = label, at
        else:
            return False
        return True

    def _measure_drag(self, at: QPointF) -> Point:
        assert self._held
        return at.x() - self._held[1].x(), at.y() - self._held[1].y()

    def _release(self, at: QPointF) -> bool:
        if not self._held:
            return False
        (label, start), by, self._held = self._held, self._measure_drag(at), None
        if label.mark and (at - start).manhattanLength() >= _LEAST_DRAG:
            self.annotation_moved.emit(label.mark.series_id, *locate_annotation(label, by))
        else:
            self._canvas.overlay.move_label(label, (0, 0))
        return True

    def _move(self, at: QPointF) -> bool:
        if self._held:
            self._canvas.overlay.move_label(self._held[0], self._measure_drag(at))
            return True
        label, under = find_label(self._canvas.drawing, at.x(), at.y()), self._find_panel(at)
        if _is_movable(label):
            self._canvas.viewport().setCursor(Qt.CursorShape.SizeAllCursor)
        elif label and label.role == "more":
            self._canvas.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        else:
            self._canvas.viewport().unsetCursor()
        for view in self._canvas.panels:
            view.handles.set_pointer(view.box.mapSceneToView(at) if view is under else None)
        self.hovered.emit(self._describe(under, at) if under else "", at.toPoint())
        return False

    @staticmethod
    def _describe(view: PanelView, at: QPointF) -> str:
        panel, point = view.panel, view.box.mapSceneToView(at)
        x, y = from_view(panel.x, point.x()), from_view(panel.y, point.y())
        return describe_position(panel, x, y, view.box.viewPixelSize())

    def _turn_wheel(self, event: QWheelEvent) -> None:
        """The wheel alone scrolls the page. Over an axis, Ctrl and the wheel zoom only that."""
        event.setAccepted(bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier))
        if not event.isAccepted():
            return
        at, canvas = event.position(), self._canvas
        near = (
            view
            for view, place in zip(canvas.panels, canvas.drawing.panels, strict=True)
            if place.box.inside(_AXES).contains(at.x(), at.y())
        )
        if view := self._find_panel(at) or next(near, None):
            factor, box = _ZOOM_PER_DEGREE ** (event.angleDelta().y() / 8), view.box.geometry()
            moves = at.x() >= box.left(), at.y() <= box.bottom()
            factors = [factor if each or view.panel.aspect else 1 for each in moves]
            view.box.scaleBy(factors, view.box.mapSceneToView(at))
