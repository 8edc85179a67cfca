"""From Enter to the repainted window, in sheets of several sizes."""

import statistics
import time

import numpy as np
from measuring import compare, in_turn, seconds
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from watching import bench, cancelling, settle, show

from support.sheets import build_project, build_sheet
from support.simulation import square_rows

view, random = bench.window.sheet.view, np.random.default_rng(1)


def edits(project, column):
    """The median times until the next key can be typed, and until the new result is painted."""
    show(project)
    times = []
    for _ in range(12):
        view.go_to(int(random.integers(len(view.cells.rows))), column)
        # A number not typed before, so that no posterior is remembered.
        QTest.keyClicks(view, str(random.integers(17, 9999)))
        settle()
        began = time.perf_counter()
        QTest.keyClick(view, Qt.Key.Key_Enter)
        ready = time.perf_counter()
        settle()
        times.append((ready - began, time.perf_counter() - began))
    return np.median(times, axis=0)


def longest_stall(project, column):
    """The longest wait for the window while cells are typed faster than results can follow."""
    show(project)
    waits = []
    for _ in range(30):
        view.go_to(int(random.integers(len(view.cells.rows))), column)
        QTest.keyClicks(view, str(random.integers(17, 9999)))
        waits.append(seconds(lambda: QTest.keyClick(view, Qt.Key.Key_Enter)))
        for _ in range(15):
            waits.append(seconds(QApplication.processEvents))
            time.sleep(0.01)
    return max(waits)


def scrolling(project):
    show(project)
    bar = view.verticalScrollBar()
    places = random.integers(0, bar.maximum(), 30).tolist()
    return statistics.median(
        seconds(lambda at=at: (bar.setValue(at), view.repaint())) for at in places
    )


def plots(count):
    rows = list(square_rows(random, count // 8))
    return build_project(
        build_sheet("Plots", {h: [str(row[h]) for row in rows] for h in rows[0]}), "square"
    )


def samples(count):
    counts = {"marked": (60, 70), "caught": (40, 50), "recaptured": (10, 20)}
    columns = {
        name: random.integers(*span, count).astype(str).tolist() for name, span in counts.items()
    }
    return build_project(
        build_sheet("Samples", {**columns, "site": [f"S{n}" for n in range(count)]})
    )


for name, small, large, column in (
    ("plots", plots(48), plots(480), 1),
    ("samples", samples(100), samples(100_000), 0),
):
    few, many = (len(project.sheets[0]) for project in (small, large))
    quick, slow = np.median(
        [[edits(small, column), edits(large, column)] for _ in range(9)], axis=0
    )
    compare(f"Next key, {many} {name}", slow[0], quick[0], f"{few}")
    compare(
        f"Longest stall, {many} {name}",
        longest_stall(large, column),
        longest_stall(small, column),
        f"{few}",
    )
    compare(f"Redrawn, {many} {name}", slow[1], quick[1], f"{few}")
    compare(
        f"Scrolling, {many} {name}",
        *in_turn(1, lambda p=large: scrolling(p), lambda p=small: scrolling(p)),
        f"{few}",
    )

bench.document.show_method("square-plan")
print(f"Cancelling the planner: {cancelling() * 1000:.0f} ms at most")
bench.stop()
