"""From a click to the repainted window, beside an edit; and what figures out of view cost."""

import statistics
from itertools import cycle

import numpy as np
from measuring import compare, seconds
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from watching import bench, settle

document, window, random = bench.document, bench.window, np.random.default_rng(1)


def example(method):
    document.start_analysis(method)
    window.ask("example")
    settle()
    return document.analysis.id


def median_time(act, prepare=lambda: None):
    def once():
        prepare()
        settle()
        return seconds(lambda: (act(), settle()))

    return statistics.median(once() for _ in range(21))


def edit():
    view = window.sheet.view

    def type_a_count():
        view.go_to(int(random.integers(10)), 1)
        # A number not typed before, so that no posterior is remembered.
        QTest.keyClicks(view, str(random.integers(17, 9999)))

    return median_time(lambda: QTest.keyClick(view, Qt.Key.Key_Enter), type_a_count)


others = [example(method) for method in ("schnabel", "cjs", "biomass")]
square = example("square")
# The first round also pays for what is only done once.
redraw = (edit(), edit())[1]
for view in ("enter", "results"):
    for start, end in (("both", view), (view, "both")):
        time = median_time(
            lambda e=end: window.ask(f"view_{e}"), lambda s=start: window.ask(f"view_{s}")
        )
        compare(f"From {start} to {end}", time, redraw, "an edit")
analyses = cycle([*others, square])
compare(
    "To another analysis",
    median_time(lambda: document.show_analysis(next(analyses))),
    redraw,
    "an edit",
)

document.show_analysis(square)
document.change_view(view="both", unfolded=frozenset(document.method.figures))
compare("An edit, with every figure unfolded out of view", edit(), redraw, "folded")
document.change_view(view="enter")
compare("An edit in Enter", edit(), redraw, "in Both")
bench.stop()
