"""The upper right of the window: the chosen figure, and a long method's Run bar."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QGraphicsOpacityEffect, QProgressBar, QWidget

from crabwise.gui.widgets.controls import (
    Picker,
    format_tooltip,
    make_button,
    make_hbox,
    make_label,
    make_tool_button,
    make_vbox,
    wrap_layout,
)
from crabwise.gui.widgets.plot.view import PlotView
from crabwise.gui.widgets.qt_errors import report_exceptions

_MIN_HEIGHT_FOR_CAPTION = 320


def fade(widget: QWidget, faded: bool) -> None:
    """Dim a widget, to show that its result no longer matches the inputs."""
    if faded != (widget.graphicsEffect() is not None):
        widget.setGraphicsEffect(QGraphicsOpacityEffect(widget, opacity=0.35) if faded else None)  # type: ignore[arg-type]


@report_exceptions
class FigurePane(QWidget):
    command_requested = Signal(str)
    figure_chosen = Signal(str)
    subject_chosen = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.plot = PlotView()
        self.figures = Picker("Figure", self.figure_chosen.emit, min_chars=8)
        self.subjects = Picker("Subject of the figure", self.subject_chosen.emit, min_chars=6)
        self.export = make_button("Export…", lambda: self.command_requested.emit("export_figure"))
        self.caption = make_label(muted=True, wrap=True)
        self.caption.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.hint = make_label(wrap=True)
        self.hint.hide()
        self.run = make_button("Run", lambda: self.command_requested.emit("run"))
        self.cancel = make_button("Cancel", lambda: self.command_requested.emit("cancel"))
        self.progress = QProgressBar(maximum=1000, textVisible=False)
        self.progress.setMaximumHeight(10)
        self.run_bar = wrap_layout(make_hbox(self.run, self.progress, self.cancel))
        self.enlarge = make_tool_button(
            "Enlarge", lambda: self.command_requested.emit("enlarge"), "F4"
        )
        bar = make_hbox(self.figures, self.subjects, self.enlarge, self.export)
        bar.setStretch(0, 2)
        bar.setStretch(1, 2)
        layout = make_vbox(bar, self.run_bar, self.plot, self.hint, self.caption)
        layout.setStretchFactor(self.plot, 1)
        self.setLayout(layout)

    def show_caption(self, text: str) -> None:
        self.caption.setText(text)
        self.figures.setToolTip(format_tooltip(text))

    def show_hint(self, text: str) -> None:
        self.hint.setText(text)
        self.hint.setVisible(bool(text))

    def resizeEvent(self, event: QResizeEvent) -> None:
        # A short pane hides the caption, which stays available as the figure picker's tooltip.
        self.caption.setVisible(self.height() > _MIN_HEIGHT_FOR_CAPTION)

    def show_run(self, can_run: bool, fraction: float | None) -> None:
        """`fraction` is None while nothing is running."""
        self.run_bar.setVisible(can_run or fraction is not None)
        self.run.setVisible(can_run)
        self.run.setEnabled(fraction is None)
        self.cancel.setEnabled(fraction is not None)
        self.progress.setValue(round(1000 * (fraction or 0)))
