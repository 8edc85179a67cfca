"""One window with all its controllers."""

import gc
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, QTimer
from PySide6.QtGui import QActionGroup, QGuiApplication

from crabwise.core.importers.grid import TABLE_SUFFIXES
from crabwise.core.project.model import Project
from crabwise.gui.controllers.analyses import AnalysesController
from crabwise.gui.controllers.availability import AvailabilityController
from crabwise.gui.controllers.context import Context
from crabwise.gui.controllers.document import Document
from crabwise.gui.controllers.files import FilesController
from crabwise.gui.controllers.gallery import GalleryController
from crabwise.gui.controllers.help import HelpController
from crabwise.gui.controllers.house_style import HouseStyleController
from crabwise.gui.controllers.imports import ImportsController
from crabwise.gui.controllers.preferences import Preferences
from crabwise.gui.controllers.runs import Runs
from crabwise.gui.controllers.tabs import TabsController
from crabwise.gui.controllers.worker import Worker
from crabwise.gui.widgets import icons, theme
from crabwise.gui.widgets.main_window import MainWindow

if TYPE_CHECKING:
    from crabwise.gui.controllers.analysis_screen import AnalysisScreen
    from crabwise.gui.controllers.report.outline import OutlineController

_CHOICES = {
    "theme": {"system": "As the &system", "light": "&Light", "dark": "&Dark"},
    "decimal": {"": "As the &system", ".": "&Point (1.5)", ",": "&Comma (1,5)"},
    "dates": {
        "": "As the &system",
        "dmy": "&Day first (31/12/2026)",
        "mdy": "&Month first (12/31/2026)",
        "ymd": "&Year first (26/12/31)",
    },
}


class Workbench:
    def __init__(self) -> None:
        preferences = self.preferences = Preferences()
        theme.apply(preferences.get("theme", "system"))
        window = self.window = MainWindow()
        self.worker, self.writer = Worker("compute"), Worker("write")
        self.document = Document(
            lambda: preferences.locale,
            preferences.get("tab", ""),
            Project(house_style=preferences.house_style),
        )
        self.runs = Runs(self.document, self.worker)
        context = Context(window, self.document, self.runs, self.worker, self.writer, preferences)
        self._context, self._analyses = context, AnalysesController(context)
        self.files, self.help = FilesController(context), HelpController(context)
        self._imports = ImportsController(context, lambda: self.screen.sheets, self.files)
        # Qt holds no reference to the objects whose methods it calls.
        self._others = (
            TabsController(context),
            AvailabilityController(context),
            HouseStyleController(context),
            GalleryController(context, self._analyses, self.files),
        )
        self.document.opening.connect(lambda: self.screen)
        self.document.changed.connect(
            lambda: self.document.is_report and self.screen and self.report
        )
        self._offer_choices(context)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._apply_choices)
        self._collect_on_this_thread()
        window.may_close = self._may_close
        window.restoreGeometry(QByteArray.fromHex(preferences.get("geometry", "").encode()))
        window.focus_work()

    def begin(self, path: Path | None) -> None:
        """Open the project, or import the table, that the program was started with."""

        def take() -> None:
            if path and path.suffix.lower() in (*TABLE_SUFFIXES, ".zip"):
                self._context.attempt(lambda: self._imports.take([path]))
            elif path:
                self.files.open(path)

        self.files.begin(take)

    @cached_property
    def screen(self) -> "AnalysisScreen":
        """Built when it is first wanted, since the gallery that the window opens on needs none."""
        from crabwise.gui.controllers.analysis_screen import AnalysisScreen

        return AnalysisScreen(self._context, self._analyses, self.files)

    @cached_property
    def report(self) -> "OutlineController":
        from crabwise.gui.controllers.report.outline import OutlineController

        return OutlineController(
            self._context, lambda: self.files.report_title, lambda: self.screen
        )

    def _offer_choices(self, context: Context) -> None:
        def choose(name: str, value: str) -> None:
            self.preferences.set(name, value)
            self._apply_choices()

        for name, options in _CHOICES.items():
            group = QActionGroup(self.window)
            for value, text in options.items():
                action = context.offer(self.window.menus[name], text, choose, name, value)
                action.setCheckable(True)
                action.setData(value)
                group.addAction(action)
            self.window.menus[name].aboutToShow.connect(partial(self._tick_choice, name, group))

    def _tick_choice(self, name: str, group: QActionGroup) -> None:
        """A preference can also be set by answering a question."""
        for action in group.actions():
            action.setChecked(
                action.data() == self.preferences.get(name, next(iter(_CHOICES[name])))
            )

    def _apply_choices(self) -> None:
        self.window.commit()
        theme.apply(self.preferences.get("theme", "system"))
        icons.recolour_icons()
        self.document.refresh()

    def _collect_on_this_thread(self) -> None:
        """Python would otherwise free Qt's objects on whichever thread is running, and crash."""

        def collect() -> None:
            due = [
                n
                for n, (count, most) in enumerate(
                    zip(gc.get_count(), gc.get_threshold(), strict=True)
                )
                if count > most
            ]
            if due:
                gc.collect(due[-1])

        gc.disable()
        self._collector = QTimer(self.window, interval=500)
        self._collector.timeout.connect(collect)
        self._collector.start()

    def _may_close(self) -> bool:
        if not self.files.may_leave():
            return False
        self.preferences.set("tab", self.document.method_tab)
        self.preferences.set("geometry", bytes(self.window.saveGeometry().toHex().data()).decode())
        self.files.recovery.journal.clear()
        return True

    def stop(self) -> None:
        """End the threads. Work that is still unsaved stays in the journal."""
        self._collector.stop()
        self.runs.stop()
        self.worker.stop()
        self.writer.stop()
        self.files.stop()
