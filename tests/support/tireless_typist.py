"""The real program, with keys sent to it until it is killed: tireless_typist.py FOLDER SAVING

It types 1, 2, 3 and so on into successive cells, going on from whatever it recovers or opens, and
prints each number with the time. If SAVING is 1 it also presses Ctrl+S after every few cells.
"""

import sys
import time
from pathlib import Path

from PySide6.QtCore import Qt, QThread, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMessageBox

from crabwise.gui.app import start

project, saving = Path(sys.argv[1]) / "work.crabwise", sys.argv[2] == "1"
bench = start(project if saving else None)
view, typed = bench.window.sheet.view, 0


def answer():
    if isinstance(box := QApplication.activeModalWidget(), QMessageBox):
        next(b for b in box.buttons() if b.text() in ("Recover", "Overwrite it")).click()


def type_one():
    global typed
    if not typed:
        if bench.worker.busy or QThread.currentThread().loopLevel() > 1:
            return
        bench.document.show_method("schnabel")
        while view.cells.text(*divmod(typed, 3)) == str(typed + 1):
            typed += 1
        print("found", typed, flush=True)
        view.go_to(*divmod(typed, 3))
    typed += 1
    QTest.keyClicks(view, str(typed))
    QTest.keyClick(view, Qt.Key.Key_Enter)
    print(typed, time.time(), flush=True)
    if saving and typed % 2:
        bench.window.commands["save"].trigger()


timers = [QTimer(interval=15), QTimer(interval=15)]
for timer, act in zip(timers, (answer, type_one), strict=True):
    timer.timeout.connect(act)
    timer.start()
QApplication.exec()
