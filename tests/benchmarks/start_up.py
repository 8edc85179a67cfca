"""From starting Python to a window that has taken a key, against a bare window with one plot."""

import os
import subprocess
import sys
import tempfile
import time

from measuring import compare, in_turn

BARE = """
import pyqtgraph as pg
from PySide6.QtTest import QTest
app = pg.mkQApp()
window = pg.PlotWidget()
window.plot([1, 2, 3])
window.resize(1366, 700)
window.show()
"""
CRABWISE = """
from crabwise.gui.system_libraries import diagnose_display
assert not diagnose_display()
from crabwise.gui.app import start
from PySide6.QtTest import QTest
bench = start()
window = bench.window
QTest.keyClicks(window.gallery.search, "s")
"""
FIRST_CELL = """
window.gallery.search.clear()
window.gallery.cards["schnabel"].click()
QTest.keyClicks(window.sheet.view, "1")
"""
SHOWN = """
QTest.qWaitForWindowExposed(window)
window.repaint()
print(flush=True)
import os
os._exit(0)
"""


def time_to_show(code):
    with tempfile.TemporaryDirectory() as home:
        code = f"import os; os.environ['CRABWISE_HOME'] = {home!r}\n{code}{SHOWN}"
        start = time.perf_counter()
        with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE) as process:
            assert process.stdout.readline()
            return time.perf_counter() - start


# As in an installed copy, both start from compiled code.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
gallery, typing, bare = in_turn(
    11, *(lambda code=code: time_to_show(code) for code in (CRABWISE, CRABWISE + FIRST_CELL, BARE))
)
compare("Start-up", gallery, bare, "bare window")
compare("With a card clicked at once, and a cell typed", typing, bare, "bare window")
