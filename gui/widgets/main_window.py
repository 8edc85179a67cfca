"""The main window and the layout of its panes."""

from collections.abc import Callable
from importlib.resources import files
from pathlib import Path

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import (
    QApplication,
    QMainWindow,
    QProgressBar,
    QSizePolicy,
    QSplitter,
    QTabBar,
    QWidget,
)

from crabwise.gui.widgets.commands import build_menus
from crabwise.gui.widgets.controls import (
    STRETCH,
    Picker,
    make_hbox,
    make_label,
    make_tool_button,
    make_vbox,
    wrap_layout,
)
from crabwise.gui.widgets.method_list import MethodList
from crabwise.gui.widgets.qt_errors import report_exceptions
from crabwise.gui.widgets.results.figure_pane import FigurePane
from crabwise.gui.widgets.results.pane import ResultPane
from crabwise.gui.widgets.settings.form import SettingsForm
from crabwise.gui.widgets.sheet.pane import SheetPane

_MESSAGE_MS = 8000
_ANSWER_HEIGHT = 80


@report_exceptions
class MainWindow(QMainWindow):
    analysis_chosen = Signal(str)
    dropped = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        self.setWindowIcon(QIcon(str(files("crabwise.resources") / "icons" / "crabwise.svg")))
        self.may_close: Callable[[], bool] = lambda: True
        self.commands, self.menus = build_menus(self)
        self.tabs = QTabBar(documentMode=True, expanding=False, drawBase=False)
        self.analyses = Picker("Analysis", self.analysis_chosen.emit, min_chars=18)
        self.analyses.setToolTip("A project can hold many sites, seasons and scenarios")
        self.methods, self.settings = MethodList(), SettingsForm()
        self.sheet, self.figure, self.result = SheetPane(), FigurePane(), ResultPane()
        for pane in (self.sheet, self.figure, self.result):
            pane.command_requested.connect(lambda name: self.commands[name].trigger())

        right = _make_splitter(
            Qt.Orientation.Vertical, {self.figure: (3, 370), self.result: (2, 285)}
        )
        right.setMinimumWidth(320)
        self._right_splitter, self._saved_sizes = right, list[list[int]]()
        self.commands["enlarge"].triggered.connect(self._toggle_enlarged)
        left = wrap_layout(left_layout := make_vbox(self.methods, self.settings))
        left_layout.setStretch(0, 6)
        left_layout.setStretch(1, 5)
        self.splitter = _make_splitter(
            Qt.Orientation.Horizontal, {left: (0, 250), self.sheet: (1, 546), right: (1, 550)}
        )
        new_analysis = make_tool_button("New site or season", self.commands["new_analysis"].trigger)
        self.guide = make_tool_button("Which method do I need?", self.commands["guide"].trigger)
        report = make_tool_button(
            "Report…", self.commands["report"].trigger, "For Word, Excel or a browser"
        )
        manual = make_tool_button(
            "Help", self.commands["method_help"].trigger, "This method's page (F1)"
        )
        top = make_hbox(
            self.tabs,
            self.guide,
            STRETCH,
            make_label("Analysis", muted=True),
            self.analyses,
            new_analysis,
            report,
            manual,
        )
        layout = make_vbox(top, self.splitter)
        layout.setContentsMargins(8, 2, 8, 0)
        layout.setStretchFactor(self.splitter, 1)
        self.setCentralWidget(wrap_layout(layout))

        self.hint = make_label(muted=True)
        self.hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.hint.setIndent(6)
        self.progress = QProgressBar(maximum=1000, textVisible=False)
        self.progress.setMaximumWidth(160)
        self.progress.setMaximumHeight(10)
        self.statusBar().addWidget(self.hint, 1)
        self.statusBar().addPermanentWidget(self.progress)
        self.progress.hide()
        screen = self.screen().availableGeometry()
        self.resize(min(1366, screen.width() - 20), min(768, screen.height() - 50))
        if screen.width() <= 1440:
            self.setWindowState(Qt.WindowState.WindowMaximized)

    def _toggle_enlarged(self) -> None:
        """Expand the figure over the sheet with the answer still in view, or restore the panes."""
        self.commit()
        splitters, saved = (self.splitter, self._right_splitter), self._saved_sizes
        self._saved_sizes = [] if saved else [splitter.sizes() for splitter in splitters]
        self.splitter.setCollapsible(1, not saved)
        (left, middle, right), height = self.splitter.sizes(), sum(self._right_splitter.sizes())
        large = [[left, 0, middle + right], [height - _ANSWER_HEIGHT, _ANSWER_HEIGHT]]
        for splitter, sizes in zip(splitters, saved or large, strict=True):
            splitter.setSizes(sizes)
        self.figure.enlarge.setText("Enlarge" if saved else "Shrink")
        (self.sheet.view if saved else self.figure.figures).setFocus()

    def restore_panes(self) -> None:
        if self._saved_sizes:
            self._toggle_enlarged()

    def show_message(self, message: str) -> None:
        self.statusBar().showMessage(message, _MESSAGE_MS)

    def show_busy(self, fraction: float | None) -> None:
        self.progress.setVisible(fraction is not None)
        self.progress.setValue(round(1000 * (fraction or 0)))

    def commit(self) -> None:
        """Commit any edit in progress in the sheet or the settings."""
        self.sheet.view.commit()
        self.settings.commit()

    def focus_next_pane(self) -> None:
        stops: list[tuple[QWidget, QWidget]] = [
            (self.methods, self.methods),
            (
                self.settings,
                next(
                    (e.widget for e in self.settings.editors.values() if e.widget.isVisible()),
                    self.methods,
                ),
            ),
            (self.sheet.view, self.sheet.view),
            (self.sheet.problems, self.sheet.problems.list),
            (self.figure, self.figure.figures),
            (self.result, self.result.tables),
            (self.analyses, self.analyses),
        ]
        stops = [
            (pane, target) for pane, target in stops if target.isVisible() and target.isEnabled()
        ]
        focus = QApplication.focusWidget()
        current = [
            index
            for index, (pane, _) in enumerate(stops)
            if focus and (pane is focus or pane.isAncestorOf(focus))
        ]
        stops[(current[0] + 1) % len(stops) if current else 0][1].setFocus(
            Qt.FocusReason.TabFocusReason
        )

    def event(self, event: QEvent) -> bool:
        # Painting calls into Python hundreds of times. Entered through this override it holds the
        # GIL throughout; otherwise each call would wait for a busy worker to release it.
        return super().event(event)

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self.may_close())

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.dropped.emit(
            [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        )


def _make_splitter(orientation: Qt.Orientation, parts: dict[QWidget, tuple[int, int]]) -> QSplitter:
    """`parts` gives each widget's stretch and its initial size."""
    splitter = QSplitter(orientation, childrenCollapsible=False, handleWidth=8)
    for index, (widget, (stretch, _)) in enumerate(parts.items()):
        splitter.addWidget(widget)
        splitter.setStretchFactor(index, stretch)
    splitter.setSizes([size for _, size in parts.values()])
    return splitter
