"""The upper right of the window: the chosen figure, and the run of a long method."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QGraphicsOpacityEffect, QProgressBar, QWidget

from crabwise.gui.widgets.controls import Picker, button, column, label, row, tip, tool, wrap_layout
from crabwise.gui.widgets.plot.view import Plot
from crabwise.gui.widgets.qt_errors import report_exceptions

_ROOM_FOR_CAPTION = 320


def fade(widget: QWidget, faded: bool) -> None:
    """How a result looks when it no longer matches its inputs."""
    if faded != (widget.graphicsEffect() is not None):
        widget.setGraphicsEffect(QGraphicsOpacityEffect(widget, opacity=0.35) if faded else None)  # type: ignore[arg-type]


@report_exceptions
class FigurePane(QWidget):
    commanded = Signal(str)
    figure_chosen = Signal(str)
    subject_chosen = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.plot = Plot()
        self.figures = Picker("Figure", self.figure_chosen.emit, letters=8)
        self.subjects = Picker("Subject of the figure", self.subject_chosen.emit, letters=6)
        self.export = button("Export…", lambda: self.commanded.emit("export_figure"))
        self.caption = label(muted=True, wrap=True)
        self.caption.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.hint = label(wrap=True)
        self.hint.hide()
        self.run = button("Run", lambda: self.commanded.emit("run"))
        self.cancel = button("Cancel", lambda: self.commanded.emit("cancel"))
        self.progress = QProgressBar(maximum=1000, textVisible=False)
        self.progress.setMaximumHeight(10)
        self.running = wrap_layout(row(self.run, self.progress, self.cancel))
        self.enlarge = tool("Enlarge", lambda: self.commanded.emit("enlarge"), "F4")
        bar = row(self.figures, self.subjects, self.enlarge, self.export)
        bar.setStretch(0, 2)
        bar.setStretch(1, 2)
        layout = column(bar, self.running, self.plot, self.hint, self.caption)
        layout.setStretchFactor(self.plot, 1)
        self.setLayout(layout)

    def show_caption(self, text: str) -> None:
        self.caption.setText(text)
        self.figures.setToolTip(tip(text))

    def show_hint(self, text: str) -> None:
        self.hint.setText(text)
        self.hint.setVisible(bool(text))

    def resizeEvent(self, event: QResizeEvent) -> None:
        # On a small screen the figure needs the room, and its list still has the caption as a tip.
        self.caption.setVisible(self.height() > _ROOM_FOR_CAPTION)

    def show_run(self, can_run: bool, fraction: float | None) -> None:
        """`fraction` is None while nothing is running."""
        self.running.setVisible(can_run or fraction is not None)
        self.run.setVisible(can_run)
        self.run.setEnabled(fraction is None)
        self.cancel.setEnabled(fraction is not None)
        self.progress.setValue(round(1000 * (fraction or 0)))
