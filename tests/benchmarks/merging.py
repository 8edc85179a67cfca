"""Merging two laptops' capture logs, of 10,000 and of 100,000 rows."""

import gc
import tempfile
import time
import zipfile
from functools import partial
from pathlib import Path

import numpy as np
from measuring import compare, in_turn, seconds

from crabwise.core.common.steps import finish
from crabwise.core.project.edits import SetCells
from crabwise.core.project.merging.lineage import record_changes
from crabwise.core.project.merging.projects import merge_projects
from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.sheet import RowIds
from crabwise.core.storage.project_file import open_project, save_project
from support.laptops import Laptop

HEADERS = ("Date", "Site", "Trap", "Tag", "Sex", "Size", "Weight", "Fate")


def captures(prefix, count, first_day):
    days = np.datetime64("2020-01-01") + first_day + np.arange(count) // 100
    return [
        f"{day} S{at % 3} T{at % 20} {prefix}{at} {'MF'[at % 2]} {90 + at % 700 / 10} "
        f"{200 + at % 611} released"
        for at, day in enumerate(days)
    ]


def carried(laptop, path):
    save_project(laptop.project, path)
    return finish(open_project(path))


def copies(count, folder):
    """Each side adds a tenth, and corrects a hundredth, of which half conflict."""
    first = Laptop.with_log(*captures("Y", count, 0), headers=HEADERS)
    pair = first, first.copy()
    for side, laptop in enumerate(pair):
        sheet, column = laptop.sheet, laptop.column("Size").heading.id
        rows = RowIds(np.append(sheet.rows.array[::200], sheet.rows.array[1 + side :: 200]))
        laptop.do(SetCells(sheet.id, column, rows, Cells.of([f"8{side}"] * len(rows))))
        laptop.add(*captures("AB"[side], count // 10, count // 100))
    return [carried(laptop, folder / "copy.crabwise") for laptop in pair]


def unrelated(count, folder):
    """Half of each side's rows were also entered on the other."""
    shared = captures("Y", count // 2, 0)
    logs = (shared + captures(prefix, count // 2, count // 200) for prefix in "AB")
    return [
        carried(Laptop.with_log(*log, headers=HEADERS), folder / "own.crabwise") for log in logs
    ]


def merge(projects, watch=None):
    return finish(merge_projects(*projects, {}), watch)


def longest_step(projects):
    times = [time.perf_counter()]
    merge(projects, lambda _: times.append(time.perf_counter()))
    return np.diff([*times, time.perf_counter()]).max()


def main(folder):
    # As in the window, where nothing is collected on the thread that computes.
    gc.disable()
    for make in (copies, unrelated):
        large, small = make(100_000, folder), make(10_000, folder)
        times = in_turn(7, *(partial(seconds, partial(merge, each)) for each in (large, small)))
        compare(f"Merging {make.__name__}, 100,000 rows", *times, "10,000 rows")
        print(f"Its longest step: {1000 * longest_step(large):.0f} ms")
    laptop, path = Laptop(merge(copies(100_000, folder)).project), folder / "merged.crabwise"
    laptop.add(*captures("C", 1, 0))
    works = partial(record_changes, laptop.project), partial(save_project, laptop.project, path)
    times = in_turn(5, *(partial(seconds, work) for work in works))
    compare("Recording what has changed", *times, "the whole save")
    with zipfile.ZipFile(path) as archive:
        size = archive.getinfo("lineage.json").compress_size
    compare("The lineage in the file", size, path.stat().st_size, "the file", "kB", 1e-3)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
