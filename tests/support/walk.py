"""A user who does anything at all, by the real keys, buttons, menus and dialogs."""

import random
import time
from importlib.resources import files

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QDialog,
    QFileDialog,
    QInputDialog,
    QLineEdit,
    QListWidget,
    QMenu,
    QMessageBox,
    QProgressDialog,
    QSlider,
    QWidget,
)

from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import finish
from crabwise.core.methods.registry import METHODS, tabs
from crabwise.core.project.runner import check_inputs, compute
from crabwise.core.storage.project_file import open_project, save_project
from crabwise.gui.widgets.pickers import Picker

TEXTS = [
    *"0123456789",
    "12",
    "45",
    "0.5",
    "2024-05-03",
    "3/5/2024",
    "m",
    "f",
    "A1",
    "-1",
    "x y",
    "<b>",
]
KEYS = [
    *(
        "Up",
        "Down",
        "Left",
        "Right",
        "Tab",
        "Return",
        "Delete",
        "Esc",
        "F2",
        "F6",
        "F8",
        "F9",
        "F4",
    ),
    *("Shift+Down", "Shift+Right", "Ctrl+End", "PgDown", "Ctrl+C", "Ctrl+V", "Ctrl+D", "Ctrl+K"),
    *("Alt+1", "Alt+2", "Alt+3", "Ctrl+Tab", "Ctrl+PgDown", "Ctrl+-"),
]
FILES = [
    "simulated-log.csv",
    "simulated-petersen.csv",
    "simulated-hauls.csv",
    "simulated-compare.csv",
]
# One ends the walk, and the other only runs every example again.
NEVER = ("Quit", "Check this installation")
# Work that takes longer than this is cancelled, as an impatient user would.
PATIENCE_SECONDS = 1.5


class Walk:
    def __init__(self, user, seed, folder):
        self.user, self.random, self.folder = user, random.Random(seed), folder
        self.window, self.document = user.window, user.bench.document
        self.steps, self.compared = [], 0
        # By each point in the history, the project as it was when that was first reached.
        self._projects = {}
        self._checked = None

    def run(self, count):
        moves = {
            self.type_cells: 5,
            self.press_key: 6,
            self.use_menu: 6,
            self.click_button: 6,
            self.pick: 4,
            self.type_setting: 2,
            self.use_list: 2,
            self.undo_or_redo: 4,
            self.look_about: 2,
            self.start_example: 1,
            self.style: 2,
            self.compose: 2,
        }
        answering = QTimer(interval=20)
        answering.timeout.connect(self._answer_prompt)
        answering.start()
        try:
            for _ in range(count):
                (move,) = self.random.choices(list(moves), list(moves.values()))
                self.steps.append(move.__name__)
                move()
                self._finish_dialogs()
                self._check()
        finally:
            answering.stop()

    def _choose(self, options):
        """One of them, or None. The choice is noted, so that a failure can be followed."""
        options = list(options)
        chosen = self.random.choice(options) if options else None
        named = isinstance(chosen, QWidget) and chosen.accessibleName()
        self.steps[-1] += f" > {named or getattr(chosen, 'text', lambda: chosen)()}"
        return chosen

    def _find(self, parent, kind):
        return [each for each in parent.findChildren(kind) if each.isVisible() and each.isEnabled()]

    def type_cells(self):
        if self.user.view.isVisible():
            cells = self.user.view.cells
            self.user.click_cell(
                *(self.random.randrange(n) for n in (cells.rowCount(), cells.columnCount()))
            )
            self.user.enter(*self.random.choices(TEXTS, k=self.random.randint(0, 4)))
        # What is left open must be kept by whatever comes next.
        self.user.type(self._choose(["", "7"]))

    def press_key(self):
        self.user.press(self._choose(KEYS))

    def use_menu(self, menu=None):
        menu = menu or self._find_menu(self._choose(self.window.menuBar().actions()))
        menu.aboutToShow.emit()
        usable = (a for a in menu.actions() if a.isEnabled() and a.text())
        action = self._choose(a for a in usable if a.text().replace("&", "") not in NEVER)
        if submenu := self._find_menu(action):
            self.use_menu(submenu)
        elif action:
            menu.hide()
            action.trigger()

    def _find_menu(self, action):
        """Not by `action.menu()`, after which PySide takes the menu to go with the action."""
        return next((m for m in self.window.findChildren(QMenu) if m.menuAction() is action), None)

    def click_button(self, parent=None):
        button = self._choose(self._find(parent or self.window, QAbstractButton))
        if menu := getattr(button, "menu", lambda: None)():
            self.use_menu(menu)
        elif button:
            self.user.click(button)

    def pick(self, parent=None):
        if picker := self._choose(self._find(parent or self.window, Picker)):
            picker.showPopup()
            self.user.press(*["Down"] * self.random.randrange(4), "Return")

    def type_setting(self, parent=None):
        parent = parent or self.window.navigator
        box = self._choose([*self._find(parent, QLineEdit), *self._find(parent, QSlider)])
        if isinstance(box, QSlider):
            box.setFocus()
            self.user.press(self._choose(["PgUp", "Left"]))
        elif box:
            self.user.retype(box, self._choose(TEXTS), then=self._choose(["Tab", None]))

    def use_list(self, parent=None):
        lists = self._find(parent or self.window, QListWidget)
        items = self._choose(each for each in lists if each.count())
        if items:
            self.user.click_item(items, row := self.random.randrange(items.count()))
            if self.random.random() < 0.4 and row < items.count():
                place = items.visualItemRect(items.item(row)).center()
                edge = QPoint(items.viewport().width() - 8, place.y())
                QTest.mouseClick(items.viewport(), Qt.MouseButton.LeftButton, pos=edge)
            elif parent and self.random.random() < 0.5:
                self.user.press(self._choose(["Space", "Delete", "Ctrl+Up", "Ctrl+Down"]))

    def undo_or_redo(self):
        command = self._choose(["undo", "undo", "redo"])
        for _ in range(self.random.randint(1, 4)):
            self.window.ask(command)
            self._check_history()

    def look_about(self):
        if self.random.random() < 0.4:
            self.user.tab(self._choose(tab for tab in (*tabs(), "Report") if tab != "Trials"))
        elif self.random.random() < 0.3:
            self.window.resize(*self._choose([(1366, 700), (911, 467), (1700, 950)]))
        for bar in (self.window.results.verticalScrollBar(), self.user.view.horizontalScrollBar()):
            bar.setValue(self.random.randint(0, bar.maximum()))

    def start_example(self):
        self.user.start(
            self._choose(name for name, each in METHODS.items() if each.tab != "Trials")
        )
        self.window.ask("example")

    def style(self):
        editor = self.window.workspace.style_editor
        if not editor.isVisible():
            self.user.press("Ctrl+Shift+Y")
            self._finish_dialogs()
        self._potter(editor)

    def compose(self):
        self.user.tab("Report")
        self._finish_dialogs()
        self._potter(self.window.report)

    def _potter(self, parent):
        """Several things in one place, or the walk would seldom get far in it."""
        moves = [self.click_button, self.click_button, self.pick, self.type_setting, self.use_list]
        for _ in range(5):
            if parent.isVisible():
                self.random.choice(moves)(parent)
                self._finish_dialogs()

    def _answer_prompt(self):
        """These have event loops of their own, so they are answered from a timer."""
        box = QApplication.activeModalWidget()
        if isinstance(box, QMessageBox):
            self._choose(box.buttons()).click()
        elif isinstance(box, QFileDialog | QInputDialog):
            answer = self._choose_path(box) if isinstance(box, QFileDialog) else self._choose(TEXTS)
            if answer and self.random.random() < 0.8:
                box.findChild(QLineEdit).setText(str(answer))
                box.accept()
            else:
                box.reject()

    def _choose_path(self, box):
        if box.acceptMode() == QFileDialog.AcceptMode.AcceptSave:
            box.setOption(QFileDialog.Option.DontConfirmOverwrite)
            return self.folder / f"made-{self.random.randrange(3)}"
        if box.fileMode() == QFileDialog.FileMode.Directory:
            return self.folder
        if "Crabwise projects" in box.nameFilters()[0]:
            return self._choose(sorted(self.folder.glob("made-*.crabwise")))
        return files("crabwise.resources") / "examples" / self._choose(FILES)

    def _wait(self):
        began = time.monotonic()
        cancel_at = began + PATIENCE_SECONDS
        while self.user.is_waiting:
            self.user.take_turn()
            if time.monotonic() > cancel_at:
                # Not at every turn, since the report's preview cannot be cancelled.
                cancel_at += PATIENCE_SECONDS / 5
                for progress in self._find(self.window, QProgressDialog):
                    progress.canceled.emit()
                self.window.ask("cancel")
            assert time.monotonic() < began + 60
        self.user.settle()

    def _finish_dialogs(self):
        for turn in range(20):
            self._wait()
            if popup := QApplication.activePopupWidget():
                popup.hide()
                if isinstance(popup, QMenu):
                    self.use_menu(popup)
            elif not isinstance(dialog := QApplication.activeModalWidget(), QDialog):
                break
            elif turn < 6:
                self.steps[-1] += f" [{dialog.windowTitle()}]"
                moves = [
                    self.pick,
                    self.type_setting,
                    self.click_button,
                    lambda _: self.user.press("Return"),
                ]
                self.random.choice(moves)(dialog)
            else:
                dialog.reject()
        assert QApplication.activeModalWidget() is None
        if manual := self.user.bench.help.manual:
            manual.hide()

    def _check_history(self):
        history = self.document.history
        first = self._projects.setdefault(history.state, history.project)
        assert history.project == first, "undo or redo gave another project than there was"

    def _check(self):
        self._check_history()
        document, user = self.document, self.user
        assert self.window.gallery.isVisible() == bool(document.gallery and not document.is_report)
        if document.gallery:
            return
        if document.has_sheet:
            assert user.view.cells.sheet == user.bench.screen.sheets.bound.sheet
        run = user.bench.runs.shown
        if run.is_current and document.shows_results:
            self._check_screen(run.result)
        is_settled = run.is_current or run.refusal
        if is_settled and not document.is_long and run.inputs is not self._checked:
            self._checked = run.inputs
            # The window adds how to give a column its meaning.
            refusal = run.refusal.partition(" If a column has it already")[0]
            assert _describe(run.result, refusal) == self._run_afresh()
            self.compared += 1

    def _check_screen(self, result):
        page, figures = self.window.results, self.user.bench.screen.figures
        assert page.answer.text == result.answer.strip()
        for card in (c for c in page.figure_cards if c.is_open and page.is_in_view(c)):
            assert card.painted[1] is figures.find(card.key) is not None
        for card in (c for c in page.table_cards if c.is_open and page.is_in_view(c)):
            shown = card.table.cells.table
            assert (shown.title, shown.columns is result.table(shown.name).columns) == (
                card.key,
                True,
            )

    def _run_afresh(self):
        """From a saved copy, so that nothing remembered of its cells can serve."""
        save_project(self.document.project, path := self.folder / "fresh.crabwise")
        project = finish(open_project(path))
        analysis = project.analysis(self.document.shown)
        try:
            return _describe(
                finish(compute(project, analysis, check_inputs(project, analysis))), ""
            )
        except InputError as error:
            return _describe(None, str(error))


def _describe(result, refusal):
    if result is None:
        return refusal
    return result.answer, result.warnings, [table.records() for table in result.tables]
