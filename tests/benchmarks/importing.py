"""Importing and checking, against pandas reading text and at ten times the size. It needs Linux."""

import subprocess
import sys
import tempfile
from pathlib import Path
from string import ascii_lowercase

import numpy as np
import pandas as pd
import xlsxwriter
from measuring import compare, in_turn, scaling, seconds

from crabwise.core.sheets.cells import Cells
from crabwise.core.sheets.entry_errors import spelling
from crabwise.core.sheets.sheet import Column, Heading

IMPORTING = """
from crabwise.core.importers.grid import ReadOptions
from crabwise.core.importers.files import import_file
from crabwise.core.methods.registry import method_named
from crabwise.core.sheets.checks import check_sheet
from crabwise.core.common.steps import finish

spec = method_named("square").sheets[0]

def load(path):
    imported = finish(import_file(path, spec, ReadOptions()))
    assert len(check_sheet(imported.bound, imported.lines).data) == len(imported.lines)
"""
BY_ITSELF = """
import pathlib, re, resource, sys, time
from crabwise.core.common.errors import InputError

def megabytes(name):
    status = pathlib.Path("/proc/self/status").read_text()
    return int(re.search(name + r":\\s*(\\d+)", status)[1]) / 1024

before, cap = megabytes("VmRSS"), int((megabytes("VmSize") + int(sys.argv[2])) * 2**20)
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
start, refusal = time.perf_counter(), ""
try:
    load(pathlib.Path(sys.argv[1]))
except InputError as error:
    refusal = error
print(time.perf_counter() - start, megabytes("VmHWM") - before, refusal)
"""


def by_itself(path, cap_mb=8000):
    """Seconds, megabytes added and any refusal, in a process that can take `cap_mb` more."""
    printed = subprocess.check_output(
        [sys.executable, "-c", IMPORTING + BY_ITSELF, path, str(cap_mb)], text=True
    )
    taken, memory, *refusal = printed.split()
    return float(taken), float(memory), " ".join(refusal)


def written(path, count):
    random = np.random.default_rng(1)
    columns = {"plot": [f"P{n}" for n in range(count)], "released": 16}
    columns |= {
        name: random.integers(0, 4, count)
        for name in ("stayed", "adjacent_1", "diagonal", "adjacent_2")
    }
    columns |= {
        "others": random.integers(0, 48, count),
        "hours": random.uniform(5, 7, count).round(2),
    }
    columns |= {
        "site": random.choice(["North", "South", "Jetty"], count),
        "depth": random.uniform(0.3, 1, count).round(3),
    }
    pd.DataFrame(columns).to_csv(path, index=False)
    return path


def as_workbook(source, count, path):
    """With percentages, merged labels and hidden rows, so that all of its XML has to be read."""
    table = pd.read_csv(source, nrows=count)
    with xlsxwriter.Workbook(path) as book:
        page, share = book.add_worksheet(), book.add_format({"num_format": "0.0%"})
        page.write_row(0, 0, table.columns)
        for at, row in enumerate(table.itertuples(index=False), 1):
            page.write_row(at, 0, row[:-2])
            page.write(at, len(row) - 1, row[-1], share)
            if at % 10 == 1:
                page.merge_range(at, len(row) - 2, at + 9, len(row) - 2, row[-2])
                page.set_row(at, options={"hidden": True})


def searching(count):
    """The search among so many rows, with a name for every five and a slip in every fifty."""
    random = np.random.default_rng(1)
    names = ["".join(letters) for letters in random.choice([*ascii_lowercase], (count // 5, 9))]
    labels = [name for name in names for _ in range(5)]
    labels[::50] = [name[1::-1] + name[2:] for name in labels[::50]]

    def search():
        spelling._find_commoner_spellings.cache_clear()
        column, kept = Column(Heading("", ""), Cells.of(labels)), np.ones(count, bool)
        (found,) = spelling.query_misspellings(
            column, np.array(labels, object), kept, is_code=False
        )
        assert found.rows.any()

    return search


exec(IMPORTING, space := {})
with tempfile.TemporaryDirectory() as folder:
    small, large = (
        written(Path(folder) / "small.csv", 100_000),
        written(Path(folder) / "large.csv", 1_000_000),
    )
    times = in_turn(
        9,
        lambda: seconds(lambda: space["load"](small)),
        lambda: seconds(lambda: pd.read_csv(small, dtype=str)),
    )
    compare("100,000 rows", *times, "pandas.read_csv")
    few, many = np.median([[by_itself(small)[:2], by_itself(large)[:2]] for _ in range(7)], axis=0)
    compare("A million rows", many[0], few[0], "100,000")
    compare("A million rows", many[1], few[1], "100,000", "MB", 1)
    for what, content in (
        ("201 MB", b"1234567,1\n" * 20_100_000),
        ("3 million rows", b"1,2\n" * 3_000_000),
        ("one row of 90 MB", b"1," * 45_000_000),
    ):
        (path := Path(folder) / "huge.csv").write_bytes(content)
        taken, memory, refusal = by_itself(path, cap_mb=50)
        print(f"{what}, with 50 MB to spare: {taken * 1000:.0f} ms, {memory:.0f} MB. {refusal}")
    for count, name in ((10_000, "small"), (100_000, "large")):
        as_workbook(small, count, Path(folder) / f"{name}.xlsx")
    books = [Path(folder) / f"{name}.xlsx" for name in ("small", "large")]
    few, many = np.median([[by_itself(book)[:2] for book in books] for _ in range(5)], axis=0)
    compare("A workbook of 100,000 rows", many[0], few[0], "10,000")
    compare("A workbook of 100,000 rows", many[1], few[1], "10,000", "MB", 1)
scaling("labels searched for misspellings", searching(20_000), searching(200_000))
