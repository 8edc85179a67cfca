"""Splitting an analysis into 20 groups, beside running the 20 filters."""

import time

import numpy as np
from measuring import compare, in_turn, seconds
from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from watching import bench, settle, show

from crabwise.core.common.steps import finish
from crabwise.core.project.edits import apply, update_analysis
from crabwise.core.project.runner import check_inputs, compute
from crabwise.core.sheets.filters import Filter
from crabwise.core.sheets.split_keys import SplitKey
from support.coverage import Sample, build_analysis

SITES = [f"Site {number}" for number in range(1, 21)]
view, random = bench.window.sheet.view, np.random.default_rng(1)


def study(method, count):
    site = random.integers(len(SITES), size=count)
    log = {
        "date": np.sort(np.datetime64("2024-04-01") + 7 * random.integers(8, size=count)),
        "site": np.array(SITES)[site],
        "trap": random.integers(1, 11, count),
        "tag": 1 + site + len(SITES) * random.integers(count // 40, size=count),
        "size": random.normal(140, 15, count).round(),
    }
    sheet = {"schnabel": "occasions"}.get(method, "captures")
    return build_analysis(method, Sample({sheet: log}, {}, layouts={sheet: "log"}))


def run(project, analysis):
    return finish(compute(project, analysis, check_inputs(project, analysis)))


def type_a_cell():
    """The time until the next key can be typed."""
    view.go_to(int(random.integers(len(view.cells.rows))), 4)
    QTest.keyClicks(view, str(random.integers(100, 180)))
    return seconds(lambda: QTest.keyClick(view, Qt.Key.Key_Enter))


def typing(project):
    """While cells come faster than results: the median wait for a key, and the longest stall."""
    show(project)
    keys, stalls = [], []
    for _ in range(30):
        keys.append(type_a_cell())
        for _ in range(15):
            stalls.append(seconds(QApplication.processEvents))
            time.sleep(0.01)
    settle()
    return np.median(keys), max(stalls)


def cancelling(project):
    show(project)
    delays = []
    for wait in np.linspace(400, 700, 10):
        type_a_cell()
        QTest.qWait(int(wait))
        assert bench.runs.shown.working
        began = time.perf_counter()
        bench.runs.cancel()
        bench.worker.submit("next", lambda: None, lambda _: None)
        settle()
        delays.append(time.perf_counter() - began)
    return max(delays)


for method, count in (("catch-rate", 2000), ("schnabel", 20_000), ("catch-rate", 20_000)):
    project, whole = study(method, count)
    split = replace(whole, split=(SplitKey("site"),))
    filtered = [replace(whole, filters=(Filter("site", "=", site),)) for site in SITES]
    times = in_turn(
        7,
        lambda p=project, a=split: seconds(lambda: run(p, a)),
        lambda p=project, each=filtered: seconds(lambda: [run(p, a) for a in each]),
    )
    compare(f"{method}, {count} rows in 20 groups", *times, "the 20 filters")

divided = apply(project, update_analysis(split))[0]
ours, theirs = np.median([[typing(divided), typing(project)] for _ in range(3)], axis=0)
compare("Next key, split", ours[0], theirs[0], "not split")
compare("Longest stall, split", ours[1], theirs[1], "not split")
print(f"Cancelling a split: {cancelling(divided) * 1000:.0f} ms at most")
bench.stop()
