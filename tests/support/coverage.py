"""Simulated studies with a known truth, to show that the verdict `ok` means something.

Each module of `support.designs` has `DESIGNS`, from a method's name to its designs, which run from
hopeless to ample. `tests/benchmarks/verdicts.py` prints the manual's figures.
"""

import math
import pkgutil
import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from importlib import import_module

import numpy as np

from crabwise.core.common.errors import InputError
from crabwise.core.common.steps import finish
from crabwise.core.methods.registry import method_named
from crabwise.core.project.analyses import new_analysis
from crabwise.core.project.edits import apply
from crabwise.core.project.model import Project
from crabwise.core.project.runner import check_inputs, compute
from crabwise.core.sheets.checks import BoundSheet
from crabwise.core.sheets.sheet import ParseOptions
from support import designs
from support.sheets import build_sheet


@dataclass(frozen=True)
class Sample:
    # For each sheet, its columns by the method's names for them; other columns are the user's.
    sheets: Mapping[str, Mapping]
    # The true value of each key estimate: by its field's name, or by (that name, its group).
    truth: Mapping
    settings: Mapping = field(default_factory=dict)
    # For sheets that are not in their first layout.
    layouts: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Design:
    name: str
    # From a numpy Generator to a Sample.
    simulate: Callable
    # Large and well behaved, so that it ought to be graded `ok`.
    is_ample: bool = False
    # How many studies the quick test runs.
    quick: int = 30


@dataclass
class Tally:
    studies: int = 0
    ok: int = 0
    # Of the studies graded `ok`: their intervals, and how many held the truth.
    intervals: int = 0
    covering: int = 0


def all_designs():
    modules = (f"{designs.__name__}.{each.name}" for each in pkgutil.iter_modules(designs.__path__))
    return {name: found for m in modules for name, found in import_module(m).DESIGNS.items()}


def _text(value):
    if isinstance(value, (float, np.floating)):
        return "" if math.isnan(value) else f"{value:.10g}"
    return str(value)


def _texts(cells):
    # Python's own numbers are much quicker to write than numpy's.
    is_numeric = isinstance(cells, np.ndarray) and cells.dtype.kind in "if"
    return list(map(_text, cells.tolist() if is_numeric else cells))


def build_analysis(method, sample):
    method, given = method_named(method), {}
    for name, columns in sample.sheets.items():
        spec = method.sheet(name)
        layout = spec.layout(sample.layouts.get(name, spec.layouts[0].name)).expanded(names=columns)
        sheet = build_sheet(name, {h: _texts(cells) for h, cells in columns.items()})
        known = {column.name for column in layout.columns}
        roles = {h: key for h, key in zip(columns, sheet.column_ids, strict=True) if h in known}
        given[name] = BoundSheet(sheet, layout, roles)
    analysis, edit = new_analysis(Project(), method, ParseOptions(), given, sample.settings)
    return apply(Project(), edit)[0], analysis


def run_sample(method, sample):
    """As the window would run it."""
    project, analysis = build_analysis(method, sample)
    return finish(compute(project, analysis, check_inputs(project, analysis)))


def tally_design(method, design, studies, seed=0):
    """An estimate that is missing, or has no lower limit, counts as missing the truth."""
    random = np.random.default_rng([seed, zlib.crc32(f"{method} {design.name}".encode())])
    tally = Tally(studies)
    for _ in range(studies):
        sample = design.simulate(random)
        try:
            result = run_sample(method, sample)
        except InputError:
            continue
        if result.verdict != "ok":
            continue
        tally.ok += 1
        found = {(each.field.name, each.of): each.estimate for each in result.estimates}
        for key, truth in sample.truth.items():
            estimate = found.get(key if isinstance(key, tuple) else (key, ""))
            tally.intervals += 1
            tally.covering += bool(estimate and estimate.low <= truth and not truth > estimate.high)
    return tally


def shares(tallies):
    """From (design, tally) pairs: the coverage of `ok` answers, and how many ample ones are."""
    ample = [tally for design, tally in tallies if design.is_ample]
    covering, intervals = (
        sum(getattr(t, n) for _, t in tallies) for n in ("covering", "intervals")
    )
    return covering / max(intervals, 1), sum(t.ok for t in ample) / sum(t.studies for t in ample)
