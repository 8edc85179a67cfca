"""Importing and checking a clean CSV, against pandas reading it as text. It needs Linux."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from measuring import compare, in_turn, seconds

IMPORTING = """
from crabwise.core.files.grid import ReadOptions
from crabwise.core.files.reading import import_file
from crabwise.core.registry import method_named
from crabwise.core.sheets.checking import check
from crabwise.core.steps import finish

spec = method_named("square").sheets[0]

def load(path):
    imported = finish(import_file(path, spec, ReadOptions()))
    assert len(check(imported.use, imported.lines).data) == len(imported.lines)
"""
BY_ITSELF = """
import pathlib, re, resource, sys, time
from crabwise.core.errors import InputError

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


exec(IMPORTING, space := {})
with tempfile.TemporaryDirectory() as name:
    small, large = (
        written(Path(name) / "small.csv", 100_000),
        written(Path(name) / "large.csv", 1_000_000),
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
        (path := Path(name) / "huge.csv").write_bytes(content)
        taken, memory, refusal = by_itself(path, cap_mb=50)
        print(f"{what}, with 50 MB to spare: {taken * 1000:.0f} ms, {memory:.0f} MB. {refusal}")
