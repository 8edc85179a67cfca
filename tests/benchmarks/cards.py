"""How soon an animal's card is on screen after its tag, in a short log and in a long one."""

import itertools
import statistics
import tempfile
import time
from pathlib import Path

import numpy as np
from measuring import compare, imported
from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from watching import bench, settle, show

window, TAGS = bench.window, 24


def study(captures):
    """Each animal is caught four times."""
    days = np.datetime64("2015-05-01") + np.arange(captures) * min(captures, 2000) // captures
    sizes = 90 + 40 * np.arange(captures) // captures
    lines = [
        f"{day},Site {n // 40 % 3},T{n // 5 % 8},Y{n % (captures // 4):05},m,{size},"
        for n, (day, size) in enumerate(zip(days, sizes, strict=True))
    ]
    path = Path(tempfile.mkdtemp()) / "log.csv"
    path.write_text("\n".join(["Date,Site,Trap,Tag,Sex,Size,Fate", *lines]))
    return imported("catch-rate", captures=path)


class Watcher(QObject):
    """Notes which tag the card had when it was last painted."""

    painted = ""

    def eventFilter(self, label, event):
        if event.type() == QEvent.Type.Paint:
            self.painted = label.text()
        return False


watcher = Watcher()
window.workspace.log_panel.animal.tag.installEventFilter(watcher)


def send(keys):
    for text in keys:
        key = Qt.Key.Key_Return if text == "\r" else ord(text.upper())
        event = QKeyEvent(QEvent.Type.KeyPress, key, Qt.KeyboardModifier(0), text)
        QApplication.postEvent(window.windowHandle(), event)


def time_card(tag, before, keys, pause):
    window.ask("new_row")
    send(before)
    pause()
    began = time.perf_counter()
    send(keys)
    while watcher.painted != tag:
        QApplication.processEvents()
    taken = time.perf_counter() - began
    assert window.workspace.log_panel.animal.card.kind == "recapture"
    send("" if keys.endswith("\r") else "\r")
    QApplication.processEvents()
    return taken


def measure(project):
    show(project)
    bench.document.change_view(view="enter")
    window.focus_work()
    settle()
    tags = (f"Y{n % TAGS:05}" for n in itertools.count())
    # A long log's check begins after a pause of 250 ms, and competes with the card.
    ways = (
        lambda tag: time_card(tag, tag[:-1], tag[-1], settle),
        lambda tag: time_card(tag, "", f"{tag}\r", settle),
        lambda tag: time_card(tag, "", f"{tag}\r", lambda: QTest.qWait(300)),
    )
    return [[way(next(tags)) for _ in range(8)] for way in ways]


projects = study(100_000), study(100)
rounds = [[measure(project) for project in projects] for _ in range(3)]
for at, what in enumerate(
    (
        "From a tag's last key",
        "From a reader's tag and Enter",
        "The same, as the last row is checked,",
    )
):
    long, short = (statistics.median(t for r in rounds for t in r[n][at]) for n in (0, 1))
    compare(f"{what} to its card, 100,000 captures", long, short, "100")
bench.stop()
