"""From a change of style to the repainted figure, beside an edit of a cell."""

import numpy as np
from measuring import compare, in_turn, seconds
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from watching import bench, settle

document, window, random = bench.document, bench.window, np.random.default_rng(1)


def timed(act):
    settle()
    return seconds(lambda: (act(), settle()))


def measure(method, column):
    document.start_analysis(method)
    window.ask("example")
    settle()
    window.ask("style")
    settle()
    series = window.workspace.style_editor.series

    def recolour():
        swatch = next(each for each in series.swatches if not each.isChecked())
        return timed(lambda: QTest.mouseClick(swatch, Qt.MouseButton.LeftButton))

    def rename():
        series.name.clear()
        return timed(lambda: QTest.keyClick(series.name, "abcdefgh"[random.integers(8)]))

    def edit():
        """With the editor closed, in the view that has the sheet."""
        window.ask("style")
        settle()
        view = window.sheet.view
        view.go_to(int(random.integers(10)), column)
        QTest.keyClicks(view, str(random.integers(17, 150)))
        # A log's tally waits for a pause in the typing, and is no part of the redraw.
        time = timed(
            lambda: (QTest.keyClick(view, Qt.Key.Key_Enter), bench.worker.cancel("review"))
        )
        window.ask("style")
        settle()
        return time

    colour, name, redraw = in_turn(21, recolour, rename, edit)
    compare(f"{method}: a colour", colour, redraw, "an edit")
    compare(f"{method}: a letter of a name", name, redraw, "an edit")
    window.ask("style")


measure("square", 1)
measure("catch-rate", 5)
measure("biomass", 5)
bench.stop()
