"""The main window: its menus and tabs, the left column, and the gallery or an analysis."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon, QResizeEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QTabBar, QWidget

from crabwise.gui.widgets import theme
from crabwise.gui.widgets.commands import build_menus
from crabwise.gui.widgets.controls import make_icon_button, make_label
from crabwise.gui.widgets.gallery.about import AboutMethod
from crabwise.gui.widgets.gallery.page import GalleryPage
from crabwise.gui.widgets.layouts import (
    STRETCH,
    finish_layouts,
    holding_layout,
    make_frame,
    make_hbox,
    make_vbox,
    wrap_layout,
)
from crabwise.gui.widgets.navigator.column import WIDTH, Navigator
from crabwise.gui.widgets.progress_bar import ProgressBar
from crabwise.gui.widgets.qt_errors import report_exceptions
from crabwise.gui.widgets.toast import Toast

if TYPE_CHECKING:
    from crabwise.gui.widgets.report.page import ReportPage
    from crabwise.gui.widgets.results.page import ResultsPage
    from crabwise.gui.widgets.settings.form import SettingsForm
    from crabwise.gui.widgets.sheet.pane import SheetPane
    from crabwise.gui.widgets.workspace import Workspace

# What a 1366 × 768 screen leaves at 150 %. It is set, so that no content can ask for more.
_SMALLEST = 880, 440
_STATE_WIDTH, _WIDTH_FOR_ROOMY_TABS = 130, 1120
Page = Literal["gallery", "analysis", "report"]
_REPAINT = QEvent.Type.UpdateRequest
_TOOLS = {"open": "Open (Ctrl+O)", "save": "Save (Ctrl+S)", "undo": "Undo", "redo": "Redo"}


@report_exceptions
class MainWindow(QMainWindow):
    """The parts that show an analysis are built when they are first asked for."""

    dropped = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        self.setWindowIcon(QIcon(str(theme.RESOURCES / "icons" / "crabwise.svg")))
        self.may_close: Callable[[], bool] = lambda: True
        self.commands, self.menus = build_menus(self)
        top = self._make_top_bar()
        self.navigator, self.gallery, self.about = Navigator(self.ask), GalleryPage(), AboutMethod()
        self.gallery.command_requested.connect(self.ask)
        self.navigator.add_below(self.about)
        self._pages = make_vbox(self.gallery, gap=0)
        self._page: Page = "gallery"
        body = make_hbox(self.navigator, self._pages, gap=0, grow=self._pages)
        self.setCentralWidget(wrap_layout(make_vbox(top, body, gap=0, grow=body)))
        self.toast = Toast(self)
        self.setMinimumSize(*_SMALLEST)
        screen = self.screen().availableGeometry()
        self.resize(min(1366, screen.width() - 20), min(768, screen.height() - 50))
        if screen.width() <= 1440:
            self.setWindowState(Qt.WindowState.WindowMaximized)

    def _make_top_bar(self) -> QWidget:
        self.project_name, self.origin = make_label(bold=True), make_label(muted=True)
        self._corner = wrap_layout(make_hbox(self.project_name, self.origin, margin=(0, 4, 16, 0)))
        self.menuBar().setCornerWidget(self._corner)
        self.tools = {n: make_icon_button(t, partial(self.ask, n), n) for n, t in _TOOLS.items()}
        tools = wrap_layout(make_hbox(*self.tools.values(), STRETCH, margin=(9, 0, 0, 0), gap=5))
        self._tool_bar = tools
        self.tabs = QTabBar(expanding=False, drawBase=False)
        self.tabs.setAccessibleName("Tabs")
        self.tabs.setProperty("look", "pages")
        font = theme.font(bold=True)
        font.setPixelSize(13)
        self.tabs.setFont(font)
        self.tabs.setElideMode(Qt.TextElideMode.ElideNone)
        self.saved = make_label(muted=True)
        self.progress = ProgressBar()
        state = make_hbox(self.progress, self.saved, margin=(0, 0, theme.MARGIN, 0))
        return make_frame("bar", make_hbox(tools, self.tabs, STRETCH, state, gap=0))

    def ask(self, command: str) -> None:
        self.commands[command].trigger()

    @cached_property
    def workspace(self) -> "Workspace":
        from crabwise.gui.widgets.workspace import Workspace

        self._pages.addWidget(workspace := Workspace(self.ask))
        workspace.hide()
        return workspace

    @cached_property
    def settings(self) -> "SettingsForm":
        from crabwise.gui.widgets.settings.form import SettingsForm

        self.navigator.add_below(form := SettingsForm(self.navigator.page))
        form.hide()
        return form

    @property
    def sheet(self) -> "SheetPane":
        return self.workspace.sheet

    @property
    def results(self) -> "ResultsPage":
        return self.workspace.results

    @cached_property
    def report(self) -> "ReportPage":
        from crabwise.gui.widgets.report.page import ReportPage

        self._pages.addWidget(report := ReportPage(self.ask))
        report.hide()
        return report

    def show_page(self, page: Page) -> None:
        old, new, self._page = self._list_parts(self._page), self._list_parts(page), page
        for widget in (each for each in old if each not in new):
            widget.hide()
        for widget in (each for each in new if each not in old):
            widget.show()

    def _list_parts(self, page: Page) -> list[QWidget]:
        if page == "report":
            return [self.report]
        if page == "gallery":
            return [self.navigator, self.gallery, self.about]
        return [self.navigator, self.workspace, self.settings]

    def holding_layouts(self) -> AbstractContextManager[None]:
        return holding_layout(self.results.content, self.sheet, self.settings)

    def show_project(self, name: str, origin: str, saved: str) -> None:
        """`origin` says that the data on screen are an example's, and whose."""
        self.saved.setText(saved)
        if (name[:40], origin) != (self.project_name.text(), self.origin.text()):
            self.project_name.setText(name[:40])
            self.origin.setText(origin)
            self.origin.setVisible(bool(origin))
            # The menu bar only makes room for its corner when it is given one.
            self._corner.adjustSize()
            self.menuBar().setCornerWidget(self._corner)

    def show_message(self, message: str) -> None:
        self.toast.show_message(message)

    def commit(self) -> None:
        """Commit any edit in progress in the sheet or the settings."""
        if self._page == "analysis":
            self.sheet.view.commit()
            self.settings.commit()

    def focus_work(self) -> None:
        """Put the cursor where the next key is most likely meant to go."""
        if self._page == "gallery":
            self.gallery.search.setFocus()
        elif self._page == "report":
            self.report.outline.setFocus()
        else:
            (self.sheet.view if self.sheet.isVisibleTo(self) else self.results).setFocus()

    def focus_next_pane(self) -> None:
        """Each pane has its widgets to stop at, of which the first that is shown serves."""
        views, rows = self.workspace.bar.views.values(), self.settings.rows.values()
        stops: list[tuple[QWidget, list[QWidget]]] = [
            (self.tabs, [self.tabs]),
            (self.navigator.analyses, [self.navigator.analyses]),
            (self.settings, [row.control for row in rows]),
            (self.about, [self.about.start]),
            (self.gallery, [self.gallery.search]),
            (self.workspace.bar, [view for view in views if view.isChecked()]),
            (self.sheet.view, [self.sheet.view]),
            (self.sheet.problems, [self.sheet.problems.list, self.sheet.problems.fold]),
            (self.results, [self.results]),
        ]
        if self._page == "report":
            report = self.report
            stops += [(pane, [pane]) for pane in (report.outline, report.preview)]
            stops.insert(-1, (report.editor, report.editor.controls))
        elif self.workspace.is_styling:
            editor = self.workspace.style_editor
            stops.append((editor, [editor.series.list, editor.done]))
        usable = [
            (pane, [t for t in each if t.isVisible() and t.isEnabled()]) for pane, each in stops
        ]
        focus = QApplication.focusWidget()
        inside = (at for at, (pane, _) in enumerate(usable) if focus and pane.isAncestorOf(focus))
        after = next(inside, -1) + 1
        targets = (each[0] for _, each in [*usable[after:], *usable[:after]] if each)
        next(targets).setFocus(Qt.FocusReason.TabFocusReason)

    def event(self, event: QEvent) -> bool:
        # Painting calls into Python hundreds of times. Entered through this override it holds the
        # GIL throughout; otherwise each call would wait for a busy worker to release it.
        if event.type() == _REPAINT:
            # Or it would be painted again for each level of layout that settles.
            finish_layouts()
        return super().event(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.toast.place()
        # The tabs come first. The title bar also says whether the project is saved.
        is_narrow = self.width() < _WIDTH_FOR_ROOMY_TABS
        self._tool_bar.setFixedWidth(self._tool_bar.sizeHint().width() + 8 if is_narrow else WIDTH)
        if is_narrow != bool(self.tabs.property("narrow")):
            self.tabs.setProperty("narrow", is_narrow)
            self.style().polish(self.tabs)
            # Which makes it measure its tabs again.
            self.tabs.setElideMode(Qt.TextElideMode.ElideNone)
        # Qt 6.9 would keep the bar as low as it was without tabs, and hide their underline.
        self.tabs.setMinimumHeight(self.tabs.sizeHint().height())
        has_room = self.width() >= WIDTH + self.tabs.sizeHint().width() + _STATE_WIDTH
        self.saved.setVisible(has_room)

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self.may_close())

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.dropped.emit(
            [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        )
