"""Driving the real window as a user does: by keys, clicks, menus and dialogs."""

import time
from contextlib import contextmanager

from PySide6.QtCore import QEvent, QEventLoop, QMimeData, QPoint, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import (
    QContextMenuEvent,
    QDragEnterEvent,
    QDropEvent,
    QGuiApplication,
    QKeySequence,
)
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QCheckBox,
    QComboBox,
    QFileDialog,
    QInputDialog,
    QLineEdit,
    QMessageBox,
)

from crabwise.core.analysis.layout.marks import to_view
from crabwise.core.methods.registry import tab_of
from crabwise.gui.app import start
from crabwise.gui.widgets.dialogs.file_import import ImportDialog
from crabwise.gui.widgets.dialogs.filters import FilterDialog
from crabwise.gui.widgets.pickers import MultiPicker


def spot(plot, panel, x, y):
    view = plot.canvas.panels[panel]
    place = QPointF(float(to_view(view.panel.x, x)), float(to_view(view.panel.y, y)))
    return plot.canvas.mapFromScene(view.box.mapViewToScene(place))


class User:
    def __init__(self, qtbot, path=None):
        self.qtbot, self.said, self._popups = qtbot, [], []
        self.bench = start(path)
        self.window, self.view = self.bench.window, self.bench.window.sheet.view
        self.window.showNormal()
        self.window.resize(1366, 700)
        self.settle()
        self.activate(self.window)

    def activate(self, widget):
        widget.activateWindow()
        self.qtbot.waitUntil(lambda: QApplication.activeWindow() is widget)

    def leave(self):
        """End as a crash would, with nothing saved."""
        self.bench.stop()
        for widget in QApplication.topLevelWidgets():
            if widget is self.window or widget.parent() is self.window:
                widget.hide()
        self.window.deleteLater()

    def settle(self):
        """A result is laid out before its figures are asked for, so one quiet turn is too few."""
        quiet, deadline = 0, time.monotonic() + 60
        while quiet < 5:
            self.take_turn()
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            quiet = 0 if self.is_waiting else quiet + 1
            assert time.monotonic() < deadline

    @property
    def is_waiting(self):
        return self.bench.worker.busy or self.bench.writer.busy

    def take_turn(self):
        """While there is work, sleep until news comes: polling would take the GIL from the worker.

        The garbage collector's timer ends the sleep if the work never reports.
        """
        flags = QEventLoop.ProcessEventsFlag
        QApplication.processEvents(flags.WaitForMoreEvents if self.is_waiting else flags.AllEvents)

    def _focus(self):
        if popup := QApplication.activePopupWidget():
            # PySide 6.9, which the installers hold, disowns the list once this wrapper is dropped.
            self._popups.append(popup)
            return popup.focusWidget() or popup
        # Without a window manager, nothing gives the focus back when a dialog or a list closes.
        if (
            front := QApplication.activeModalWidget() or self.window
        ) is not QApplication.activeWindow():
            self.activate(front)
        return QApplication.focusWidget()

    def type(self, text):
        for letter in text:
            QTest.keyClicks(self._focus(), letter)

    def press(self, *shortcuts):
        for shortcut in shortcuts:
            combination = QKeySequence(shortcut)[0]
            QTest.keyClick(self._focus(), combination.key(), combination.keyboardModifiers())

    def enter(self, *cells):
        """Each cell and then the number pad's Enter."""
        for cell in cells:
            self.type(str(cell))
            QTest.keyClick(self._focus(), Qt.Key.Key_Enter, Qt.KeyboardModifier.KeypadModifier)

    def retype(self, box, text, then="Tab"):
        box.setFocus()
        self.press("Ctrl+A", "Backspace")
        self.type(text)
        if then:
            self.press(then)

    def paste(self, text):
        QGuiApplication.clipboard().setText(text)
        self.press("Ctrl+V")

    def click(self, widget, text=None):
        if text:
            (widget,) = [
                b
                for b in widget.findChildren(QAbstractButton)
                if b.isVisible() and b.text().replace("&", "").strip() == text
            ]
        QTest.mouseClick(widget, Qt.MouseButton.LeftButton)

    def click_cell(self, row, column, shift=False):
        index = self.view.cells.index(row, column)
        self.view.scrollTo(index)
        self.view.setFocus()
        held = Qt.KeyboardModifier.ShiftModifier if shift else Qt.KeyboardModifier.NoModifier
        QTest.mouseClick(
            self.view.viewport(),
            Qt.MouseButton.LeftButton,
            held,
            self.view.visualRect(index).center(),
        )

    def click_item(self, items, row):
        items.scrollToItem(items.item(row))
        QTest.mouseClick(
            items.viewport(),
            Qt.MouseButton.LeftButton,
            pos=items.visualItemRect(items.item(row)).center(),
        )

    def pick(self, picker, text):
        picker.showPopup()
        (wanted,) = [at for at in range(picker.count()) if picker.itemText(at).startswith(text)][:1]
        if picker.popup and picker.popup.isVisible():
            self.click_item(picker.popup.choices.list, wanted)
        else:
            picker.view().setCurrentIndex(picker.model().index(wanted, 0))
            QTest.keyClick(picker.view(), Qt.Key.Key_Return)

    def menu(self, menu, text):
        menu = self.window.menus[menu] if isinstance(menu, str) else menu
        menu.aboutToShow.emit()
        (action,) = [a for a in menu.actions() if text in a.text().replace("&", "")][:1]
        assert action.isEnabled()
        self._focus()
        action.trigger()

    def tab(self, name):
        bar = self.window.tabs
        at = [bar.tabText(n) for n in range(bar.count())].index(name)
        QTest.mouseClick(bar, Qt.MouseButton.LeftButton, pos=bar.tabRect(at).center())

    def lay_out(self):
        """Let the window catch up, without waiting for any work."""
        for _ in range(5):
            QApplication.processEvents()

    def start(self, name):
        """A new analysis, from its card."""
        self.tab(tab_of(name))
        self.click(self.window.navigator.new)
        self.lay_out()
        self.click(self.window.gallery.cards[name])
        self.lay_out()

    def method(self, name):
        """The method's analysis, or a new one if it has none."""
        document = self.bench.document
        own = [each.name for each in document.history.project.analyses if each.method == name]
        if document.gallery or document.method.name != name:
            (self.open_analysis(own[0]) if own else self.start(name))

    def open_analysis(self, name):
        (analysis,) = [each for each in self.bench.document.project.analyses if each.name == name]
        self.tab(tab_of(analysis.method))
        self.open_item(self.window.navigator.analyses, name)
        self.press("Return")

    def open_item(self, items, name):
        self.lay_out()
        self.click_item(items, [entry.name for entry in items.entries].index(name))
        self.lay_out()

    def item_menu(self, items, name, text):
        row = [entry.name for entry in items.entries].index(name)
        place = items.visualItemRect(items.item(row)).center()
        QApplication.sendEvent(
            items.viewport(),
            QContextMenuEvent(QContextMenuEvent.Reason.Mouse, place, items.mapToGlobal(place)),
        )
        menu = QApplication.activePopupWidget()
        (action,) = [a for a in menu.actions() if a.text().replace("&", "").startswith(text)]
        self.click_action(menu, action)

    def click_action(self, menu, action):
        QTest.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(action).center())
        self.settle()

    def show_view(self, name):
        self.click(self.window.workspace.bar.views[name])
        self.settle()

    def dialog(self, kind):
        self.qtbot.waitUntil(
            lambda: isinstance(QApplication.activeModalWidget(), kind), timeout=20_000
        )
        self.activate(dialog := QApplication.activeModalWidget())
        self.settle()
        return dialog

    @contextmanager
    def answering(self, *answers):
        """Answer each message, file chooser or prompt with a button, path or text."""
        answers = list(answers)

        def look():
            box = QApplication.activeModalWidget()
            if not isinstance(box, QMessageBox | QFileDialog | QInputDialog):
                return
            answer = answers.pop(0) if answers else None
            if answer is None:
                self.said.append("unexpected")
                box.reject()
            elif isinstance(box, QMessageBox):
                self.said.append(box.text())
                self.click(box, answer)
            else:
                if isinstance(box, QFileDialog):
                    box.setOption(QFileDialog.Option.DontConfirmOverwrite)
                box.findChild(QLineEdit).setText(str(answer))
                box.accept()

        timer = QTimer(interval=5)
        timer.timeout.connect(look)
        timer.start()
        try:
            yield
            self.qtbot.waitUntil(lambda: not answers, timeout=20_000)
            self.settle()
        finally:
            timer.stop()
        assert "unexpected" not in self.said

    def drop(self, *paths):
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
        how = (
            Qt.DropAction.CopyAction,
            data,
            Qt.MouseButton.LeftButton,
            Qt.KeyboardModifier.NoModifier,
        )
        QApplication.sendEvent(self.window, QDragEnterEvent(QPoint(400, 300), *how))
        QApplication.sendEvent(self.window, QDropEvent(QPointF(400, 300), *how))

    def preview(self, path):
        self.drop(path)
        return self.dialog(ImportDialog)

    def take(self, path):
        """Drop a file in and accept its preview."""
        self.click(self.preview(path).accept_button)
        self.settle()

    def set(self, name, text):
        """Type a setting, or pick it from its list."""
        widget = self.row(name).control
        if isinstance(widget, QCheckBox):
            if widget.isChecked() != (text == "Yes"):
                widget.click()
        else:
            (self.pick if isinstance(widget, QComboBox) else self.retype)(widget, str(text))
        self.settle()

    def row(self, name):
        """A setting's place in the form, unfolded if it is among the less common."""
        page = self.window.settings.page
        if not page.fold.is_open and name not in (
            self.bench.document.method.common_settings or [name]
        ):
            self.click(page.fold)
        self.lay_out()
        return page.rows[name]

    def setting(self, name):
        return self.bench.document.settings[name]

    def slide(self, name, *shares):
        """Drag a slider's handle through these shares of its length, yielding at each."""
        slider = self.row(name).editor.slider
        low, high = slider.minimum(), slider.maximum()

        def place(share):
            return QPoint(round(8 + share * (slider.width() - 16)), slider.height() // 2)

        left = Qt.MouseButton.LeftButton
        QTest.mousePress(slider, left, pos=place((slider.value() - low) / (high - low)))
        for share in shares:
            QTest.mouseMove(slider, place(share))
            self.settle()
            yield
        QTest.mouseRelease(slider, left, pos=place(shares[-1]))
        self.settle()

    def spot(self, panel, x, y):
        return spot(self.plot, panel, x, y)

    def point_at(self, place):
        for each in (place + QPoint(1, 0), place):
            self.qtbot.wait(20)
            QTest.mouseMove(self.window.results.main_figure.plot.canvas.viewport(), each)

    def drag(self, panel, *places):
        viewport = self.window.results.main_figure.plot.canvas.viewport()
        first, *rest = [self.spot(panel, *place) for place in places]
        self.point_at(first)
        QTest.mousePress(viewport, Qt.MouseButton.LeftButton, pos=first)
        for place in rest:
            self.qtbot.wait(20)
            QTest.mouseMove(viewport, place)
            self.settle()
        QTest.mouseRelease(viewport, Qt.MouseButton.LeftButton, pos=rest[-1])
        self.settle()

    def right_click(self, x, y):
        self.point_at(place := self.spot(0, x, y))
        viewport = self.window.results.main_figure.plot.canvas.viewport()
        QTest.mouseClick(viewport, Qt.MouseButton.RightButton, pos=place)
        self.settle()

    def example(self, name):
        self.method(name)
        self.window.commands["example"].trigger()
        self.settle()

    def tick(self, name, text):
        if isinstance(picker := self.row(name).control, MultiPicker):
            picker.showPopup()
            items = picker.popup.choices.list
            self.click_item(
                items, next(n for n in range(items.count()) if text in items.item(n).text())
            )
            self.click(picker.popup, "Done")
        else:
            self.pick(picker, "None" if picker.currentText().startswith(text) else text)
        self.settle()

    def choices(self, name):
        """What a setting's list offers."""
        picker = self.row(name).control
        if not isinstance(picker, MultiPicker):
            return [picker.itemText(at) for at in range(1, picker.count())]
        picker.showPopup()
        picker.popup.hide()
        items = picker.popup.choices.list
        return [items.item(at).text() for at in range(items.count())]

    def show_sheet(self, label):
        (tab,) = [t for t in self.window.sheet.inputs if t.text().split(" (")[0] == label]
        self.click(tab)
        self.view.setFocus()

    def use_in(self, table, method):
        self.menu(self.table_card(table).use_in_menu, method)
        self.settle()

    def filter(self, column, comparison, value):
        self.press("Ctrl+Shift+L")
        dialog = self.dialog(FilterDialog)
        if self.bench.document.analysis.filters:
            self.click(dialog, "Add a condition")
        condition = dialog.conditions[-1]
        self.pick(condition.column, column)
        self.pick(condition.comparison, comparison)
        self.retype(condition.value, str(value), then=None)
        self.click(dialog, "Apply")
        self.settle()

    def reply(self, dialog, question, answer):
        """Answer the question in an import's preview that has these words."""
        self.settle()
        (notice,) = [each for each in dialog.questions.notices if question in each.text]
        if picker := notice.findChild(QComboBox):
            self.pick(picker, answer)
        else:
            self.click(notice, answer)
        self.settle()

    def give_role(self, dialog, header, role):
        table = dialog.table
        at = [table.horizontalHeaderItem(n).text() for n in range(table.columnCount())].index(
            header
        )
        self.pick(table.cellWidget(0, at), role)
        self.settle()

    @property
    def plot(self):
        """That of the main figure, scrolled into view."""
        self.settle()
        page = self.window.results
        page.ensureWidgetVisible(page.main_figure, 0, 0)
        self.settle()
        return page.main_figure.plot

    def figure(self, title=""):
        self.settle()
        if title:
            self.menu(self.window.results.figure_menu, title)
        return self.plot.figure if self.window.results.figure_cards else None

    @property
    def figure_titles(self):
        self.settle()
        return [card.title.text() for card in self.window.results.figure_cards]

    def table_card(self, title=""):
        self.settle()
        page = self.window.results
        (card,) = [each for each in page.table_cards if each.key == title] or [
            each for each in page.table_cards if each.key.startswith(title)
        ][:1]
        if not card.is_open:
            self.click(card.fold)
            self.settle()
        page.ensureWidgetVisible(card, 0, 0)
        self.settle()
        return card

    def table(self, title=""):
        self.settle()
        has_tables = self.window.results.table_cards
        return self.table_card(title).table.cells.table if has_tables else None

    def save_as(self, path):
        with self.answering(path):
            self.press("Ctrl+Shift+S")

    @property
    def rows(self):
        cells = self.view.cells
        return [
            [cells.text(r, c) for c in range(cells.columnCount())] for r in range(len(cells.rows))
        ]

    @property
    def answer(self):
        self.settle()
        return self.window.results.answer.text

    @property
    def warnings(self):
        self.settle()
        return " ".join(self.window.results.answer.notes.texts)

    @property
    def message(self):
        return self.window.toast.text()

    @property
    def problems(self):
        """The list under the sheet, unfolded."""
        self.settle()
        bar = self.window.sheet.problems
        if not bar.fold.is_open:
            bar.fold.click()
        self.settle()
        return bar.list

    @property
    def marks(self):
        """The level of every marked cell, by row and column."""
        self.settle()
        cells = self.view.cells
        places = [(r, c) for r in range(len(cells.rows)) for c in range(cells.columnCount())]
        return {place: found.level for place in places if (found := cells.finding(*place))}
