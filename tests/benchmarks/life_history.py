"""ELEFAN's search beside scipy's on a plain scorer; and drags beside an edit, in the window."""

import numpy as np
from measuring import DATA, checked_inputs, compare, in_turn, seconds
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from scipy import optimize
from watching import bench, settle

from crabwise.core.common.steps import finish
from crabwise.core.life_history.elefan import Scorer, SearchSpace, search_curve
from crabwise.core.methods.life_history.elefan.fits import read_record
from support import plain_elefan

TOP, RANGES = 0.6937, ((8, 15), (0.5, 4))


def searches():
    inputs = checked_inputs("elefan", lengths=DATA / "lengths" / "lfq_alba.csv")
    samples = read_record(inputs.sheets["lengths"], inputs.settings).samples
    tables = (
        samples.classes.start,
        samples.classes.width,
        samples.times.tolist(),
        samples.counts.tolist(),
    )
    found = {"ours": [], "scipy": []}

    def ours():
        scorer, random = Scorer(samples, 7), np.random.default_rng(len(found["ours"]))
        found["ours"].append(
            scorer.score(finish(search_curve(scorer, SearchSpace(*RANGES), random)))
        )

    def theirs():
        score, seed = plain_elefan.make_scorer(*tables, 7), len(found["scipy"])
        best = optimize.differential_evolution(
            lambda curve: -score(curve.tolist()), [*RANGES, (0, 1)], seed=seed, polish=False
        )
        found["scipy"].append(-best.fun)

    compare(
        "scipy's search", *in_turn(100, lambda: seconds(theirs), lambda: seconds(ours)), "Crabwise"
    )
    for name, scores in found.items():
        print(f"Of 100 seeds, {name} reaches {TOP} from {sum(own >= TOP for own in scores)}")


def timed(act):
    settle()
    return seconds(lambda: (act(), settle()))


def open_example(method):
    bench.document.start_analysis(method)
    bench.window.ask("example")
    settle()


def drags():
    random, view = np.random.default_rng(1), bench.window.sheet.view

    def edit():
        view.go_to(int(random.integers(10)), 2)
        QTest.keyClicks(view, str(random.integers(50, 150)))
        return timed(lambda: QTest.keyClick(view, Qt.Key.Key_Enter))

    def drag():
        handles = bench.window.results.main_figure.plot.canvas.panels[0].handles
        handle = bench.window.results.main_figure.plot.figure.panels[0].handles[0]
        return timed(lambda: handles.move(handle, QPointF(0, random.uniform(150, 180)), True))

    def slide():
        slider = bench.window.settings.page.rows["fishing_mortality"].editor.slider
        return timed(lambda: slider.setValue(int(random.integers(10, 90))))

    open_example("size-weight")
    (redraw,) = in_turn(21, edit)
    open_example("elefan")
    compare("ELEFAN's curve dragged", *in_turn(21, drag), redraw, "an edit of size-weight")
    open_example("per-recruit")
    compare("The surfaces after a slider", *in_turn(21, slide), redraw, "the same")


searches()
drags()
bench.stop()
