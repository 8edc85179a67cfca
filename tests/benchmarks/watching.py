"""A real window, for the benchmarks that watch one."""

import time

import numpy as np
from measuring import seconds
from PySide6.QtCore import QEventLoop
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from crabwise.gui.app import start

bench = start()
QTest.qWait(500)


def settle():
    """A result is laid out before its figures are asked for, so one quiet turn is too few."""
    quiet = 0
    while quiet < 5:
        while bench.worker.busy:
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
            quiet = 0
        QApplication.processEvents()
        quiet += 1


def show(project):
    bench.document.reset(project)
    settle()


def longest_stall_of_a_run():
    """From pressing Run to the painted result, the longest that the window could not answer."""
    waits = [seconds(bench.runs.start)]
    while bench.worker.busy:
        waits.append(seconds(QApplication.processEvents))
        time.sleep(0.002)
    return max(*waits, seconds(QApplication.processEvents))


def cancelling():
    """The longest of ten waits for the current method's run to stop."""
    delays = []
    for wait in np.linspace(200, 400, 10):
        bench.runs.start()
        QTest.qWait(int(wait))
        began = time.perf_counter()
        bench.runs.cancel()
        # The worker is only free for another job once the run has really stopped.
        bench.worker.submit("next", lambda: None, lambda _: None)
        settle()
        delays.append(time.perf_counter() - began)
    return max(delays)


def panning():
    """The median time of a frame while the first panel is dragged about."""
    canvas = bench.window.results.main_figure.plot.canvas
    box = canvas.panels[0].box
    QTest.qWait(300)

    def frame(step):
        box.translateBy(np.multiply(box.viewPixelSize(), 4 if step % 20 < 10 else -4))
        canvas.viewport().repaint()

    return np.median([seconds(lambda step=step: frame(step)) for step in range(40)])
